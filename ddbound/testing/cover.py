"""A proof that an encoding holds all of a polygon, when it uses several values of its integers to do so.

Each value gives a convex part of the plane. The part that holds the middle of the polygon is taken away, and what is
left falls into convex polygons again.
"""

from __future__ import annotations

import numpy as np

from ddbound.arrays import Floats
from ddbound.formulations.block import Block
from ddbound.formulations.pieces import half_planes
from ddbound.formulations.probes import CLEARLY_OUT, HELD, Prober, samples_of
from ddbound.solvers.program import Program

MOST_PARTS = 64  # of one polygon, after which the question is left open


def covered(prober: Prober, block: Block, corners: Floats) -> tuple[bool | None, Floats | None]:
    """Whether the encoding holds the polygon, and if not, a point that it leaves out. None means unknown."""
    if prober.holds(block, corners):
        return True, None
    if (missing := prober.left_out(block, samples_of(corners) if _thin(corners) else corners)) is not None:
        return False, missing
    if _thin(corners):
        return None, None
    remaining = [corners]
    for _ in range(MOST_PARTS):
        polygon = remaining.pop()
        middle = polygon.mean(axis=0)
        held, convex = prober.holding(block, middle[None])
        if held is False:
            return False, middle
        if convex is None or (outline := _outline(prober, convex)) is None:
            break
        for side in half_planes(outline):
            beyond, polygon = _clipped(polygon, -side), _clipped(polygon, side)
            remaining += [] if _thin(beyond) else [beyond]
        if not remaining:
            return True, None
    return None, None


def _outline(prober: Prober, convex: Program) -> Floats | None:
    """The corners of a convex part, anticlockwise. Each side is pushed out until nothing lies beyond it."""
    ends = (prober.furthest(convex, np.array([sign, 0.0])) for sign in (-1, 1))
    corners = [end for end in ends if end is not None]
    if len(corners) < 2 or corners[1][0] - corners[0][0] <= HELD:
        return None
    done = 0
    while done < len(corners):
        run, rise = corners[(done + 1) % len(corners)] - corners[done]
        normal = np.array([rise, -run]) / np.hypot(run, rise)
        if (point := prober.furthest(convex, normal)) is None:
            return None
        if normal @ (point - corners[done]) > HELD:
            corners.insert(done + 1, point)
        else:
            done += 1
    return np.array(corners)


def _clipped(polygon: Floats, side: Floats) -> Floats:
    """The part in which (a, b) · point <= c."""
    excess, kept = polygon @ side[:2] - side[2], []
    for i in range(len(polygon)):
        if excess[i - 1] * excess[i] < 0:
            kept.append(polygon[i] + (polygon[i - 1] - polygon[i]) * excess[i] / (excess[i] - excess[i - 1]))
        if excess[i] <= 0:
            kept.append(polygon[i])
    return np.reshape(kept, (-1, 2))


def _thin(polygon: Floats) -> bool:
    """Whether it is too narrow for the solvers to tell that it is missing."""
    if len(polygon) < 3:
        return True
    return bool(np.ptp(polygon @ half_planes(polygon)[:, :2].T, axis=0).min() <= CLEARLY_OUT)
