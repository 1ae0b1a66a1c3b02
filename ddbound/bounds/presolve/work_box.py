"""Bounds from virtual work: any two states that are compatible and in equilibrium have Σ V Δε Δσ = 0."""

from __future__ import annotations

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.tolerances import ADMISSIBLE, NEGLIGIBLE


def work_box(volumes: Floats, monotone: Regions, strain: Floats, stress: Floats) -> Box:
    """A box for the states of regions whose edges never fall, given any compatible strains and balanced stresses.

    No point can do more positive work than all the points together can do negative work.
    """
    from ddbound.bounds.presolve import work_kernels

    # The given stresses are accurate only so far, and a flat ray that passes just above one must not bound anything.
    error = ADMISSIBLE * abs(stress).max() + 10 * monotone.rounding
    sides = [
        (edge.x, edge.y, edge.slopes, sign * strain, sign * stress + error)
        for edge, sign in ((monotone.lower, 1), (monotone.upper.turned(), -1))
    ]
    least = np.minimum(*(work_kernels.least_work(*side) for side in sides))
    allowed = volumes @ (ADMISSIBLE * abs(strain * stress) - least) / volumes
    if not np.isfinite(allowed).all():
        return monotone.domain
    right, left = (work_kernels.furthest(*side, allowed) * (1 + ADMISSIBLE) for side in sides)
    return Box(strain - left, strain + right)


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
