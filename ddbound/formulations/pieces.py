"""A band over a finite range of strain, cut into the convex pieces that an encoding is given."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.polyline import Polyline

# These are shares of the unit of strain or of stress, in which the pieces fit within ±1.
SAME_PLACE = 1e-10  # corners this close are one corner: a tenth of what the solvers can tell apart
NO_BEND = 1e-10  # a change of slope that moves no point further than that
NARROWEST = 1e-4  # a range is widened until its end pieces are this long, since slivers have inexact sides


class Edges(Protocol):
    """A band, or the region that the bounds make of it."""

    @property
    def lower(self) -> Polyline: ...
    @property
    def upper(self) -> Polyline: ...
    @property
    def domain(self) -> tuple[float, float]: ...


def cut_into_pieces(band: Edges, low: Floats, high: Floats) -> tuple[list[list[Floats]], tuple[float, float]]:
    """The pieces over each range of strain, and the units of strain and stress that all of them are in."""
    knots = np.union1d(band.lower.x, band.upper.x)
    # An unloaded structure has ranges of no size, while the edges still have the rounding errors of their knots.
    size = max(abs(low).max(), abs(high).max(), NARROWEST * abs(knots).max()) or 1.0
    ranges = [_without_slivers(knots, *ends, NARROWEST * size) for ends in zip(low, high, strict=True)]
    starts, ends = np.clip(ranges, *band.domain).T
    strains = np.concatenate([starts, ends, knots[(starts.min() < knots) & (knots < ends.max())]])
    stress = max(abs(band.lower(strains)).max(), abs(band.upper(strains)).max())
    rounding_size = NARROWEST * max(abs(band.lower.y).max(), abs(band.upper.y).max())
    units = float(abs(strains).max()), float(max(stress, rounding_size)) or 1.0
    return [_pieces(band, knots, start, end, units) for start, end in zip(starts, ends, strict=True)], units


def half_planes(piece: ArrayLike) -> Floats:
    """The sides of a piece as inequalities.

    Parameters
    ----------
    piece : array_like
        The corners of a convex polygon, k × 2, in order around it. Two corners give a piece of no width.

    Returns
    -------
    ndarray
        One row (a, b, c) for each side. The piece is where a × strain + b × stress <= c for all rows, and (a, b)
        has unit length.

    Examples
    --------
    >>> half_planes([[0, 0], [4, 0], [0, 3]]).round(6).tolist()
    [[0.0, -1.0, 0.0], [0.6, 0.8, 2.4], [-1.0, 0.0, 0.0]]
    """
    corners = np.asarray(piece, dtype=float)
    sides = np.roll(corners, -1, axis=0) - corners
    twice_area = (sides[:, ::-1] * [1, -1] * (corners - corners[0])).sum()  # negative if the corners run clockwise
    sides = sides[sides.any(axis=1)]
    normals = np.column_stack([sides[:, 1], -sides[:, 0]])
    if len(sides) < 3:
        normals = np.vstack([normals, sides]) if len(sides) else np.vstack([np.eye(2), -np.eye(2)])
    elif twice_area < 0:
        normals = -normals
    normals /= np.hypot(*normals.T)[:, None]
    return np.column_stack([normals, (corners @ normals.T).max(axis=0)]) + 0.0


def distance_outside(pieces: Sequence[Floats], point: Floats) -> float:
    """How far the point is beyond some side of every piece. It is not positive for a point in the band."""
    return min(float((half_planes(piece) @ [*point, -1]).max()) for piece in pieces)


def _without_slivers(knots: Floats, low: float, high: float, least: float) -> tuple[float, float]:
    inner = knots[(low < knots) & (knots < high)]
    if len(inner):
        return min(low, inner[0] - least), max(high, inner[-1] + least)
    if high - low >= least:
        return low, high
    return _without_slivers(knots, low - least, high + least, least)


def _pieces(band: Edges, knots: Floats, low: float, high: float, units: tuple[float, float]) -> list[Floats]:
    """Cut wherever the band is not convex. Corners run anticlockwise from the lower left."""
    inner = knots[(low < knots) & (knots < high - SAME_PLACE * units[0])]
    x = np.concatenate([[low], inner[np.diff(inner, prepend=low) > SAME_PLACE * units[0]], [high]])
    middles = (x[:-1] + x[1:]) / 2
    bottom, top = (np.column_stack([x, edge(x)]) / units for edge in (band.lower, band.upper))
    # Each bend is positive where that edge bulges outwards.
    bottom_bend, top_bend = (
        sign * np.pad(np.diff(edge.slopes[np.searchsorted(edge.x, middles)]), 1) * units[0] / units[1]
        for sign, edge in ((1, band.lower), (-1, band.upper))
    )
    cuts = np.flatnonzero(np.minimum(bottom_bend, top_bend) < -NO_BEND).tolist()
    pieces = []
    for first, last in pairwise([0, *cuts, len(x) - 1]):
        between = range(first + 1, last)
        open_ends = [end for end in (first, last) if top[end, 1] - bottom[end, 1] > SAME_PLACE]
        along_bottom = [first, *(i for i in between if bottom_bend[i] > NO_BEND), last]
        along_top = sorted([*open_ends, *(i for i in between if top_bend[i] > NO_BEND)], reverse=True)
        pieces.append(np.vstack([bottom[along_bottom], top[along_top]]))
    return pieces
