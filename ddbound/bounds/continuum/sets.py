"""The states of points that each follow some tensile curve in their band, with some modulus in its range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.bounds.continuum.laws import Curves, Layout, RadialLaws
from ddbound.bounds.continuum.tensile import TensileBand
from ddbound.bounds.continuum.terms import Edges, RadialTerms
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.moduli import Blocks
from ddbound.bounds.tolerances import LAST_DIGITS
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class VonMisesSets:
    """The share of a point's first row says where its modulus is in its range. The others say where its curve is."""

    layout: Layout
    bands: Sequence[TensileBand]

    @cached_property
    def modulus(self) -> Floats:
        bulk, shear = self._each([(1 / (9 * b.compliance(b.modulus)), b.shear_modulus) for b in self.bands])
        return self.layout.rows(bulk, shear)

    @cached_property
    def rounding(self) -> Floats:
        return LAST_DIGITS * self._stress_sizes

    @property
    def domain(self) -> Box:
        everywhere = np.full(len(self.modulus), np.inf)
        return Box(-everywhere, everywhere)

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.bands)

    @property
    def reference(self) -> RadialLaws:
        return self.following([band.reference for band in self.bands], [band.modulus for band in self.bands])

    def typical_moduli(self, strain: Floats) -> Blocks:
        """For the states around this one. The slack start of a law, or a dip, is not typical of them."""
        return self.following([band.concave for band in self.bands], [b.modulus for b in self.bands]).tangent(strain)

    def following(self, curves: Sequence[Polyline], moduli: Sequence[float]) -> RadialLaws:
        """With one curve and one modulus for each material."""
        compliances = self._each([band.compliance(own) for band, own in zip(self.bands, moduli, strict=True)])
        table = Curves.of([(curve, curve) for curve in curves])
        return RadialLaws(self.layout, table, 0 * compliances, compliances, (self._stress_sizes, self.modulus))

    def laws_at(self, shares: Floats) -> RadialLaws:
        (soft, stiff), own = self._compliances, self.layout.by_point(shares)
        compliances = soft + own[:, 0] * (stiff - soft)
        return RadialLaws(self.layout, self._curves, own[:, 1].copy(), compliances, (self._stress_sizes, self.modulus))

    def tangent(self, shares: Floats, strain: Floats) -> Blocks:
        return self.laws_at(shares).tangent(strain)

    def membership(self, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
        layout, (soft, stiff) = self.layout, self._compliances
        dilatation, mean = strain[:: layout.width], stress[:: layout.width]
        compliances, along = self._compliances_in(strain, stress), layout.directions(strain)
        t, r = layout.products(stress, along), layout.lengths(strain)
        # Without a dilatation, nothing tells the modulus.
        in_tests = r + t * np.where(dilatation == 0, [soft, stiff], compliances)
        outside, sizes = layout.lengths(stress - along * layout.rows(t, t)) + np.maximum(-t, 0), np.empty(len(t))
        for band, own in self._by_material():
            lowest, highest = band.lower(in_tests[:, own]).min(axis=0), band.upper(in_tests[:, own]).max(axis=0)
            # Every curve starts from rest, even where the band has no room for that.
            lowest = np.minimum(lowest, in_tests[:, own].min(axis=0) / soft[own])
            outside[own] += np.maximum(np.maximum(lowest - t[own], t[own] - np.maximum(highest, 0)), 0)
            outside[own] += band.modulus * np.maximum(in_tests[:, own].min(axis=0) - band.end, 0)
            sizes[own] = abs(highest) + abs(mean[own])
        return layout.rows(abs(mean - dilatation / (9 * compliances)), outside), np.repeat(sizes, layout.width)

    def tensile_strains(self, strain: Floats, stress: Floats) -> Floats:
        """How far along its tensile curve each point is."""
        return self.layout.lengths(strain) + self._compliances_in(strain, stress) * self.layout.lengths(stress)

    def widths(self, strain: Floats) -> Floats:
        (soft, stiff), middle = self._compliances, self.laws_at(np.full(len(strain), 0.5))
        return self.layout.rows(
            abs(strain[:: self.layout.width]) * (1 / stiff - 1 / soft) / 9, middle.follow(strain)[2]
        )

    def shares(self, strain: Floats, stress: Floats) -> Floats:
        (soft, stiff), t, in_tests = (
            self._compliances,
            self.layout.lengths(stress),
            self.tensile_strains(strain, stress),
        )
        lowest, highest = np.empty((2, len(t)))
        for band, own in self._by_material():
            lowest[own], highest[own] = (curve(in_tests[own]) for curve in band.extreme_curves)
        return self.layout.rows(_share(self._compliances_in(strain, stress), soft, stiff), _share(t, lowest, highest))

    def gains(self, sensitivity: Floats, shares: Floats, strain: Floats) -> Floats:
        layout, laws, (soft, stiff) = self.layout, self.laws_at(shares), self._compliances
        (secants, slopes, widths), compliances = laws.follow(strain), laws.compliances
        along, t = layout.products(sensitivity, layout.directions(strain)), secants * layout.lengths(strain)
        by_compliance = along * slopes * t - (sensitivity * strain)[:: layout.width] / (9 * compliances**2)
        by_curve = along * widths * (1 + compliances * slopes)
        return layout.rows(by_compliance * (stiff - soft), by_curve / (layout.width - 1))

    def terms(self, box: Box, centre: tuple[Floats, Floats], reserve: tuple[Floats, Floats]) -> RadialTerms:
        """The box is not used: a point of a fine mesh is too small for any proof to keep it in a useful one."""
        return RadialTerms(box, self.layout, self.edges, *centre, np.zeros((2, len(self.layout.materials))))

    @cached_property
    def _curves(self) -> Curves:
        return Curves.of([band.extreme_curves for band in self.bands])

    @cached_property
    def _compliances(self) -> Floats:
        return self._each([band.compliances for band in self.bands])

    @cached_property
    def _stress_sizes(self) -> Floats:
        return np.repeat(self._each([abs(band.upper.y).max() for band in self.bands]), self.layout.width)

    def _compliances_in(self, strain: Floats, stress: Floats) -> Floats:
        (soft, stiff), mean = self._compliances, stress[:: self.layout.width]
        ratios = np.divide(strain[:: self.layout.width], 9 * mean, out=(soft + stiff) / 2, where=mean != 0)
        return np.clip(ratios, stiff, soft)

    def _each(self, of_materials: Sequence[float] | Sequence[tuple[float, float]]) -> Floats:
        return np.ascontiguousarray(np.array(of_materials, dtype=float)[self.layout.materials].T)

    def _by_material(self) -> Iterator[tuple[TensileBand, Bools]]:
        return ((band, self.layout.materials == kind) for kind, band in enumerate(self.bands))


def _share(value: Floats, start: Floats, end: Floats) -> Floats:
    return np.clip(np.divide(value - start, end - start, out=np.full(len(value), 0.5), where=end != start), 0, 1)
