"""A maximum by the paper's big-M MILP, with the tight formulation as a check on M."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.bounds.problem import Problem
from ddbound.bounds.search.local_search import Incumbent
from ddbound.extremes.extreme import Extreme, conclude
from ddbound.extremes.maximiser import Maximiser
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.side import Side
from ddbound.extremes.solver_check import solve_checked
from ddbound.formulations.paper import BigMRows, PaperMilp
from ddbound.formulations.tight import objective_scale

CHECK_SHARE = 0.25  # of the budget, for the tight formulation


@dataclass(frozen=True, eq=False)
class PaperFormulation:
    """`rows` has one entry for each band. With `enclosure`, each point has only the cases that it can reach."""

    rows: Sequence[BigMRows]
    big_m: float
    enclosure: bool = False

    def milp(self, problem: Problem, case: PreparedLoad) -> PaperMilp:
        box = case.enclosure.box
        return PaperMilp(problem, self.rows, self.big_m, box if self.enclosure and not box.empty else None)

    def maximise(self, maximiser: Maximiser, side: Side, budget: Budget) -> Extreme:
        """The tight formulation runs first, but only to catch an M that is too small and to prove the statuses."""
        best, objective, condensed = side.best, side.objective, side.condensed
        check = maximiser.tight(side, budget.share(CHECK_SHARE))
        constant = not (best.objective.on_displacements.any() or best.objective.on_stresses.any())
        if constant or check.status in ("infeasible", "unbounded"):
            return check
        known_bound = condensed.enclosure_bound(objective) if condensed.boxed else check.bound
        if budget.exhausted:
            return replace(conclude(known_bound, best, objective), stopped=True)
        milp = self.milp(best.problem, maximiser.case)
        program = milp.program(best.load_factor, best.objective, objective_scale(objective))
        decode = milp.equations.solution
        answer = solve_checked(maximiser.solver, program, decode, best, objective, known_bound, budget)
        refuted = answer.refuted or answer.bound == -np.inf
        if refuted or answer.state is not None:
            best = Incumbent(best.problem, best.load_factor, best.objective)
            best.take(answer.state)
        if refuted:
            extreme = replace(conclude(known_bound, best, objective, "M too small"), further=side.best.state)
        else:
            extreme = replace(conclude(answer.bound, best, objective), failures=answer.failures)
        return replace(extreme, nodes=answer.nodes, binaries=int(program.integer.sum()), stopped=answer.stopped)
