"""Specimens whose curves end before the strains that a load may cause count against a guarantee on the response.

A trial structure made of such a specimen may have broken, or gone where the band need not hold it. A specimen is
cleared only by a proof that no admissible state passes its end, so less work can only lower the reliability.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ddbound.analysis.checks.subject import Subject
from ddbound.arrays import Floats, Ints
from ddbound.bounds.budget import Budget
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.extremes.prover import Prover
from ddbound.extremes.sweep import Finished
from ddbound.material import Band
from ddbound.material.words import counted, some_names

SIGNS = (-1, 1)


class ShortSpecimens:
    """With another scope this changes nothing, and warns of nothing."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.posed, self.claim = subject, subject.posed, subject.posed.calibration.response
        bands = self.posed.calibration.bands
        self._ends = {name: curve_ends(bands[name]) for name in (self.claim.stocks if self.claim else ())}
        # By load and material: a size of strain in compression and one in tension that no state passes.
        self._strains: dict[int, dict[str, Floats]] = {}
        self._not_carried: set[int] = set()

    def add(self, finished: Finished) -> None:
        sweep, load = self.posed.sweep, finished.load
        if self._ends and "infeasible" in (finished.lowest.status, finished.highest.status):
            self._not_carried.add(load)
            self._strains[load] = {name: np.full(2, np.inf) for name in self._ends}
        elif self._ends and load not in self._strains:
            budget = Budget.of(sweep.time_limit, sweep.work_limit)
            with self.subject.prover(load, finished.case) as prover:
                self._strains[load] = {
                    name: np.array([self._proved(name, side, finished, prover, budget) for side in (0, 1)])
                    for name in self._ends
                }

    def guarantee(self) -> dict[str, Any]:
        if self.claim is None or not self._strains:
            return self.posed.calibration.guarantee
        counts = {load: sum(len(self._short(name, load)) for name in self._ends) for load in sorted(self._strains)}
        return self.claim.at_loads([(self.posed.loadings[load].label, count) for load, count in counts.items()])

    def warnings(self) -> list[str]:
        """Where no state carries the load, the status of the bounds says so."""
        found = []
        for name in self._ends:
            if loads := [load for load in sorted(self._strains.keys() - self._not_carried) if self._short(name, load)]:
                where = some_names([self.posed.loadings[load].label for load in loads])
                found.append(f"materials.{name}: at {where}, {self._explained(name, loads)}")
        return found

    def _proved(self, name: str, side: int, finished: Finished, prover: Prover, budget: Budget) -> float:
        """The first end of a curve that no state is proved to pass on this side, or infinity."""
        sign, ends = SIGNS[side], np.unique(np.append(self._ends[name][:, side], np.inf))
        own = self.posed.sweep.problem.kinds == list(self.posed.calibration.bands).index(name)
        reference = finished.case.reference
        start = np.zeros(len(own)) if reference is None else sign * reference.strains
        level = float(ends[np.searchsorted(ends, start[own].max())])

        def unsettled(questions: int) -> tuple[Floats, Ints]:
            reach = sign * prover.strains(questions, budget)[side]
            points = np.flatnonzero(own & (reach > level))
            return reach, points[self.subject.outermost[points]] if len(points) else points

        reach, points = unsettled(len(unsettled(0)[1]))
        for point in sorted(points.tolist(), key=lambda point: -start[point]):
            while reach[point] > level:
                proved, beyond = prover.at_most(self.subject.of_point(point, sign, 0.0), level, budget)
                if proved:
                    break
                passed = level if beyond is None else max(level, sign * beyond.strains[point])
                level = float(ends[np.searchsorted(ends, passed, "right")])
        return level

    def _short(self, name: str, load: int) -> list[str]:
        held = [record.name for record in self.posed.calibration.bands[name].specimens if not record.left_out]
        passed = (self._ends[name] < self._strains[load][name]).any(axis=1)
        return [specimen for specimen, is_short in zip(held, np.ravel(passed), strict=True) if is_short]

    def _explained(self, name: str, loads: list[int]) -> str:
        band, strains = self.posed.calibration.bands[name], np.max([self._strains[at][name] for at in loads], axis=0)
        for side, kind in enumerate(("compression", "tension")):
            if _is_untested(band, side) and np.isinf(strains[side]):
                return (
                    f"members may be in {kind}, which no specimen was tested in, so no probability is claimed. "
                    "Add such tests, or set mirror = true if the two sides mirror each other."
                )
        short = list(dict.fromkeys(specimen for load in loads for specimen in self._short(name, load)))
        return (
            f"members may strain beyond the end of {counted(len(short), 'specimen')} ({some_names(short)}). "
            "A structure made of such material may break, so each counts against the reliability. "
            "If it is max_strain that ends the curves, raise it."
        )


def curve_ends(band: Band) -> Floats:
    """A row for each specimen in the band: the size of the strains that it covers in compression and in tension.

    It is infinite on a side for which other specimens stand in. The ends are drawn in a little, because a band that is
    cut off has no states beyond its longest curve, and to reach that end is to pass it.
    """
    ends = np.abs([record.reach for record in band.specimens if not record.left_out]) * (1 - ADMISSIBLE)
    if band.mirror:
        return np.where(ends > 0, ends, ends[:, ::-1])
    return np.where(ends > 0, ends, [_at_rest(band, side) if _is_untested(band, side) else np.inf for side in (0, 1)])


def _is_untested(band: Band, side: int) -> bool:
    return not band.mirror and not any(record.reach[side] for record in band.specimens if not record.left_out)


def _at_rest(band: Band, side: int) -> float:
    """How far a member can strain on this side before its stress must have that sign."""
    zeros = SIGNS[side] * (band.upper, band.lower)[side].zeros()
    return float(min(zeros[zeros > 0], default=0.0) + ADMISSIBLE * np.ptp(band.tested))
