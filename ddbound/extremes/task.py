"""The search for the extremes of one quantity, as it passes from stage to stage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.presolve.condensation import Condensed
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.bounds.problem import Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search.box_search import BoxSearch
from ddbound.bounds.search.branch_and_bound import Polygons, Search
from ddbound.bounds.settings import Settings
from ddbound.extremes.collapse import Collapse, analyse_collapse, states_on_plateaus
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.refinement import Effort
from ddbound.extremes.side import Side, allowed_gap
from ddbound.solvers.solver import Solver


@dataclass(eq=False)
class SharedWork:
    """What the quantities at one load compute once, if any of them needs it."""

    problem: Problem
    case: PreparedLoad
    condensed: Condensed
    solver: Solver
    _limit_analysis: tuple[Collapse | None, list[State]] | None = None

    @cached_property
    def polygons(self) -> Polygons:
        return Polygons.of(self.condensed)

    @cached_property
    def centre(self) -> Centre:
        reference = self.case.reference
        return Centre(self.problem, self.case.load_factor, None if reference is None else reference.solution)

    def limit_analysis(self, budget: Budget) -> tuple[Collapse | None, list[State]]:
        """The collapse loads, and states that lie far out on the plateaus."""
        if self._limit_analysis is None:
            problem, case = self.problem, self.case
            load = case.load_factor * problem.structure.f
            # Its steps are not counted, or a result would depend on which quantity of a batch came first.
            own = Budget(budget.end)
            collapse = analyse_collapse(problem, load, 0 * load if case.fixed is None else case.fixed, self.solver, own)
            may_run = collapse is not None and not collapse.exceeded and not problem.dips
            self._limit_analysis = collapse, states_on_plateaus(problem, case.load_factor, own) if may_run else []
        return self._limit_analysis


@dataclass(eq=False)
class Task:
    """`sides` are the maxima of the negated quantity and of the quantity, or one of them.

    `enclosure` holds every admissible state, and is tightened on the way. `influence` says how much the stress of each
    point matters to the bounds.
    """

    shared: SharedWork
    sides: Sequence[Side]
    effort: Effort
    enclosure: Enclosure
    solver_only: bool = False
    influence: Floats | None = None
    searches: dict[Side, Search] = field(default_factory=dict)
    box_searches: dict[Side, BoxSearch] = field(default_factory=dict)

    @property
    def settings(self) -> Settings:
        return self.effort.settings

    @property
    def settled(self) -> bool:
        return all(side.closed for side in self.sides) or any(side.bound == -np.inf for side in self.sides)

    @property
    def allowed_gap(self) -> float:
        return allowed_gap(self.sides, self.effort.gap)

    @property
    def too_wide(self) -> bool:
        """Whether a side is further from its best state than `gap` allows."""
        return any(not side.closed and side.gap > self.allowed_gap for side in self.sides)

    @property
    def patient(self) -> bool:
        return self.effort.is_patient([self.sides])

    @property
    def has_state(self) -> bool:
        return any(side.best.state is not None for side in self.sides)

    @property
    def boxed(self) -> bool:
        return self.shared.condensed.boxed

    @property
    def undecided(self) -> int:
        return len(self.shared.condensed.points)

    @property
    def entries(self) -> int:
        """Of the condensed matrix."""
        return self.undecided * len(self.shared.problem.kinds)

    @property
    def few_undecided(self) -> bool:
        return self.undecided <= self.settings.few_undecided and self.entries <= self.settings.most_entries

    def affordable_nodes(self, nodes: int) -> float:
        return min(nodes, 1 + self.settings.quick_work // (self.entries + self.undecided**3 / 10))

    def is_left_open(self, side: Side) -> bool:
        """Whether a branch and bound has run out of nodes without closing its gap, as rounding can make it."""
        return side in self.searches and self.searches[side].finished and not side.closed

    def in_turn(self, budget: Budget, by_gap: bool = False) -> Iterator[tuple[Side, Budget]]:
        """Each side that is still open, with its share of what is left of the budget when its turn comes.

        The shares are equal, or go `by_gap`. The narrower side then comes first, and passes on what it does not need.
        """
        waiting = [side for side in self.sides if not side.closed]
        by_gap = by_gap and all(0 < side.gap < np.inf for side in waiting)
        waiting.sort(key=lambda side: side.gap if by_gap else 0)
        weights = [side.gap if by_gap else 1.0 for side in waiting]
        for done, side in enumerate(waiting):
            if not any(other.bound == -np.inf for other in self.sides):
                yield side, budget.share(weights[done] / sum(weights[done:]))
