"""Continuous piecewise-linear functions: the fitted law and the two edges of a band."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats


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
