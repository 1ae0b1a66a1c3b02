"""CBC through python-mip. This is the one module that imports mip, and only a worker process imports it."""

import contextlib
import time

import mip
import mip.cbc
import numpy as np

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import ABSOLUTE_GAP, RELATIVE_GAP, TOLERANCE

mip.cbc.ffi.cdef("int Cbc_getNodeCount(Cbc_Model *model);", override=True)


def solve(program: Program, stop_at: float, plain: bool) -> Answer:
    """`plain` does without preprocessing and our own tolerances: another attempt, for when the first went wrong."""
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
    model.max_mip_gap, model.max_mip_gap_abs = RELATIVE_GAP, ABSOLUTE_GAP
    # By default CBC ignores any solution that is less than 1e-4 better than the last.
    mip.cbc.cbc_set_parameter(model.solver, "increment", repr(ABSOLUTE_GAP))
    if plain:
        model.preprocess = 0
    else:
        model.integer_tol = model.infeas_tol = model.opt_tol = TOLERANCE
    status = model.optimize(max_seconds=max(stop_at - time.time(), 0.01))

    nodes = None
    with contextlib.suppress(AttributeError):  # not every build of CBC has the function
        nodes = mip.cbc.cbclib.Cbc_getNodeCount(model.solver._model) if program.integer.any() else 0
    late = time.time() >= stop_at
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        x = np.array([variable.x for variable in variables], dtype=float)
        finished = status == mip.OptimizationStatus.OPTIMAL
        return Answer("optimal" if finished else "stopped", x, -float(model.objective_bound), nodes)
    if late or status == mip.OptimizationStatus.NO_SOLUTION_FOUND:  # cut short, CBC may also say "infeasible"
        return Answer("stopped", nodes=nodes)
    infeasible = status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE)
    return Answer("infeasible" if infeasible else "failed", nodes=nodes)
