"""The least-squares line of a run of points, built up without cancellation."""

# Total weight, mean x, mean y, spread Σw(x − mean x)², slope, sum of squared errors.
Line = tuple[float, float, float, float, float, float]

NO_POINTS: Line = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
# Turns the 0/0 slope of a single point into 0 without a branch, and is far below any real spread.
TINY = 1e-300


def single(x: float, y: float, weight: float) -> Line:
    return weight, x, y, 0.0, 0.0, 0.0


def join(first: Line, second: Line) -> Line:
    """The line through two runs of points together. `first` may be empty.

    The error grows by three squares: turning each run to the common slope, and closing the step between their
    means. Nothing large is subtracted, as it is in Σy² − (Σxy)²/Σx², so tiny noise keeps its digits.

    >>> join(join(single(0, 0, 1), single(1, 3, 1)), single(2, 0, 1))[-2:]
    (0.0, 6.0)
    """
    weight_1, x_1, y_1, spread_1, slope_1, error_1 = first
    weight_2, x_2, y_2, spread_2, slope_2, error_2 = second
    weight = weight_1 + weight_2
    share = weight_2 / weight
    coupling = weight_1 * share
    dx, dy = x_2 - x_1, y_2 - y_1
    spread = spread_1 + spread_2 + coupling * dx * dx
    slope = (spread_1 * slope_1 + (spread_2 * slope_2 + coupling * dx * dy)) * (1.0 / (spread + TINY))
    turn_1, turn_2, step = slope_1 - slope, slope_2 - slope, dy - slope * dx
    added = spread_1 * turn_1 * turn_1 + spread_2 * turn_2 * turn_2 + coupling * step * step
    return weight, x_1 + share * dx, y_1 + share * dy, spread, slope, error_1 + (error_2 + added)
