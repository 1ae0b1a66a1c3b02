"""Collects the finished bounds of a body into a result, with the warnings that they call for."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ddbound.analysis import search_warnings
from ddbound.analysis.checks.checker import NO_STATE
from ddbound.analysis.collector import Collector, rounding_of
from ddbound.analysis.continuum.checks import BodyChecker
from ddbound.analysis.continuum.mesh_error import MeshErrors
from ddbound.analysis.continuum.model_warnings import body_warnings, peak_beyond_limit
from ddbound.analysis.continuum.problem import PosedBody
from ddbound.analysis.known_strains import Extrapolation
from ddbound.analysis.mesh.errors import NOTICEABLE, OF_WIDTH, MeshError
from ddbound.analysis.verdicts import BETWEEN, UNCHECKED, WITHIN_MESH, Errors, judge
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.sweep import Finished
from ddbound.result import Bound, Result
from ddbound.structure.continuum.shapes import shape_named

WIDE = 0.5  # a gap that the relaxation leaves is worth a warning from this size

WARNINGS = {
    "stopped": search_warnings.WARNINGS["stopped"],
    "no equilibrium": "{which}: no equilibrium was found with the law itself, so nothing is bounded. The body "
    "probably collapses under this load. If the limit on time or work was low, raise it.",
    "no bound": "{which}: no finite bound was proved. A band ends flat, and the weakest body in it may collapse under "
    "this load. Lower the load. If the body stays within the tested strains, set extrapolate = false for the material.",
    "infeasible": "{which}: infeasible. No state with every point in its band carries the load.",
    "ill-conditioned": "{which}: rounding errors made the proof void, so no bound is given. Look for very distorted "
    "elements, or materials whose stiffnesses differ by many orders of magnitude.",
    "wide": "{which}: these bounds are much wider than the attained values. They hold, and the true ones lie between "
    "the two. That is usual for a stress in a body that yields, and for a material that hardly hardens.",
    "mesh": "{which}: the error of the mesh may matter beside the width of the bounds, which do not allow for it. It "
    "is estimated at up to {error:g} % of the value. {refine}",
}
REASONS = {
    **{reason: reason.replace("structure", "body") for reason in (NO_STATE, UNCHECKED)},
    BETWEEN: "The limit lies between the bound and the worst state found. A larger group has a smaller gap.",
    WITHIN_MESH: "The limit is within the estimated error of the mesh. Refine the mesh.",
}


class BodyCollector(Collector[PosedBody]):
    def __init__(self, posed: PosedBody, settings: Mapping[str, Any]) -> None:
        super().__init__(posed, settings)
        self._checker, self._mesh_errors = BodyChecker(posed), MeshErrors(posed)
        self._extrapolation = Extrapolation(self._checker.bands, posed.body.point_materials)
        self._flagged: dict[str, set[int]] = defaultdict(set)
        self._peaks: dict[int, str] = {}

    def add(self, finished: Finished) -> None:
        load, quantity, case, lowest, highest = finished
        objective, reference = self.posed.sweep.objective(quantity, load), case.reference
        extrapolated = self._leaves_tests(lowest) | self._leaves_tests(highest)
        rounding, error = rounding_of(finished, objective), self._mesh_errors.of(quantity, load, reference)
        error = error and error * (error > rounding)
        index, bound = self._keep(finished, objective, extrapolated, mesh_error=error, reference_state=reference)
        self._errors[index] = Errors(rounding, MeshError(math.inf if error is None else error))
        for flag in _flags(bound, finished):
            self._flagged[flag].add(index)
        if peak := peak_beyond_limit(self.posed, bound, finished):
            self._peaks[index] = peak
        self._checker.add(finished)

    def result(self) -> Result:
        error = max((_error_share(self._bounds[index]) for index in self._flagged["mesh"]), default=0.0)
        is_linear = not all(shape_named(block.shape).is_quadratic for block in self.posed.body.mesh.grid.blocks)
        refine = "Use quadratic elements, or refine the mesh." if is_linear else "Refine the mesh there."
        warnings = [
            text.format(which=self._name_bounds(self._flagged[flag]), error=float(f"{100 * error:.2g}"), refine=refine)
            for flag, text in WARNINGS.items()
            if self._flagged[flag]
        ]
        if extrapolated := [index for index, bound in self._bounds.items() if bound.extrapolated]:
            warnings.append(self._extrapolation.warning(self._name_bounds(extrapolated)))
        if self._peaks:
            warnings.append(f"{self._name_bounds(self._peaks)}: {self._peaks[min(self._peaks)]}")
        warnings += self._checker.warnings() + body_warnings(self.posed)
        verdicts = judge(self.posed, self._bounds, self._errors, self._checker, rests_on_big_m=False)
        reworded = tuple(replace(one, reason=REASONS.get(one.reason, one.reason)) for one in verdicts)
        return self._result(self._checker.guarantee(), warnings, reworded)

    def _leaves_tests(self, extreme: Extreme) -> bool:
        if (state := extreme.state) is None:
            return False
        in_tests = self.posed.sweep.sets.tensile_strains(state.strains, state.stresses)
        return self._extrapolation.add(replace(extreme, state=replace(state, strains=in_tests)))


def _flags(bound: Bound, finished: Finished) -> list[str]:
    caveats = {finished.lowest.caveat, finished.highest.caveat}
    if bound.status == "infeasible":
        return ["infeasible"]
    if bound.lower is None or bound.upper is None:
        is_void = "ill-conditioned" in caveats
        return ["no equilibrium" if bound.reference is None else "ill-conditioned" if is_void else "no bound"]
    applies = {
        "stopped": any(bound.stopped),
        "wide": "relaxed" in caveats and (bound.gap or 0.0) > WIDE,
        "mesh": (bound.mesh_error or 0.0) > OF_WIDTH * (bound.upper - bound.lower) and _error_share(bound) > NOTICEABLE,
    }
    return [flag for flag, wanted in applies.items() if wanted]


def _error_share(bound: Bound) -> float:
    size = max(abs(bound.lower or 0.0), abs(bound.upper or 0.0), bound.mesh_error or 0.0)
    return (bound.mesh_error or 0.0) / size if size > 0 else 0.0
