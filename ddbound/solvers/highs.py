"""HiGHS through scipy.optimize.milp."""

import time
import warnings

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, RELATIVE_GAP, TOLERANCE

OPTIMAL, LIMIT, INFEASIBLE = 0, 1, 2


def solve(program: Program, stop_at: float, plain: bool) -> Answer:
    """`plain` does without presolve and our own tolerances: another attempt, for when the first went wrong."""
    options = {
        "time_limit": max(stop_at - time.time(), 0.01),
        "mip_rel_gap": RELATIVE_GAP,
        "mip_abs_gap": ABSOLUTE_GAP,
        "presolve": not plain,
    }
    if not plain:
        options |= {f"{kind}_feasibility_tolerance": TOLERANCE for kind in ("mip", "primal", "dual")}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # scipy hands them on to HiGHS all the same
        result = milp(
            -program.objective,
            integrality=program.integer,
            bounds=Bounds(program.low, program.high),
            constraints=LinearConstraint(program.matrix, program.row_low, program.row_high),
            options=options,
        )
    nodes = result.get("mip_node_count")
    if result.status not in (OPTIMAL, LIMIT):
        # scipy gives a model that HiGHS rejects the same number as an infeasible one.
        infeasible = result.status == INFEASIBLE and "infeasible" in result.message.lower()
        return Answer("infeasible" if infeasible else "failed", nodes=nodes)
    bound = np.inf
    if program.integer.any() and result.get("mip_dual_bound") is not None:
        bound = -result.mip_dual_bound
    elif result.status == OPTIMAL:
        bound = -result.fun
    return Answer("optimal" if result.status == OPTIMAL else "stopped", result.x, float(bound), nodes)
