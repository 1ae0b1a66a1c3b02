"""The strains at the material points, as linear functions of the displacements.

The dilatation is the one that `locking` describes. Plane stress needs none of that. There the strain across the
thickness is one more unknown at each point, which its equilibrium σ_zz = 0 settles.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.errors import InputError
from ddbound.material.words import some_names
from ddbound.meshes.grid import Cells
from ddbound.structure.continuum.locking import projected
from ddbound.structure.continuum.measures import breadth, tangents
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.continuum.tensors import COMPONENTS, rows_per_point, strain_to_rows
from ddbound.structure.model.mesh import Mesh

FLATTEST = 1e-12  # a Jacobian below this share of the product of its columns' lengths is zero but for rounding
FOLDED = 0.01  # of the mean Jacobian. It is zero at a collapsed side or a crack tip, but for the digits of the file
INWARDS = 1e-6  # of the way from a node to the centre, because a pyramid has no Jacobian at its apex


class PointStrains(NamedTuple):
    """`matrix` has a column for each component of each node. The rest have an entry for each material point."""

    matrix: sparse.csr_array
    volumes: Floats
    places: Floats


def point_strains(mesh: Mesh, cells: Cells, ids: Ints, variation_shares: Floats) -> PointStrains:
    """`ids` are the numbers by which the user knows these elements."""
    shape, dimension = shape_named(cells.shape), mesh.grid.dimension
    points, weights = shape.rule
    jacobians = tangents(mesh, cells, points)
    sizes = np.linalg.det(jacobians)
    places = shape.values(points) @ mesh.grid.points[cells.nodes]
    volumes = weights * sizes * breadth(mesh, places)
    is_flat = (sizes <= FLATTEST * np.linalg.norm(jacobians, axis=2).prod(axis=2)) | (volumes <= 0)
    at_nodes = np.linalg.det(tangents(mesh, cells, shape.nodes + INWARDS * (points.mean(axis=0) - shape.nodes)))
    _refuse_inverted(ids[is_flat.any(axis=1) | (at_nodes.min(axis=1) < -FOLDED * sizes.mean(axis=1))])
    gradients = shape.gradients(points) @ np.linalg.inv(jacobians)

    width = rows_per_point(dimension)
    strains = np.zeros((*volumes.shape, width, *gradients.shape[2:]))
    for row, (i, j) in enumerate(map("xyz".index, name) for name in COMPONENTS[:width]):
        if j < dimension:
            strains[:, :, row, :, i] += gradients[..., j] / 2
            strains[:, :, row, :, j] += gradients[..., i] / 2
    if mesh.kind == "axisymmetric":
        strains[:, :, 2, :, 0] = shape.values(points) / places[..., :1]
    rows = strain_to_rows(width) @ strains.reshape(*volumes.shape, width, -1)
    if mesh.kind != "plane-stress":
        rows[:, :, 0] = projected(shape, volumes, variation_shares, rows[:, :, 0])

    dofs = (dimension * cells.nodes[..., None] + np.arange(dimension)).reshape(len(rows), 1, 1, -1)
    used = rows != 0
    starts = np.append(0, np.cumsum(used.sum(axis=3)))
    layout = np.broadcast_to(dofs.astype(np.int32), rows.shape)[used], starts.astype(np.int32)
    matrix = sparse.csr_array((rows[used], *layout), (len(starts) - 1, mesh.grid.points.size))
    return PointStrains(matrix, volumes.ravel(), places.reshape(-1, dimension))


def thickness_strains(points: int) -> sparse.csr_array:
    """The columns of the further unknowns of plane stress."""
    return sparse.csr_array(sparse.kron(sparse.identity(points), strain_to_rows(4)[:, 2:3], format="coo"))


def _refuse_inverted(ids: Ints) -> None:
    if len(ids):
        raise InputError(
            f"mesh: element{'s' * (len(ids) > 1)} {some_names(list(map(str, ids.tolist())))} "
            f"{'are' if len(ids) > 1 else 'is'} inverted or flat. Check the order of the nodes, the corners "
            "and any mid-side nodes, or mesh that region again."
        )
