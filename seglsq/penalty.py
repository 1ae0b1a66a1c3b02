"""The automatic penalty."""

import math

import numpy as np

from seglsq.samples import EPSILON, Floats, Points

# Schwarz's criterion charges ln r for each parameter. A line has a slope, an intercept and a break, and the
# break counts twice because it is the best of many places.
PARAMETERS_PER_LINE = 4
# The largest tenth of the squares may come from knees and jumps. The rest of a Gaussian sample has this mean.
CALM_SHARE, CALM_MEAN = 0.9, 0.623
# Five standard deviations, squared: beyond it a point is a knee, a jump or an outlier, and no noise.
OUTLYING = 25.0
# Roundings, each of one unit in the last place, that computed "noise-free" data and the search may have been through.
ROUNDINGS = 8


def automatic_penalty(points: Points) -> float:
    """4 σ² ln r in scaled units, with σ² no lower than rounding makes it, so that it is always positive."""
    variance = max(_noise_variance(points), _rounding_variance(points))
    return PARAMETERS_PER_LINE * variance * math.log(max(points.sample_count, 2))


def _noise_variance(points: Points) -> float:
    """Pool the scatter within ties with each point's distance from the chord of its neighbours."""
    squares = _chord_squares(points)
    if len(squares):
        calm = math.ceil(CALM_SHARE * len(squares))
        rough = np.partition(squares, calm - 1)[:calm].mean() / CALM_MEAN
        squares = squares[squares <= OUTLYING * rough]
    freedom = len(squares) + points.sample_count - len(points)
    if freedom == 0:  # two points, which one line fits: any penalty on the scale of y will do
        return float(np.var(points.y) * points.weight.min()) / PARAMETERS_PER_LINE
    return (float(squares.sum()) + points.scatter) / freedom


def _chord_squares(points: Points) -> Floats:
    """Squares whose expectation is σ² wherever three neighbours share a line."""
    x, y, variance = points.x, points.y, 1 / points.weight
    right = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    left = 1 - right
    distance = left * (y[:-2] - y[1:-1]) + right * (y[2:] - y[1:-1])
    return distance**2 / (left**2 * variance[:-2] + variance[1:-1] + right**2 * variance[2:])


def _rounding_variance(points: Points) -> float:
    size = 2 + abs(points.y_origin) / points.y_unit
    if len(points) > 1:  # rounding x moves y too, by a typical slope
        size += float(np.abs(points.original_x[[0, -1]]).max()) / points.x_unit * float(np.ptp(points.y))
    # Rounding errors need not cancel as noise does, so a line is charged for those of all the points.
    return (ROUNDINGS * EPSILON * size) ** 2 * float(points.weight.sum())
