"""A fitted piecewise-linear function."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from seglsq import uncertainty
from seglsq.constraints import Constraints
from seglsq.correlation import correlation_length, score_about_lines
from seglsq.errors import CorrelationWarning
from seglsq.samples import Floats, Ints, Samples, real_numbers
from seglsq.uncertainty import Spread, Uncertainty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Status = Literal["optimal", "not_proved", "big_m_too_small"]
MEANINGS: dict[Status, str] = {
    "optimal": "the global optimum",
    "not_proved": "not proved optimal",
    "big_m_too_small": "not proved optimal, because big_m was too small",
}
# A longer summary shows only its first and last lines.
SUMMARY_ROWS = 20
# Independent residuals pass this score of correlation about once in 100 times.
CORRELATED = 2.33


@dataclass(frozen=True, eq=False)
class Fit:
    """The lines y = slopes[i] x + intercepts[i], from left to right, as `seglsq.fit` returns them.

    Attributes
    ----------
    slopes : ndarray
        One for each line.
    breakpoints : ndarray
        Where one line gives way to the next; in a continuous fit, the knots. Line i holds for
        breakpoints[i − 1] < x ≤ breakpoints[i], and the outer lines go on for ever.
    sse : float
        Σ weight × residual².
    penalty : float
        The price of a line, as given or chosen.
    status : {"optimal", "not_proved", "big_m_too_small"}
        Whether the fit is proved to be the global optimum. The last is only for the method "misocp".
    gap : float
        How far `objective` may lie above the optimum. It is 0 for an optimal fit.
    continuous : bool
        Whether the lines were made to meet.

    Notes
    -----
    A breakpoint is where neighbouring lines cross, if that is in the gap between their samples, and otherwise the
    middle of the gap. A sample of weight 0 has a residual, and counts in `sizes`. For x far from 0, `predict` is more
    accurate than the slopes and intercepts.

    Examples
    --------
    >>> import seglsq
    >>> fit = seglsq.fit([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5], penalty=0.1)
    >>> fit.slopes, fit.intercepts, fit.sizes
    (array([2., 0.]), array([0., 5.]), array([3, 3]))
    """

    slopes: Floats
    breakpoints: Floats
    sse: float
    penalty: float
    # A point on each line, near its data: an intercept at x = 0 loses digits when the data are far from there.
    anchors: tuple[Floats, Floats] = field(repr=False)
    samples: Samples = field(repr=False)
    status: Status = "optimal"
    gap: float = 0.0
    continuous: bool = False
    constraints: Constraints = field(default=Constraints(), repr=False)

    @property
    def n_segments(self) -> int:
        """The number of lines."""
        return len(self.slopes)

    @property
    def intercepts(self) -> Floats:
        """The height of each line at x = 0."""
        return self.anchors[1] - self.slopes * self.anchors[0]

    @property
    def objective(self) -> float:
        """sse + penalty × n_segments."""
        return self.sse + self.penalty * self.n_segments

    @property
    def lower_bound(self) -> float:
        """No fit with the same options has a smaller objective."""
        return self.objective - self.gap

    @property
    def labels(self) -> Ints:
        """The line of each sample, in the order given."""
        return np.searchsorted(self.breakpoints, self.samples.x)

    @property
    def sizes(self) -> Ints:
        """The number of samples on each line."""
        return np.bincount(self.labels, minlength=self.n_segments)

    @property
    def residuals(self) -> Floats:
        """y − predict(x), in the order given."""
        return self.samples.y - self.predict(self.samples.x)

    def predict(self, x: ArrayLike) -> Floats:
        """The fitted y. Far from x = 0 this is more accurate than slope × x + intercept.

        Parameters
        ----------
        x : array_like
            Real numbers. Dates are refused, as they are by `seglsq.fit`.

        Returns
        -------
        ndarray
            The fit at each x, in the shape of x.

        Examples
        --------
        >>> import seglsq
        >>> fit = seglsq.fit([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5], penalty=0.1)
        >>> fit.predict([0.5, 10])
        array([1., 5.])
        """
        at = real_numbers("x", x)
        return self._on_line(np.searchsorted(self.breakpoints, at), at)

    def standard_errors(self) -> Uncertainty:
        """The standard errors of the slopes, the intercepts and the knots.

        They assume that the number of lines is right, and that the noise is independent, with a variance in
        proportion to 1 / weight. Its size is estimated from the residuals.

        Returns
        -------
        Uncertainty
            One standard error for each entry of `slopes`, `intercepts` and `breakpoints`.

        Warns
        -----
        CorrelationWarning
            If the residuals contradict those assumptions.

        Examples
        --------
        >>> import seglsq
        >>> fit = seglsq.fit(*seglsq.datasets.three_lines(200), continuous=True)
        >>> fit.standard_errors().breakpoints.round(3)
        array([0.012, 0.013])
        """
        return uncertainty.standard_errors(self._spread(), self.slopes, self._knots())

    def confidence_intervals(self, confidence: float = 0.95) -> Uncertainty:
        """Confidence intervals for the slopes, the intercepts and the knots, each on its own.

        The assumptions and the warning are those of `standard_errors`. A knot whose bend is not significant gets an
        unbounded interval.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability that an interval holds the true value.

        Returns
        -------
        Uncertainty
            One row (lower, upper) for each entry of `slopes`, `intercepts` and `breakpoints`.

        Examples
        --------
        >>> import seglsq
        >>> fit = seglsq.fit(*seglsq.datasets.three_lines(200), continuous=True)
        >>> fit.confidence_intervals().breakpoints.round(2)
        array([[-2.03, -1.98],
               [ 1.99,  2.04]])
        """
        return uncertainty.intervals(self._spread(), self.slopes, self.intercepts, self._knots(), confidence)

    def confidence_band(self, x: ArrayLike, confidence: float = 0.95) -> Floats:
        """An interval for the true line at each x, each on its own.

        The assumptions and the warning are those of `standard_errors`. Close to a breakpoint that was estimated, x may
        belong to the other line, so the interval holds less often there.

        Parameters
        ----------
        x : array_like
            Real numbers.
        confidence : float, default 0.95
            The probability that an interval holds the true value.

        Returns
        -------
        ndarray
            One row (lower, upper) for each x.

        Examples
        --------
        >>> import seglsq
        >>> seglsq.fit(*seglsq.datasets.three_lines(200), continuous=True).confidence_band([0]).round(2)
        array([[-0.02,  0.  ]])
        """
        return self._band(self._spread(), x, confidence, 0.0)

    def prediction_band(self, x: ArrayLike, confidence: float = 0.95, weights: ArrayLike = 1.0) -> Floats:
        """An interval for a new sample at each x: `confidence_band`, widened by normal noise.

        Parameters
        ----------
        x : array_like
            Real numbers.
        confidence : float, default 0.95
            The probability that an interval holds the new sample.
        weights : array_like, default 1
            Of the new samples, on the scale of those that were fitted.

        Returns
        -------
        ndarray
            One row (lower, upper) for each x.

        Examples
        --------
        >>> import seglsq
        >>> seglsq.fit(*seglsq.datasets.three_lines(200), continuous=True).prediction_band([0]).round(2)
        array([[-0.09,  0.08]])
        """
        new = real_numbers("weights", weights)
        if new.shape not in ((), np.shape(x)) or not np.all(new > 0):
            raise ValueError(f"weights must be a number above 0, or one for each x, not {weights!r}")
        return self._band(self._spread(), x, confidence, 1 / new)

    def summary(self) -> str:
        """A table of the lines, which `print(fit)` shows too.

        Returns
        -------
        str
            The status, one row for each line, and the objective.

        Examples
        --------
        >>> import seglsq
        >>> fit = seglsq.fit([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5], penalty=0.1)
        >>> print(fit.summary())
        2 lines through 6 points: the global optimum
        line  from x  to x  points  slope  intercept
           1       0   2.5       3      2          0
           2     2.5     5       3      0          5
        sse 0, penalty 0.1 a line, objective 0.2
        """
        edges = self._edges()
        # Enough digits to tell the edges apart when x has a large offset.
        digits = 6 + int(np.log10(max(1.0, np.abs(edges).max() / (np.ptp(edges) or np.inf))))
        cells = [("line", "from x", "to x", "points", "slope", "intercept")]
        for i, (size, slope, intercept) in enumerate(zip(self.sizes, self.slopes, self.intercepts, strict=True)):
            if min(i, self.n_segments - 1 - i) < SUMMARY_ROWS // 2:
                span = (f"{edge:.{digits}g}" for edge in edges[i : i + 2])
                cells.append((str(i + 1), next(span), next(span), str(size), f"{slope:.6g}", f"{intercept:.6g}"))
            elif i == SUMMARY_ROWS // 2:
                cells.append(("...",) * 6)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        gap = f" (at most {self.gap:.3g} above the optimum)" if self.gap else ""
        return "\n".join(
            [
                f"{_count(self.n_segments, 'line')} through {_count(len(self.samples.x), 'point')}: "
                + MEANINGS[self.status],
                *("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in cells),
                f"sse {self.sse:.6g}, penalty {self.penalty:.6g} a line, objective {self.objective:.6g}{gap}",
            ]
        )

    def __str__(self) -> str:
        return self.summary()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the data, the lines and the breakpoints.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> import seglsq
        >>> fit = seglsq.fit([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5], penalty=0.1)
        >>> from matplotlib.figure import Figure
        >>> fit.plot(Figure().subplots()).get_legend_handles_labels()[1]
        ['data', 'fit', 'breakpoints']
        """
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots()[1]
            ax.set(xlabel="x", ylabel="y")
        edges, lines = self._edges(), np.arange(self.n_segments)
        ends = np.column_stack([edges[:-1], edges[1:], np.full(self.n_segments, np.nan)])  # NaN lifts the pen
        ax.plot(self.samples.x, self.samples.y, ".", color="0.55", markersize=3, rasterized=True, label="data")
        ax.plot(ends.ravel(), self._on_line(lines[:, None], ends).ravel(), color="C3", label="fit")
        if len(self.breakpoints):
            height = ax.get_xaxis_transform()
            ax.vlines(self.breakpoints, 0, 1, transform=height, colors="0.4", linestyles=":", label="breakpoints")
        ax.legend(
            loc="upper left" if self.samples.y[self.samples.x.argmin()] <= self.samples.y.mean() else "lower left"
        )
        return ax

    def _band(self, spread: Spread, x: ArrayLike, confidence: float, share_of_noise: Floats | float) -> Floats:
        at = real_numbers("x", x)
        lines = np.searchsorted(self.breakpoints, at)
        reach = spread.quantile(confidence) * np.sqrt(spread.at(at, lines) + share_of_noise * spread.noise)
        return np.stack([self._on_line(lines, at) + side * reach for side in (-1, 1)], axis=-1)

    def _knots(self) -> Floats:
        """Those that were estimated, and NaN for the other breakpoints."""
        is_free = self.continuous and self.constraints.knots is None
        return self.breakpoints if is_free else np.full_like(self.breakpoints, np.nan)

    def _spread(self) -> Spread:
        x, weights = self.samples.x, self.samples.weights
        spread = uncertainty.spread_of(x, weights, self.labels, self.slopes, self._knots(), self.sse, self.constraints)
        noise = (np.sqrt(weights) * self.residuals)[weights > 0][np.argsort(x[weights > 0], kind="stable")]
        if score_about_lines(noise, np.bincount(self.labels[weights > 0])) > CORRELATED:
            warnings.warn(
                "neighbouring residuals are correlated, so the errors and intervals are too narrow, by a factor of "
                f"about {correlation_length(noise) ** 0.5:.2g}; the noise is not independent, or the lines miss a bend",
                CorrelationWarning,
                stacklevel=3,
            )
        return spread

    def _on_line(self, line: Ints, x: Floats) -> Floats:
        return self.anchors[1][line] + self.slopes[line] * (x - self.anchors[0][line])

    def _edges(self) -> Floats:
        return np.concatenate([[self.samples.x.min()], self.breakpoints, [self.samples.x.max()]])


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
