"""The extremes of one objective at one load: by the stages of the tight formulation, or by another one."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import Condensed, condense
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.settings import DEFAULTS, Settings
from ddbound.extremes.ending import Ending
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.refinement import Effort
from ddbound.extremes.side import Side
from ddbound.extremes.stages import run_stages
from ddbound.extremes.task import SharedWork, Task
from ddbound.solvers.solver import Solver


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
    settings: Settings = DEFAULTS


class Maximiser:
    def __init__(self, problem: Problem, case: PreparedLoad, method: Method, solver: Solver) -> None:
        self.problem, self.case, self.method, self.solver = problem, case, method, solver
        self.condensed: Condensed | None = None
        if not case.enclosure.box.empty:
            with contextlib.suppress(Singular):
                self.condensed = condense(problem, case.load_factor, case.enclosure)

    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]:
        """The maxima of the negated objective and of the objective."""
        if self.condensed is None:
            return self._without_proof(-objective), self._without_proof(objective)
        started, formulation = WorkClock.now(), self.method.formulation
        sides = Side.both_of(self.condensed, objective, self.case.reference)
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
        method = self.method
        effort = Effort(method.gap, method.settings, min(method.settings.probes / self.case.quantities, 1))
        task = Task(self._shared, sides, effort, self.case.enclosure, method.solver_only)
        stopped = run_stages(task, budget) == Ending.LIMIT
        return [side.extreme(task.allowed_gap, stopped) for side in sides]

    @cached_property
    def _shared(self) -> SharedWork:
        assert self.condensed is not None
        return SharedWork(self.problem, self.case, self.condensed, self.solver)
