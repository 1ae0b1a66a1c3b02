"""Gurobi, for comparisons. Only a worker process imports this module, and it keeps the time.

It is called through gurobipy, because the licence that comes with that package does not let python-mip in.
"""

from functools import cache
from typing import Any

import numpy as np

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, RELATIVE_GAP, TOLERANCE


@cache
def _environment() -> Any:
    import gurobipy

    return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": RELATIVE_GAP, "MIPGapAbs": ABSOLUTE_GAP})


def solve(program: Program, stop_at: float, most_nodes: float, plain: bool) -> Answer:
    import gurobipy
    from gurobipy import GRB

    with gurobipy.Model(env=_environment()) as model:
        variables = [
            model.addVar(program.low[j], program.high[j], gain, GRB.INTEGER if program.integer[j] else GRB.CONTINUOUS)
            for j, gain in enumerate(program.objective)
        ]
        for columns, entries, sense, side in program.rows():
            model.addLConstr(gurobipy.LinExpr(entries, [variables[j] for j in columns]), sense, side)
        for kind, members in program.sets:
            model.addSOS(kind, [variables[j] for j in members])
        model.ModelSense, model.Params.NodeLimit = GRB.MAXIMIZE, most_nodes
        if plain:
            model.Params.Presolve = 0
        else:
            model.Params.IntFeasTol = model.Params.FeasibilityTol = model.Params.OptimalityTol = TOLERANCE
        model.optimize()
        if model.Status == GRB.INF_OR_UNBD:  # its presolve cannot tell which
            model.Params.DualReductions = 0
            model.optimize()
        x, nodes = np.array(model.getAttr("X", variables)) if model.SolCount else None, int(model.NodeCount)
        if model.Status == GRB.OPTIMAL:
            return Answer("optimal", x, model.ObjBound if program.discrete else model.ObjVal, nodes)
        if model.Status == GRB.NODE_LIMIT:
            return Answer("stopped", x, nodes=nodes)
        if model.Status == GRB.INFEASIBLE:
            return Answer("infeasible", nodes=nodes)
        return Answer("failed", nodes=nodes, cause=f"it ended with the status {model.Status}")
