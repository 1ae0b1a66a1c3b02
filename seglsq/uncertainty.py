"""Standard errors and confidence intervals of the lines and the knots.

With the knots free to move, the lines of a continuous fit vary, to first order, just as lines fitted apart do
(Hinkley, 1969). So each line gets the covariance of ordinary least squares on its own samples, and a knot is where two
independent lines cross.
"""

from dataclasses import dataclass

import numpy as np

from seglsq.constraints import Constraints
from seglsq.samples import Floats, Ints


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Standard errors, or confidence intervals, of the parameters of a fit.

    Attributes
    ----------
    slopes, intercepts, breakpoints : ndarray
        One standard error, or one row (lower, upper), for each entry of the fit's array of the same name. NaN stands
        where none can be given: for a line whose slope is held at a limit and for its knots, for a line whose
        samples share one x, and for the breakpoints of a fit that is not continuous.

    Examples
    --------
    >>> import seglsq
    >>> fit = seglsq.fit(*seglsq.datasets.three_lines(200), continuous=True)
    >>> fit.standard_errors().slopes.round(3)
    array([0.006, 0.004, 0.006])
    """

    slopes: Floats
    intercepts: Floats
    breakpoints: Floats


@dataclass(frozen=True, eq=False)
class Spread:
    """The height of line i at x has the variance level[i] + tilt[i] (x − centre[i])².

    `freedom` is the number of degrees of freedom of the noise.
    """

    centre: Floats
    level: Floats
    tilt: Floats
    freedom: int

    def at(self, x: Floats | float, lines: slice = slice(None)) -> Floats:
        return self.level[lines] + self.tilt[lines] * (x - self.centre[lines]) ** 2

    def of_steps(self, knots: Floats) -> Floats:
        """The variance of the difference between the two lines at each knot."""
        return self.at(knots, slice(-1)) + self.at(knots, slice(1, None))


def spread_of(
    x: Floats, weights: Floats, labels: Ints, slopes: Floats, knots: Floats, sse: float, constraints: Constraints
) -> Spread:
    """`knots` is NaN where the lines need not meet. A place where they break takes a degree of freedom of its own."""
    lines = len(slopes)
    parameters = 2 * lines + int(np.isnan(knots).sum()) - (constraints.through is not None)
    freedom = int(np.count_nonzero(weights)) - parameters
    if freedom < 1:
        raise ValueError(
            f"the fit has {parameters} parameters and only {freedom + parameters} samples, which leaves none to "
            "measure the noise; fit fewer lines"
        )
    total = np.bincount(labels, weights, lines)
    # Measuring from a sample of each line makes the spread of a single x exactly zero.
    origin = np.zeros(lines)
    origin[labels[weights > 0]] = x[weights > 0]
    centre = origin + np.bincount(labels, weights * (x - origin[labels]), lines) / total
    level = sse / freedom / total
    if constraints.through is not None:
        line = np.searchsorted(knots, constraints.through[0])
        centre[line], level[line] = constraints.through[0], 0.0
    moment = np.bincount(labels, weights * (x - centre[labels]) ** 2, lines)
    is_free = (moment > 0) & (constraints.min_slope < slopes) & (slopes < constraints.max_slope)
    return Spread(centre, level, sse / freedom / np.where(is_free, moment, np.nan), freedom)


def standard_errors(spread: Spread, slopes: Floats, knots: Floats) -> Uncertainty:
    with np.errstate(divide="ignore", invalid="ignore"):  # a knot with no bend can be anywhere
        of_knots = np.sqrt(spread.of_steps(knots)) / np.abs(np.diff(slopes))
    return Uncertainty(np.sqrt(spread.tilt), np.sqrt(spread.at(0.0)), of_knots)


def intervals(spread: Spread, slopes: Floats, intercepts: Floats, knots: Floats, confidence: float) -> Uncertainty:
    """Student's intervals for the lines, and Fieller's for the knots."""
    from scipy.special import stdtrit

    t = float(stdtrit(spread.freedom, (1 + confidence) / 2))
    errors, sides = standard_errors(spread, slopes, knots), np.array([-t, t])
    # The knot may lie d further on if the lines differ there by under t standard errors: a d² − 2 b d − c ≤ 0.
    before, after = spread.tilt[:-1], spread.tilt[1:]
    a = np.diff(slopes) ** 2 - t * t * (before + after)
    b = t * t * (before * (knots - spread.centre[:-1]) + after * (knots - spread.centre[1:]))
    c = t * t * spread.of_steps(knots)
    with np.errstate(divide="ignore", invalid="ignore"):
        moves = (b[:, None] + np.sqrt(b * b + a * c)[:, None] * [-1, 1]) / a[:, None]
    moves[a <= 0] = -np.inf, np.inf
    return Uncertainty(
        slopes[:, None] + errors.slopes[:, None] * sides,
        intercepts[:, None] + errors.intercepts[:, None] * sides,
        knots[:, None] + moves,
    )
