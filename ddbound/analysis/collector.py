"""Collects finished bounds into a result, with the warnings that they call for."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Generic, TypeVar

from ddbound.analysis.checks.checker import Checker
from ddbound.analysis.checks.short_specimens import ShortSpecimens
from ddbound.analysis.known_strains import Extrapolation
from ddbound.analysis.mesh.errors import MeshError, mesh_error, mesh_warnings
from ddbound.analysis.model_warnings import model_warnings
from ddbound.analysis.posed import Posed
from ddbound.analysis.problem import PosedModel
from ddbound.analysis.search_warnings import SearchWarnings
from ddbound.analysis.two_extremes import bound_of
from ddbound.analysis.verdicts import Errors, judge
from ddbound.bounds.problem import Objective
from ddbound.bounds.tolerances import ADMISSIBLE, ROUNDING
from ddbound.extremes.sweep import Finished
from ddbound.material.words import some_names
from ddbound.result import Bound, Result, Verdict

MOST_KEPT = 2e7  # numbers in the extreme states of one result: 160 MB

P = TypeVar("P", bound=Posed)


class Collector(Generic[P]):
    """Bounds go by their place in the whole result."""

    def __init__(self, posed: P, settings: Mapping[str, Any]) -> None:
        self.posed, self.settings = posed, settings
        self.total = len(posed.quantities.names) * len(posed.sweep.loads)
        self._bounds: dict[int, Bound] = {}
        self._errors: dict[int, Errors] = {}
        problem = posed.sweep.problem
        self._with_states = MOST_KEPT / (2 * (2 * len(problem.kinds) + len(problem.structure.f)))

    def _keep(self, finished: Finished, objective: Objective, extrapolated: bool, **fields: Any) -> tuple[int, Bound]:
        names, loading = self.posed.quantities, self.posed.loadings[finished.load]
        index = finished.load * len(names.names) + finished.quantity
        bound = bound_of(finished, objective, names.names[finished.quantity], loading.load_factor, extrapolated)
        bound = replace(bound, unit=names.units[finished.quantity], combination=loading.combination, **fields)
        if index >= self._with_states:
            bound = replace(bound, states=(None, None), reference_state=None)
        self._bounds[index] = bound
        return index, bound

    def _result(self, guarantee: Mapping[str, Any], warnings: Sequence[str], verdicts: tuple[Verdict, ...]) -> Result:
        model, calibration = self.posed.model, self.posed.calibration
        return Result(
            asdict(model.units),
            guarantee,
            {name: band.summary() for name, band in calibration.bands.items()},
            tuple(self._bounds[index] for index in sorted(self._bounds)),
            (*calibration.warnings, *warnings),
            self.settings,
            calibration.inputs,
            complete=len(self._bounds) == self.total,
            model=model,
            bands=calibration.bands,
            verdicts=verdicts,
        )

    def _name_bounds(self, which: Collection[int]) -> str:
        names, loadings = self.posed.quantities.names, self.posed.loadings
        return some_names([f"{names[i % len(names)]} at {loadings[i // len(names)].label}" for i in sorted(which)])


def rounding_of(finished: Finished, objective: Objective) -> float:
    """The error that a checked state may have in the quantity."""
    states = filter(None, (finished.case.reference, finished.lowest.state, finished.highest.state))
    return ADMISSIBLE * max((objective.terms(s.displacements, s.stresses) for s in states), default=0.0)


class ResultCollector(Collector[PosedModel]):
    def __init__(self, posed: PosedModel, settings: Mapping[str, Any]) -> None:
        super().__init__(posed, settings)
        self._search_warnings = SearchWarnings(posed.sweep, settings.get("big_m"))
        self._extrapolation = Extrapolation(posed.calibration.bands, posed.sweep.problem.kinds)
        self._checker = Checker(posed)
        self._short = ShortSpecimens(self._checker.subject)

    def add(self, finished: Finished) -> None:
        load, quantity, _, lowest, highest = finished
        objective = self.posed.sweep.objective(quantity, load)
        extrapolated = self._extrapolation.add(lowest) | self._extrapolation.add(highest)
        ratio = self._checker.critical_ratio(finished)
        index, bound = self._keep(finished, objective, extrapolated, critical_load_ratio=ratio)
        self._search_warnings.add(index, bound, finished)
        self._short.add(finished)
        if self.posed.limited or self.posed.on_fine_mesh:
            rounding, fine = rounding_of(finished, objective), self.posed.on_fine_mesh
            self._errors[index] = Errors(rounding, mesh_error(bound, fine[load], rounding) if fine else MeshError())
        self._checker.add(index, bound, finished, objective)

    def result(self) -> Result:
        rests_on_big_m = self.settings.get("formulation") == "paper"
        verdicts = judge(self.posed, self._bounds, self._errors, self._checker, rests_on_big_m)
        return self._result(self._short.guarantee(), [*self._short.warnings(), *self._warnings()], verdicts)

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
