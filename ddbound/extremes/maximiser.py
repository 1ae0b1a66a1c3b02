"""The extremes of one objective at one load: each method in turn, from the cheapest, until the gap closes."""

from __future__ import annotations

import contextlib
import time
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective, condense
from ddbound.bounds.presolve.work_box import work_bound
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.search.local_search import Incumbent, local_search, tangent_stiffness
from ddbound.bounds.tolerances import closed
from ddbound.extremes.extreme import Extreme, conclude
from ddbound.extremes.load_case import LoadCase
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.solver_check import solve_checked
from ddbound.formulations.tight import tight_program
from ddbound.solvers.solver import Solver

if TYPE_CHECKING:
    from ddbound.bounds.search.branch_and_bound import Polygons

MOST_ENTRIES = 2e7  # in the condensed matrix: 160 MB
MOST_FOR_SOLVER = 1e6  # entries; a larger program takes longer to hand over than any solver has for it
QUICK_NODES = 200  # most searches end within these, before anything else is worth trying
OWN_NODES = 100_000  # after which the solver's cuts and heuristics get their turn
# With this many binaries, a search whose gap is this many times that of virtual work will not catch up.
MANY_BINARIES, HOPELESS = 150, 3.0


@dataclass(frozen=True, eq=False)
class Side:
    """The search for one maximum: its objective in the condensed problem, and the best state so far."""

    condensed: Condensed
    objective: CondensedObjective
    best: Incumbent


class Formulation(Protocol):
    """A way to a maximum other than the tight formulation, which it may still call on as a check."""

    def maximise(self, maximiser: Maximiser, side: Side, budget: Budget) -> Extreme: ...


@dataclass(frozen=True, eq=False)
class Method:
    """Without a `formulation` it is the tight one. A search may end once the bounds are only `gap` too wide."""

    back_end: str = "cbc"
    solver_only: bool = False
    formulation: Formulation | None = None
    gap: float = 0.0


class Maximiser:
    def __init__(self, problem: Problem, case: LoadCase, method: Method, solver: Solver) -> None:
        self.problem, self.case, self.method, self.solver = problem, case, method, solver
        self.condensed: Condensed | None = None
        if not case.enclosure.box.empty:
            with contextlib.suppress(Singular):
                self.condensed = condense(problem, case.load_factor, case.enclosure)
        self._entries = len(case.enclosure.undecided) * len(problem.kinds)
        if self.condensed and self.condensed.boxed and 0 < self._entries <= MOST_ENTRIES and not method.solver_only:
            from ddbound.bounds.search.branch_and_bound import compile_kernels

            compile_kernels()

    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]:
        """The maxima of the negated objective and of the objective."""
        lowest = self._maximise(-objective, budget.share(0.5))
        return lowest, lowest if lowest.status == "infeasible" else self._maximise(objective, budget)

    def _maximise(self, objective: Objective, budget: Budget) -> Extreme:
        started = time.monotonic()
        best = Incumbent(self.problem, self.case.load_factor, objective)
        best.take(self.case.reference)
        if self.condensed is not None:
            side, formulation = (
                Side(self.condensed, self.condensed.condense_objective(objective), best),
                self.method.formulation,
            )
            extreme = self.tight(side, budget) if formulation is None else formulation.maximise(self, side, budget)
        elif self.case.enclosure.box.empty and best.state is None:
            extreme = Extreme("infeasible", -np.inf)
        else:
            value = None if best.state is None else best.value
            extreme = Extreme("bounded", np.inf, best.state, value, caveat="ill-conditioned")
        return replace(extreme, seconds=time.monotonic() - started)

    def tight(self, side: Side, budget: Budget) -> Extreme:
        c, objective, best = side.condensed, side.objective, side.best
        if not c.boxed:
            return self._without_box(side, budget)
        known_bound = bound = c.enclosure_bound(objective)
        nodes, promising = 0, True
        if not self._entries:
            best.offer(c.solution(np.sign(objective.slope)))
        elif self.method.solver_only:
            local_search(best, budget)
        else:
            bound, nodes, promising = self._search(side, budget)
        extreme = replace(conclude(bound, best, objective), nodes=nodes, binaries=c.binaries)
        if extreme.status != "bounded" or not promising or self._entries > MOST_FOR_SOLVER:
            return extreme
        if extreme.caveat is not None or budget.exhausted:
            return extreme
        program, cautious = tight_program(c, objective), not self.method.solver_only
        answer = solve_checked(self.solver, program, c.solution, best, objective, known_bound, budget, cautious)
        extreme = conclude(min(bound, answer.bound), best, objective)
        return replace(extreme, nodes=nodes + (answer.nodes or 0), binaries=c.binaries, failures=answer.failures)

    def _search(self, side: Side, budget: Budget) -> tuple[float, int, bool]:
        """The bound, the nodes that it took, and whether more branching could improve it."""
        from ddbound.bounds.search.branch_and_bound import Search

        c, objective, best = side.condensed, side.objective, side.best
        if self._entries > MOST_ENTRIES:
            return min(c.enclosure_bound(objective), self._by_virtual_work(best, budget)), 0, False
        search = Search(self._shapes, objective, best)
        search.run(budget.share(0.3), QUICK_NODES)
        if search.bound == -np.inf or closed(search.bound, best.value, objective.size, objective.error):
            return search.bound, search.nodes, False
        by_work = self._by_virtual_work(best, budget.share(0.6))
        hopeless = c.binaries > MANY_BINARIES and search.bound - best.value > HOPELESS * (by_work - best.value)
        if not hopeless and self._entries <= MOST_FOR_SOLVER:
            search.run(budget.share(0.7), OWN_NODES)
        elif not hopeless:
            search.run(budget, np.inf)
        return min(search.bound, by_work), search.nodes, not hopeless

    def _by_virtual_work(self, best: Incumbent, budget: Budget) -> float:
        local_search(best, budget.share(0.3))
        box = self.case.enclosure.box
        if best.state is not None and box.finite:
            with contextlib.suppress(Singular):
                stiffness = tangent_stiffness(self.problem, best.state)
                return work_bound(stiffness, self.problem.regions, box, best.objective, best.state, budget)
        return np.inf

    def _without_box(self, side: Side, budget: Budget) -> Extreme:
        local_search(side.best, budget)
        if self._entries > MOST_FOR_SOLVER:
            return conclude(np.inf, side.best, side.objective)
        search = RaySearch(side.condensed, side.objective, side.best, self.solver)
        search.run(budget)
        extreme = conclude(search.bound, side.best, side.objective)
        extreme = replace(extreme, nodes=search.nodes, failures=tuple(search.failures))
        return replace(extreme, status="unbounded") if search.unbounded else extreme

    @cached_property
    def _shapes(self) -> Polygons:
        from ddbound.bounds.search.branch_and_bound import Polygons

        assert self.condensed is not None
        return Polygons.of(self.condensed)
