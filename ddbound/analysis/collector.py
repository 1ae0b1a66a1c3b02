"""Collects finished bounds into a result, with the warnings that they call for."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ddbound.analysis.beam_warnings import BeamWarnings
from ddbound.analysis.mesh_error import mesh_shift, mesh_warning, share_that_matters
from ddbound.analysis.model_warnings import model_warnings, some_of
from ddbound.analysis.problem import PosedModel
from ddbound.analysis.search_warnings import SearchWarnings
from ddbound.analysis.two_extremes import bound_of
from ddbound.analysis.verdicts import Errors, judge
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
        self._errors: dict[int, Errors] = {}
        self._extrapolating: set[int] = set()
        self._with_states = MOST_KEPT / (2 * (2 * len(problem.kinds) + len(problem.structure.f)))

    def add(self, finished: Finished) -> None:
        load, quantity, case, lowest, highest = finished
        names, loading = self.posed.quantities, self.posed.loadings[load]
        index, objective = load * len(names.names) + quantity, self.posed.sweep.objective(quantity, load)
        extrapolated = self._extrapolates(lowest) | self._extrapolates(highest)
        bound = bound_of(finished, objective, names.names[quantity], loading.load_factor, extrapolated)
        kept = bound.states if index < self._with_states else (None, None)
        bound = replace(bound, unit=names.units[quantity], combination=loading.combination, states=kept)
        self._bounds[index] = bound
        self._search_warnings.add(index, bound, finished)
        states = [state for state in (case.reference, lowest.state, highest.state) if state is not None]
        self._beam_warnings.add(load, states)
        if self.posed.limited or self.posed.fine_values:
            rounding = ADMISSIBLE * max((objective.terms(s.displacements, s.stresses) for s in states), default=0.0)
            shift = mesh_shift(bound, self.posed.fine_values[load]) if self.posed.fine_values else 0.0
            self._errors[index] = Errors(rounding, shift if abs(shift) > rounding else 0.0)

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
            verdicts=judge(self.posed, self._bounds, self._errors, self.settings.get("formulation") == "paper"),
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
        shares = {index: share_that_matters(self._bounds[index], error.mesh) for index, error in self._errors.items()}
        if moved := [index for index, share in shares.items() if share]:
            warnings.append(mesh_warning(self._name_bounds(moved), max(shares.values())))
        return warnings + self._beam_warnings.warnings() + model_warnings(self.posed)

    def _name_bounds(self, which: Collection[int]) -> str:
        names, loadings = self.posed.quantities.names, self.posed.loadings
        return some_of([f"{names[i % len(names)]} at {loadings[i // len(names)].label}" for i in sorted(which)])
