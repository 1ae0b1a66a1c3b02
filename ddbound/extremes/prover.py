"""Whether every admissible state keeps a quantity below a given value. That takes far less work than its maximum."""

from __future__ import annotations

import contextlib
from functools import cached_property
from typing import NamedTuple, Protocol

from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.enclosure import ROWS_PER_STEP, USUAL_PASSES, grow_late
from ddbound.bounds.problem import Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search.local_search import Incumbent, local_search
from ddbound.bounds.search.objective_bound import relaxed_bound
from ddbound.bounds.second_order.response import Response
from ddbound.extremes.maximiser import Maximiser, Method
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.side import Side
from ddbound.solvers.solver import Solver

STEPS_PER_QUESTION = 5  # about what one answer costs, in factorisations


class Proof(NamedTuple):
    """Where nothing was proved, `beyond` may hold a checked state that passes the value."""

    proved: bool
    beyond: State | None = None


class Prover(Protocol):
    def strains(self, questions: int, budget: Budget) -> Box:
        """A box that holds every state. It is narrowed first if that costs less than this many questions."""

    def at_most(self, response: Response, value: float, budget: Budget) -> Proof: ...


class FirstOrderProver:
    """Only the linear part of a response counts."""

    def __init__(self, problem: Problem, case: PreparedLoad, method: Method, solver: Solver) -> None:
        self.problem, self.case, self.solver = problem, case, solver
        self.method = Method(method.back_end, gap=method.gap, settings=method.settings)
        self._enclosure = case.enclosure

    def strains(self, questions: int, budget: Budget) -> Box:
        case, passes = self.case, USUAL_PASSES * len(self.problem.kinds) / ROWS_PER_STEP
        if self._enclosure.may_grow and case.reference is not None and STEPS_PER_QUESTION * questions > passes:
            start, share = case.reference.solution, budget.share(0.5)
            self._enclosure = grow_late(self.problem, case.load_factor, self._enclosure, start, share)
        return self._enclosure.box

    def at_most(self, response: Response, value: float, budget: Budget) -> Proof:
        best = Incumbent(self.problem, self.case.load_factor, response.linear)
        best.take(self.case.reference)
        if best.state is not None and best.value <= value and not budget.exhausted:
            with contextlib.suppress(Singular):
                budget.spend()
                relaxed = relaxed_bound(self._centre, self._enclosure.box, best, value - best.value, budget)
                if max(relaxed.bound, best.value) <= value:
                    return Proof(True)
        if best.value <= value and not budget.exhausted:
            local_search(best, budget)
        if best.value <= value and not budget.exhausted and (condensed := self._maximiser.condensed) is not None:
            extreme = self._maximiser.tight(Side.of(condensed, response.linear, best.state), budget)
            best.take(extreme.state)
            if extreme.bound <= value:
                return Proof(True)
        return Proof(False, best.state if best.value > value else None)

    @cached_property
    def _centre(self) -> Centre:
        reference = self.case.reference
        return Centre(self.problem, self.case.load_factor, None if reference is None else reference.solution)

    @cached_property
    def _maximiser(self) -> Maximiser:
        return Maximiser(self.problem, self.case, self.method, self.solver)
