"""Extremes over the convex hulls of nearby data, by sequential linear programming, after Huang et al. (2023).

Each step confines every point to the hull of the data nearest to its present state, and moves to the extreme
state of that linear program. The start, the size of the hulls and the end are our choices; see ddbound.rivals.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.rivals.cone_solver import maximise
from ddbound.rivals.data_cloud import corners
from ddbound.rivals.scaled_equations import Equations, ScaledQuantity
from ddbound.rivals.study import Interval

NEIGHBOURHOOD = 0.1  # share of a material's data in a hull: enough to span the scatter, little of a knee
FEWEST_NEIGHBOURS = 3
NO_GAIN = 1e-7  # in scaled units: the tolerance of the linear programs
MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class _Step:
    value: float
    state: Floats


def local_extremes(
    equations: Equations, quantity: ScaledQuantity, start: Floats, share: float, time_limit: float
) -> Interval:
    """Both searches take their first step in the same hulls, so the lower value never exceeds the upper."""
    deadline = time.monotonic() + time_limit

    def step(state: Floats, sign: int) -> _Step | None:
        return _best_in_hulls(equations, quantity, _hulls(equations, state, share), sign, deadline)

    status = "converged"
    while (lowest := step(start, -1)) is None and share < 1:
        share, status = 2 * share, "widened"
    highest = step(start, 1)
    if lowest is None or highest is None:
        return Interval("not found" if time.monotonic() < deadline else "stopped")
    ends = []
    for sign, best in ((-1, lowest), (1, highest)):
        for _ in range(MOST_STEPS):
            found = step(best.state, sign)
            if found is None or sign * (found.value - best.value) <= NO_GAIN:
                break
            best = found
        else:
            status = "stopped"
        ends.append(quantity.value(best.value))
    return Interval(status if time.monotonic() < deadline else "stopped", min(ends), max(ends))


def _hulls(equations: Equations, state: Floats, share: float) -> list[Floats]:
    return [
        corners(cloud.points[cloud.nearest(place, max(math.ceil(share * len(cloud.points)), FEWEST_NEIGHBOURS))])
        for cloud, place in zip(equations.clouds, state.reshape(-1, 2), strict=True)
    ]


def _best_in_hulls(
    equations: Equations, quantity: ScaledQuantity, hulls: list[Floats], sign: int, deadline: float
) -> _Step | None:
    """The unknowns are the motion, and a weight for each corner of each hull."""
    mix = sparse.csr_array(sparse.block_diag([hull.T for hull in hulls]))
    totals = sparse.block_diag([np.ones((1, len(hull))) for hull in hulls])
    dofs, weights = len(quantity.on_motion), mix.shape[1]
    cost = np.concatenate([quantity.on_motion, quantity.on_state @ mix])
    rows = [[equations.on_motion, equations.on_state @ mix], [None, totals], [None, -sparse.eye_array(weights)]]
    right = np.concatenate([equations.right_side, np.ones(len(hulls)), np.zeros(weights)])
    found = maximise(sign * cost, sparse.block_array(rows), right, [1] * weights, max(deadline - time.monotonic(), 0))
    return _Step(float(cost @ found.unknowns), mix @ found.unknowns[dofs:]) if found.solved else None
