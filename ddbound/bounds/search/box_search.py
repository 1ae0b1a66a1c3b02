"""Branch and bound on the box of strains, with the convex relaxation at each node. It needs no dense matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.relaxation.certificate import Centre, Multipliers
from ddbound.bounds.search.frontier import Frontier
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.search.objective_bound import RelaxedBound, relaxed_bound, search_from

SEARCH_EVERY = 16  # nodes between the first local searches from a relaxed state
SEARCH_GROWTH = 1.25  # of the nodes, between later ones. Each costs as much as ten nodes, and few still gain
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
        self.box, self._next_search = box, SEARCH_EVERY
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
            if relaxed.state is not None and self.nodes >= self._next_search:
                self._next_search = max(self.nodes + SEARCH_EVERY, int(SEARCH_GROWTH * self.nodes))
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
        knots = knots[abs(knots - strain[point]).argsort()]  # of equals, the nearest
        left.high[point] = right.low[point] = knots[self._depths(relaxed, point, knots).argmax()]
        return [left, right]

    def _depths(self, relaxed: RelaxedBound, point: int, knots: Floats) -> Floats:
        """How far the point's term at each knot lies below its greatest values to the left and to the right.

        The point mixes the states of two such peaks. A split in the deepest valley leaves each half least to mix.
        """
        assert relaxed.multipliers is not None
        centre, s, (v, b, mu) = self.centre, self.centre.problem.structure, relaxed.multipliers
        a = self.best.objective.on_stresses[point] / s.volumes[point] + (s.L @ v)[point]
        region = centre.problem.regions[np.array([point])]
        corners = region.corners(relaxed.box.take(np.array([point])))[0][0]
        strains = np.union1d(corners, (corners[1:] + corners[:-1]) / 2)
        change = strains - centre.strain[point]
        stresses = np.vstack([edge(strains[None]) for edge in (region.lower, region.upper)]) - centre.stress[point]
        terms = ((a - mu * change) * stresses).max(axis=0) + b[point] * change
        peaks = np.minimum(np.maximum.accumulate(terms), np.maximum.accumulate(terms[::-1])[::-1])
        return (peaks - terms)[np.searchsorted(strains, knots)]
