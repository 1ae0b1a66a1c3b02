"""Branch and bound on the segments of the undecided points, with a certificate for every node."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.budget import Budget
from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective
from ddbound.bounds.search import polygons, simplex
from ddbound.bounds.search.frontier import Frontier
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.tolerances import FEASIBLE, closed

WORK_PER_CALL = 2e8  # multiplications between looks at the clock, which are also the chances for Ctrl-C
WORTH_A_PASS = 0.1  # a node is narrowed again, rather than split, while that closes this share of its gap
DIVE_EVERY = 16
MOST_STORED = 3e7  # numbers in the queue


class _Node(NamedTuple):
    ranges: Floats
    active: Floats
    basis: Ints


class _Relaxed(NamedTuple):
    bound: float
    solved: bool
    node: _Node
    shape: Floats
    x: Floats
    z: Floats
    eta: Floats
    reduced: Floats


@dataclass(frozen=True, eq=False)
class Polygons:
    """What the searches at one load share."""

    condensed: Condensed
    corners: Floats
    reflex: Floats
    jitter: Floats

    @staticmethod
    def of(condensed: Condensed) -> Polygons:
        regions = condensed.regions.within(condensed.box)
        strain, low, high = regions.corners(condensed.box)
        rounding = condensed.strips.rounding[condensed.points, None] / 2
        (z, low), (_, high) = (condensed.coordinates(strain, edge) for edge in (low - rounding, high + rounding))
        # Ties between variables make the simplex method cycle; the bounds are taken without the jitter.
        count = len(condensed.unit)
        jitter = FEASIBLE / count * np.cos(1 + np.arange(count) ** 1.5)
        return Polygons(
            condensed, np.stack([z, low, high], axis=1), np.where(regions.reflex, z[:, 1:-1], np.inf), jitter
        )


class Search:
    """A best-first search that can be stopped and resumed. `bound` is valid at all times."""

    def __init__(self, shapes: Polygons, objective: CondensedObjective, best: Incumbent) -> None:
        self.shapes, self.objective, self.best, self.nodes = shapes, objective, best, 0
        self._scale = float(abs(objective.slope).sum()) or 1.0
        self._g = objective.slope / self._scale
        root = _Node(shapes.corners[:, 0, [0, -1]].copy(order="C"), np.zeros((0, 4)), np.zeros(0, np.intp))
        self._open = Frontier(root, shapes.condensed.enclosure_bound(objective))

    @property
    def bound(self) -> float:
        """-infinity proves that there is no admissible state."""
        return max(self.best.value + self.objective.error, self._open.bound)

    @property
    def finished(self) -> bool:
        return not self._open or self._beaten(self._open.next_bound)

    def run(self, budget: Budget, most_nodes: float) -> None:
        most_queued = MOST_STORED / (8 * len(self.shapes.reflex) + 50)
        while not self.finished and len(self._open) < most_queued:
            if self.nodes >= most_nodes or budget.exhausted:
                return
            self._explore(*self._open.pop(), budget)
            self.nodes += 1
            budget.spend()

    def _explore(self, node: _Node, bound: float, budget: Budget) -> None:
        c, reflex = self.shapes.condensed, self.shapes.reflex
        dive = self.nodes % DIVE_EVERY == 0
        while True:
            relaxed = self._relax(node, budget)
            before, bound, node = bound, min(bound, relaxed.bound), relaxed.node
            if self._beaten(bound) or not relaxed.solved:
                break
            own = relaxed.x[c.points], relaxed.reduced[c.points]
            point, knot = polygons.worst_point(relaxed.shape, reflex, node.ranges, relaxed.z, *own, simplex.VIOLATION)
            if point < 0:
                self.best.offer(c.solution(relaxed.x))
                break
            if dive:
                self._dive(relaxed, budget)
            if self._beaten(bound):
                break
            stalled = before - bound < WORTH_A_PASS * (before - self.best.value)
            ranges = node.ranges.copy()
            if self.best.state is not None:
                cutoff = (self.best.value - self.objective.base) / self._scale
                proof = relaxed.shape, c.noise, relaxed.eta, relaxed.reduced
                if not polygons.narrow(c.matrix, c.points, *proof, cutoff, reflex, ranges):
                    return
            node, dive = node._replace(ranges=ranges), dive and self.nodes == 0
            if stalled or self.best.state is None or budget.exhausted:
                self._split(node, bound, point, knot)
                return
        self._open.set_aside(bound)

    def _split(self, node: _Node, bound: float, point: int, knot: float) -> None:
        low, high = node.ranges[point]
        for part in ((low, knot), (knot, high)) if low < knot < high else ((low, high),):
            ranges = node.ranges.copy()
            ranges[point] = part
            self._open.push(node._replace(ranges=ranges), bound)

    def _dive(self, relaxed: _Relaxed, budget: Budget) -> None:
        """Hold every point on the piece that it is nearest to, which leaves a linear program."""
        reflex, z = self.shapes.reflex, relaxed.z[:, None]
        low = np.maximum(np.where(reflex < z, reflex, -np.inf).max(axis=1), relaxed.node.ranges[:, 0])
        high = np.minimum(np.where(reflex >= z, reflex, np.inf).min(axis=1), relaxed.node.ranges[:, 1])
        held = self._relax(relaxed.node._replace(ranges=np.column_stack([low, np.maximum(low, high)])), budget)
        if held.solved and not self._beaten(held.bound):
            self.best.offer(self.shapes.condensed.solution(held.x))

    def _relax(self, node: _Node, budget: Budget) -> _Relaxed:
        """Replace each region by its convex hull."""
        c = self.shapes.condensed
        shape, cuts = polygons.clip(self.shapes.corners, node.ranges)
        room, k = 2 * len(c.points) + 1, len(node.basis)
        active, basis = np.zeros((room, 4)), np.zeros(room, np.intp)
        active[:k], basis[:k] = node.active, node.basis
        steps = 5 + min(int(WORK_PER_CALL / (c.matrix.size + len(c.points) ** 3 / simplex.REFRESH + 1)), 20 * room)
        g = self._g + self.shapes.jitter
        for _ in range(1 + 40 * room // steps):
            outcome, k, x, z, eta = simplex.dual_simplex(g, c.matrix, c.points, cuts, active, basis, k, steps)
            if outcome != simplex.GAVE_UP or budget.exhausted:
                break
        ray = outcome == simplex.NO_SOLUTION
        value, reduced = polygons.dual_bound(0 * g if ray else self._g, c.matrix, c.points, shape, c.noise, eta)
        bound = self.objective.base + self._scale * value + self.objective.error
        if ray or not np.isfinite(value):
            bound = -np.inf if ray and -np.inf < value < 0 else np.inf
        node = _Node(node.ranges, active[:k].copy(), basis[:k].copy())
        return _Relaxed(bound, outcome == simplex.SOLVED, node, shape, x, z, eta, reduced)

    def _beaten(self, bound: float) -> bool:
        return bound == -np.inf or closed(
            bound, self.best.value, self.objective.size, self.objective.error, strictly=True
        )
