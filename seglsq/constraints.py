"""What a continuous fit can be asked to obey."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Shape = Literal["concave", "convex"]
Pairs = tuple[tuple[float, float], ...]
BEND_SIGNS = {None: 0.0, "concave": -1.0, "convex": 1.0}
# A fit passes through a point if it misses it by less than this share of the range of y.
MISS = 1e-8


@dataclass(frozen=True)
class Constraints:
    """In the caller's units. The defaults ask nothing.

    `through` has points in order of x, and `slopes` the least and the greatest slope of each line, if they differ.
    """

    through: Pairs = ()
    min_slope: float = -math.inf
    max_slope: float = math.inf
    shape: Shape | None = None
    slopes: Pairs = ()
    knots: tuple[float, ...] | None = None

    def slope_limits(self, lines: int) -> NDArray[np.float64]:
        """A row of the least slopes, and one of the greatest."""
        return np.array(self.slopes or [(self.min_slope, self.max_slope)] * lines).T


class Unreachable(ValueError):
    """No fit that was found obeys the constraints."""
