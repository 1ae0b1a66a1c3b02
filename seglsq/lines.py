"""The least-squares lines of a given partition."""

from collections.abc import Sequence

import numpy as np

from seglsq.moments import TINY
from seglsq.result import Fit
from seglsq.samples import Floats, Ints, Points, Samples
from seglsq.ties import EPSILON

# Lines that cross within this share of a gap outside it cross at its end, but for rounding.
CROSSING_SLACK = 1e-6


def fit_partition(samples: Samples, points: Points, cuts: Sequence[int], penalty: float) -> Fit:
    first = np.array(cuts[:-1])
    x = points.original_x / points.x_unit
    slopes, heights, residuals = separate_lines(x, points.y, points.weight, np.array(cuts))
    anchor_x = points.original_x[first]
    slopes, heights = slopes * points.y_unit / points.x_unit, heights * points.y_unit
    breakpoints = _breakpoints(points.original_x[first[1:] - 1], anchor_x, heights, slopes)
    sse = (float(np.sum(points.weight * residuals * residuals)) + points.scatter) * points.cost_unit
    return Fit(slopes, breakpoints, sse, penalty, (anchor_x, points.y_origin + heights), samples)


def separate_lines(x: Floats, y: Floats, weight: Floats, cuts: Ints) -> tuple[Floats, Floats, Floats]:
    """Each part's slope and height at its first x, and the residuals. A part with a single x gets a flat line."""
    first, counts = cuts[:-1], np.diff(cuts)
    total = np.add.reduceat(weight, first)
    # Measuring from each part's first point keeps the digits of a short part far from the origin.
    dx, dy = x - np.repeat(x[first], counts), y - np.repeat(y[first], counts)
    mean_x, mean_y = np.add.reduceat(weight * dx, first) / total, np.add.reduceat(weight * dy, first) / total
    dx -= np.repeat(mean_x, counts)
    dy -= np.repeat(mean_y, counts)
    slopes = np.add.reduceat(weight * dx * dy, first) / (np.add.reduceat(weight * dx * dx, first) + TINY)
    dy -= np.repeat(slopes, counts) * dx
    return slopes, y[first] + (mean_y - slopes * mean_x), dy


def crossings(anchor_x: Floats, heights: Floats, slopes: Floats) -> Floats:
    """How far before its anchor each line but the first meets the one before it; not finite if they are parallel."""
    jump = heights[:-1] + slopes[:-1] * np.diff(anchor_x) - heights[1:]
    with np.errstate(all="ignore"):
        return jump / (slopes[:-1] - slopes[1:])


def _breakpoints(last_x: Floats, anchor_x: Floats, heights: Floats, slopes: Floats) -> Floats:
    """Where neighbouring lines cross, if that is in the gap between their data; else the middle of the gap."""
    next_x = anchor_x[1:]
    gap, back = next_x - last_x, crossings(anchor_x, heights, slopes)
    back = np.where(np.abs(back - gap / 2) <= (0.5 + CROSSING_SLACK) * gap, back, gap / 2)
    return np.clip(next_x - back, last_x, just_before(next_x, gap))


def just_before(x: Floats, gap: Floats) -> Floats:
    """The right end of the gap before x. Next to zero it keeps a distance that a change of units cannot lose."""
    return np.minimum(np.nextafter(x, -np.inf), x - EPSILON * gap)
