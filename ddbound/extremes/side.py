"""The search for one maximum, as it passes from method to method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective
from ddbound.bounds.problem import Objective, State
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.tolerances import closed
from ddbound.extremes.collapse import Collapse
from ddbound.extremes.extreme import Caveat, Extreme, conclude


@dataclass(eq=False)
class Side:
    """The objective in the condensed problem, the best state so far, and the least bound so far."""

    condensed: Condensed
    objective: CondensedObjective
    best: Incumbent
    bound: float
    nodes: int = 0
    unbounded: bool = False
    failures: tuple[str, ...] = ()
    collapse: Collapse | None = None

    @staticmethod
    def of(condensed: Condensed, objective: Objective, reference: State | None) -> Side:
        best = Incumbent(condensed.problem, condensed.load_factor, objective)
        best.take(reference)
        in_offsets = condensed.condense_objective(objective)
        return Side(condensed, in_offsets, best, condensed.enclosure_bound(in_offsets))

    @staticmethod
    def both_of(condensed: Condensed, objective: Objective, reference: State | None) -> list[Side]:
        """Of the negated objective and of the objective, which share one adjoint solve."""
        high, best = (
            Side.of(condensed, objective, reference),
            Incumbent(condensed.problem, condensed.load_factor, -objective),
        )
        best.take(reference)
        negated = high.objective._replace(base=-high.objective.base, slope=-high.objective.slope)
        return [Side(condensed, negated, best, condensed.enclosure_bound(negated)), high]

    @staticmethod
    def sharing(condensed: Condensed, other: Side) -> Side:
        """For a part of the states of `other`. Only those that beat its best state matter."""
        in_offsets = condensed.condense_objective(other.best.objective)
        return Side(condensed, in_offsets, other.best, min(other.bound, condensed.enclosure_bound(in_offsets)))

    def lower_bound_to(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    @property
    def gap(self) -> float:
        return np.inf if self.best.state is None else self.bound - self.best.value

    @property
    def closed(self) -> bool:
        return (
            self.unbounded
            or self.bound == -np.inf
            or closed(self.bound, self.best.value, self.objective.size, self.objective.error)
        )

    def extreme(self, allowed_gap: float, stopped: bool = False) -> Extreme:
        """`stopped` says that a limit on time or work cut a stage short."""
        if self.unbounded and self.bound == np.inf:
            return Extreme("unbounded", np.inf, self.best.state, self.best.value, self.nodes, failures=self.failures)
        caveat: Caveat | None = "within the gap" if self.gap <= allowed_gap else None if stopped else "stalled"
        bound = np.inf if self.unbounded else self.bound  # a finite one would contradict a checked ray
        extreme = conclude(bound, self.best, self.objective, caveat if np.isfinite(bound) else None)
        return replace(
            extreme,
            nodes=self.nodes,
            binaries=self.condensed.binaries if self.condensed.boxed else 0,
            stopped=extreme.status == "bounded" and extreme.caveat is None,
            failures=self.failures,
        )


def attained_width(sides: Sequence[Side]) -> float:
    """Of a quantity whose two sides these are; 0 if that is not known."""
    if len(sides) != 2 or any(side.best.state is None for side in sides):
        return 0.0
    return sum(side.best.value for side in sides)


def allowed_gap(sides: Sequence[Side], share: float) -> float:
    """What a side may leave open, if both together may be `share` wider than attained."""
    total = share * attained_width(sides)
    return total - min(total / 2, *(max(side.gap, 0.0) for side in sides))


def close_if_infeasible(sides: Sequence[Side]) -> None:
    """One side may prove that there is no state, or two may, by a lower bound that lies above the upper one."""
    crossed = len(sides) == 2 and sides[0].bound < -sides[1].bound
    if (crossed or any(side.bound == -np.inf for side in sides)) and all(side.best.state is None for side in sides):
        for side in sides:
            side.lower_bound_to(-np.inf)
