"""Linear and second-order cone programs, solved by Clarabel."""

import math
from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ddbound.arrays import Floats


@dataclass(frozen=True, eq=False)
class ConeSolution:
    """The solver's last iterate, unchecked. `solved` is its own opinion."""

    unknowns: Floats
    multipliers: Floats
    solved: bool


def maximise(cost: Floats, matrix: Any, right: Floats, cones: list[int], time_limit: float = math.inf) -> ConeSolution:
    """Maximise cost · x, where the last rows of right − matrix @ x form cones of these sizes and the others are 0.

    A cone is (t, w) with ‖w‖ ≤ t, so one of size 1 is t ≥ 0.
    """
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, time_limit
    kinds = [clarabel.ZeroConeT(len(right) - sum(cones)), *map(clarabel.SecondOrderConeT, cones)]
    no_quadratic = sparse.csc_array((len(cost), len(cost)))
    found = clarabel.DefaultSolver(no_quadratic, -cost, sparse.csc_array(matrix), right, kinds, settings).solve()
    unknowns, multipliers = (np.nan_to_num(values, posinf=0, neginf=0) for values in (found.x, found.z))
    return ConeSolution(unknowns, multipliers, found.status == clarabel.SolverStatus.Solved)
