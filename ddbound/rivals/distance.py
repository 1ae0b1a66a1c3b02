"""The distance-minimising solver of Kirchdoerfer and Ortiz (2016).

It seeks the compatible state in equilibrium that makes Σ V (C Δε² + Δσ² / C) least, where Δ is the step to each
point's nearest datum. Projecting in turn onto the equations and onto the data ends in a local minimum, which on
data with a knee can be a poor one. So we start several times and keep the closest end.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddbound.arrays import Floats
from ddbound.rivals.scaled_equations import Equations, ScaledQuantity
from ddbound.rivals.study import Interval

RANDOM_STARTS = 10
MOST_STEPS = 10_000  # the distance falls at each step, so only ties between data could keep it going


@dataclass(frozen=True, eq=False)
class ClosestState:
    """v and z of `Equations`, and the squared distance from the data."""

    motion: Floats
    state: Floats
    distance: float
    converged: bool
    beyond_data: bool


def closest_state(equations: Equations) -> ClosestState:
    """The starts are the unstressed state, and seeded random choices of a datum for each point."""
    s, scale = equations.structure, equations.state_scale
    solve = splu(sparse.csc_array(s.N @ sparse.diags_array(scale[:, 1] / scale[:, 0]) @ s.L)).solve
    rng = np.random.default_rng(0)
    starts = [np.zeros_like(scale)]
    starts += [
        np.array([c.points[rng.integers(len(c.points))] for c in equations.clouds]) for _ in range(RANDOM_STARTS)
    ]
    return min((_alternate(equations, solve, start) for start in starts), key=lambda end: end.distance)


def distance_value(closest: ClosestState, quantity: ScaledQuantity) -> Interval:
    value = quantity.value(quantity.on_motion @ closest.motion + quantity.on_state @ closest.state)
    return Interval("converged" if closest.converged else "stopped", value=value, extrapolated=closest.beyond_data)


def _alternate(equations: Equations, solve: Callable[[Floats], Floats], data: Floats) -> ClosestState:
    s, scale = equations.structure, equations.state_scale
    moduli = scale[:, 1] / scale[:, 0]
    groups = {cloud: np.array([each is cloud for each in equations.clouds]) for cloud in set(equations.clouds)}
    for _ in range(MOST_STEPS):
        strain, stress = (data * scale).T
        u = solve(s.N @ (moduli * (strain - s.initial_strain)))
        stress = stress + moduli * (s.L @ solve(s.f - s.N @ stress))
        state = np.column_stack([s.L @ u + s.initial_strain, stress]) / scale
        before, data = data, np.empty_like(data)
        for cloud, points in groups.items():
            data[points] = cloud.points[cloud.nearest(state[points], 1)[:, 0]]
        if converged := np.array_equal(data, before):
            break
    distance = (s.volumes * scale.prod(axis=1)) @ ((state - data) ** 2).sum(axis=1)
    beyond_data = any(
        ((state[points] < cloud.points.min(axis=0)) | (state[points] > cloud.points.max(axis=0))).any()
        for cloud, points in groups.items()
    )
    return ClosestState(u / equations.motion_scale, state.ravel(), float(distance), converged, beyond_data)
