"""The distance-minimising solver of Kirchdoerfer and Ortiz (2016).

It seeks the compatible state in equilibrium that makes Σ V (C Δε² + Δσ² / C) least, where Δ is the step to each
point's nearest datum. Projecting in turn onto the data and onto the equations ends in a local minimum.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddbound.arrays import Floats
from ddbound.rivals.equations import Answer, Equations, Goal

MOST_STEPS = 10_000  # the distance falls at each step, so only ties between data could keep it going


@dataclass(frozen=True, eq=False)
class ClosestState:
    """v and z of `Equations`."""

    motion: Floats
    state: Floats
    converged: bool
    beyond_data: bool


def closest_state(equations: Equations, load_factor: float) -> ClosestState:
    """The search starts from the linear law with modulus C through the mean of the data."""
    s, scale = equations.structure, equations.state_scale
    moduli = scale[:, 1] / scale[:, 0]
    solve = splu(sparse.csc_array(s.N @ sparse.diags_array(moduli) @ s.L)).solve
    groups = {cloud: np.array([each is cloud for each in equations.clouds]) for cloud in set(equations.clouds)}
    data = np.empty_like(scale)
    for cloud, points in groups.items():
        data[points] = cloud.points.mean(axis=0) * cloud.scale

    u = solve(load_factor * s.f - s.N @ (data[:, 1] + moduli * (s.initial_strain - data[:, 0])))
    strain = s.L @ u + s.initial_strain
    state = np.column_stack([strain, data[:, 1] + moduli * (strain - data[:, 0])]) / scale
    for _ in range(MOST_STEPS):
        before = data.copy()
        for cloud, points in groups.items():
            data[points] = cloud.points[cloud.nearest(state[points], 1)[:, 0]] * cloud.scale
        u = solve(s.N @ (moduli * (data[:, 0] - s.initial_strain)))
        stress = data[:, 1] + moduli * (s.L @ solve(load_factor * s.f - s.N @ data[:, 1]))
        state = np.column_stack([s.L @ u + s.initial_strain, stress]) / scale
        if converged := np.array_equal(data, before):
            break
    beyond_data = any(
        ((state[points] < cloud.points.min(axis=0)) | (state[points] > cloud.points.max(axis=0))).any()
        for cloud, points in groups.items()
    )
    return ClosestState(u / equations.motion_scale, state.ravel(), converged, beyond_data)


def distance_value(closest: ClosestState, goal: Goal) -> Answer:
    value = goal.value(goal.on_motion @ closest.motion + goal.on_state @ closest.state)
    return Answer("converged" if closest.converged else "stopped", value=value, extrapolated=closest.beyond_data)
