"""From a model and the options of an analysis to the matrices and polygons that ddbound.bounds works on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ddbound.analysis.options import Options
from ddbound.analysis.regions import region_of
from ddbound.bounds.problem import Problem
from ddbound.checks import located, wrong
from ddbound.errors import InputError
from ddbound.extremes.sweep import Load, Sweep
from ddbound.material import Calibration, calibrate_materials
from ddbound.structure import LinearQuantity, Model, Quantities, assemble, resolve_quantities

MOST_POINTS = 50_000


@dataclass(frozen=True, eq=False)
class PosedModel:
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


def pose(model: Model, options: Options) -> PosedModel:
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
    loads = [Load(factor, quantities.constant + factor * quantities.per_load) for factor in model.load_factors]
    sweep = Sweep(
        Problem(structure, [region_of(band) for band in bands.values()], kinds),
        quantities.on_displacements,
        quantities.on_stresses,
        loads,
        options.method(bands.values()),
        *options.limits,
    )
    return PosedModel(model, calibration, quantities, sweep)


def _refuse_size(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the structure has {points:,} material points or more, and the limit is {MOST_POINTS:,} (a bar is one "
            "point, a planar beam three, a space beam six). Use fewer members, or analyse one part at a time."
        )
