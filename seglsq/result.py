"""A fitted piecewise-linear function, and how to make one from a partition."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seglsq.moments import TINY
from seglsq.samples import Floats, Ints, Points, Samples

# Lines that cross within this share of a gap outside it cross at its end, but for rounding.
CROSSING_SLACK = 1e-6


@dataclass(frozen=True, eq=False)
class Fit:
    """Lines y = slopes[i] x + intercepts[i], from left to right.

    Line i holds for breakpoints[i − 1] < x ≤ breakpoints[i], and the outer lines go on for ever.
    """

    slopes: Floats
    breakpoints: Floats
    penalty: float
    # A point on each line, near its data: an intercept at x = 0 loses digits when the data are far from there.
    anchors: tuple[Floats, Floats] = field(repr=False)
    samples: Samples = field(repr=False)

    @property
    def n_segments(self) -> int:
        return len(self.slopes)

    @property
    def intercepts(self) -> Floats:
        return self.anchors[1] - self.slopes * self.anchors[0]

    @property
    def labels(self) -> Ints:
        """The line of each sample, in the order given."""
        return np.searchsorted(self.breakpoints, self.samples.x)

    @cached_property
    def sizes(self) -> Ints:
        """The number of samples on each line."""
        return np.bincount(self.labels, minlength=self.n_segments)

    @property
    def residuals(self) -> Floats:
        """y − predict(x), in the order given."""
        return self.samples.y - self.predict(self.samples.x)

    @cached_property
    def sse(self) -> float:
        """Σ weight × residual²."""
        return float(np.sum(self.samples.weights * self.residuals**2))

    @property
    def objective(self) -> float:
        return self.sse + self.penalty * self.n_segments

    def predict(self, x: ArrayLike) -> Floats:
        at = np.asarray(x, dtype=np.float64)
        line = np.searchsorted(self.breakpoints, at)
        return self.anchors[1][line] + self.slopes[line] * (at - self.anchors[0][line])


def fit_partition(samples: Samples, points: Points, cuts: Sequence[int], penalty: float) -> Fit:
    """The least-squares line of each part. A part with a single x gets a flat line."""
    first, counts = np.array(cuts[:-1]), np.diff(cuts)
    weight = points.weight
    total = np.add.reduceat(weight, first)
    # Measuring from each part's first point keeps the digits of a short part far from the origin.
    dx = (points.original_x - np.repeat(points.original_x[first], counts)) / points.x_unit
    dy = points.y - np.repeat(points.y[first], counts)
    mean_x, mean_y = np.add.reduceat(weight * dx, first) / total, np.add.reduceat(weight * dy, first) / total
    dx -= np.repeat(mean_x, counts)
    dy -= np.repeat(mean_y, counts)
    slopes = np.add.reduceat(weight * dx * dy, first) / (np.add.reduceat(weight * dx * dx, first) + TINY)
    anchor_x = points.original_x[first]
    anchor_y = points.y_origin + points.y_unit * (points.y[first] + (mean_y - slopes * mean_x))
    slopes *= points.y_unit / points.x_unit
    breakpoints = _breakpoints(points.original_x[first[1:] - 1], anchor_x, anchor_y, slopes)
    return Fit(slopes, breakpoints, penalty, (anchor_x, anchor_y), samples)


def _breakpoints(last_x: Floats, anchor_x: Floats, anchor_y: Floats, slopes: Floats) -> Floats:
    """Where neighbouring lines cross, if that is in the gap between their data; else the middle of the gap."""
    next_x = anchor_x[1:]
    gap = next_x - last_x
    jump = anchor_y[:-1] + slopes[:-1] * (next_x - anchor_x[:-1]) - anchor_y[1:]
    with np.errstate(all="ignore"):
        share = jump / ((slopes[:-1] - slopes[1:]) * gap)
    share = np.where(np.abs(share - 0.5) <= 0.5 + CROSSING_SLACK, share, 0.5)
    return np.clip(next_x - share * gap, last_x, np.nextafter(next_x, -np.inf))
