"""CBC through python-mip. Only a worker process imports this module.

CBC is never told the time limit; its process is killed instead. When CBC stops on its own clock, it can report
its incumbent as its bound, and even call the search finished (coin-or/Cbc issue 364). A run that ends at the node
limit gives its state and no bound.
"""

import contextlib

import mip
import mip.cbc
import numpy as np

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, MOST_NODES, RELATIVE_GAP, TOLERANCE

Status = mip.OptimizationStatus
WITH_STATE = (Status.OPTIMAL, Status.FEASIBLE)

mip.cbc.ffi.cdef("int Cbc_getNodeCount(Cbc_Model *model);", override=True)


def solve(program: Program, stop_at: float, most_nodes: float, plain: bool) -> Answer:
    model = mip.Model(sense=mip.MINIMIZE, solver_name=mip.CBC)
    model.verbose = 0
    variables = [
        model.add_var(lb=low, ub=high, obj=-gain, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for low, high, gain, integer in zip(
            program.low.tolist(), program.high.tolist(), program.objective.tolist(), program.integer, strict=True
        )
    ]
    for columns, entries, sense, side in program.rows():
        if columns:
            model.add_constr(mip.LinExpr([variables[j] for j in columns], entries, -side, sense))
        elif (sense != "<" and side > TOLERANCE) or (sense != ">" and side < -TOLERANCE):
            return Answer("infeasible")
    for kind, members in program.sets:
        model.add_sos([(variables[j], place) for place, j in enumerate(members, start=1)], kind)
    model.max_mip_gap, model.max_mip_gap_abs = RELATIVE_GAP, ABSOLUTE_GAP
    # By default CBC ignores any solution that is less than 1e-4 better than the last.
    mip.cbc.cbc_set_parameter(model.solver, "increment", repr(ABSOLUTE_GAP))
    # Its bound propagation takes slow progress for a proof of infeasibility, and has refused feasible programs.
    mip.cbc.cbc_set_parameter(model.solver, "boundPropLevel", "off")
    mip.cbc.cbc_set_parameter(model.solver, "nodeBoundProp", "off")
    if plain or program.sets:  # preprocessing loses the optimum where it can remove every row around a set
        model.preprocess = 0
    if not plain:
        model.integer_tol = model.infeas_tol = model.opt_tol = TOLERANCE
    node_limit = int(np.ceil(min(most_nodes, MOST_NODES)))
    status = model.optimize(max_nodes=node_limit)

    nodes = None
    with contextlib.suppress(AttributeError):  # not every build of CBC has the function
        nodes = mip.cbc.cbclib.Cbc_getNodeCount(model.solver._model) if program.discrete else 0
    x = np.array([variable.x for variable in variables], dtype=float) if status in WITH_STATE else None
    may_be_cut_short = node_limit < MOST_NODES if nodes is None else nodes >= node_limit
    if may_be_cut_short or status in (Status.FEASIBLE, Status.NO_SOLUTION_FOUND):
        return Answer("stopped", x, nodes=nodes)
    if status == Status.OPTIMAL:
        return Answer("optimal", x, -float(model.objective_bound), nodes)
    if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE):
        return Answer("infeasible", nodes=nodes)
    return Answer("failed", nodes=nodes, cause=f"it ended with the status {status.name}")
