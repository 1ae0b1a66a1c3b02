"""The extremes of one quantity of a meshed body: a local search for the states, and the relaxation for the bounds."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.plateaus import MOST_STEPS, Plateaus
from ddbound.bounds.continuum.relaxation import Relaxation
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search.local_search import Incumbent, local_search
from ddbound.bounds.tolerances import DISAGREEMENT, FEASIBLE, OPTIMAL, closed
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.maximiser import Method
from ddbound.extremes.prepared_load import PreparedLoad

log = logging.getLogger(__name__)

SEARCH_SHARE = 0.5  # the most that the two local searches take of the budget
SLOW_ROUNDS = 3  # after which the relaxation has stalled. With a gap of 0 it gets four times as many


def prepare_body(problem: Problem, budget: Budget) -> PreparedLoad:
    started, rows = WorkClock.now(), np.zeros(0, np.intp)
    solution = newton(problem.structure, problem.laws, 1.0, budget=Budget(budget.end, MOST_STEPS, budget.counter))
    reference = None if solution is None else problem.check(1.0, *solution)
    nothing = Enclosure(problem.points.domain.take(rows), rows)
    return PreparedLoad(1.0, reference, nothing, WorkClock.now() - started, budget.counter.steps)


@dataclass(eq=False)
class _Side:
    best: Incumbent
    relaxation: Relaxation | None = None
    stopped: bool = False

    @property
    def bound(self) -> float:
        return np.inf if self.relaxation is None else self.relaxation.bound

    @property
    def size(self) -> float:
        return 0.0 if self.relaxation is None else self.relaxation.size

    @property
    def gap(self) -> float:
        return self.bound - self.best.value

    def target(self, allowed: float) -> float:
        """A bound that is low enough. If there is no state, the bound falls for ever."""
        assert self.relaxation is not None
        if self.best.state is None:
            return self.relaxation.value - self.size
        return self.best.value + max(allowed, OPTIMAL * self.size / 10)

    def narrow(self, allowed: float, budget: Budget) -> None:
        assert self.relaxation is not None
        self.relaxation.round(self.target(allowed), allowed, budget)
        log.debug("the convex relaxation: a gap of %s", self.gap)


class BodyMaximiser:
    def __init__(self, problem: Problem, case: PreparedLoad, method: Method) -> None:
        assert isinstance(problem.points, VonMisesSets)
        self.problem, self.reference, self.gap = problem, case.reference, method.gap
        start = None if case.reference is None else case.reference.solution
        self._plateaus = Plateaus(problem.structure, problem.points, start)

    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]:
        """The maxima of the negated objective and of the objective."""
        assert isinstance(objective, BodyObjective)
        if (start := self._start) is None:
            return Extreme("bounded", np.inf), Extreme("bounded", np.inf)
        if objective.is_constant and start.admissible:
            value = objective.constant
            return Extreme("optimal", -value, start, -value), Extreme("optimal", value, start, value)
        started, tolerance = WorkClock.now(), max(self.gap / 2, OPTIMAL)
        sides = [_Side(Incumbent(self.problem, 1.0, signed, tolerance=tolerance)) for signed in (-objective, objective)]
        searching = budget.share(SEARCH_SHARE)
        for done, side in enumerate(sides):
            side.best.take(start)
            local_search(side.best, searching.share(1 / (2 - done)), start)
        for side, other in (sides, sides[::-1]):
            side.best.take(other.best.state)
        allowed = self.gap * max(sum(side.best.value for side in sides), 0.0)
        for side in sides:
            with contextlib.suppress(Singular):
                side.relaxation = self._relaxation(side.best, side.best.state or start)
        # The wider side has the most to gain, and passes on what it does not need of the gap and the time.
        while waiting := [side for side in sides if self._is_open(side, _allowed_for(side, sides, allowed))]:
            if budget.exhausted:
                for side in waiting:
                    side.stopped = True
                break
            widest = max(waiting, key=lambda side: side.gap)
            widest.narrow(_allowed_for(widest, sides, allowed), budget)
        for side in sides if self.gap == 0 else ():
            if side.relaxation is not None and not budget.exhausted:
                found = side.best.settle(side.relaxation.shares, start.displacements, budget)
                local_search(side.best, budget, found)
        if sides[0].bound < -sides[1].bound and not any(side.best.state for side in sides):
            return Extreme("infeasible", -np.inf), Extreme("infeasible", -np.inf)
        lowest, highest = (replace(_extreme(side, allowed), seconds=(WorkClock.now() - started) / 2) for side in sides)
        return lowest, highest

    @cached_property
    def _start(self) -> State | None:
        """An equilibrium, which may not be admissible. If the law itself collapses, the strongest body may not."""
        if self.reference is not None:
            return self.reference
        s, budget = self.problem.structure, Budget.of(steps=MOST_STEPS)
        solution = newton(s, self.problem.points.laws_at(np.ones(len(s.volumes))), 1.0, budget=budget)
        return None if solution is None else self.problem.check(1.0, *solution)

    def _relaxation(self, best: Incumbent, state: State) -> Relaxation:
        assert isinstance(best.objective, BodyObjective)
        moduli = self._plateaus.sets.typical_moduli(state.strains)
        return Relaxation(Centre(self.problem, 1.0, state.solution, moduli=moduli), best.objective, self._plateaus)

    def _is_open(self, side: _Side, allowed: float) -> bool:
        if side.relaxation is None or side.bound <= side.target(allowed):
            return False
        has_stalled = side.relaxation.slow_rounds >= SLOW_ROUNDS * (1 if self.gap else 4)
        return not has_stalled and not self._plateaus.give_way(side.bound)


def _allowed_for(side: _Side, sides: Sequence[_Side], allowed: float) -> float:
    return allowed - min(allowed / 2, *(max(other.gap, 0.0) for other in sides if other is not side))


def _extreme(side: _Side, allowed: float) -> Extreme:
    state, value, bound = side.best.state, side.best.value, side.bound
    if state is None:
        return Extreme("bounded", bound, stopped=side.stopped)
    if bound < value - FEASIBLE * side.size:  # a checked state lies beyond the bound, so the proof is void
        return Extreme("bounded", np.inf, state, value, caveat="ill-conditioned")
    if closed(bound, value, side.size, 0.0):
        return Extreme("optimal", max(bound, value), state, value)
    if side.stopped or bound == np.inf:
        return Extreme("bounded", bound, state, value, stopped=side.stopped)
    is_narrow = side.gap <= max(allowed, DISAGREEMENT * side.size)
    return Extreme("bounded", bound, state, value, caveat="within the gap" if is_narrow else "relaxed")
