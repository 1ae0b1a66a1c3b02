"""Fitted lines, and the continuous law that joins them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.polyline import Polyline

# A bridge spans at least this share of its shorter neighbour, so that close points do not make it vertical.
SHORTEST_BRIDGE = 2e-3
GAP_BRIDGED = 0.998  # of the gap between two lines' points: a steep line must not run on, yet each keeps some length
FARTHEST_KNOT = 0.75  # of the stress range, from its middle: steep lines that cross further out make a spike


@dataclass(frozen=True, eq=False)
class Segments:
    """A continuous law: lines σ = slope ε + intercept, of which i and i + 1 meet at the strain knots[i].

    `fitted` gives the places of the fitted lines, and `sizes` the number of points of each. Any other line is a
    bridge over a jump. `objective` is the sum of squared residuals, plus the penalty for each line if there is one.
    """

    slopes: Floats
    intercepts: Floats
    knots: Floats
    fitted: Ints
    sizes: Ints
    objective: float = 0.0

    @classmethod
    def meeting(cls, slopes: Floats, intercepts: Floats, knots: Floats) -> Segments:
        """Lines that meet at the knots, and have no points yet."""
        return cls(slopes, intercepts, knots, np.arange(len(slopes)), np.zeros(len(slopes), dtype=int))

    @classmethod
    def of(cls, law: Polyline) -> Segments:
        """The straight parts of a curve."""
        if len(law.x) == 1 and law.left == law.right:
            return cls.meeting(law.slopes[:1], law(np.zeros(1)), np.empty(0))
        on_each = np.r_[0, : len(law.x)]
        return cls.meeting(law.slopes, law.y[on_each] - law.slopes * law.x[on_each], law.x)

    def polyline(self) -> Polyline:
        """The law as a function of strain."""
        x = self.knots if len(self.knots) else np.zeros(1)
        y = self.slopes[: len(x)] * x + self.intercepts[: len(x)]
        return Polyline(x, y, float(self.slopes[0]), float(self.slopes[-1]))

    def residuals(self, strain: Floats, stress: Floats) -> tuple[Ints, Floats]:
        """The line that each point lies over, and its residual."""
        owners = np.searchsorted(self.knots, strain)
        return owners, stress - self.slopes[owners] * strain - self.intercepts[owners]

    def with_points(self, strain: Floats, stress: Floats) -> Segments:
        """The same lines, with the sizes and the squared error of these points."""
        owners, residuals = self.residuals(strain, stress)
        return replace(
            self, sizes=np.bincount(owners, minlength=len(self.slopes)), objective=float(residuals @ residuals)
        )

    def fitted_within(self, tested: tuple[float, float]) -> Segments:
        """The same lines, of which those that lie outside the tested strains no longer count as fitted."""
        first, last = np.searchsorted(self.knots, tested[0], "right"), np.searchsorted(self.knots, tested[1])
        owners = np.clip(self.fitted, first, last) - first
        return replace(self, fitted=np.arange(first, last + 1), sizes=np.bincount(owners, self.sizes).astype(int))

    def scaled(self, factor: float) -> Segments:
        """With every stress multiplied by `factor`."""
        return replace(
            self, slopes=factor * self.slopes, intercepts=factor * self.intercepts, objective=factor**2 * self.objective
        )


def join(slopes: Floats, intercepts: Floats, sizes: Ints, strain: Floats) -> Segments:
    """Join lines that were fitted to consecutive runs of the sorted `strain`, of the lengths `sizes`.

    Neighbours meet where they cross, as in the paper, if that is near their own data and in order with the
    other knots. Otherwise a short bridge joins them where the data break.
    """
    stops = np.cumsum(sizes)
    first, last = strain[stops - sizes], strain[stops - 1]
    breaks = (last[:-1] + first[1:]) / 2
    spans = np.diff([first[0], *breaks, last[-1]])
    lengths = np.maximum(GAP_BRIDGED * (first[1:] - last[:-1]), SHORTEST_BRIDGE * np.minimum(spans[:-1], spans[1:]))
    reach = lengths / 2
    levels = slopes * np.array([first, last]) + intercepts
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        crossings = -np.diff(intercepts) / np.diff(slopes)
        overshoot = np.abs(slopes[1:] * crossings + intercepts[1:] - (levels.max() + levels.min()) / 2)
    meet = (first[:-1] <= crossings) & (crossings <= last[1:]) & (overshoot <= FARTHEST_KNOT * np.ptp(levels))
    while True:
        leave, enter = np.where(meet, crossings, breaks - reach), np.where(meet, crossings, breaks + reach)
        clashes = np.flatnonzero(enter[:-1] >= leave[1:])
        suspects = [knot for knot in {*clashes, *(clashes + 1)} if meet[knot]]
        if not suspects:
            return _with_bridges(slopes, intercepts, sizes, leave, enter)
        meet[max(suspects, key=lambda knot: abs(crossings[knot] - breaks[knot]))] = False


def _with_bridges(slopes: Floats, intercepts: Floats, sizes: Ints, leave: Floats, enter: Floats) -> Segments:
    """The law leaves line i at the strain leave[i], and enters line i + 1 at enter[i]."""
    gaps = np.flatnonzero(leave < enter)
    start = slopes[gaps] * leave[gaps] + intercepts[gaps]
    end = slopes[gaps + 1] * enter[gaps] + intercepts[gaps + 1]
    bridges = (end - start) / (enter - leave)[gaps]
    places = np.arange(len(slopes))
    return Segments(
        slopes=np.insert(slopes, gaps + 1, bridges),
        intercepts=np.insert(intercepts, gaps + 1, start - bridges * leave[gaps]),
        knots=np.insert(leave, gaps + 1, enter[gaps]),
        fitted=places + np.searchsorted(gaps, places),
        sizes=sizes,
    )
