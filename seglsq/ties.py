"""When two costs count as equal."""

import math
import sys

EPSILON = sys.float_info.epsilon

# The error of a computed cost c is at most relative × c + cross × √c + floor.
Rounding = tuple[float, float, float]


def rounding_of(count: int, largest_weight: float, total_weight: float) -> Rounding:
    """For `count` points with y scaled to about one.

    A residual e is off by a few ε, so its square is off by a few ε e. Running sums and means wander by √count × ε,
    which leaves a cost even where the points are exactly on a line.
    """
    drift = EPSILON * math.sqrt(count + 16)
    return 4 * drift, 16 * EPSILON * math.sqrt(largest_weight), total_weight * drift * drift


def tied_up_to(cost: float, rounding: Rounding) -> float:
    """The largest cost that rounding cannot tell from `cost`."""
    relative, cross, floor = rounding
    return cost + relative * cost + cross * math.sqrt(cost) + floor
