"""SCIP through PySCIPOpt, for comparisons. Only a worker process imports this module, and it keeps the time."""

import operator

import numpy as np
import pyscipopt

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, MOST_NODES, RELATIVE_GAP, TOLERANCE

SENSES = {"=": operator.eq, "<": operator.le, ">": operator.ge}


def solve(program: Program, stop_at: float, most_nodes: float, plain: bool) -> Answer:
    model = _model(program)
    nodes = int(np.ceil(min(most_nodes, MOST_NODES)))
    model.setParams({"limits/gap": RELATIVE_GAP, "limits/absgap": ABSOLUTE_GAP, "limits/totalnodes": nodes})
    if plain:
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    else:
        model.setParam("numerics/feastol", TOLERANCE)
    variables = sorted(model.getVars(), key=lambda variable: variable.getIndex())
    model.optimize()
    status, nodes = model.getStatus(), model.getNTotalNodes()
    x = np.array([model.getVal(variable) for variable in variables]) if model.getNSols() else None
    if status in ("optimal", "gaplimit"):
        return Answer("optimal", x, model.getDualbound(), nodes)
    if status == "totalnodelimit":
        return Answer("stopped", x, nodes=nodes)
    if status == "infeasible":
        return Answer("infeasible", nodes=nodes)
    return Answer("failed", nodes=nodes, cause=f"it ended with the status {status}")


def _model(program: Program) -> pyscipopt.Model:
    model = pyscipopt.Model()
    model.hideOutput()
    variables = [
        model.addVar(vtype="I" if integer else "C", lb=low, ub=high, obj=gain)
        for low, high, gain, integer in zip(program.low, program.high, program.objective, program.integer, strict=True)
    ]
    model.setMaximize()
    for columns, entries, sense, side in program.rows():
        terms = (entry * variables[j] for j, entry in zip(columns, entries, strict=True))
        model.addCons(SENSES[sense](pyscipopt.quicksum(terms), side))
    for kind, members in program.sets:
        add = model.addConsSOS1 if kind == 1 else model.addConsSOS2
        add([variables[j] for j in members], list(range(1, len(members) + 1)))
    return model
