"""Continuous piecewise-linear functions: the fitted law and the two edges of a band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats

SAME_CURVE = 1e-11  # of the largest value: curves that are this close are the same but for rounding
STRAIGHT = 1e-11  # slopes that differ by this share are the same but for rounding


@dataclass(frozen=True, eq=False)
class Polyline:
    """Straight between the knots (x, y), with rays of slope `left` and `right` beyond them.

    There is at least one knot, and x rises strictly.

    >>> Polyline(np.array([0.0, 1.0]), np.array([0.0, 2.0]), left=1.0, right=0.5)([-1, 0.5, 3]).tolist()
    [-1.0, 1.0, 3.0]
    """

    x: Floats
    y: Floats
    left: float
    right: float

    def __call__(self, x: ArrayLike) -> Floats:
        at = np.asarray(x, dtype=float)
        rays = self.left * np.minimum(at - self.x[0], 0) + self.right * np.maximum(at - self.x[-1], 0)
        return np.interp(at, self.x, self.y) + rays

    @property
    def slopes(self) -> Floats:
        """The slope of each of the len(x) + 1 straight parts, from left to right."""
        return np.concatenate([[self.left], np.diff(self.y) / np.diff(self.x), [self.right]])

    @classmethod
    def through(cls, x: Floats, y: Floats) -> Polyline:
        """The curve through two or more points, whose end lines continue."""
        slopes = np.diff(y) / np.diff(x)
        return cls(x, y, float(slopes[0]), float(slopes[-1]))

    def scaled(self, factor: float) -> Polyline:
        """With every value multiplied by `factor`."""
        return Polyline(self.x, factor * self.y, factor * self.left, factor * self.right)

    def mirrored(self) -> Polyline:
        """The image through the origin."""
        return Polyline(0.0 - self.x[::-1], 0.0 - self.y[::-1], self.right, self.left)

    def without_straight_knots(self, straight: float = STRAIGHT) -> Polyline:
        """The same function with knots only where it bends. A straight line keeps one, at zero."""
        slopes = self.slopes
        bends = np.abs(np.diff(slopes)) > straight * np.abs(slopes[1:])
        if not bends.any():
            return Polyline(np.zeros(1), self(np.zeros(1)), self.left, self.right)
        return Polyline(self.x[bends], self.y[bends], self.left, self.right)

    def minimum(self, other: Polyline) -> Polyline:
        """The lower of the two functions at each x."""
        x = np.union1d(self.x, other.x)
        gap = self(x) - other(x)
        gap[np.abs(gap) <= SAME_CURVE * np.abs(self.y).max()] = 0
        x = np.union1d(x, Polyline(x, gap, self.left - other.left, self.right - other.right).zeros())
        x = x[np.r_[True, np.diff(x) > SAME_CURVE * np.ptp(x)]]
        lowest = Polyline(x, np.minimum(self(x), other(x)), max(self.left, other.left), min(self.right, other.right))
        return lowest.without_straight_knots()

    def maximum(self, other: Polyline) -> Polyline:
        """The higher of the two functions at each x."""
        return self.mirrored().minimum(other.mirrored()).mirrored()

    def turned(self) -> Polyline:
        """The curve x -> -y(-x)."""
        return Polyline(-self.x[::-1], -self.y[::-1], self.right, self.left)

    def zeros(self) -> Floats:
        """Where the function changes its sign, other than at a knot."""
        x, y = self.x, self.y
        steps = np.flatnonzero(y[:-1] * y[1:] < 0)
        found = x[steps] - y[steps] * np.diff(x)[steps] / np.diff(y)[steps]
        before = [x[0] - y[0] / self.left] if y[0] * self.left > 0 else []
        after = [x[-1] - y[-1] / self.right] if y[-1] * self.right < 0 else []
        return np.concatenate([before, found, after])

    def is_below(self, other: Polyline, rounding: float = 0.0) -> bool:
        """Whether this function is nowhere more than `rounding` above `other`, on the rays too."""
        x = np.union1d(self.x, other.x)
        slack = STRAIGHT * max(map(abs, (self.left, self.right, other.left, other.right)))
        rays = self.left >= other.left - slack and self.right <= other.right + slack
        return rays and bool(np.all(self(x) <= other(x) + rounding))
