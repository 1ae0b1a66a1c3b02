"""Branch and bound on the box of strains, with the convex relaxation at each node. It needs no dense matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.relaxation.certificate import Centre, Multipliers
from ddbound.bounds.search.frontier import Frontier
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.search.objective_bound import RelaxedBound, relaxed_bound, search_from

SEARCH_EVERY = 16  # nodes between local searches from a relaxed state
MOST_STORED = 3e7  # numbers in the queue


class _Node(NamedTuple):
    """A box, and the multipliers of its parent."""

    box: Box
    warm: Multipliers | None


class BoxSearch:
    """`bound` is valid at all times. A node is left alone once it is within `allowed_gap` of the best state.

    `box` may be tightened between runs.
    """

    def __init__(self, centre: Centre, box: Box, best: Incumbent, bound: float, allowed_gap: float) -> None:
        self.centre, self.best, self.allowed_gap, self.nodes = centre, best, allowed_gap, 0
        self.box = box
        self._open = Frontier(_Node(box, None), bound)

    @property
    def bound(self) -> float:
        return max(self.best.value, self._open.bound)

    def run(self, budget: Budget, most_nodes: float) -> None:
        most_queued = MOST_STORED / (4 * len(self.centre.strain))
        while self._open.next_bound > self.best.value + self.allowed_gap and len(self._open) < most_queued:
            if self.nodes >= most_nodes or budget.exhausted:
                return
            (box, warm), bound = self._open.pop()
            if (box := box.meet(self.box)).empty:
                continue
            relaxed = relaxed_bound(self.centre, box, self.best, self.allowed_gap, budget, warm)
            self.nodes += 1
            if relaxed.state is not None and self.nodes % SEARCH_EVERY == 0:
                search_from(self.centre, self.best, relaxed, budget)
            budget.spend()
            bound = min(bound, relaxed.bound)
            parts = self._split(relaxed) if bound > self.best.value + self.allowed_gap else []
            for part in parts:
                self._open.push(_Node(part, relaxed.multipliers), bound)
            if not parts:
                self._open.set_aside(bound)

    def _split(self, relaxed: RelaxedBound) -> list[Box]:
        """Two boxes that meet at a reflex knot of the point that gains most by lying outside its band."""
        regions, box = self.centre.problem.regions, relaxed.box
        if relaxed.state is None or box.empty:
            return []
        strain, stress = relaxed.state
        reflex = regions.reflex_within(box)
        below, above = regions.lower(strain) - stress, stress - regions.upper(strain)
        gains = np.where(reflex.any(axis=1), np.nan_to_num(relaxed.influence * np.maximum(below, above)), 0)
        point = int(gains.argmax())
        if not gains[point] > 0:
            return []
        # Only a knot of the edge that the point has passed can bring it back.
        turns = -np.diff(regions.lower.slopes[point]) if below[point] > 0 else np.diff(regions.upper.slopes[point])
        of_edge = reflex[point] & (turns > 0)
        knots = regions.lower.x[point][of_edge if of_edge.any() else reflex[point]]
        left, right = Box(box.low, box.high.copy()), Box(box.low.copy(), box.high)
        left.high[point] = right.low[point] = knots[abs(knots - strain[point]).argmin()]
        return [left, right]
