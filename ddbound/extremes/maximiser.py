"""The greatest value of one objective at one load: each method in turn, from the cheapest, until the gap closes."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective, condense
from ddbound.bounds.presolve.enclosure import Enclosure, enclose
from ddbound.bounds.presolve.work_box import work_bound
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.search.local_search import Incumbent, local_search, tangent_stiffness
from ddbound.bounds.tolerances import FEASIBLE, LAST_DIGITS, ROUNDING, closed
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.solver_check import solve_checked
from ddbound.formulations.paper import BigMRows, PaperMilp
from ddbound.formulations.tight import objective_scale, tight_program
from ddbound.solvers.solver import Solver

if TYPE_CHECKING:
    from ddbound.bounds.search.branch_and_bound import Polygons

MOST_ENTRIES = 2e7  # in the condensed matrix: 160 MB
MOST_FOR_SOLVER = 1e6  # entries; a larger program takes longer to hand over than any solver has for it
QUICK_NODES = 200  # most searches end within these, before anything else is worth trying
OWN_NODES = 100_000  # after which the solver's cuts and heuristics get their turn
# With this many binaries, a search whose gap is this many times that of virtual work will not catch up.
MANY_BINARIES, HOPELESS = 150, 3.0

Caveat = Literal["solver failed", "M too small", "ill-conditioned"]


@dataclass(frozen=True, eq=False)
class Method:
    """With `cases`, one for each band, the formulation is the paper's."""

    back_end: str = "cbc"
    solver_only: bool = False
    cases: Sequence[BigMRows] | None = None
    big_m: float = 100.0


@dataclass(frozen=True, eq=False)
class Extreme:
    """No admissible state exceeds `bound`, and `state` has `value`."""

    status: Literal["optimal", "bounded", "unbounded", "infeasible"]
    bound: float
    state: State | None = None
    value: float | None = None
    nodes: int | None = 0
    binaries: int = 0
    caveat: Caveat | None = None
    seconds: float = field(default=0.0, compare=False)


@dataclass(frozen=True, eq=False)
class LoadCase:
    """What all quantities at one load share."""

    load_factor: float
    reference: State | None
    enclosure: Enclosure
    seconds: float


def load_case(problem: Problem, load_factor: float, seconds: float) -> LoadCase:
    started = time.monotonic()
    solution = newton(problem.structure, problem.laws, load_factor, deadline=started + seconds)
    reference = None if solution is None else problem.check(load_factor, *solution)
    enclosure = enclose(problem, load_factor, solution, started + seconds)
    return LoadCase(load_factor, reference, enclosure, time.monotonic() - started)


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

    def __call__(self, objective: Objective, deadline: float) -> Extreme:
        started = time.monotonic()
        best = Incumbent(self.problem, self.case.load_factor, objective)
        best.take(self.case.reference)
        if self.condensed is not None:
            solve = self._tight if self.method.cases is None else self._paper
            extreme = solve(self.condensed, self.condensed.condense_objective(objective), best, deadline)
        elif self.case.enclosure.box.empty and best.state is None:
            extreme = Extreme("infeasible", -np.inf)
        else:
            extreme = _outcome(np.inf, best, None, caveat="ill-conditioned")
        return replace(extreme, seconds=time.monotonic() - started)

    def _tight(self, c: Condensed, objective: CondensedObjective, best: Incumbent, deadline: float) -> Extreme:
        if not c.boxed:
            return self._without_box(c, objective, best, deadline)
        ceiling = bound = c.enclosure_bound(objective)
        nodes, promising = 0, True
        if not self._entries:
            best.offer(c.solution(np.sign(objective.slope)))
        elif self.method.solver_only:
            local_search(best, deadline)
        else:
            bound, nodes, promising = self._search(c, objective, best, deadline)
        extreme = _outcome(bound, best, objective, nodes, c.binaries)
        if extreme.status != "bounded" or not promising or self._entries > MOST_FOR_SOLVER:
            return extreme
        if extreme.caveat is not None or time.monotonic() > deadline:
            return extreme
        program, cautious = tight_program(c, objective), not self.method.solver_only
        verdict = solve_checked(self.solver, program, c.solution, best, objective, ceiling, deadline, cautious)
        caveat: Caveat | None = "solver failed" if verdict.failures else None
        return _outcome(min(bound, verdict.bound), best, objective, nodes + (verdict.nodes or 0), c.binaries, caveat)

    def _search(
        self, c: Condensed, objective: CondensedObjective, best: Incumbent, deadline: float
    ) -> tuple[float, int, bool]:
        """The bound, the nodes that it took, and whether more branching could improve it."""
        from ddbound.bounds.search.branch_and_bound import Search

        if self._entries > MOST_ENTRIES:
            return min(c.enclosure_bound(objective), self._by_virtual_work(best, deadline)), 0, False
        search = Search(self._shapes, objective, best)
        search.run(_share(deadline, 0.3), QUICK_NODES)
        if search.bound == -np.inf or closed(search.bound, best.value, objective.size, objective.error):
            return search.bound, search.nodes, False
        by_work = self._by_virtual_work(best, _share(deadline, 0.6))
        hopeless = c.binaries > MANY_BINARIES and search.bound - best.value > HOPELESS * (by_work - best.value)
        if not hopeless and self._entries <= MOST_FOR_SOLVER:
            search.run(_share(deadline, 0.7), OWN_NODES)
        elif not hopeless:
            search.run(deadline, np.inf)
        return min(search.bound, by_work), search.nodes, not hopeless

    def _by_virtual_work(self, best: Incumbent, deadline: float) -> float:
        local_search(best, _share(deadline, 0.3))
        box = self.case.enclosure.box
        if best.state is not None and box.finite:
            with contextlib.suppress(Singular):
                stiffness = tangent_stiffness(self.problem, best.state)
                return work_bound(stiffness, self.problem.regions, box, best.objective, best.state, deadline)
        return np.inf

    def _without_box(self, c: Condensed, objective: CondensedObjective, best: Incumbent, deadline: float) -> Extreme:
        local_search(best, deadline)
        if self._entries > MOST_FOR_SOLVER:
            return _outcome(np.inf, best, objective)
        search = RaySearch(c, objective, best, self.solver)
        search.run(deadline)
        extreme = _outcome(search.bound, best, objective, search.nodes)
        return replace(extreme, status="unbounded") if search.unbounded else extreme

    def _paper(self, c: Condensed, objective: CondensedObjective, best: Incumbent, deadline: float) -> Extreme:
        """The tight formulation runs first, but only to catch an M that is too small and to prove the statuses."""
        check = self._tight(c, objective, best, _share(deadline, 0.25))
        constant = not (best.objective.on_displacements.any() or best.objective.on_stresses.any())
        if constant or check.status in ("infeasible", "unbounded"):
            return check
        ceiling = c.enclosure_bound(objective) if c.boxed else check.bound
        if time.monotonic() > deadline:
            return _outcome(ceiling, best, objective)
        milp = PaperMilp(self.problem, self.method.cases or (), self.method.big_m)
        program = milp.program(c.load_factor, best.objective, objective_scale(objective))
        verdict = solve_checked(self.solver, program, milp.solution, best, objective, ceiling, deadline)
        refuted = verdict.refuted or verdict.bound == -np.inf
        if refuted or verdict.state is not None:
            best = Incumbent(self.problem, c.load_factor, best.objective)
            best.take(verdict.state)
        caveat: Caveat | None = "M too small" if refuted else "solver failed" if verdict.failures else None
        bound = ceiling if refuted else verdict.bound
        return _outcome(bound, best, objective, verdict.nodes, int(program.integer.sum()), caveat)

    @cached_property
    def _shapes(self) -> Polygons:
        from ddbound.bounds.search.branch_and_bound import Polygons

        assert self.condensed is not None
        return Polygons.of(self.condensed)


def _share(deadline: float, share: float) -> float:
    now = time.monotonic()
    return now + share * (deadline - now)


def _outcome(
    bound: float,
    best: Incumbent,
    objective: CondensedObjective | None,
    nodes: int | None = 0,
    binaries: int = 0,
    caveat: Caveat | None = None,
) -> Extreme:
    if best.state is None:
        return Extreme("infeasible" if bound == -np.inf else "bounded", bound, None, None, nodes, binaries, caveat)
    exact = False
    if objective is not None:
        terms = best.objective.terms(best.state)
        if not closed(best.value - FEASIBLE * terms, bound, objective.size, objective.error):
            bound, caveat = np.inf, "ill-conditioned"  # a checked state lies beyond the bound, so the proof is void
        elif closed(bound, best.value, objective.size, objective.error):
            # No method can do better, but the allowance for rounding may itself be too wide to call exact.
            exact = closed(
                bound,
                best.value,
                objective.half_width,
                FEASIBLE * terms + ROUNDING / LAST_DIGITS * objective.resolution,
            )
            caveat = caveat if exact else "ill-conditioned"
    bound = max(bound, best.value)
    return Extreme("optimal" if exact else "bounded", bound, best.state, best.value, nodes, binaries, caveat)
