"""Standard errors and confidence intervals of the lines and the knots.

With the knots free to move, the lines of a continuous fit vary, to first order, just as lines fitted apart do
(Hinkley, 1969). So each line gets the covariance of ordinary least squares on its own samples, and a knot is where two
independent lines cross. Knots that are given tie the lines together, and the model is then a linear one.
"""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from seglsq.constraints import Constraints
from seglsq.hats import Hats, free_directions
from seglsq.samples import Floats, Ints


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Standard errors, or confidence intervals, of the parameters of a fit.

    Attributes
    ----------
    slopes, intercepts, breakpoints : ndarray
        One standard error, or one row (lower, upper), for each entry of the fit's array of the same name. NaN stands
        where none can be given: for a slope that is given or held at a limit, for a line whose samples share one x,
        for knots that are given, and for the breakpoints of a fit that is not continuous.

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

    `freedom` is the number of degrees of freedom of the noise, and `noise` its variance at a weight of 1. The slopes
    that are `held` count as known.
    """

    centre: Floats
    level: Floats
    tilt: Floats
    held: NDArray[np.bool_]
    freedom: int
    noise: float

    def at(self, x: Floats | float, lines: slice | Ints = slice(None)) -> Floats:
        return self.level[lines] + self.tilt[lines] * (x - self.centre[lines]) ** 2

    def quantile(self, confidence: float) -> float:
        """How many standard errors an interval reaches to each side."""
        from scipy.special import stdtrit

        if not isinstance(confidence, Real) or not 0 < float(confidence) < 1:
            raise ValueError(f"confidence must be a number between 0 and 1, such as 0.95, not {confidence!r}")
        return float(stdtrit(self.freedom, (1 + confidence) / 2))

    def of_steps(self, knots: Floats) -> Floats:
        """The variance of the difference between the two lines at each knot."""
        return self.at(knots, slice(-1)) + self.at(knots, slice(1, None))


def spread_of(
    x: Floats, weights: Floats, labels: Ints, slopes: Floats, knots: Floats, sse: float, constraints: Constraints
) -> Spread:
    """`knots` is NaN where the lines need not meet. A place where they break takes a degree of freedom of its own."""
    least, most = constraints.slope_limits(len(slopes))
    held = (slopes <= least) | (most <= slopes)
    through = np.reshape(constraints.through, (-1, 2))[:, 0]
    if constraints.knots is None:
        centre, level, tilt, parameters = _of_free_lines(x, weights, labels, held, through, knots)
    else:
        hats = Hats(np.concatenate([[x[weights > 0].min()], constraints.knots, [x[weights > 0].max()]]))
        centre, level, tilt, parameters = _of_tied_lines(x, weights, held, through, hats)
    freedom = int(np.count_nonzero(weights)) - parameters
    if freedom < 1:
        raise ValueError(
            f"the fit has {parameters} parameters and only {freedom + parameters} samples, which leaves none to "
            "measure the noise; fit fewer lines"
        )
    noise = sse / freedom
    return Spread(centre, noise * level, noise * tilt, held, freedom, noise)


def _of_free_lines(
    x: Floats, weights: Floats, labels: Ints, held: NDArray[np.bool_], through: Floats, knots: Floats
) -> tuple[Floats, Floats, Floats, int]:
    """The centre, level and tilt for noise of unit variance, and the number of parameters."""
    lines = len(held)
    total = np.bincount(labels, weights, lines)
    # Measuring from a sample of each line makes the spread of a single x exactly zero.
    origin = np.zeros(lines)
    origin[labels[weights > 0]] = x[weights > 0]
    centre = origin + np.bincount(labels, weights * (x - origin[labels]), lines) / total
    owners = np.searchsorted(knots, through)
    pins = np.bincount(owners, minlength=lines)
    centre[owners] = through
    moment = np.bincount(labels, weights * (x - centre[labels]) ** 2, lines)
    turns = ~held & (pins < 2)
    tilt = np.where(turns, 1 / np.where(moment > 0, moment, np.nan), 0.0)
    parameters = np.count_nonzero(pins == 0) + np.count_nonzero(turns) + np.count_nonzero(np.isnan(knots))
    return centre, np.where(pins == 0, 1 / total, 0.0), tilt, int(parameters)


def _of_tied_lines(
    x: Floats, weights: Floats, held: NDArray[np.bool_], through: Floats, hats: Hats
) -> tuple[Floats, Floats, Floats, int]:
    design, _ = hats.condensed(x, np.zeros(len(x)), weights)
    free = free_directions(design, np.vstack([hats.heights(through), hats.slopes()[held]]))
    starts, turns = free[:-1], np.where(held[:, None], 0.0, hats.slopes() @ free)
    tilt = np.sum(turns**2, axis=1)
    run = -np.sum(starts * turns, axis=1) / np.where(tilt > 0, tilt, np.inf)
    return hats.places[:-1] + run, np.sum((starts + run[:, None] * turns) ** 2, axis=1), tilt, free.shape[1]


def standard_errors(spread: Spread, slopes: Floats, knots: Floats) -> Uncertainty:
    with np.errstate(divide="ignore", invalid="ignore"):  # a knot with no bend can be anywhere
        of_knots = np.sqrt(spread.of_steps(knots)) / np.abs(np.diff(slopes))
    return Uncertainty(np.sqrt(np.where(spread.held, np.nan, spread.tilt)), np.sqrt(spread.at(0.0)), of_knots)


def intervals(spread: Spread, slopes: Floats, intercepts: Floats, knots: Floats, confidence: float) -> Uncertainty:
    """Student's intervals for the lines, and Fieller's for the knots."""
    t = spread.quantile(confidence)
    errors, sides = standard_errors(spread, slopes, knots), np.array([-t, t])
    # The knot may lie d further on if the lines differ there by under t standard errors: a d² − 2 b d − c ≤ 0.
    before, after = spread.tilt[:-1], spread.tilt[1:]
    a = np.diff(slopes) ** 2 - t * t * (before + after)
    b = t * t * (before * (knots - spread.centre[:-1]) + after * (knots - spread.centre[1:]))
    c = t * t * spread.of_steps(knots)
    with np.errstate(divide="ignore", invalid="ignore"):
        moves = (b[:, None] + np.sqrt(b * b + a * c)[:, None] * [-1, 1]) / a[:, None]
    moves[(a <= 0) & ~np.isnan(knots)] = -np.inf, np.inf
    return Uncertainty(
        slopes[:, None] + errors.slopes[:, None] * sides,
        intercepts[:, None] + errors.intercepts[:, None] * sides,
        knots[:, None] + moves,
    )
