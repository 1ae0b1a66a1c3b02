"""Specimens whose curves end before the strains that a load may cause count against a guarantee on the response.

A trial structure made of such a specimen may have broken, or gone where the band need not hold it. The strains are
those of the enclosure, which holds every admissible state and not only the extreme ones that were found.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.extremes.strain_range import strain_range
from ddbound.extremes.sweep import Finished, Sweep
from ddbound.material import Band, Calibration
from ddbound.material.words import counted, some_names

Strains = tuple[float, float]
CANNOT_CARRY = (-np.inf, np.inf)


class ShortSpecimens:
    """`labels` names the loads. With another scope this changes nothing, and warns of nothing."""

    def __init__(self, calibration: Calibration, labels: Sequence[str]) -> None:
        self._calibration, self._labels = calibration, labels
        self._strains: dict[int, Mapping[str, Strains]] = {}

    def add(self, sweep: Sweep, finished: Finished) -> None:
        claim, load = self._calibration.response, finished.load
        if claim is None:
            return
        if "infeasible" in (finished.lowest.status, finished.highest.status):
            self._strains[load] = dict.fromkeys(claim.stocks, CANNOT_CARRY)
        elif load not in self._strains:
            problem = sweep.problem_at(load)
            box = strain_range(problem, finished.case, enclosure=True)
            self._strains[load] = {
                name: _range(box.take(np.flatnonzero(problem.kinds == kind)))
                for kind, name in enumerate(self._calibration.bands)
                if name in claim.stocks
            }

    def guarantee(self) -> dict[str, Any]:
        claim, bands = self._calibration.response, self._calibration.bands
        if claim is None or not self._strains:
            return self._calibration.guarantee
        return claim.at_loads(
            [
                (self._labels[load], sum(len(short_of(bands[name], each)) for name, each in strains.items()))
                for load, strains in sorted(self._strains.items())
            ]
        )

    def warnings(self) -> list[str]:
        found = []
        for name, band in self._calibration.bands.items():
            strains = {load: each[name] for load, each in sorted(self._strains.items()) if name in each}
            # Where no state carries the load, the status of the bounds says so.
            if loads := [load for load, each in strains.items() if each is not CANNOT_CARRY and short_of(band, each)]:
                reached = min(strains[load][0] for load in loads), max(strains[load][1] for load in loads)
                where = some_names([self._labels[load] for load in loads])
                found.append(f"materials.{name}: at {where}, {_explained(band, reached)}")
        return found


def short_of(band: Band, strains: Strains) -> list[str]:
    """The specimens in the band whose curves do not cover these strains."""
    held = [record for record in band.specimens if not record.left_out]
    if _untested_side(band, strains):
        return [record.name for record in held]
    short = []
    for record in held:
        low, high = record.reach
        if band.mirror:
            low, high = low or -high, high or -low
        # The enclosure of a band that is cut off ends with the longest curve, so to reach an end is to pass it.
        passes_low, passes_high = strains[0] <= low * (1 - ADMISSIBLE), strains[1] >= high * (1 - ADMISSIBLE)
        if (low and passes_low) or (high and passes_high):
            short.append(record.name)
    return short


def _untested_side(band: Band, strains: Strains) -> str:
    """The side that members may load although no specimen did. A member at rest may have any strain of zero stress."""
    if band.mirror:
        return ""
    rounding = ADMISSIBLE * np.abs(band.stress).max()
    for side, (sign, edge, name) in enumerate([(-1, band.upper, "compression"), (1, band.lower, "tension")]):
        untested = not any(record.reach[side] for record in band.specimens)
        end = sign * strains[side]
        if untested and end > 0 and (np.isinf(end) or sign * edge(strains[side]) > rounding):
            return name
    return ""


def _range(box: Box) -> Strains:
    return CANNOT_CARRY if box.empty else (float(box.low.min()), float(box.high.max()))


def _explained(band: Band, strains: Strains) -> str:
    if side := _untested_side(band, strains):
        return (
            f"members may be in {side}, which no specimen was tested in, so no probability is claimed. "
            "Add such tests, or set mirror = true if the two sides mirror each other."
        )
    short, largest = short_of(band, strains), max(-strains[0], strains[1])
    how_far = f"are proved only to stay within {largest:.3g}" if np.isfinite(largest) else "have no proved limit"
    return (
        f"the strains {how_far}, which is beyond the end of {counted(len(short), 'specimen')} ({some_names(short)}). "
        "A structure made of such material may break, so each counts against the reliability. "
        "If it is max_strain that ends the curves, raise it."
    )
