"""A range of strain for each row of L."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints


class Box(NamedTuple):
    low: Floats
    high: Floats

    def meet(self, other: Box) -> Box:
        return Box(np.maximum(self.low, other.low), np.minimum(self.high, other.high))

    def take(self, rows: Ints) -> Box:
        return Box(self.low[rows], self.high[rows])

    def turned(self) -> Box:
        return Box(-self.high, -self.low)

    def with_ends_at(self, knots: Floats) -> Box:
        """A finite box: an infinite end is drawn in as far as the outermost knot."""
        low = np.where(self.low == -np.inf, np.minimum(knots[:, 0], self.high), self.low)
        return Box(low, np.where(self.high == np.inf, np.maximum(knots[:, -1], low), self.high))

    @property
    def empty(self) -> bool:
        return bool((self.low > self.high).any())

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.low).all() and np.isfinite(self.high).all())
