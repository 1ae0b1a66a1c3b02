"""What can be seen of a mesh, cut into straight triangles: the elements of a plane body, or a solid's outer faces."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from scipy import sparse

from ddbound.arrays import Bools, Floats, Ints
from ddbound.structure.continuum.groups import Groups
from ddbound.structure.continuum.shapes import shape_named

TRIANGLES = 12_000  # a coarse mesh is cut into about so many, to show curved edges and smooth colours
MOST_CUTS = 12  # along an edge
CREASE = math.cos(math.radians(35))  # faces that meet at a greater angle have a line between them


class Skin:
    """Each face has vertices of its own, which `sampling` interpolates from the nodes.

    `segments` are the pieces of the faces' edges, each in the triangle that `segment_triangles` names. Those of one
    edge of the mesh have the same entry in `segment_edges`. `vertex_faces` and `triangle_faces` count through `faces`,
    and `owners` has the element of each face.
    """

    def __init__(self, groups: Groups) -> None:
        grid = groups.grid
        self.groups, self.is_solid = groups, grid.dimension == 3
        self.faces = groups.faces.cells(groups.faces.outer) if self.is_solid else list(grid.blocks)
        self.owners = groups.faces.owners[groups.faces.outer] if self.is_solid else np.arange(len(grid.element_ids))
        cuts = int(np.clip(round(math.sqrt(TRIANGLES / len(self.owners))), 1, MOST_CUTS))
        parts: list[tuple[Ints, ...]] = []
        samplings, faces, vertices, triangles = [], 0, 0, 0
        for block in self.faces:
            shape, own = shape_named(block.shape), np.arange(len(block.nodes))
            places, corners, segments, in_triangles = _pattern(shape.family, cuts)
            weights = np.broadcast_to(shape.values(places), (len(own), len(places), len(shape.nodes))).ravel()
            starts = len(shape.nodes) * np.arange(len(own) * len(places) + 1)
            columns = np.repeat(block.nodes, len(places), axis=0).ravel()
            samplings.append(sparse.csr_array((weights, columns, starts), (len(starts) - 1, len(grid.points))))
            first, ends = vertices + len(places) * own[:, None, None], block.nodes[:, : len(shape.linear.nodes)]
            ends = np.sort([ends, np.roll(ends, -1, axis=1)], axis=0).astype(np.int64)
            parts.append(
                (
                    (first + corners).reshape(-1, 3),
                    (first + segments).reshape(-1, 2),
                    (triangles + len(corners) * own[:, None] + in_triangles).ravel(),
                    np.repeat(ends[0] * len(grid.points) + ends[1], cuts),
                    np.repeat(faces + own, len(places)),
                )
            )
            faces, vertices = faces + len(own), vertices + len(own) * len(places)
            triangles += len(own) * len(corners)
        self.sampling = sparse.csr_array(sparse.vstack(samplings, format="csr"))
        joined = [np.concatenate(part) for part in zip(*parts, strict=True)]
        self.triangles, self.segments, self.segment_triangles, edges, self.vertex_faces = joined
        self.segment_edges: Ints = np.unique(edges, return_inverse=True)[1]
        self.triangle_faces = self.vertex_faces[self.triangles[:, 0]]
        self.vertex_materials = groups.mesh.element_materials[self.owners][self.vertex_faces]

    def normals(self, vertices: Floats) -> Floats:
        """Of the triangles, with a length of 1, or zero."""
        first, second, third = vertices[self.triangles].swapaxes(0, 1)
        normals = np.cross(second - first, third - first)
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        return normals / np.where(lengths > 0, lengths, 1)

    def outline(self, normals: Floats, shown: Bools) -> Bools:
        """The segments at which the `shown` triangles end, fold, or change their material."""
        edges, own = self.segment_edges, shown[self.segment_triangles]
        faces = self.triangle_faces[self.segment_triangles]
        least, most = np.full(edges.max() + 1, len(self.owners)), np.full(edges.max() + 1, -1)
        np.minimum.at(least, edges[own], faces[own])
        np.maximum.at(most, edges[own], faces[own])
        one, other = least[edges[own]], most[edges[own]]
        materials = self.groups.mesh.element_materials[self.owners]
        is_sharp = (one == other) | (materials[one] != materials[other])
        if self.is_solid:
            # The mean of two unit vectors has the squared length (1 + cosine) / 2.
            sums = [np.bincount(edges[own], part) for part in normals[self.segment_triangles[own]].T]
            means = np.column_stack(sums) / np.maximum(np.bincount(edges[own]), 1)[:, None]
            is_sharp |= (means**2).sum(axis=1)[edges[own]] < (1 + CREASE) / 2
        found = np.zeros(len(edges), bool)
        found[own] = is_sharp
        return found

    def faces_of(self, nodes: Ints) -> Bools:
        """Which faces have all their nodes among these."""
        return np.concatenate([np.isin(block.nodes, nodes).all(axis=1) for block in self.faces])


@cache
def _pattern(family: str, cuts: int) -> tuple[Floats, Ints, Ints, Ints]:
    """The vertices of a reference face, its triangles, the segments round it, and the triangle of each segment."""
    is_quad = family == "quad"
    steps = [(i, j) for i in range(cuts + 1) for j in range(cuts + 1) if is_quad or i + j <= cuts]
    number = {step: place for place, step in enumerate(steps)}
    halves = [
        half
        for i, j in steps
        for half in (((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)))
        if all(step in number for step in half)
    ]
    triangles = [[number[step] for step in half] for half in halves]
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)] if is_quad else [(0, 0), (1, 0), (0, 1)])
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    rim = [number[tuple(cuts * start + k * (end - start))] for start, end in sides for k in range(cuts)]
    segments = list(zip(rim, [*rim[1:], rim[0]], strict=True))
    holders = [next(k for k, triangle in enumerate(triangles) if {*segment} <= {*triangle}) for segment in segments]
    places = np.array(steps) / cuts
    return 2 * places - 1 if is_quad else places, np.array(triangles), np.array(segments), np.array(holders)
