"""Kanno's mixed-integer second-order cone program, on SCIP. This file runs as a script, in a process of its own.

    python misocp_solver.py PROBLEM.json ANSWER.json

t[l][i] is 1 if sample l lies on line i or a later one, and v[l][i] is its squared error if it lies on line i.
The lines are α x + β y = γ with β = 1. The answer is rewritten at each better fit, so that it outlives an abort.
"""

import json
import os
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

# A binary that is off by this much frees M times as much error. SCIP's default of 1e-6 misplaces breaks on data of
# the paper's size, and at 1e-8 its LP solver stalls.
FEASIBILITY = 1e-7
# Closing a relative gap below what those tolerances leave open can take for ever.
GAP = 1e-6


def build(problem: dict[str, Any]) -> tuple[Any, list[list[Any]]]:
    """The model and its binaries t."""
    from pyscipopt import Model, quicksum

    x, y, weights, big_m = problem["x"], problem["y"], problem["weights"], problem["big_m"]
    samples, lines = range(len(x)), range(problem["lines"])
    model = Model()
    t = [[model.addVar(vtype="B") for _ in lines] for _ in samples]
    v = [[model.addVar(lb=0) for _ in lines] for _ in samples]
    alpha, gamma = ([model.addVar(lb=None) for _ in lines] for _ in range(2))

    errors = quicksum(weights[n] * v[n][i] for n in samples for i in lines)
    model.setObjective(errors + problem["penalty"] * quicksum(t[-1]))
    for earlier, later in pairwise(t):
        for i in lines:
            model.addCons(earlier[i] <= later[i])
    for row in t:
        for this_line, next_line in pairwise(row):
            model.addCons(this_line >= next_line)
    model.addCons(t[0][0] == 1)
    for n in samples:
        for i in lines:
            elsewhere = 1 - t[n][i] + (t[n][i + 1] if i + 1 in lines else 0)
            model.addCons(v[n][i] + big_m * elsewhere >= (alpha[i] * x[n] + y[n] - gamma[i]) ** 2)
    _add_options(model, t, problem)
    if problem.get("continuous"):
        _join_lines(model, t, alpha, gamma, problem)
    return model, t


def _join_lines(model: Any, t: list[list[Any]], alpha: list[Any], gamma: list[Any], problem: dict[str, Any]) -> None:
    """Where a line begins, its difference from the one before changes sign. A binary says in which direction."""
    x = problem["x"]
    widest = 2 * problem["big_m"] ** 0.5  # both lines are within √M of each sample
    for i in range(1, problem["lines"]):
        upwards = model.addVar(vtype="B")
        differences = [gamma[i] - gamma[i - 1] - (alpha[i] - alpha[i - 1]) * at for at in x]
        for n, (left, right) in enumerate(pairwise(differences)):
            elsewhere = 1 - t[n + 1][i] + t[n][i]
            for sign, otherwise in (1, 1 - upwards), (-1, upwards):
                model.addCons(sign * left <= widest * (elsewhere + otherwise))
                model.addCons(sign * right >= -widest * (elsewhere + otherwise))


def _add_options(model: Any, t: list[list[Any]], problem: dict[str, Any]) -> None:
    """What the paper leaves out. With distinct x, `min_size` 1 and a free number of lines this adds nothing."""
    count, lines, size = len(t), problem["lines"], problem["min_size"]
    for n in problem["tied_to_previous"]:
        for i in range(lines):
            model.addCons(t[n][i] == t[n - 1][i])
    if problem["exactly"]:
        model.addCons(t[-1][-1] == 1)
    if size > 1 or problem["exactly"] or problem.get("continuous"):
        # A line has begun `size` samples before the next one does, and before the data end.
        for i in range(1, lines):
            for n in range(count):
                model.addCons(t[n][i] <= (t[n - size][i - 1] if n >= size else 0))
            model.addCons(t[-1][i] <= t[count - size][i])


def solve(problem: dict[str, Any], answer: Path) -> None:
    from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

    model, t = build(problem)

    def report(status: str) -> None:
        best = model.getBestSol() if model.getNSols() else None
        labels = None if best is None else [sum(round(model.getSolVal(best, var)) for var in row) for row in t]
        draft = answer.with_suffix(".draft")
        # Only a finished solve gives a bound. Before that, SCIPgetLowerbound (scip_solvingstats.c) returns the best
        # fit's own cost whenever the tree is empty for a moment, as it can be inside an event handler.
        bound = model.getDualbound() if status == "optimal" else None
        draft.write_text(json.dumps({"status": status, "labels": labels, "bound": bound}))
        os.replace(draft, answer)

    class Reporter(Eventhdlr):
        def eventinit(self) -> None:
            self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

        def eventexec(self, event: Any) -> None:
            report("unfinished")

    model.includeEventhdlr(Reporter(), "reporter", "saves each better fit")
    model.hideOutput()
    model.setParam("limits/time", min(max(problem["stop_at"] - time.time(), 0), model.infinity()))
    model.setParam("limits/gap", GAP)
    model.setParam("numerics/feastol", FEASIBILITY)
    # Cuts suffice for convex constraints, and the nonlinear solver behind SCIP's heuristics doubles the time.
    model.setParam("nlp/disable", True)
    model.optimize()
    report("optimal" if model.getStatus() == "gaplimit" else model.getStatus())


if __name__ == "__main__":
    solve(json.loads(Path(sys.argv[1]).read_text()), Path(sys.argv[2]))
