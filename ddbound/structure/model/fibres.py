"""Dividing a cross-section into fibres.

Every division has the exact area, centroid and second moments, and fibres on the outer faces. The section is cut
into strips of equal depth with two fibres each. Past yield the stress has a kink that may lie anywhere, and for that
even spacing does better than one Gauss rule across the whole depth.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure.model.section import Section

# The directions (across, up) in which outer fibres lie.
SIDES = {"top": (0, 1), "bottom": (0, -1), "left": (-1, 0), "right": (1, 0)}
SIDES |= {"top_left": (-1, 1), "top_right": (1, 1), "bottom_left": (-1, -1), "bottom_right": (1, -1)}
SAME_PLACE = 1e-9  # of the section's size
BOTH, LOW, HIGH, NEITHER = (True, True), (True, False), (False, True), (False, False)

Faces = tuple[bool, bool]  # whether the low and the high end of an interval need a fibre


@dataclass(frozen=True, eq=False)
class Fibres:
    """Places from the centroid, and areas. `parts` holds the index in `Section.parts` of each fibre's part."""

    across: Floats
    up: Floats
    areas: Floats
    parts: tuple[int, ...]

    @property
    def second_moments(self) -> Floats:
        """The 2 × 2 matrix of Σ area · p pᵀ, with p = (up, across)."""
        places = np.array([self.up, self.across])
        return (places * self.areas) @ places.T

    def outermost(self, side: str, among: list[int] | None = None) -> int:
        """The fibre furthest towards one of SIDES; of several, the one nearest the middle of that side."""
        chosen = np.arange(len(self.areas)) if among is None else np.array(among)
        places = np.array([values[chosen] / (np.ptp(values[chosen]) or 1) for values in (self.across, self.up)])
        reach = np.array(SIDES[side]) @ places
        furthest = np.flatnonzero(reach >= reach.max() - SAME_PLACE)
        offsets = places[:, furthest] - places[:, furthest].mean(axis=1, keepdims=True)
        return int(chosen[furthest[np.round(np.hypot(*offsets) / SAME_PLACE).argmin()]])


class _Plate(NamedTuple):
    h: float
    b: float
    up: float
    across: float
    up_faces: Faces
    across_faces: Faces
    part: int = 0


_Fibre = tuple[float, float, float, int]  # across, up, area, part


def divide(section: Section, layers: int, dimension: int) -> Fibres:
    """About `layers` fibres across the depth, and in 3D as many across the width. In 2D a fibre has the full width.

    >>> fibres = divide(Section("rectangle", h=12, b=1), layers=4, dimension=2)
    >>> fibres.up.round(9).tolist(), fibres.areas.round(9).tolist()
    ([-6.0, -2.0, 2.0, 6.0], [1.5, 4.5, 4.5, 1.5])
    """
    strips = math.ceil(layers / 2)
    if section.d is not None:
        outer = section.d / 2
        inner = 0.0 if section.t is None else outer - section.t
        found = list((_round_layers if dimension == 2 else _round_rings)(inner, outer, strips))
    else:
        found = list(_plate_fibres(_plates(section, dimension), strips, dimension))
        first = len(section.rectangles)
        found += [(one["across"], one["up"], one["area"], part) for part, one in enumerate(section.fibres, first)]
    across, up, areas, parts = (np.array(column) for column in zip(*found, strict=True))
    if section.shape is None:
        across, up = across - np.average(across, weights=areas), up - np.average(up, weights=areas)
    return Fibres(across if dimension == 3 else 0 * across, up, areas, tuple(parts.tolist()))


def _plates(section: Section, dimension: int) -> list[_Plate]:
    match section.shape, list(section.dimensions.values()):
        case "rectangle", [h, b]:
            return [_Plate(h, b, 0, 0, BOTH, BOTH)]
        case "i", [h, b, tf, tw]:
            return _with_flanges(h, b, tf, [_Plate(h - 2 * tf, tw, 0, 0, NEITHER, NEITHER)])
        case "box", [h, b, t] if dimension == 2:
            return _with_flanges(h, b, t, [_Plate(h - 2 * t, 2 * t, 0, 0, NEITHER, NEITHER)])
        case "box", [h, b, t]:
            webs = [_Plate(h - 2 * t, t, 0, side * (b - t) / 2, NEITHER, face) for side, face in ((-1, LOW), (1, HIGH))]
            return _with_flanges(h, b, t, webs)
    return [
        _Plate(one["h"], one["b"], one["up"], one["across"], BOTH, BOTH, part)
        for part, one in enumerate(section.rectangles)
    ]


def _with_flanges(h: float, b: float, thickness: float, webs: list[_Plate]) -> list[_Plate]:
    level = (h - thickness) / 2
    return [_Plate(thickness, b, -level, 0, LOW, BOTH), *webs, _Plate(thickness, b, level, 0, HIGH, BOTH)]


def _plate_fibres(plates: list[_Plate], strips: int, dimension: int) -> Iterator[_Fibre]:
    if not plates:
        return
    depth = max(p.up + p.h / 2 for p in plates) - min(p.up - p.h / 2 for p in plates)
    width = max(p.across + p.b / 2 for p in plates) - min(p.across - p.b / 2 for p in plates)
    for plate in plates:
        upwards = _line_rule(strips * plate.h / depth, plate.up_faces)
        sideways = _line_rule(strips * plate.b / width, plate.across_faces) if dimension == 3 else [(0.0, 1.0)]
        for up, depth_share in upwards:
            for across, width_share in sideways:
                area = depth_share * width_share * plate.h * plate.b
                yield plate.across + across * plate.b, plate.up + up * plate.h, area, plate.part


def _line_rule(strips: float, faces: Faces) -> list[tuple[float, float]]:
    """Places from -1/2 to 1/2, each with its share of the length."""
    count = max(1, round(strips))
    if count == 1 and faces == BOTH:
        return [(-0.5, 1 / 6), (0.0, 2 / 3), (0.5, 1 / 6)]
    edges = np.linspace(-0.5, 0.5, count + 1)
    return _strip_rule(edges, np.diff([edges, edges**2 / 2, edges**3 / 3]), faces)


def _strip_rule(edges: Floats, moments: Floats, faces: Faces) -> list[tuple[float, float]]:
    """Two places and areas for each strip that have its area and its first and second moment, the rows of `moments`."""
    rule, last = [], len(edges) - 2
    for strip, (area, first, second) in enumerate(moments.T):
        mean = first / area
        variance = second / area - mean**2
        face = edges[0] if faces[0] and strip == 0 else edges[-1] if faces[1] and strip == last else None
        offset = math.sqrt(variance) if face is None else face - mean
        share = variance / (variance + offset**2)
        rule += sorted([(mean + offset, share * area), (mean - variance / offset, (1 - share) * area)])
    return rule


def _round_layers(inner: float, outer: float, strips: int) -> Iterator[_Fibre]:
    edges = np.linspace(-outer, outer, max(strips, 2) + 1)
    moments = _disc_moments(outer, edges) - (_disc_moments(inner, edges) if inner else 0)
    for up, area in _strip_rule(edges, moments, BOTH):
        yield 0.0, up, area, 0


def _disc_moments(radius: float, edges: Floats) -> Floats:
    """The area and the first and second moment of each strip of a disc."""
    angle = np.arcsin(np.clip(edges / radius, -1, 1))
    area = radius**2 * (angle + np.sin(2 * angle) / 2)
    first = -2 / 3 * radius**3 * np.cos(angle) ** 3
    second = radius**4 / 4 * (angle - np.sin(4 * angle) / 4)
    return np.diff([area, first, second])


def _round_rings(inner: float, outer: float, strips: int) -> Iterator[_Fibre]:
    edges = np.linspace(inner, outer, max(1, round(strips * (outer - inner) / (2 * outer))) + 1)
    moments = 2 * np.pi * np.diff([edges**2 / 2, edges**3 / 3, edges**4 / 4])
    spokes = 8 * math.ceil(strips / 2)  # one towards each of SIDES
    for radius, area in _strip_rule(edges, moments, HIGH):
        for angle in 2 * np.pi * np.arange(spokes) / spokes:
            yield radius * math.cos(angle), radius * math.sin(angle), area / spokes, 0
