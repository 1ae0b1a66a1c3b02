"""The data of one material as points in the plane of strain and stress."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from ddbound.arrays import Floats, Ints
from ddbound.material import Band


@dataclass(frozen=True, eq=False)
class Cloud:
    """`points` are the data divided by `scale`, their standard deviations, so that distance is free of units.

    That distance is Kirchdoerfer and Ortiz's, C Δε² + Δσ² / C, up to a factor, with C = scale[1] / scale[0].
    """

    points: Floats
    scale: Floats

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    def nearest(self, state: Floats, count: int) -> Ints:
        """The rows of the `count` points nearest to a scaled state, or to each of several."""
        return self._tree.query(state, k=np.arange(1, min(count, len(self.points)) + 1))[1]


def make_cloud(strain: Floats, stress: Floats) -> Cloud:
    data = np.column_stack([strain, stress])
    spread = data.std(axis=0)
    scale = np.where(spread > 0, spread, 1.0)
    return Cloud(data / scale, scale)


def cloud_of(band: Band) -> Cloud:
    """All the prepared data behind a band, with their mirror image if the band uses it."""
    signs = [1, -1] if band.mirror else [1]
    return make_cloud(np.outer(signs, band.strain).ravel(), np.outer(signs, band.stress).ravel())


def corners(points: Floats) -> Floats:
    """The points that span the convex hull. Joggling lets Qhull take points on one line as well."""
    return points if len(points) < 4 else points[ConvexHull(points, qhull_options="QJ").vertices]
