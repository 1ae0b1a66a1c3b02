"""From a model and the options of an analysis to the matrices and polygons that ddbound.bounds works on."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from ddbound.bounds.geometry.regions import Outline
from ddbound.bounds.problem import Problem
from ddbound.bounds.tolerances import LEVEL, NEGLIGIBLE
from ddbound.checks import located, positive, wrong
from ddbound.errors import InputError
from ddbound.extremes.maximiser import Method
from ddbound.extremes.sweep import Sweep
from ddbound.formulations.paper import Cases, paper_cases, upright_cases
from ddbound.material import Band, Calibration, calibrate_materials
from ddbound.polyline import Polyline
from ddbound.solvers.settings import BACK_ENDS
from ddbound.structure import LinearQuantity, Model, Quantities, assemble, resolve_quantities

MOST_POINTS = 50_000
FORMULATIONS = ("tight", "paper")
PAPERS_M = 100.0


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze` that bear on the answer."""

    formulation: str = "tight"
    big_m: float | None = None
    solver: str = "cbc"
    time_limit: float = 60.0
    solver_only: bool = False

    def __post_init__(self) -> None:
        for name, allowed in (("formulation", FORMULATIONS), ("solver", BACK_ENDS)):
            if getattr(self, name) not in allowed:
                raise wrong(name, " or ".join(map(repr, allowed)), getattr(self, name))
        if not (isinstance(self.time_limit, Real) and self.time_limit == math.inf):
            object.__setattr__(self, "time_limit", positive(self.time_limit, "the time limit"))
        if self.formulation == "paper":
            object.__setattr__(self, "big_m", PAPERS_M if self.big_m is None else positive(self.big_m, "M"))
        elif self.big_m is not None:
            object.__setattr__(self, "big_m", positive(self.big_m, "M"))


@dataclass(frozen=True, eq=False)
class Posed:
    model: Model
    calibration: Calibration
    quantities: Quantities
    sweep: Sweep


def asking(
    model: Model, quantities: Sequence[str | LinearQuantity] | None, load_factors: Sequence[float] | None
) -> Model:
    """The model, with these quantities and load factors in place of its own."""
    if not isinstance(model, Model):
        raise wrong("the model", "a ddbound.Model (ddbound.load_model reads one from a file)", model)
    if quantities is None and load_factors is None:
        return model
    return replace(
        model,
        quantities=model.quantities if quantities is None else quantities,
        load_factors=model.load_factors if load_factors is None else load_factors,
    )


def pose(model: Model, options: Options) -> Posed:
    with located(model.source):
        _refuse_size(len(model.members))
        structure = assemble(model)
        _refuse_size(len(structure.points))
        quantities = resolve_quantities(model, structure, model.quantities)
        counts = Counter(structure.point_materials)
        used = {name: material for name, material in model.materials.items() if name in counts}
        calibration = calibrate_materials(used, model.guarantee, model.units, counts)
    bands = calibration.bands
    kind_of = {name: kind for kind, name in enumerate(bands)}
    kinds = np.array([kind_of[name] for name in structure.point_materials], dtype=np.intp)
    cases = [_cases(band) for band in bands.values()] if options.formulation == "paper" else None
    sweep = Sweep(
        Problem(structure, [_outline(band) for band in bands.values()], kinds),
        quantities.on_displacements,
        quantities.on_stresses,
        quantities.constant,
        quantities.per_load,
        model.load_factors,
        Method(options.solver, options.solver_only, cases, options.big_m or PAPERS_M),
        options.time_limit,
    )
    return Posed(model, calibration, quantities, sweep)


def _refuse_size(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the structure has {points:,} material points or more, and the limit is {MOST_POINTS:,} (a bar is one "
            "point, a planar beam three, a space beam six). Use fewer members, or analyse one part at a time."
        )


def _outline(band: Band) -> Outline:
    ends = np.array(band.tested)
    secant = float(max(abs(band.lower(ends)).max(), abs(band.upper(ends)).max()) / np.ptp(ends)) or 1.0
    # A bridge over a jump can be far steeper than the material, and level data have no slope to speak of.
    modulus = float(np.clip(abs(band.law.slopes).max(), NEGLIGIBLE * secant, secant / NEGLIGIBLE))
    lower, upper, law = (
        Polyline(line.x, line.y, *(s if abs(s) > LEVEL * modulus else 0.0 for s in (line.left, line.right)))
        for line in (band.lower, band.upper, band.law)
    )
    return Outline(lower, upper, law, band.domain, modulus)


def _cases(band: Band) -> Cases:
    form = band.paper_form()
    return (
        upright_cases(_outline(band), band.tested)
        if form is None
        else paper_cases(form.lines, form.borders, form.tau, form.scale)
    )
