"""HiGHS through scipy.optimize.milp.

A run that is stopped gives its state and no bound. HiGHS does report a dual bound then, but the code that keeps it
up to date differs between the versions that SciPy ships, and we cannot check it from outside.
"""

import time
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, MOST_NODES, RELATIVE_GAP, TOLERANCE

OPTIMAL, LIMIT, INFEASIBLE = 0, 1, 2


def solve(program: Program, stop_at: float, most_nodes: float, plain: bool) -> Answer:
    if program.sets:
        answer = solve(program.with_sets_as_binaries(), stop_at, most_nodes, plain)
        return answer if answer.x is None else replace(answer, x=answer.x[: len(program.names)])
    seconds, started = max(stop_at - time.time(), 0.01), time.monotonic()
    options: dict[str, Any] = {
        "time_limit": seconds,
        "node_limit": int(np.ceil(min(most_nodes, MOST_NODES))),
        "mip_rel_gap": RELATIVE_GAP,
        "mip_abs_gap": ABSOLUTE_GAP,
        "presolve": not plain,
    }
    node_limit = options["node_limit"]  # milp takes entries out of the options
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
    # HiGHS calls its node limit a solution limit, for which scipy has no number.
    out_of_nodes = "limit reached" in result.message.lower()
    if result.status == LIMIT or out_of_nodes or time.monotonic() - started >= seconds:
        by_nodes = out_of_nodes and result.status != LIMIT
        return Answer("stopped", result.x, nodes=node_limit if nodes is None and by_nodes else nodes)
    if result.status == OPTIMAL:
        dual_bound = result.get("mip_dual_bound") if program.integer.any() else None
        return Answer("optimal", result.x, -float(result.fun if dual_bound is None else dual_bound), nodes)
    # scipy gives a model that HiGHS rejects the same number as an infeasible one.
    if result.status == INFEASIBLE and "infeasible" in result.message.lower():
        return Answer("infeasible", nodes=nodes)
    return Answer("failed", nodes=nodes, cause=result.message)
