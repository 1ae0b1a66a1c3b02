"""Collects finished bounds into a result, with the warnings that they call for."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from typing import Any

from ddbound.analysis.checks.checker import Checker
from ddbound.analysis.checks.short_specimens import ShortSpecimens
from ddbound.analysis.known_strains import Extrapolation
from ddbound.analysis.mesh.errors import MeshError, mesh_error, mesh_warnings
from ddbound.analysis.model_warnings import model_warnings
from ddbound.analysis.problem import PosedModel
from ddbound.analysis.search_warnings import SearchWarnings
from ddbound.analysis.two_extremes import bound_of
from ddbound.analysis.verdicts import Errors, judge
from ddbound.bounds.tolerances import ADMISSIBLE, ROUNDING
from ddbound.extremes.sweep import Finished
from ddbound.material.words import some_names
from ddbound.result import Bound, Result

MOST_KEPT = 2e7  # numbers in the extreme states of one result: 160 MB


class ResultCollector:
    def __init__(self, posed: PosedModel, settings: Mapping[str, Any]) -> None:
        self.posed, self.settings = posed, settings
        self.total = len(posed.quantities.names) * len(posed.sweep.loads)
        self._bounds: dict[int, Bound] = {}
        self._search_warnings = SearchWarnings(posed.sweep, settings.get("big_m"))
        problem = posed.sweep.problem
        self._extrapolation = Extrapolation(posed.calibration.bands, problem.kinds)
        self._checker = Checker(posed)
        self._errors: dict[int, Errors] = {}
        self._short = ShortSpecimens(self._checker.subject)
        self._with_states = MOST_KEPT / (2 * (2 * len(problem.kinds) + len(problem.structure.f)))

    def add(self, finished: Finished) -> None:
        load, quantity, case, lowest, highest = finished
        names, loading = self.posed.quantities, self.posed.loadings[load]
        index, objective = load * len(names.names) + quantity, self.posed.sweep.objective(quantity, load)
        extrapolated = self._extrapolation.add(lowest) | self._extrapolation.add(highest)
        bound = bound_of(finished, objective, names.names[quantity], loading.load_factor, extrapolated)
        kept = bound.states if index < self._with_states else (None, None)
        bound = replace(bound, unit=names.units[quantity], combination=loading.combination, states=kept)
        bound = replace(bound, critical_load_ratio=self._checker.critical_ratio(finished))
        self._bounds[index] = bound
        self._search_warnings.add(index, bound, finished)
        self._short.add(finished)
        states = [state for state in (case.reference, lowest.state, highest.state) if state is not None]
        if self.posed.limited or self.posed.on_fine_mesh:
            rounding = ADMISSIBLE * max((objective.terms(s.displacements, s.stresses) for s in states), default=0.0)
            mesh = (
                mesh_error(bound, self.posed.on_fine_mesh[load], rounding) if self.posed.on_fine_mesh else MeshError()
            )
            self._errors[index] = Errors(rounding, mesh)
        self._checker.add(index, bound, finished, objective)

    def result(self) -> Result:
        model, calibration = self.posed.model, self.posed.calibration
        return Result(
            asdict(model.units),
            self._short.guarantee(),
            {name: band.summary() for name, band in calibration.bands.items()},
            tuple(self._bounds[index] for index in sorted(self._bounds)),
            (*calibration.warnings, *self._short.warnings(), *self._warnings()),
            self.settings,
            calibration.inputs,
            complete=len(self._bounds) == self.total,
            model=model,
            bands=calibration.bands,
            verdicts=judge(
                self.posed, self._bounds, self._errors, self._checker, self.settings.get("formulation") == "paper"
            ),
        )

    def _warnings(self) -> list[str]:
        warnings = self._search_warnings.warnings(self._name_bounds)
        regions = self.posed.sweep.problem.bands  # that of the springs comes last
        for (name, band), region in zip(self.posed.calibration.bands.items(), regions, strict=False):
            levelled = max(abs(band.law.left - region.law.left), abs(band.law.right - region.law.right))
            if levelled > ROUNDING * region.modulus:
                warnings.append(f"materials.{name}: an end slope of size {levelled:.1g} is taken to be exactly zero.")
        if extrapolated := [index for index, bound in self._bounds.items() if bound.extrapolated]:
            warnings.append(self._extrapolation.warning(self._name_bounds(extrapolated)))
        warnings += mesh_warnings({index: error.mesh for index, error in self._errors.items()}, self._name_bounds)
        return warnings + self._checker.warnings(self._name_bounds) + model_warnings(self.posed)

    def _name_bounds(self, which: Collection[int]) -> str:
        names, loadings = self.posed.quantities.names, self.posed.loadings
        return some_names([f"{names[i % len(names)]} at {loadings[i // len(names)].label}" for i in sorted(which)])
