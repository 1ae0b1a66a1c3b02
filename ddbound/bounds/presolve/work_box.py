"""Bounds from virtual work: any two states that are compatible and in equilibrium have Σ V Δε Δσ = 0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.tolerances import ADMISSIBLE, NEGLIGIBLE


@dataclass(frozen=True, eq=False)
class _Parts:
    """The straight parts of some curves, seen from a state: Δσ = gap + slope Δε for start <= Δε <= end."""

    start: Floats
    end: Floats
    gap: Floats
    slope: Floats
    absent: Floats

    @staticmethod
    def of(edges: tuple[Polylines, ...], box: Box, strain: Floats, stress: Floats) -> _Parts:
        columns = []
        for edge in edges:
            (start, end), (x, y) = edge.parts(*box), edge.anchors()
            gap = y + edge.slopes * (strain[:, None] - x) - stress[:, None]
            start, end = start - strain[:, None], end - strain[:, None]
            columns.append((start, np.maximum(start, end), gap, edge.slopes, np.where(start > end, -np.inf, 0)))
        return _Parts(*(np.hstack(column) for column in zip(*columns, strict=True)))


def work_box(volumes: Floats, monotone: Regions, strain: Floats, stress: Floats) -> Box:
    """A box for the states of regions whose edges never fall, given any compatible strains and balanced stresses.

    No point can do more positive work than all the points together can do negative work.
    """
    # The given stresses are accurate only so far, and a flat ray that passes just above one must not bound anything.
    error = ADMISSIBLE * abs(stress).max() + 10 * monotone.rounding
    endless = np.full(len(strain), np.inf)
    sides = [
        _Parts.of((edge,), Box(sign * strain, endless), sign * strain, sign * stress + error)
        for edge, sign in ((monotone.lower, 1), (monotone.upper.turned(), -1))
    ]
    with np.errstate(divide="ignore", invalid="ignore"):
        least = np.zeros(len(strain))
        for side in sides:
            at = np.where(side.slope > 0, -side.gap / (2 * side.slope), np.where(side.gap < 0, np.inf, 0))
            at = np.clip(at, side.start, side.end)
            work = at * (side.gap + np.where(side.slope > 0, side.slope * at, 0))
            least = np.minimum(least, np.where(side.absent < 0, 0, work).min(axis=1))
        allowed = (volumes @ (ADMISSIBLE * abs(strain * stress) - least) / volumes)[:, None]
        if not np.isfinite(allowed).all():
            return monotone.domain
        reaches = []
        for side in sides:
            root = np.sqrt(side.gap**2 + 4 * side.slope * allowed)
            last = np.where(side.gap > 0, 2 * allowed / (root + side.gap), (root - side.gap) / (2 * side.slope))
            last = np.minimum(np.nan_to_num(last, nan=np.inf, posinf=np.inf), side.end)
            reaches.append(np.where((last >= side.start) & (side.absent == 0), last, 0).max(axis=1) * (1 + ADMISSIBLE))
    return Box(strain - reaches[1], strain + reaches[0])


def off_plateaus(monotone: Regions, share: float) -> Polylines:
    """Laws whose stresses stay a share of the band's width short of the flat rays.

    An equilibrium with them gives a finite `work_box`.
    """
    low, high = monotone.lower, monotone.upper
    middle = (low.y + high.y) / 2
    margin = (high.y - low.y).max(axis=1) * share + NEGLIGIBLE * share * abs(middle).max(axis=1)
    floor = np.where(high.slopes[:, 0] > 0, -np.inf, high.y[:, 0] + margin)
    ceiling = np.where(low.slopes[:, -1] > 0, np.inf, low.y[:, -1] - margin)
    y = np.clip(middle, floor[:, None], ceiling[:, None])
    run = np.diff(low.x)
    inner = np.divide(np.diff(y), run, out=np.zeros_like(run), where=run > 0)
    return Polylines(low.x, y, np.column_stack([high.slopes[:, 0], inner, low.slopes[:, -1]]))
