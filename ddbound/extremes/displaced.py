"""Bounds in second order: on the states of the displaced structure that are connected to the reference."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.enclosure import Enclosure, OutOfBudget
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.second_order.kinematics import Displaced, DisplacedState
from ddbound.bounds.second_order.path import LoadPath, follow, settle, stable_step
from ddbound.bounds.second_order.ranges import Relaxation, prove_ranges
from ddbound.bounds.second_order.response import Response, climb
from ddbound.bounds.second_order.tangent_problem import Linearised, Ranges
from ddbound.bounds.tolerances import ADMISSIBLE, NEGLIGIBLE, closed
from ddbound.extremes.extreme import Caveat, Extreme
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.prover import Proof


@dataclass(frozen=True, eq=False)
class DisplacedObjective(Objective):
    """A response under one load. Its own fields are those of the response's linear part."""

    response: Response | None = None
    displaced: Displaced | None = None

    @staticmethod
    def of(response: Response, displaced: Displaced) -> DisplacedObjective:
        return DisplacedObjective(**vars(response.linear), response=response, displaced=displaced)

    def at(self, state: State) -> float:
        assert self.response is not None and self.displaced is not None
        return self.response.at(self.displaced.completed(*state.solution))


@dataclass(frozen=True, eq=False)
class DisplacedLoad(PreparedLoad):
    """`centre` is the stable state with `laws`, which lie in the bands there. It is None if there is none.

    `proof` holds the ranges around it, and the moduli that proved them. Without one, `failure` says why. `path` is
    that of the fitted laws.
    """

    path: LoadPath | None = None
    laws: Polylines | None = None
    centre: DisplacedState | None = None
    proof: tuple[Ranges, Floats] | None = None
    failure: Caveat | None = "no ranges"


def prepare_displaced(problem: Problem, displaced: Displaced, budget: Budget) -> DisplacedLoad:
    started, regions, laws = WorkClock.now(), problem.regions, problem.laws
    path = fitted = follow(displaced, laws)
    reference = displaced.checked(problem, path.state) if path.stands else None
    if path.stands and not _in_bands(problem, path.state):  # the proof needs a state to start from
        laws = regions.laws_at(np.full(len(problem.kinds), 0.5))
        path = follow(displaced, laws)
    everywhere = np.full(len(problem.kinds), np.inf)
    case = DisplacedLoad(1.0, reference, Enclosure(Box(-everywhere, everywhere), np.arange(len(everywhere))), 0.0, 0.0)
    if path.stands:
        case = replace(case, laws=laws, centre=path.state)
        try:
            if (found := prove_ranges(Linearised(problem, displaced, path.state, laws), budget)) is not None:
                enclosure = replace(case.enclosure, box=found.box.take(case.enclosure.undecided))
                case = replace(case, enclosure=enclosure, proof=(found.ranges, found.moduli), failure=None)
        except OutOfBudget:
            case = replace(case, failure="no time")
    return replace(case, path=fitted, seconds=WorkClock.now() - started, steps=budget.counter.steps)


def _in_bands(problem: Problem, state: DisplacedState) -> bool:
    outside, _ = problem.regions.membership(state.strains, state.stresses)
    leeway = NEGLIGIBLE * ADMISSIBLE * abs(state.stresses) + problem.regions.rounding
    return bool((outside <= leeway).all())


class DisplacedMaximiser:
    """A search may end once the bounds are only `gap` too wide."""

    def __init__(self, problem: Problem, displaced: Displaced, case: DisplacedLoad, gap: float) -> None:
        self.problem, self.displaced, self.case, self.gap = problem, displaced, case, gap

    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]:
        """The maxima of the negated objective and of the objective."""
        assert isinstance(objective, DisplacedObjective) and objective.response is not None
        started, responses = WorkClock.now(), (-objective.response, objective.response)
        found = [self.attained(response) for response in responses]
        allowed = self.gap * max(found[0][1] + found[1][1], 0.0) / 2
        lowest = self._extreme(responses[0], *found[0], allowed, budget.share(0.5))
        highest = self._extreme(responses[1], *found[1], allowed, budget)
        seconds = (WorkClock.now() - started) / 2
        return replace(lowest, seconds=seconds), replace(highest, seconds=seconds)

    def strains(self, questions: int, budget: Budget) -> Box:
        return self.case.enclosure.box

    def at_most(self, response: Response, value: float, budget: Budget) -> Proof:
        state, attained = self.attained(response)
        if attained > value:
            return Proof(False, state)
        return Proof(self.bound(response, attained, value, budget) <= value)

    def attained(self, response: Response) -> tuple[State | None, float]:
        """The best admissible state that a local search finds, and its value."""
        case, regions = self.case, self.problem.regions
        if case.centre is None or case.laws is None:
            return None, -np.inf
        edges = regions.lower, regions.upper
        best = climb(self.displaced.kinematics, response, edges, case.laws, case.centre, self._moved)
        for state in (best, case.centre):
            if (checked := self.displaced.checked(self.problem, state)).admissible:
                return checked, response.at(state)
        return None, -np.inf

    def bound(self, response: Response, attained: float, enough: float, budget: Budget) -> float:
        """By strips, and by virtual work if that is not `enough`. It is infinite if no ranges were proved."""
        if (relaxation := self._relaxation) is None:
            return np.inf
        objective, bound = relaxation.linearised.objective(response, relaxation.ranges), np.inf
        with contextlib.suppress(Singular):
            bound = relaxation.strip_bound(objective)
            if bound > enough and not budget.exhausted:
                bound = min(bound, relaxation.work_bound(objective, attained, enough, budget))
        return bound

    def _extreme(self, response: Response, state: State | None, value: float, gap: float, budget: Budget) -> Extreme:
        bound = self.bound(response, value, value + gap, budget)
        caveat = self.case.failure or (None if budget.exhausted and bound > value + gap else "relaxed")
        stopped = caveat in (None, "no time")
        if state is None:
            return Extreme("bounded", bound, caveat=caveat, stopped=stopped)
        size = response.linear.terms(state.displacements, state.stresses)
        if not size and (relaxation := self._relaxation) is not None:
            size = relaxation.size_at_rest(relaxation.linearised.objective(response, relaxation.ranges))
        if (bound == np.inf and not self.case.failure) or not closed(value, bound, size, 0.0):
            return Extreme("bounded", np.inf, state, value, caveat="ill-conditioned")
        if closed(bound, value, NEGLIGIBLE * size, 0.0):
            return Extreme("optimal", max(bound, value), state, value)
        return Extreme("bounded", bound, state, value, caveat=caveat, stopped=stopped)

    def _moved(self, laws: Polylines, start: DisplacedState) -> DisplacedState | None:
        """An equilibrium with other laws, which is known to belong to the states that are bounded."""
        if (relaxation := self._relaxation) is None:
            return stable_step(self.displaced, laws, start)
        state = settle(self.displaced, laws, start)
        if state is None and (path := follow(self.displaced, laws)).stands:
            state = path.state
        return state if state is not None and relaxation.linearised.holds(relaxation.ranges, state) else None

    @cached_property
    def _relaxation(self) -> Relaxation | None:
        case = self.case
        if case.proof is None or case.centre is None or case.laws is None:
            return None
        return Relaxation(Linearised(self.problem, self.displaced, case.centre, case.laws), *case.proof)
