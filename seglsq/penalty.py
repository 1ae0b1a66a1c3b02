"""Schwarz's penalty, and the estimate of independent noise that it rests on."""

import math
from dataclasses import dataclass

import numpy as np

from seglsq.samples import Floats, Points
from seglsq.ties import EPSILON

# Schwarz's criterion charges ln r for each parameter. A line has a slope, an intercept and a break, and the
# break counts twice because it is the best of many places.
PARAMETERS_PER_LINE = 4
# The smallest three quarters of the squares are free of knots and jumps. For Gaussian noise their mean is 0.368 σ².
CALM_SHARE, CALM_MEAN = 0.75, 0.368
# Five standard deviations, squared: beyond it a point is a knot, a jump or an outlier rather than noise.
OUTLYING = 25.0
# A line that improves the fit by less than this share of the range of y may be fitting the search's own rounding.
RESOLUTION = 1e-10


@dataclass(frozen=True, eq=False)
class Noise:
    """σ², and for each inner point a square whose expectation is σ² if it shares a line with its neighbours."""

    variance: float
    squares: Floats


def automatic_penalty(points: Points) -> float:
    """The automatic penalty for independent noise, in scaled units."""
    return schwarz(points, estimate_noise(points).variance)


def schwarz(points: Points, variance: float) -> float:
    """4 σ² ln r, but no less than `least_penalty`."""
    return max(PARAMETERS_PER_LINE * float(variance) * math.log(points.sample_count), least_penalty(points))


def least_penalty(points: Points) -> float:
    """Keeps rounding from earning a line. Rounding errors can form ramps, so a line may remove those of all points."""
    return _resolution(points) ** 2 * float(points.weight.sum())


def estimate_noise(points: Points) -> Noise:
    """Pool the scatter within ties with each point's distance from the chord of its neighbours."""
    squares = in_order = _chord_squares(points)
    if count := len(squares):
        calm = math.ceil(CALM_SHARE * count)
        # Knots are few. Many large squares mean a noisier stretch of the data, which must count.
        kept = max(calm, count - 2 * math.isqrt(count))
        squares = np.partition(squares, [calm - 1, kept - 1])
        ordinary = squares <= OUTLYING * squares[:calm].mean() / CALM_MEAN
        ordinary[:kept] = True
        squares = squares[ordinary]
    freedom = len(squares) + points.sample_count - len(points)
    return Noise((float(squares.sum()) + points.scatter) / max(freedom, 1), in_order)


def _chord_squares(points: Points) -> Floats:
    x, y, variance = points.x, points.y, 1 / points.weight
    right = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    left = 1 - right
    distance = left * (y[:-2] - y[1:-1]) + right * (y[2:] - y[1:-1])
    return distance**2 / (left**2 * variance[:-2] + variance[1:-1] + right**2 * variance[2:])


def _resolution(points: Points) -> float:
    """The finest detail of y that means anything: data far from the origin were rounded before they got here."""
    height = float(np.ptp(points.y)) or 1.0
    offset = abs(points.y_origin) / points.y_unit
    if len(points) > 1:  # rounding x moves y too, by a typical slope
        first, last = points.original_x[0], points.original_x[-1]
        offset += height * float(max(abs(first), abs(last)) / (last - first))
    return max(RESOLUTION * height, 2 * EPSILON * offset)
