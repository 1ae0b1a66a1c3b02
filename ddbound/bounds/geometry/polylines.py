"""One piecewise-linear curve for each material point, evaluated all at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class Polylines:
    """Row e is a curve with knots (x[e], y[e]) and one more slope than knots. Short rows repeat their last knot."""

    x: Floats
    y: Floats
    slopes: Floats

    def __getitem__(self, rows: Ints) -> Polylines:
        return Polylines(self.x[rows], self.y[rows], self.slopes[rows])

    def __call__(self, at: Floats) -> Floats:
        """`at` has one abscissa, or one row of them, for each curve."""
        return self._evaluate(at)[0]

    def slope(self, at: Floats) -> Floats:
        return self._evaluate(at)[1]

    def tangent(self, at: Floats) -> Floats:
        return self.slope(at)

    def is_linear(self, start: Floats, end: Floats) -> bool:
        """Whether every curve is one rising straight line between the two."""
        _, slopes, parts = self._evaluate(start)
        return bool((self.part(end) == parts).all() and (slopes > 0).all())

    def part(self, at: Floats) -> Floats:
        """The index of the straight part that holds each abscissa."""
        return self._evaluate(at)[2]

    def _evaluate(self, at: Floats) -> Floats:
        from ddbound.bounds.geometry import polyline_kernels

        rows = np.ascontiguousarray(at[:, None] if at.ndim == 1 else at, dtype=float)
        return polyline_kernels.evaluate(self.x, self.y, self.slopes, rows).reshape(3, *at.shape)

    @cached_property
    def sizes(self) -> tuple[Floats, Floats]:
        """The largest ordinate of a knot and the steepest slope, both without their signs."""
        return abs(self.y).max(axis=1), abs(self.slopes).max(axis=1)

    def window(self, first: Ints, width: int) -> Polylines:
        """Only `width` knots of each curve, from the one at `first` on, and the parts beside them."""
        columns = first[:, None] + np.arange(width + 1)
        x, y = (np.take_along_axis(values, columns[:, :-1], axis=1) for values in (self.x, self.y))
        return Polylines(x, y, np.take_along_axis(self.slopes, columns, axis=1))

    def blend(self, other: Polylines, share: Floats) -> Polylines:
        """The curves that lie `share` of the way to `other`, which has the same knots."""
        t = share[:, None]
        return Polylines(self.x, (1 - t) * self.y + t * other.y, (1 - t) * self.slopes + t * other.slopes)

    def combine(self, on_x: Floats, on_y: Floats) -> Polylines:
        """The curves x -> on_x x + on_y y(x)."""
        a, b = on_x[:, None], on_y[:, None]
        return Polylines(self.x, a * self.x + b * self.y, a + b * self.slopes)

    def turned(self) -> Polylines:
        """The curves x -> -y(-x), so that a search from the left serves for the right as well."""
        return Polylines(-self.x[:, ::-1], -self.y[:, ::-1], self.slopes[:, ::-1].copy())

    def first_reaching(self, level: Floats, low: Floats, high: Floats) -> Floats:
        """The least x in [low, high] with y(x) >= level, or infinity where there is none."""
        from ddbound.bounds.geometry import polyline_kernels

        return polyline_kernels.first_reaching(self.x, self.y, self.slopes, level, low, high)


def tabulate(lines: Sequence[Polyline], knots: Sequence[Floats] | None = None) -> Polylines:
    """Stack polylines. `knots` gives each a superset of its own knots."""
    grids = [line.x for line in lines] if knots is None else knots
    width = max(len(grid) for grid in grids)
    x = np.array([np.concatenate([grid, np.full(width - len(grid), grid[-1])]) for grid in grids], dtype=float)
    y = np.array([line(row) for line, row in zip(lines, x, strict=True)])
    slopes = [
        line.slopes[np.concatenate([[0], np.searchsorted(line.x, row, side="right")])]
        for line, row in zip(lines, x, strict=True)
    ]
    return Polylines(x, y, np.array(slopes))
