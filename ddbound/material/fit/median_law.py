"""The law of a band that follows its specimens closely: their median, with as few lines as stay within the band."""

from itertools import pairwise

import numpy as np

from ddbound.arrays import Floats
from ddbound.polyline import SAME_CURVE, Polyline

CLOSE_ENOUGH = 0.01  # of the largest stress: the accuracy of a load cell
# This much of the middle of the band is mixed in, so that the law rises strictly wherever the edges do.
MIDDLE_SHARE = 0.05


def median_law(median: Polyline, lower: Polyline, upper: Polyline, tested: tuple[float, float]) -> Polyline:
    """Douglas and Peucker's method. The law passes through the origin, and is odd if the band and `median` are."""
    x = np.unique(np.clip([0.0, *median.x, *lower.x, *upper.x], min(tested[0], 0), max(tested[1], 0)))
    x = x[np.r_[True, np.diff(x) > SAME_CURVE * np.ptp(x)] | (x == 0)]
    below, above = lower(x), upper(x)
    if lower.slopes.min() > 0 and upper.slopes.min() > 0:  # the law must not dip on its way through the origin
        below, above = np.where(x > 0, np.maximum(below, 0), below), np.where(x < 0, np.minimum(above, 0), above)
    y = (1 - MIDDLE_SHARE) * np.clip(median(x), below, above) + MIDDLE_SHARE * (below + above) / 2
    y[x == 0] = 0.0
    size = np.abs(y).max()
    down, up = (np.clip(room, 0, CLOSE_ENOUGH * size) + SAME_CURVE * size / 2 for room in (y - below, above - y))
    knots = sorted({0, int(np.searchsorted(x, 0.0)), len(x) - 1})
    waiting = list(pairwise(knots))
    while waiting:
        first, last = waiting.pop()
        span = slice(first, last + 1)
        misses = _chord(x[span], y[span]) - y[span]
        if np.any((misses > up[span]) | (-misses > down[span])):
            knots.append(first + 1 + int(np.abs(misses[1:-1]).argmax()))
            waiting += [(first, knots[-1]), (knots[-1], last)]
    knots.sort()
    return Polyline(x[knots], y[knots], median.left, median.right).without_straight_knots()


def _chord(x: Floats, y: Floats) -> Floats:
    return np.interp(x, x[[0, -1]], y[[0, -1]])
