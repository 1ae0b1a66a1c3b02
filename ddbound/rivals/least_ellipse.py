"""The ellipse of least area around a set of points."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.rivals.cone_solver import maximise
from ddbound.rivals.data_cloud import corners

THINNEST = 1e-9  # half-thickness given to points on one line, which have no ellipse; the points have a spread of 1


@dataclass(frozen=True, eq=False)
class Ellipse:
    """The points centre + axes @ w with ‖w‖ ≤ 1."""

    centre: Floats
    axes: Floats


def enclosing_ellipse(points: Floats) -> Ellipse:
    """It holds every point whatever the accuracy of the solver, because its size is set last, by the farthest one."""
    mean = points.mean(axis=0)
    directions = np.linalg.svd(points - mean, full_matrices=False)[2]
    turned = (points - mean) @ directions.T
    turned = np.concatenate([turned + np.array([0, side * THINNEST]) for side in (1, -1)])
    spread = turned.std(axis=0)
    round_cloud = turned / spread  # the least ellipse follows affine maps, and a round cloud is well conditioned
    centre, axes = _least_ellipse(corners(round_cloud))
    axes *= np.linalg.norm(np.linalg.solve(axes, (round_cloud - centre).T), axis=0).max()
    back = directions.T * spread
    return Ellipse(mean + back @ centre, back @ axes)


def _least_ellipse(points: Floats) -> tuple[Floats, Floats]:
    """Centre and axes of {x: ‖A x + b‖ ≤ 1} with the largest det A.

    The unknowns are A₁₁, A₁₂, A₂₂, b₁, b₂ and t. det A ≥ t² is the cone ‖(2 t, 2 A₁₂, A₁₁ − A₂₂)‖ ≤ A₁₁ + A₂₂.
    """
    determinant = [[1, 0, 1, 0, 0, 0], [0, 0, 0, 0, 0, 2], [0, 2, 0, 0, 0, 0], [1, 0, -1, 0, 0, 0]]
    inside = [row for x, y in points for row in ([0] * 6, [x, y, 0, 1, 0, 0], [0, x, y, 0, 1, 0])]
    right = np.array([0.0] * 4 + [1, 0, 0] * len(points))
    found = maximise(np.eye(6)[5], -np.vstack([determinant, inside]), right, [4] + [3] * len(points)).unknowns
    axes: Floats = np.linalg.inv([found[0:2], found[1:3]]).astype(float)
    return -axes @ found[3:5], axes
