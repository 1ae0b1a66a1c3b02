"""One tensile curve and one modulus for each point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.mechanics.moduli import Blocks
from ddbound.bounds.tolerances import FEASIBLE, FLAT, ROUNDING
from ddbound.polyline import Polyline

COLLAPSED = 1e-5  # of the modulus: a secant this low means that Newton's method is running along a mechanism


class Layout(NamedTuple):
    """Each point has `width` rows and a material. `first_points` is as in `Blocks`."""

    width: int
    materials: Ints
    first_points: Ints

    def by_point(self, rows: Floats) -> Floats:
        return rows.reshape(-1, self.width)

    def rows(self, of_dilatation: Floats, of_deviator: Floats) -> Floats:
        rows = np.empty((len(self.materials), self.width))
        rows[:, 0], rows[:, 1:] = of_dilatation, of_deviator[:, None]
        return rows.ravel()

    def products(self, one: Floats, other: Floats) -> Floats:
        """Of the deviators."""
        return np.einsum("pi,pi->p", self.by_point(one)[:, 1:], self.by_point(other)[:, 1:])

    def lengths(self, rows: Floats) -> Floats:
        """Of the deviators: the von Mises stresses, or the equivalent strains."""
        return np.sqrt(self.products(rows, rows))

    def directions(self, rows: Floats) -> Floats:
        """The deviators with a length of 1, or zero."""
        lengths = self.lengths(rows)
        return rows * self.rows(0 * lengths, 1 / np.where(lengths > 0, lengths, np.inf))


class Curves(NamedTuple):
    """Two tensile curves for each material, as `law_kernels` takes them."""

    first: Ints
    knots: Floats

    @staticmethod
    def of(pairs: Sequence[tuple[Polyline, Polyline]]) -> Curves:
        tables = []
        for lower, upper in pairs:
            x = np.union1d(lower.x, upper.x)
            x = x[1:][np.diff(x) > FEASIBLE * x[1:] + ROUNDING * np.median(x)]  # nearer knots would give no slope
            x = np.append(x, 2 * x[-1] if len(x) else 1.0)
            tables.append(np.vstack([np.zeros(3), np.column_stack([x, lower(x), upper(x)])]))
        return Curves(np.append(0, np.cumsum([len(table) for table in tables])), np.vstack(tables))


@dataclass(frozen=True, eq=False)
class RadialLaws:
    """The mean stress is the dilatation over 9 κ, and the deviators of stress and strain are parallel."""

    layout: Layout
    curves: Curves
    shares: Floats
    compliances: Floats
    sizes: tuple[Floats, Floats]

    def __call__(self, strain: Floats, /) -> Floats:
        return strain * self.layout.rows(1 / (9 * self.compliances), self.follow(strain)[0])

    def tangent(self, strain: Floats, /) -> Blocks:
        """A plateau or a dip is taken to rise a little, since the factorisation needs a positive definite matrix."""
        from ddbound.bounds.continuum.law_kernels import radial_axes

        layout, (secants, slopes, _) = self.layout, self.follow(strain)
        if (secants < COLLAPSED * self.sizes[1][1 :: layout.width]).any():
            raise Singular
        values = layout.rows(1 / (9 * self.compliances), secants)
        values[1 :: layout.width] = np.maximum(slopes, FLAT * secants)
        return Blocks(values, radial_axes(layout.by_point(strain)), layout.first_points)

    def is_linear(self, start: Floats, end: Floats) -> bool:
        return False

    def follow(self, strain: Floats) -> Floats:
        """For each point: the secant and the slope of t over r, and the distance between the two curves."""
        from ddbound.bounds.continuum.law_kernels import follow

        layout = self.layout
        return follow(tuple(self.curves), layout.materials, self.shares, self.compliances, layout.by_point(strain))
