"""Integrals over the cells of a mesh, be they elements, faces or lines."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ddbound.arrays import Floats
from ddbound.meshes.grid import Cells
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.model.mesh import Mesh


def breadth(mesh: Mesh, places: Floats) -> Floats:
    """What turns an area of the mesh into a volume: the thickness, or the whole circle about the axis."""
    if mesh.kind == "axisymmetric":
        return 2 * np.pi * places[..., 0]
    return np.full(places.shape[:-1], mesh.thickness or 1.0)


def tangents(mesh: Mesh, cells: Cells, points: Floats) -> Floats:
    """The Jacobian matrices at these points of the reference cell: by cell, point, coordinate and direction."""
    places = mesh.grid.points[cells.nodes]
    relative = (places - places[:, :1]).swapaxes(1, 2)  # which keeps the digits of a mesh far from the origin
    return relative[:, None] @ shape_named(cells.shape).gradients(points)


def nodal_measures(mesh: Mesh, cells: Cells, with_breadth: bool = True) -> Floats:
    """The integral of each shape function, by cell and node."""
    shape = shape_named(cells.shape)
    along = tangents(mesh, cells, shape.fine_rule.points)
    sizes = np.sqrt(abs(np.linalg.det(along.swapaxes(2, 3) @ along)))
    return (sizes * _weights(mesh, cells, with_breadth)) @ shape.values(shape.fine_rule.points)


def nodal_normals(mesh: Mesh, faces: Cells) -> Floats:
    """The integral of each shape function times the outward normal, by face, node and coordinate."""
    shape = shape_named(faces.shape)
    along = tangents(mesh, faces, shape.fine_rule.points)
    normals = np.cross(along[..., 0], along[..., 1]) if shape.dimension == 2 else along[..., ::-1, 0] * [1, -1]
    return shape.values(shape.fine_rule.points).T @ (normals * _weights(mesh, faces, True)[..., None])


def summed_measures(mesh: Mesh, blocks: Iterable[Cells], with_breadth: bool = True) -> Floats:
    """For each node of the mesh."""
    total = np.zeros(len(mesh.grid.points))
    for cells in blocks:
        total += np.bincount(cells.nodes.ravel(), nodal_measures(mesh, cells, with_breadth).ravel(), len(total))
    return total


def _weights(mesh: Mesh, cells: Cells, with_breadth: bool) -> Floats:
    shape = shape_named(cells.shape)
    points, weights = shape.fine_rule
    return weights * breadth(mesh, shape.values(points) @ mesh.grid.points[cells.nodes]) if with_breadth else weights
