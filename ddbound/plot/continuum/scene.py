"""A body as the eye sees it: far faces are painted first, and hidden lines are left out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.plot import style
from ddbound.plot.continuum.skin import Skin

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_OUTLINED = 60_000  # faces in sight; the lines of more would only darken the picture
FAINTER_FROM = 3000  # faces in sight
IN_FRONT = 1e-3  # of the body's size: a face hides what lies further behind it than this
LIGHT = np.array([-0.35, 0.6, 0.72])  # in the frame of the eye


class Scene:
    """`frame` has the directions of right, up and the eye as its columns. `moved` displaces the nodes."""

    def __init__(self, skin: Skin, frame: Floats, moved: Floats | float = 0.0) -> None:
        self.skin, self.frame = skin, frame
        self.nodes = (skin.groups.grid.points + moved) @ frame
        self.vertices = skin.sampling @ self.nodes
        self.size = float(np.ptp(self.nodes, axis=0).max())
        self.normals = skin.normals(self.vertices)
        self.facing = self.normals[:, 2] > 0 if skin.is_solid else np.ones(len(self.normals), bool)

    def paint(self, ax: Axes, colours: Floats, shadow: float) -> None:
        """`colours` has RGBA for each vertex. A face of a solid loses up to the share `shadow` of its brightness."""
        from matplotlib.collections import TriMesh
        from matplotlib.tri import Triangulation

        triangles = self.skin.triangles[self.facing]
        if self.skin.is_solid:
            lit = np.ones(len(colours))
            lit[triangles] = np.maximum(self.normals[self.facing] @ LIGHT, 0)[:, None]
            colours = colours * (1 - shadow * np.outer(1 - lit, [1, 1, 1, 0]))
            triangles = triangles[np.argsort(self.vertices[triangles, 2].mean(axis=1))]
        cut = Triangulation(self.vertices[:, 0], self.vertices[:, 1], triangles)
        ax.add_collection(TriMesh(cut, facecolors=colours.clip(0, 1), rasterized=True, zorder=1), autolim=False)

    def draw_elements(self, ax: Axes, colour: str, alpha: float) -> None:
        faces = max(len(np.unique(self.skin.triangle_faces[self.facing])), 1)
        if faces <= MOST_OUTLINED:
            width = float(np.clip(9 / np.sqrt(faces), 0.1, 0.5))
            alpha *= min(1.0, (FAINTER_FROM / faces) ** 0.25)
            self._draw(ax, self.facing[self.skin.segment_triangles], color=colour, alpha=alpha, linewidth=width)

    def draw_outline(self, ax: Axes, **look: Any) -> None:
        self._draw(ax, self.skin.outline(self.normals, self.facing), **{"color": style.BLACK, "linewidth": 0.7, **look})

    def in_sight(self, points: Floats) -> Bools:
        """Which of these points, in the frame of the eye, no face hides."""
        from scipy.spatial import KDTree

        seen = np.ones(len(points), bool)
        if not self.skin.is_solid or not len(points):
            return seen
        corners = self.vertices[self.skin.triangles[self.facing]]
        centres = corners[:, :, :2].mean(axis=1)
        radii = np.linalg.norm(corners[:, :, :2] - centres[:, None], axis=2).max(axis=1)
        near = KDTree(points[:, :2]).query_ball_point(centres, radii, return_sorted=False)
        point = np.concatenate(near).astype(np.intp)
        arms = np.repeat(corners, [len(own) for own in near], axis=0) - points[point, None]
        # Twice the areas that the point makes with the sides are its barycentric weights.
        one, other = np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1)
        weights = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
        is_nearer = (weights * arms[..., 2]).sum(axis=1) > IN_FRONT * self.size * weights.sum(axis=1)
        seen[point[(weights >= 0).all(axis=1) & is_nearer]] = False
        return seen

    def _draw(self, ax: Axes, chosen: Bools, **look: Any) -> None:
        ends = self.vertices[self.skin.segments[chosen]]
        draw_segments(ax, ends[self.in_sight(ends.mean(axis=1))], **{"zorder": 2, **look})


def draw_segments(ax: Axes, ends: Floats, **look: Any) -> None:
    """As one line with breaks, which draws quickly."""
    broken = np.pad(ends[:, :, :2], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    ax.plot(*broken.reshape(-1, 2).T, solid_capstyle="round", **look)
