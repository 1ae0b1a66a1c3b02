"""From sweeps of the dynamic program to the cuts of the best partition."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from seglsq import plain
from seglsq.samples import EPSILON, Floats, Ints, Points

# Costs this close, relatively, are a tie: what a sum of a million terms can lose to rounding.
TIE = 1024 * EPSILON
# Loading Numba takes as long as Python needs for some 300,000 pairs of start and end. A process runs the
# kernels uncompiled until it has spent that much, so a few small fits never load it.
INTERPRETED_PAIRS = 300_000
_pairs_spent = 0


@dataclass(frozen=True, eq=False)
class Search:
    points: Points
    last_start: Ints
    prune: bool

    def best_cuts(self, penalty: float, max_segments: int | None) -> list[int]:
        """The cuts, from 0 to the number of points, that minimise error + penalty × lines."""
        # A penalty above the error of a flat line rules out a second line, and a larger one could overflow.
        penalty = min(penalty, 8 * float(self.points.weight.sum()))
        if max_segments is None or max_segments > 2:
            cuts = self._uncapped_cuts(penalty)
            if max_segments is None or len(cuts) - 1 <= max_segments:
                return cuts
        return self.trace(list(self.layers(max_segments, penalty, exactly=False)))

    def layers(self, count: int, penalty: float, exactly: bool) -> Iterator[Floats]:
        """The best cost up to each cut with (exactly, or at most) 0, 1, … count − 1 lines."""
        before = self._costs(0.0)
        yield before
        for _ in range(count - 1):
            after = self._costs(math.inf if exactly else 0.0)
            self._sweep(before, after, penalty)
            yield after
            before = after

    def trace(self, layers: list[Floats]) -> list[int]:
        """The cuts of the best fit that adds one line to the last layer."""
        kernels, data = self._kernels(len(layers) * len(self.points), lists=False)
        cuts = [len(self.points)]
        for before in reversed(layers):
            if cuts[-1] > 0:
                first = kernels.best_start(*data, before, cuts[-1], 0.0, math.inf)
                cuts.append(first)
        return cuts[::-1]

    def _uncapped_cuts(self, penalty: float) -> list[int]:
        costs = self._costs(0.0)
        self._sweep(costs, costs, penalty)
        kernels, data = self._kernels(len(self.points), lists=False)
        cuts = [len(self.points)]
        while (end := cuts[-1]) > 0:
            tolerance = TIE * costs[end]
            cuts.append(kernels.best_start(*data, costs, end, tolerance, costs[end] + tolerance))
        return cuts[::-1]

    def _costs(self, of_no_points: float) -> Floats:
        costs = np.full(len(self.points) + 1, math.inf)
        costs[0] = of_no_points
        return costs

    def _sweep(self, before: Floats, after: Floats, penalty: float) -> None:
        kernels, data = self._kernels(len(self.points) ** 2 // 2, lists=True)
        done = 0
        while done < len(self.points):
            done = kernels.sweep(*data, before, after, penalty, done)

    def _kernels(self, pairs: int, lists: bool) -> tuple[Any, tuple[Any, ...]]:
        global _pairs_spent
        data = (self.points.x, self.points.y, self.points.weight, self.last_start)
        _pairs_spent += pairs
        if _pairs_spent <= INTERPRETED_PAIRS and "seglsq.compiled" not in sys.modules:
            return plain, tuple(column.tolist() for column in data)
        from seglsq import compiled

        return compiled, data
