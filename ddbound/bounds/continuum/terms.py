"""Each point's greatest term of the certificate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.continuum.laws import Layout
from ddbound.bounds.continuum.tensile import TensileBand
from ddbound.bounds.geometry.box import Box
from ddbound.polyline import Polyline


class Edges(NamedTuple):
    """The straight parts of both edges in the plane of (r, t), as `term_kernels` describes them.

    Material m has those from first[2m] to first[2m + 1] for the least modulus, and then those for the greatest.
    """

    first: Ints
    parts: Floats
    compliances: Floats

    @staticmethod
    def of(bands: Sequence[TensileBand], starts: Sequence[float] | None = None) -> Edges:
        """With `starts`, only from these strains of the tensile test on. They must lie before the bands' ends."""
        tables = [
            np.vstack(
                [*(_parts(edge, compliance, start, band.end) for edge in band.edges(compliance)), _rigid(band, start)]
            )
            for band, start in zip(bands, starts or [0.0] * len(bands), strict=True)
            for compliance in band.compliances
        ]
        compliances = np.ravel([band.compliances for band in bands])
        return Edges(np.append(0, np.cumsum([len(table) for table in tables])), np.vstack(tables), compliances)

    def rising(self, slopes: Floats) -> Edges:
        """With the slope of its material added to each part that is flatter."""
        r, t, dr, dt, lengths = self.parts.T
        least = np.repeat(np.repeat(slopes, 2), np.diff(self.first)) * dr
        added = np.where(dt < least, least, 0.0)
        before = np.cumsum(added) - added
        before -= np.maximum.accumulate(np.where((r == 0) & (t == 0), before, 0.0))  # each edge starts from rest
        return self._replace(parts=np.column_stack([r, t + before, dr, dt + added, lengths]))


def _rigid(band: TensileBand, start: float) -> Floats:
    """The states with r = 0, if there are any. A modulus inside its range can have some that neither end has."""
    stress = band.rigid_stress(start)
    return np.array([[0.0, 0.0, 0.0, stress, 1.0]])[: int(stress > 0)]


def _parts(edge: Polyline, compliance: float, start: float, end: float) -> Floats:
    x = np.append(start, edge.x[(start < edge.x) & (edge.x < end)])
    x = np.append(x, end if end < np.inf else 2 * x[-1] or 1.0)
    t = edge(x)
    rises, lengths = np.diff(t), np.ones(len(x) - 1)
    if end == np.inf:
        rises[-1], lengths[-1] = edge.right * (x[-1] - x[-2]), np.inf
    return np.column_stack([(x - compliance * t)[:-1], t[:-1], np.diff(x) - compliance * rises, rises, lengths])


class Softened(NamedTuple):
    """By point: the softened term and the true one. Then the mean Δε, Δσ and Δε·Δσ of the states that share in it."""

    values: Floats
    greatest: Floats
    strains: Floats
    stresses: Floats
    work: Floats


@dataclass(frozen=True, eq=False)
class RadialTerms:
    """Seen from the centre (`strain`, `stress`). Each point's term also has weights[0] Δr + weights[1] Δt."""

    box: Box
    layout: Layout
    edges: Edges
    strain: Floats
    stress: Floats
    weights: Floats

    def greatest(self, fields: Floats, mu: float) -> Floats:
        from ddbound.bounds.continuum import term_kernels

        if not mu > 0:
            return np.full(fields.shape[1], np.inf)
        given = tuple(self.layout.by_point(rows) for rows in (self.strain, self.stress, *fields[:4]))
        terms = term_kernels.greatest(tuple(self.edges), self.layout.materials, given, self.weights, mu)
        return np.repeat(terms / self.layout.width, self.layout.width)

    def softened(self, a: Floats, b: Floats, mu: float, temperatures: Floats) -> Softened:
        """A smooth stand-in for the greatest terms. It only guides the choice of multipliers."""
        from ddbound.bounds.continuum import term_kernels

        given = tuple(self.layout.by_point(rows) for rows in (self.strain, self.stress, a, b))
        (values, greatest, work), strains, stresses = term_kernels.softened(
            tuple(self.edges), self.layout.materials, given, self.weights, mu, temperatures
        )
        return Softened(values, greatest, strains.ravel(), stresses.ravel(), work)
