"""From sweeps of the dynamic program to the cuts of the best partition."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seglsq.samples import Floats, Ints, Points
from seglsq.sweeps import Sweep, tracer


@dataclass(frozen=True, eq=False)
class Search:
    """Penalties are in the points' scaled units. Cuts run from 0 to the number of points."""

    points: Points
    last_start: Ints
    sweep: Sweep

    def most_lines(self, limit: int) -> int:
        """How many lines the points can hold, counting no further than `limit`."""
        lines, end = 0, len(self.points)
        while lines < limit and (end := self.last_start[end]) >= 0:
            lines += 1
        return lines

    def mirrored(self) -> "Search":
        """The search on the same points from right to left."""
        count = len(self.points)
        first_end = np.searchsorted(self.last_start, np.arange(count, -1, -1))
        return Search(self.points.mirrored(), count - first_end, self.sweep)

    def best_cuts(self, penalty: float, max_segments: int | None) -> list[int]:
        """The cuts that minimise error + penalty × lines."""
        # A penalty above the error of a flat line already rules out a second line, and a larger one could overflow.
        penalty = min(penalty, 8 * float(self.points.weight.sum()))
        # A cap takes a sweep for each line but the last, and most often the best fit is within it anyway.
        if max_segments is None or max_segments > 2:
            cuts = self.trace_free(self.free_costs(penalty))
            if max_segments is None or len(cuts) - 1 <= max_segments:
                return cuts
        return self.trace(self.layers(max_segments, penalty, exactly=False))

    def layers(self, count: int, penalty: float, exactly: bool) -> list[Floats]:
        """The best cost up to each cut with exactly, or at most, 0, 1, … `count` − 1 lines."""
        return self.add_layers([self._costs(0.0)], count, penalty, exactly)

    def add_layers(self, layers: list[Floats], count: int, penalty: float, exactly: bool) -> list[Floats]:
        """Append to `layers` until there are `count`."""
        while len(layers) < count:
            layers.append(self._costs(math.inf if exactly else 0.0))
            self.sweep(self.points, self.last_start, layers[-2], layers[-1], penalty)
        return layers

    def trace(self, layers: Sequence[Floats]) -> list[int]:
        """The cuts of the best fit that adds one line to the last layer."""
        cuts = [len(self.points)]
        for before in reversed(layers[1:]):
            if cuts[-1] > 0:
                cuts.append(self._best_start(before, cuts[-1], math.inf))
        if cuts[-1] > 0:
            cuts.append(0)
        return cuts[::-1]

    def free_costs(self, penalty: float) -> Floats:
        """The best cost up to each cut with any number of lines."""
        costs = self._costs(0.0)
        self.sweep(self.points, self.last_start, costs, costs, penalty)
        return costs

    def trace_free(self, costs: Floats) -> list[int]:
        """The cuts of the best fit with any number of lines."""
        cuts = [len(self.points)]
        while (end := cuts[-1]) > 0:
            cuts.append(self._best_start(costs, end, costs[end]))
        return cuts[::-1]

    def _best_start(self, before: Floats, end: int, restart: float) -> int:
        points = self.points
        return tracer(points)(points.x, points.y, points.weight, self.last_start, before, end, restart, points.rounding)

    def _costs(self, of_no_points: float) -> Floats:
        costs = np.full(len(self.points) + 1, math.inf)
        costs[0] = of_no_points
        return costs
