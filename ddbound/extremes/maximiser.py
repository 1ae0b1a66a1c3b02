"""The extremes of one objective at one load: each method in turn, from the cheapest, until the gap closes."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import Condensed, condense
from ddbound.bounds.presolve.enclosure import FEW_UNDECIDED
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.relaxation.box_search import BoxSearch
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search.branch_and_bound import Polygons, Search
from ddbound.bounds.search.local_search import Incumbent
from ddbound.extremes.branching import branch, branch_while_it_pays
from ddbound.extremes.collapse import Collapse, analyse_collapse, runs_away, states_on_plateaus, static_bound
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.refinement import affordable, refine, relax_sides, search_locally
from ddbound.extremes.side import Side, allowed_gap, close_if_infeasible
from ddbound.extremes.solver_check import solve_checked
from ddbound.formulations.tight import tight_program
from ddbound.solvers.solver import Solver

MOST_ENTRIES = 2e7  # in the condensed matrix: 160 MB
MOST_FOR_SOLVER = 1e6  # entries; a larger program takes longer to hand over than any solver has for it
QUICK_NODES = 200  # most searches end within these, before anything else is worth trying
CHEAP_NODES = 1600  # about a second: a small problem gets these before it can stall
QUICK_WORK = 2e7  # fewer of both if their number times the size of a node's matrices exceeds this
FEW_RAYS = 20  # undecided points; with more, branching on bands without a box rarely ends
FIRST_BOXES = 7  # nodes of the search on the relaxation, before its progress is first judged
OWN_NODES = 100_000  # after which the solver's cuts and heuristics get their turn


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
    def __init__(self, problem: Problem, case: PreparedLoad, method: Method, solver: Solver) -> None:
        self.problem, self.case, self.method, self.solver = problem, case, method, solver
        self.condensed: Condensed | None = None
        if not case.enclosure.box.empty:
            with contextlib.suppress(Singular):
                self.condensed = condense(problem, case.load_factor, case.enclosure)
        self._collapse: Collapse | None = None
        self._collapse_known = False
        self._on_plateaus: list[State] = []
        self._undecided = len(case.enclosure.undecided)
        self._entries = self._undecided * len(problem.kinds)

    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]:
        """The maxima of the negated objective and of the objective."""
        if self.condensed is None:
            return self._without_proof(-objective), self._without_proof(objective)
        started, formulation = WorkClock.now(), self.method.formulation
        sides = [Side.of(self.condensed, signed, self.case.reference) for signed in (-objective, objective)]
        if formulation is None:
            lowest, highest = self._tight(sides, budget)
            halfway = (started + WorkClock.now()) / 2  # the two share most of their work
        else:
            lowest = formulation.maximise(self, sides[0], budget.share(0.5))
            halfway = WorkClock.now()
            highest = lowest if lowest.status == "infeasible" else formulation.maximise(self, sides[1], budget)
        collapse = sides[0].collapse or sides[1].collapse
        lowest = replace(lowest, seconds=halfway - started, collapse=collapse)
        return lowest, replace(highest, seconds=WorkClock.now() - halfway, collapse=collapse)

    def tight(self, side: Side, budget: Budget) -> Extreme:
        """One maximum by the tight formulation."""
        return self._tight([side], budget)[0]

    def _without_proof(self, objective: Objective) -> Extreme:
        best = Incumbent(self.problem, self.case.load_factor, objective)
        best.take(self.case.reference)
        if best.state is None and self.case.enclosure.box.empty:
            return Extreme("infeasible", -np.inf)
        return Extreme("bounded", np.inf, best.state, best.value if best.state else None, caveat="ill-conditioned")

    def _tight(self, sides: Sequence[Side], budget: Budget) -> list[Extreme]:
        condensed = sides[0].condensed
        if not condensed.boxed:
            self._without_box(sides, budget)
        elif not self._undecided:
            for side in sides:
                side.best.offer(condensed.solution(np.sign(side.objective.slope)))
        elif self.method.solver_only:
            search_locally([sides], budget)
        else:
            self._search(sides, budget)
        for side, share in _in_turn(sides, budget) if condensed.boxed else ():
            wanted = self.method.solver_only or (side.gap > allowed_gap(sides, self.method.gap) and not side.stalled)
            if wanted and 0 < self._entries <= MOST_FOR_SOLVER and not share.exhausted:
                self._ask_solver(side, share)
        close_if_infeasible(sides)
        return [side.extreme(allowed_gap(sides, self.method.gap)) for side in sides]

    def _search(self, sides: Sequence[Side], budget: Budget) -> None:
        """A short branch and bound, the relaxation, and then more branching or a tighter box while that pays."""
        fits = self._entries <= MOST_ENTRIES
        few = fits and self._undecided <= FEW_UNDECIDED
        searches = {side: Search(self._polygons, side.objective, side.best) for side in sides if few}
        for side, share in _in_turn(list(searches), budget.share(0.3)):
            branch(searches[side], side, share, self._at_most(QUICK_NODES))
        if all(side.closed for side in sides) or any(side.bound == -np.inf for side in sides):
            return
        search_locally([sides], budget)
        stateless = all(side.best.state is None for side in sides)
        if stateless and self._exceeds_collapse(sides, budget):
            return
        if few:
            self._relax(sides, budget.share(0.5), tighten=False)
            self._branch(searches, sides, budget)
        if not few or any(side.stalled for side in sides):
            self._relax(sides, budget.share(1 if self.method.gap and not stateless else 0.5), tighten=True)
        if fits and not few and (stateless or not self.method.gap):
            self._branch({side: Search(self._polygons, side.objective, side.best) for side in sides}, sides, budget)

    def _branch(self, searches: dict[Side, Search], sides: Sequence[Side], budget: Budget) -> None:
        most_nodes = OWN_NODES if self._entries <= MOST_FOR_SOLVER else np.inf
        for side, share in _in_turn(sides, budget.share(0.7)):
            nodes = self._at_most(QUICK_NODES), most_nodes
            branch_while_it_pays(searches[side], side, share, nodes, self._stall_at(sides), self._at_most(CHEAP_NODES))

    def _relax(self, sides: Sequence[Side], budget: Budget, tighten: bool) -> None:
        enclosure, gap = self.case.enclosure, self.method.gap
        with contextlib.suppress(Singular):
            if tighten and not (self.case.tightened and gap):
                box = refine(self._centre, enclosure, [sides], gap, budget.share(0.7)).box
                self._split_boxes(sides, box, budget)
                return
            relax_sides(self._centre, enclosure.box, [sides], gap, budget)
            for side in sides:
                side.stalled = tighten and not budget.exhausted

    def _split_boxes(self, sides: Sequence[Side], box: Box, budget: Budget) -> None:
        allowed = allowed_gap(sides, self.method.gap)
        for side, share in _in_turn(sides, affordable([sides], self.method.gap, budget)):
            if box.finite and not box.empty and allowed < side.gap < np.inf:
                search, tightening_stalled = BoxSearch(self._centre, box, side.best, side.bound, allowed), side.stalled
                branch_while_it_pays(search, side, share, (FIRST_BOXES, np.inf), self._stall_at(sides))
                side.stalled = tightening_stalled and not budget.exhausted and share.seconds_left > 0

    def _ask_solver(self, side: Side, budget: Budget) -> None:
        condensed, objective = side.condensed, side.objective
        program, known_bound = tight_program(condensed, objective), condensed.enclosure_bound(objective)
        cautious = not self.method.solver_only
        answer = solve_checked(
            self.solver, program, condensed.solution, side.best, objective, known_bound, budget, cautious
        )
        side.lower_bound_to(answer.bound)
        side.nodes, side.failures = side.nodes + (answer.nodes or 0), answer.failures

    def _without_box(self, sides: Sequence[Side], budget: Budget) -> None:
        """Limit analysis, the relaxation, and then branching on the pieces of the bands."""
        if self._exceeds_collapse(sides, budget):
            return
        for side in sides:
            for state in self._on_plateaus:
                side.best.take(state)
                side.unbounded = side.unbounded or runs_away(
                    self.problem, state, side.best.objective, self.solver, budget
                )
        search_locally([sides], budget)
        if self._undecided > FEW_RAYS:
            for side, share in _in_turn(sides, budget.share(0.3)):
                static = static_bound(self.problem, self.case.load_factor, side.best.objective, self.solver, share)
                side.lower_bound_to(static + side.objective.error)
            self._relax(sides, budget.share(0.3), tighten=False)
        settled = any(side.unbounded for side in sides)
        for side, share in _in_turn(sides, budget):
            side.stalled = self._undecided > FEW_RAYS and bool(self.method.gap) and (side.gap < np.inf or settled)
            if self._entries <= MOST_FOR_SOLVER and not side.stalled:
                search = RaySearch(side.condensed, side.objective, side.best, self.solver)
                branch_while_it_pays(search, side, share, (QUICK_NODES, np.inf), self._stall_at(sides))
                side.unbounded, side.failures = search.unbounded, tuple(search.failures)

    def _exceeds_collapse(self, sides: Sequence[Side], budget: Budget) -> bool:
        """Whether limit analysis, done once for all quantities, proves that no state carries the load."""
        if not self._collapse_known:
            load = self.case.load_factor * self.problem.structure.f
            fixed = 0 * load if self.case.fixed is None else self.case.fixed
            # Its steps are not counted, or a result would depend on which quantity of a batch came first.
            own = Budget(budget.share(0.6).end)
            self._collapse, self._collapse_known = analyse_collapse(self.problem, load, fixed, self.solver, own), True
            if self._collapse is not None and not self._collapse.exceeded and not self.problem.dips:
                self._on_plateaus = states_on_plateaus(self.problem, self.case.load_factor, own)
        for side in sides:
            side.collapse = self._collapse
        if self._collapse is None or not self._collapse.exceeded or any(side.best.state for side in sides):
            return False
        for side in sides:
            side.lower_bound_to(-np.inf)
        return True

    def _stall_at(self, sides: Sequence[Side]) -> float | None:
        return allowed_gap(sides, self.method.gap) if self.method.gap else None

    def _at_most(self, nodes: int) -> float:
        return min(nodes, 1 + QUICK_WORK // (self._entries + self._undecided**3 / 10))

    @cached_property
    def _polygons(self) -> Polygons:
        assert self.condensed is not None
        return Polygons.of(self.condensed)

    @cached_property
    def _centre(self) -> Centre:
        reference = self.case.reference
        return Centre(self.problem, self.case.load_factor, None if reference is None else reference.solution)


def _in_turn(sides: Sequence[Side], budget: Budget) -> Iterator[tuple[Side, Budget]]:
    """Each side that is still open, with its share of what is left of the budget when its turn comes."""
    waiting = [side for side in sides if not side.closed]
    for done, side in enumerate(waiting):
        if not any(other.bound == -np.inf for other in sides):
            yield side, budget.share(1 / (len(waiting) - done))
