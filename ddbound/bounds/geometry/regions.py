"""The set C(τ) of every material point, as the region between two curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Bools, Floats, Ints
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines, tabulate
from ddbound.bounds.tolerances import LAST_DIGITS, STRAIGHT
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class Region:
    """What the bounds need to know of a band."""

    lower: Polyline
    upper: Polyline
    law: Polyline
    domain: tuple[float, float]
    modulus: float  # a typical steep slope, positive, against which others count as flat or as equal


class EdgeParts(NamedTuple):
    """The straight parts of the bands' edges within a box, laid out as edge_kernels describes."""

    box: Box
    first: Ints
    parts: Floats

    def greatest(self, fields: Floats, mu: float) -> Floats:
        from ddbound.bounds.geometry import edge_kernels

        return edge_kernels.greatest_terms(self.first, self.parts, fields, mu)


@dataclass(frozen=True, eq=False)
class Regions:
    """lower(ε) <= σ <= upper(ε) for ε in `domain`. Both edges have the same knots.

    These are the `PointSets` of points that have one strain each.
    """

    lower: Polylines
    upper: Polylines
    domain: Box
    modulus: Floats

    def __getitem__(self, rows: Ints) -> Regions:
        return Regions(self.lower[rows], self.upper[rows], self.domain.take(rows), self.modulus[rows])

    @cached_property
    def rounding(self) -> Floats:
        """The error in a stress on an edge, however small that stress is: edges are evaluated from their knots."""
        return LAST_DIGITS * np.maximum(self.lower.sizes[0], self.upper.sizes[0])

    @cached_property
    def reflex(self) -> Bools:
        """The knots at which the region is not convex. Cutting it there leaves convex pieces."""
        least = STRAIGHT * self.modulus[:, None]
        return (np.diff(self.lower.slopes) < -least) | (np.diff(self.upper.slopes) > least)

    def reflex_within(self, box: Box) -> Bools:
        return self.reflex & (box.low[:, None] < self.lower.x) & (self.lower.x < box.high[:, None])

    def within(self, box: Box) -> Regions:
        """Regions that are the same within the box, with no more knots than that takes."""
        knots = self.lower.x
        first = (knots < box.low[:, None]).sum(axis=1)
        width = int(((knots <= box.high[:, None]).sum(axis=1) - first).max(initial=1))
        first = np.minimum(first, knots.shape[1] - width)
        return replace(self, lower=self.lower.window(first, width), upper=self.upper.window(first, width))

    def corners(self, box: Box) -> tuple[Floats, Floats, Floats]:
        """The strains of all corners within a finite box, in order and with repeats, and both edges there."""
        low, high = box.low[:, None], box.high[:, None]
        strain = np.hstack([low, np.clip(self.lower.x, low, high), high])
        return strain, self.lower(strain), self.upper(strain)

    def strip_slopes(self, box: Box) -> Floats:
        """The slope of each region that is one straight strip throughout the box, and NaN for the others."""
        from ddbound.bounds.geometry import polyline_kernels

        slopes = self.lower.slopes, self.upper.slopes
        return polyline_kernels.common_slopes(self.lower.x, *slopes, *box, STRAIGHT * self.modulus)

    def cross(self, on_strain: Floats, on_stress: Floats, low: Floats, high: Floats, box: Box) -> Box:
        """The strains in `box` at which the region meets low <= on_strain ε + on_stress σ <= high, on_stress >= 0."""
        first = self.upper.combine(on_strain, on_stress).first_reaching(low, box.low, box.high)
        last = -self.lower.combine(on_strain, on_stress).turned().first_reaching(-high, -box.high, -box.low)
        return Box(first, last)

    def membership(self, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
        low, high = self.lower(strain), self.upper(strain)
        return np.maximum(np.maximum(low - stress, stress - high), 0), np.maximum(abs(low), abs(high))

    def widths(self, strain: Floats) -> Floats:
        return self.upper(strain) - self.lower(strain)

    def laws_at(self, shares: Floats) -> Polylines:
        return self.lower.blend(self.upper, shares)

    def tangent(self, shares: Floats, strain: Floats) -> Floats:
        return (1 - shares) * self.lower.slope(strain) + shares * self.upper.slope(strain)

    def gains(self, sensitivity: Floats, shares: Floats, strain: Floats) -> Floats:
        return sensitivity * self.widths(strain)

    def terms(self, box: Box, centre: tuple[Floats, Floats], reserve: tuple[Floats, Floats]) -> EdgeParts:
        from ddbound.bounds.geometry import edge_kernels

        bands = self.lower.x, (self.lower.y, self.upper.y), (self.lower.slopes, self.upper.slopes)
        return EdgeParts(box, *edge_kernels.cut_edges(*bands, (box.low, box.high), centre, reserve))

    def shares(self, strain: Floats, stress: Floats) -> Floats:
        """Where each stress lies across its region, from 0 on the lower edge to 1 on the upper."""
        low = self.lower(strain)
        width = self.upper(strain) - low
        return np.clip(np.divide(stress - low, width, out=np.full(len(low), 0.5), where=width > 0), 0, 1)


def stack(regions: Sequence[Region], kinds: Ints) -> Regions:
    """Give point e the region of regions[kinds[e]]."""
    knots = [np.union1d(region.lower.x, region.upper.x) for region in regions]
    return Regions(
        tabulate([region.lower for region in regions], knots),
        tabulate([region.upper for region in regions], knots),
        Box(*np.array([region.domain for region in regions], dtype=float).T),
        np.array([region.modulus for region in regions]),
    )[kinds]


def monotone_hull(region: Region) -> Region | None:
    """A band for all strains whose edges never fall, and which holds this one. None if a ray falls for ever."""
    low, high = region.domain
    upper = _running_maximum(region.upper, low, high)
    lower = _running_maximum(region.lower.turned(), -high, -low)
    if upper is None or lower is None:
        return None
    lower = lower.turned()
    # Beyond the domain any rays will do, so long as the edges neither fall nor cross. Flat ones would leave no box.
    left, right = (min(slopes) or region.modulus for slopes in ((lower.left, upper.left), (lower.right, upper.right)))
    if np.isfinite(low):
        lower, upper = (Polyline(edge.x, edge.y, left, edge.right) for edge in (lower, upper))
    if np.isfinite(high):
        lower, upper = (Polyline(edge.x, edge.y, edge.left, right) for edge in (lower, upper))
    return replace(region, lower=lower, upper=upper, domain=(-np.inf, np.inf))


def _running_maximum(line: Polyline, low: float, high: float) -> Polyline | None:
    """x -> the greatest value of `line` on [low, x], with knots at the finite ends of [low, high]."""
    if (line.left < 0 and np.isinf(low)) or (line.right < 0 and np.isinf(high)):
        return None
    x = np.unique(np.clip(np.concatenate([line.x, [end for end in (low, high) if np.isfinite(end)]]), low, high))
    y = line(x)
    left = line.slopes[np.searchsorted(line.x, x[0], side="right")] if np.isfinite(low) else line.left
    right = line.slopes[np.searchsorted(line.x, x[-1])] if np.isfinite(high) else line.right
    top = np.maximum.accumulate(y)
    regained = [
        x[i] + (top[i] - y[i]) / slope
        for i, slope in enumerate([*np.diff(y) / np.diff(x), right])
        if y[i] < top[i] and slope > 0 and (y[i + 1] > top[i] if i + 1 < len(x) else np.isinf(high))
    ]
    x = np.union1d(x, regained)
    return Polyline(x, np.maximum.accumulate(line(x)), max(float(left), 0.0), max(float(right), 0.0))
