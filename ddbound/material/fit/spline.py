"""Continuous least-squares lines through points in the unit square. The search for the knots is local."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.material.fit.mean_curve import progress

CANDIDATES = 96  # places tried for a knot before it is polished
SWEEPS, POLISH_STEPS, HALVINGS = 4, 12, 4  # more of these did not improve the fits
SETTLED = 1e-6  # a relative gain in squared error that is not worth another step
DEPENDENT = 1e-12  # a hinge with no more than this share of its norm outside the basis adds only rounding

# No slivers: a line covers this share of the curve's length, and this many points where there are plenty. The line
# through the origin covers more, so that a toe or an offset does not become a kink between tension and compression.
SHORTEST_LINE, SHORTEST_FIRST_LINE, FEWEST_POINTS = 0.03, 0.15, 5


@dataclass(frozen=True, eq=False)
class Spline:
    """A line of each slope, with `knots` between them, and the value `level` at x = 0."""

    knots: Floats
    slopes: Floats
    level: float
    residuals: Floats

    @property
    def error(self) -> float:
        return float(self.residuals @ self.residuals)


class SplineSearch:
    """Fits to sorted points with 0 ≤ x ≤ 1. If `anchored`, they pass through the origin."""

    def __init__(self, x: Floats, y: Floats, mirror: bool, anchored: bool) -> None:
        self.x, self.y, self.anchored = x, y, anchored
        self.first = SHORTEST_FIRST_LINE if mirror else SHORTEST_LINE
        length = progress(x, y)
        self.length = (length - length[0]) / (np.ptp(length) or 1.0)
        self.fewest = int(np.clip(len(x) // 10, 2, FEWEST_POINTS))
        # Candidates lie between points, so that rounding cannot move a point to the other side of one.
        blend = (self.length + np.linspace(0, 1, len(x))) / 2
        after = np.searchsorted(blend, (np.arange(CANDIDATES) + np.sqrt(0.5)) / CANDIDATES)
        distinct = np.unique(x)
        places = np.unique(np.searchsorted(distinct, x[np.minimum(after, len(x) - 1)]))
        self.candidates = (distinct[places[places > 0] - 1] + distinct[places[places > 0]]) / 2
        self.hinges = np.maximum(x[:, None] - self.candidates, 0)
        self.norms = (self.hinges**2).sum(axis=0)

    def grow(self, most: int, least_slope: float) -> Iterator[Spline]:
        """Fits with 1, 2, ... `most` lines, while there is room for another."""
        spline = self.fit(np.empty(0), least_slope)
        yield spline
        knots = spline.knots
        for _ in range(most - 1):
            added = self._with_best_knot(knots)
            if added is None:
                return
            knots = self.polish(self._rearrange(added), -np.inf).knots
            spline = self.fit(knots, least_slope)
            yield self.polish(spline, least_slope) if spline.slopes.min() <= least_slope else spline

    def fit(self, knots: Floats, least_slope: float = -np.inf) -> Spline:
        """Least squares with these knots. A slope that falls short is held at `least_slope`."""
        ramps = self._ramps(knots)
        held = np.zeros(len(knots) + 1, dtype=bool)
        while True:
            slopes = np.where(held, least_slope, 0.0)
            solution = np.linalg.lstsq(self._basis(ramps[:, ~held]), self.y - ramps @ slopes, rcond=None)[0]
            slopes[~held] = solution[: np.count_nonzero(~held)]
            if slopes.min() >= least_slope:
                level = 0.0 if self.anchored else float(solution[-1])
                return Spline(knots, slopes, level, self.y - ramps @ slopes - level)
            held[slopes.argmin()] = True

    def _ramps(self, knots: Floats) -> Floats:
        """Column i grows with x along line i, and is constant elsewhere."""
        starts = np.append(0.0, knots)
        return np.clip(self.x[:, None], starts, np.append(knots, np.inf)) - starts

    def _basis(self, columns: Floats) -> Floats:
        return columns if self.anchored else np.column_stack([columns, np.ones(len(self.x))])

    def _roomy(self, knots: Floats) -> Bools:
        """Whether the sorted knots along the last axis leave no sliver."""
        lengths = np.diff(np.interp(knots, self.x, self.length), prepend=0, append=1)
        counts = np.diff(np.searchsorted(self.x, knots), prepend=0, append=len(self.x))
        return (
            (lengths.min(axis=-1) >= SHORTEST_LINE) & (lengths[..., 0] >= self.first) & (counts.min(-1) >= self.fewest)
        )

    def _with_best_knot(self, knots: Floats) -> Spline | None:
        trials = np.sort(np.column_stack([np.tile(knots, (len(self.candidates), 1)), self.candidates]), axis=1)
        basis = np.linalg.qr(self._basis(self._ramps(knots)))[0]
        residuals = self.y - basis @ (self.y @ basis)
        outside = self.norms - ((basis.T @ self.hinges) ** 2).sum(axis=0)
        usable = np.flatnonzero(self._roomy(trials) & (outside > DEPENDENT * self.norms))
        if not len(usable):
            return None
        gains = (residuals @ self.hinges)[usable] ** 2 / outside[usable]
        return self.fit(trials[usable[np.argmax(gains >= (1 - SETTLED) * gains.max())]])

    def _rearrange(self, spline: Spline) -> Spline:
        """Take out each knot in turn, and put it back wherever it does most good."""
        for _ in range(SWEEPS if len(spline.knots) > 1 else 0):
            before = spline
            for index in range(len(spline.knots)):
                moved = self._with_best_knot(np.delete(spline.knots, index))
                if moved is not None and moved.error < (1 - SETTLED) * spline.error:
                    spline = moved
            if spline is before:
                break
        return spline

    def polish(self, spline: Spline, least_slope: float) -> Spline:
        """Gauss–Newton steps on the knots."""
        for _ in range(POLISH_STEPS):
            shifts = (self.x[:, None] > spline.knots) * -np.diff(spline.slopes)
            free = self._ramps(spline.knots)[:, spline.slopes > least_slope]
            jacobian = self._basis(np.column_stack([shifts, free]))
            step = np.linalg.lstsq(jacobian, spline.residuals, rcond=None)[0][: len(spline.knots)]
            trials = spline.knots + step / 2.0 ** np.arange(HALVINGS)[:, None]
            fits = (self.fit(knots, least_slope) for knots in trials[self._roomy(trials)])
            better = next((fit for fit in fits if fit.error < (1 - SETTLED) * spline.error), None)
            if better is None:
                break
            spline = better
        return spline
