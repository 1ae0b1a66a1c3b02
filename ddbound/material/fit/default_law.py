"""The default law: a few continuous lines, which rise unless the material really softens.

For each number of lines, seglsq finds the fit. This module only chooses among those fits.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.fit.points import points_to_fit
from ddbound.material.fit.segments import Segments
from ddbound.material.samples.curves import elastic_line
from ddbound.material.samples.rows import Samples
from ddbound.polyline import Polyline

if TYPE_CHECKING:
    from seglsq import Fit

# Stresses below are shares of the stress range, and slopes are shares of stress range over strain range.
MOST_LINES, MOST_LINES_OF_CURVES = 9, 7
SHORTEST_LINE, FEWEST_POINTS = 0.03, 5  # no slivers: this share of the points, and this many where there are plenty
LEAST_GAIN = 0.05  # a further line must cut the residual spread by this share, however many points there are
FINE_ENOUGH = 5e-3  # a misfit below the accuracy of a load cell is not worth a line
EXACT = 1e-6  # data that lines fit this well are free of noise, but for their printed digits
LEAST_SLOPE = 5e-3  # tilts a plateau too little to see, and keeps every bound finite
SOFTENING_DIP, SOFTENING_END = 0.15, 0.02  # the least fall that counts: on the way (not a yield drop), and at an end
AT_REST = 0.02  # curves whose start and elastic line are this near the origin begin there
START = 0.25  # of the largest stress or strain: the start of a test ends here
YIELDED = 1 / 3  # a law whose last slope is below this share of its steepest has a knee, and does not just stiffen
OUTLIERS, POINTS_FOR_AN_OUTLIER = 2, 20  # the largest residuals are not counted, or each would earn a spike
RESOLUTION = 2.0**-30  # the points are rounded to this, so that the last digit of a change of units cannot steer a fit
PROOF_WORK = 1_000_000  # about 10 ms for each fit. More work hardly ever changes a fit; it only proves it


def default_law(samples: Samples, max_segments: int | None, mirror: bool, softening: bool) -> Segments:
    """With `mirror` the law is odd. `softening` says that the samples were not cut at their peaks."""
    strain, stress, noise = points_to_fit(samples, mirror)
    curves = samples.starts is not None
    size = np.abs(stress).max() or 1.0
    anchored = mirror or (curves and _rests_at_origin(strain, stress))
    start, base = (0.0, 0.0) if anchored else (strain[0], stress.min())
    width, height = np.abs(strain - start).max(), np.abs(stress - base).max()
    height = height if height > EXACT * size else size  # a constant stress has no range
    most = max_segments or (MOST_LINES_OF_CURVES if curves else MOST_LINES)
    lines = (most + 1) // 2 if mirror else most
    choice = _Choice((strain - start) / width, (stress - base) / height, lines, anchored, noise / height)
    fit = choice.cheapest(LEAST_SLOPE) if curves and not softening else choice.rising_unless_it_softens()
    x = np.r_[0.0 if mirror else choice.x[0], fit.breakpoints, choice.x[-1]]
    x, y = start + width * x, base + height * fit.predict(x)
    if curves:
        x, y = _with_plain_start(x, y, anchored)
    if mirror:
        x, y = _without_toe(x, y)
        x, y = np.r_[-x[:0:-1], x[1:]], np.r_[-y[:0:-1], y[1:]]
    return Segments.of(Polyline.through(x, y).without_straight_knots(EXACT))


@dataclass(frozen=True, eq=False)
class _Choice:
    """Among fits of up to `most` lines to points in the unit square, through the origin if `anchored`."""

    x: Floats
    y: Floats
    most: int
    anchored: bool
    noise: float  # of curves. Their resampled points are not independent, so the price of a line cannot allow for it

    def rising_unless_it_softens(self) -> Fit:
        free = self.cheapest(None)
        if free.slopes.min() >= LEAST_SLOPE:
            return free
        rising = self.cheapest(LEAST_SLOPE)
        if not self.softens(free):
            return rising
        # A drop that must take many points is slanted, and then earns a steep line before it that the data lack.
        return min(rising, free, self.cheapest(None, sudden_drops=True), key=self.cost)

    @property
    def fewest(self) -> int:
        """The number of points that a line needs."""
        return max(min(len(self.x) // 10, FEWEST_POINTS), 2, int(SHORTEST_LINE * len(self.x)))

    def cheapest(self, least_slope: float | None, sudden_drops: bool = False) -> Fit:
        import seglsq

        count = len(self.x)
        size = 2 if sudden_drops else self.fewest
        through = (0.0, 0.0) if self.anchored else None
        fits: list[Fit] = []
        limits: dict[str, Any] = {"through": through, "min_slope": least_slope, "max_work": PROOF_WORK}
        x, y = (np.round(values / RESOLUTION) * RESOLUTION for values in (self.x, self.y))
        for fit in seglsq.continuous_fits(x, y, self.most, size, **limits):
            if np.abs(fit.residuals).max() < EXACT and count > 2 * len(fit.slopes):
                return seglsq.fit(self.x, self.y, n_segments=len(fit.slopes), min_size=size, continuous=True, **limits)
            fits.append(fit)
            if len(fit.slopes) >= len(min(fits, key=self.cost).slopes) + 2:  # a step takes two lines to pay off
                break
        return min(fits, key=self.cost)

    def cost(self, fit: Fit) -> float:
        """Log spread, plus a price for each line: Schwarz's for its two parameters, or the least gain."""
        count = len(self.x)
        short = fit.sizes < min(self.fewest, count)
        if short[0] or short[-1] or np.any(fit.slopes[short] > 0):
            return np.inf
        squares = np.sort(fit.residuals**2)[: count - min(OUTLIERS, count // POINTS_FOR_AN_OUTLIER)]
        price = max(LEAST_GAIN, np.log(count) / count)
        return float(np.log(squares.mean() + FINE_ENOUGH**2 + self.noise**2) / 2 + price * len(fit.slopes))

    def softens(self, fit: Fit) -> bool:
        values = fit.predict(np.r_[self.x[0], fit.breakpoints, self.x[-1]])
        falls = np.maximum.accumulate(values) - values
        return bool(falls.max() > SOFTENING_DIP or max(falls[-1], values[0] - values.min()) > SOFTENING_END)


def _rests_at_origin(strain: Floats, stress: Floats) -> bool:
    """Whether the curve passes through the origin, or starts so near it that its first rows would."""
    size = np.abs(stress).max()
    if strain[0] <= 0 <= strain[-1]:
        return bool(abs(np.interp(0, strain, stress)) <= AT_REST * size)
    if strain[0] < 0:
        strain, stress = -strain[::-1], -stress[::-1]
    return bool(abs(stress[0] - elastic_line(strain, stress)[0] * strain[0]) <= AT_REST * size)


def _with_plain_start(x: Floats, y: Floats, anchored: bool) -> tuple[Floats, Floats]:
    """Lines that zigzag at the start of a test follow the gauge as it settles. One line takes their place."""
    if -y[0] > abs(y[-1]):
        x, y = _with_plain_start(-x[::-1], -y[::-1], anchored)
        return -x[::-1], -y[::-1]
    slopes = np.diff(y) / np.diff(x)
    bends = np.diff(slopes)
    end = int(np.argmax(y > START * y.max()))
    zigzags = np.any(bends[: max(end - 1, 0)] > 0) and np.any(bends[: max(end - 1, 0)] < 0)
    zigzags &= x[max(end - 1, 0)] < START * x[-1]  # the long plateau of a foam lies low too, but is no start
    # Noise in the strain can also put a step into the steep part before the knee.
    knee = int(np.flatnonzero(slopes * x[1:] >= YIELDED * y[1:]).max(initial=-1)) + 1
    if 0 < knee < len(slopes) and slopes.min() > 0 and np.any(np.diff(np.sign(bends[: knee - 1])) > 0):
        zigzags, end = x[knee] < START * x[-1], knee
    if not zigzags or abs(y[0]) > START * y.max() or x[end] <= 0:
        return x, y
    return np.r_[0.0 if anchored else x[0], x[end:]], np.r_[0.0 if anchored else y[0], y[end:]]


def _without_toe(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """In a material that yields, a flatter first line is an offset or a toe. Mirrored, it would be a false kink."""
    slopes = np.diff(y) / np.diff(x)
    if slopes[-1] > YIELDED * slopes.max():
        return x, y
    end = 1 + int(np.argmax(y[1:] / x[1:]))
    return np.r_[0.0, x[end:]], np.r_[0.0, y[end:]]
