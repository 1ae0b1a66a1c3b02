"""Collects finished bounds into a result, with the warnings that they call for."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ddbound.analysis.beam_warnings import BeamWarnings
from ddbound.analysis.mesh import mesh_error, mesh_warning
from ddbound.analysis.model_warnings import model_warnings, some_of
from ddbound.analysis.problem import PosedModel
from ddbound.analysis.search_warnings import SearchWarnings
from ddbound.analysis.verdicts import judge
from ddbound.bounds.tolerances import ADMISSIBLE, ROUNDING
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.sweep import Finished
from ddbound.result import Bound, Result

MOST_KEPT = 2e7  # numbers in the extreme states of one result: 160 MB
EVERYWHERE = (-math.inf, math.inf)  # where a law without data holds


class ResultCollector:
    def __init__(self, posed: PosedModel, settings: Mapping[str, Any]) -> None:
        self.posed, self.settings = posed, settings
        self.total = len(posed.quantities.names) * len(posed.sweep.loads)
        self._bounds: dict[int, Bound] = {}
        self._search_warnings = SearchWarnings(posed.sweep, settings.get("big_m"))
        problem = posed.sweep.problem
        bands = posed.calibration.bands.values()
        ranges = [band.tested if band.measured else EVERYWHERE for band in bands] + [EVERYWHERE]  # and for springs
        self._tested = np.array(ranges)[problem.kinds].T
        self._beam_warnings = BeamWarnings(posed)
        self._rounding: dict[int, float] = {}
        self._moved: dict[int, float] = {}
        self._extrapolating: set[int] = set()
        self._with_states = MOST_KEPT / (2 * (2 * len(problem.kinds) + len(problem.structure.f)))

    def add(self, finished: Finished) -> None:
        load, quantity, case, lowest, highest = finished
        sweep, names = self.posed.sweep, self.posed.quantities
        index = load * len(names.names) + quantity
        bound = Bound(
            names.names[quantity],
            self.posed.loadings[load].load_factor,
            _status(lowest, highest),
            _finite(-lowest.bound),
            _finite(highest.bound),
            (None if lowest.value is None else 0.0 - lowest.value, highest.value),
            None if case.reference is None else sweep.objective(quantity, load).at(case.reference),
            self._extrapolates(lowest) | self._extrapolates(highest),
            names.units[quantity],
            seconds=(lowest.seconds, highest.seconds),
            nodes=(lowest.nodes, highest.nodes),
            binaries=(lowest.binaries, highest.binaries),
            states=(lowest.state, highest.state),
            stopped=(lowest.stopped, highest.stopped),
            collapse=_collapse(lowest, self.posed.loadings[load].load_factor),
            combination=self.posed.loadings[load].combination,
        )
        if bound.status == "infeasible":
            bound = replace(bound, lower=None, upper=None)
        bound = replace(bound, gap=_gap(bound), states=bound.states if index < self._with_states else (None, None))
        self._bounds[index] = bound
        self._search_warnings.add(index, bound, finished)
        states = [state for state in (case.reference, lowest.state, highest.state) if state is not None]
        self._beam_warnings.add(load, states)
        if self.posed.limited or self.posed.fine_values:
            terms = sweep.objective(quantity, load).terms
            self._rounding[index] = ADMISSIBLE * max((terms(s.displacements, s.stresses) for s in states), default=0.0)
        if self.posed.fine_values and (moved := mesh_error(bound, self.posed.fine_values[load], self._rounding[index])):
            self._moved[index] = moved

    def result(self) -> Result:
        model, calibration = self.posed.model, self.posed.calibration
        return Result(
            asdict(model.units),
            calibration.guarantee,
            {name: band.summary() for name, band in calibration.bands.items()},
            tuple(self._bounds[index] for index in sorted(self._bounds)),
            (*calibration.warnings, *self._warnings()),
            self.settings,
            calibration.inputs,
            complete=len(self._bounds) == self.total,
            model=model,
            bands=calibration.bands,
            verdicts=judge(self.posed, self._bounds, self._rounding, self.settings.get("formulation") == "paper"),
        )

    def _extrapolates(self, extreme: Extreme) -> bool:
        if extreme.state is None:
            return False
        low, high = self._tested
        margin = ADMISSIBLE * (high - low)
        outside = (extreme.state.strains < low - margin) | (extreme.state.strains > high + margin)
        self._extrapolating.update(np.unique(self.posed.sweep.problem.kinds[outside]).tolist())
        return bool(outside.any() or (extreme.status == "unbounded" and np.isfinite(low).any()))

    def _warnings(self) -> list[str]:
        warnings = self._search_warnings.warnings(self._name_bounds)
        regions = self.posed.sweep.problem.bands  # that of the springs comes last
        for (name, band), region in zip(self.posed.calibration.bands.items(), regions, strict=False):
            levelled = max(abs(band.law.left - region.law.left), abs(band.law.right - region.law.right))
            if levelled > ROUNDING * region.modulus:
                warnings.append(f"materials.{name}: an end slope of size {levelled:.1g} is taken to be exactly zero.")
        if extrapolated := [index for index, bound in self._bounds.items() if bound.extrapolated]:
            bands = list(self.posed.calibration.bands.items())
            ranges = [
                f"{name}: {b.tested[0]:.3g} to {b.tested[1]:.3g}"
                for name, b in (bands[k] for k in sorted(self._extrapolating))
            ]
            warnings.append(
                f"{self._name_bounds(extrapolated)}: extrapolated. An extreme state has a strain outside the tested "
                "range"
                + (f" ({'; '.join(ranges)})" if ranges else "")
                + ", where the band only continues its last line and the guarantee does not reach. Add tests at those "
                "strains, or set mirror = true if compression was not tested and mirrors tension."
            )
        if self._moved:
            warnings.append(mesh_warning(self._name_bounds(self._moved), max(self._moved.values())))
        return warnings + self._beam_warnings.warnings() + model_warnings(self.posed)

    def _name_bounds(self, which: Collection[int]) -> str:
        names, loadings = self.posed.quantities.names, self.posed.loadings
        return some_of([f"{names[i % len(names)]} at {loadings[i // len(names)].label}" for i in sorted(which)])


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None


def _collapse(extreme: Extreme, load_factor: float) -> tuple[float | None, float] | None:
    if (collapse := extreme.collapse) is None:
        return None
    return None if collapse.weakest is None else load_factor * collapse.weakest, load_factor * collapse.strongest


def _status(lowest: Extreme, highest: Extreme) -> str:
    statuses = {lowest.status, highest.status}
    if "infeasible" in statuses and lowest.state is None and highest.state is None:
        return "infeasible"
    if "unbounded" in statuses:
        return "unbounded"
    return "optimal" if statuses == {"optimal"} else "bounded"


def _gap(bound: Bound) -> float | None:
    least, most = bound.attained
    if bound.status == "optimal":
        return 0.0
    if bound.lower is None or bound.upper is None or least is None or most is None or most <= least:
        return None
    return (bound.upper - bound.lower) / (most - least) - 1
