"""Bounds over the ellipse around the data, after Guo et al. (2021).

With z = centre + axes @ w at each point, the largest value of a quantity is a second-order cone program:

    maximise cᵀv + dᵀw  subject to  A v + B w = b  and  ‖wₑ‖ ≤ 1 for each point e.

Any y with Aᵀy = c bounds it by bᵀy + Σₑ ‖(d − Bᵀy)ₑ‖. The solver only proposes y. The bound is this sum, so it is
conservative whatever the solver does, and with c = d = 0 a negative sum proves that there is no state.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddbound.arrays import Floats
from ddbound.rivals.cone_solver import maximise
from ddbound.rivals.least_ellipse import enclosing_ellipse
from ddbound.rivals.scaled_equations import Equations, ScaledQuantity
from ddbound.rivals.study import Interval

CONE_BOUND_ERROR = 1e-10  # allowance for floating-point error in the bound, as a share of the size of its terms
CLOSED = 1e-6  # gap to the solver's state, in scaled units, below which the bound counts as optimal
REPAIRS = 3  # rounds of iterative refinement on Aᵀy = c
REPAIRED = 1e-14  # what they may leave, as a share of the largest term: the rounding of one sum


@dataclass(frozen=True, eq=False)
class ConeProgram:
    """What all quantities and load factors share. `on_discs` is B, and `normal` is AᵀA, factorised."""

    equations: Equations
    centres: Floats
    axes: sparse.csr_array
    on_discs: sparse.csr_array
    constraints: sparse.csc_array
    normal: Any


def cone_program(equations: Equations) -> ConeProgram:
    ellipses = {cloud: enclosing_ellipse(cloud.points) for cloud in set(equations.clouds)}
    axes = sparse.csr_array(sparse.block_diag([ellipses[cloud].axes for cloud in equations.clouds]))
    centres = np.concatenate([ellipses[cloud].centre for cloud in equations.clouds])
    on_motion, on_discs = equations.on_motion, equations.on_state @ axes
    in_cones = sparse.kron(sparse.eye_array(len(equations.clouds)), -np.eye(3)[:, 1:])  # the slack is (1, wₑ)
    constraints = sparse.block_array([[on_motion, on_discs], [None, in_cones]], format="csc")
    return ConeProgram(equations, centres, axes, on_discs, constraints, splu(sparse.csc_array(on_motion.T @ on_motion)))


def ellipsoid_bounds(program: ConeProgram, quantity: ScaledQuantity, time_limit: float) -> Interval:
    right = program.equations.right_side - program.equations.on_state @ program.centres
    cost = np.concatenate([quantity.on_motion, quantity.on_state @ program.axes])
    points = len(program.equations.clouds)
    with_cones = np.concatenate([right, np.tile([1.0, 0.0, 0.0], points)])
    ends, closed = [], True
    for sign in (-1, 1):
        found = maximise(sign * cost, program.constraints, with_cones, [3] * points, time_limit / 2)
        multipliers = found.multipliers[: len(right)]
        if dual_bound(program, 0 * cost, right, multipliers) < 0:
            return Interval("infeasible")
        bound = dual_bound(program, sign * cost, right, multipliers)
        closed &= (
            found.solved
            and bound < math.inf
            and abs(bound - float(sign * cost @ found.unknowns)) <= CLOSED * (1 + abs(bound))
        )
        ends.append(quantity.value(sign * bound + quantity.on_state @ program.centres) if bound < math.inf else None)
    return Interval("optimal" if closed else "bounded", ends[0], ends[1])


def dual_bound(program: ConeProgram, cost: Floats, right: Floats, multipliers: Floats) -> float:
    """An upper bound on cost · (v, w) from any multipliers, which are first moved onto Aᵀy = c; inf if that fails."""
    on_motion = program.equations.on_motion
    c, d = np.split(cost, [on_motion.shape[1]])
    y = multipliers
    for _ in range(REPAIRS):
        y = y + on_motion @ program.normal.solve(c - y @ on_motion)
    if np.abs(c - y @ on_motion).max(initial=0) > REPAIRED * np.abs(y).max():
        return math.inf
    discs = np.linalg.norm((d - y @ program.on_discs).reshape(-1, 2), axis=1).sum()
    terms = np.abs(right) @ np.abs(y) + (np.abs(y) @ abs(program.on_discs)).sum() + np.abs(d).sum()
    return float(right @ y + discs + CONE_BOUND_ERROR * terms)
