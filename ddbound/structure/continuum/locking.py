"""Keeping a mesh from locking, as it does if it has too few displacements for each point to keep its volume.

The dilatation θ is projected onto a constant in a linear element, and onto a linear function in a quadratic one: the
B-bar method. That is enough for quadrilaterals and hexahedra. The other shapes share their nodes among more elements,
and are called crowded here. A linear one has no cure. In a quadratic one the points get θ̄ + α (θ - θ̄), where θ̄ is the
element's mean. α is 1 unless the material is nearly incompressible. Then it is just so small that θ - θ̄ meets the
bulk modulus of a material that is not.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ddbound.arrays import Bools, Floats
from ddbound.meshes.grid import Cells
from ddbound.structure.continuum.shapes import Shape, shape_named
from ddbound.structure.model.mesh import Mesh

NEARLY_INCOMPRESSIBLE = 0.42  # the Poisson's ratio from which the bulk modulus is six times the shear modulus


def variation_shares(mesh: Mesh, cells: Cells, poisson: Floats) -> Floats:
    """α for each of these elements."""
    shares = np.sqrt(np.minimum(_bulk_over_shear(np.array(NEARLY_INCOMPRESSIBLE)) / _bulk_over_shear(poisson), 1))
    applies = mesh.kind != "plane-stress" and shape_named(cells.shape).is_quadratic
    return np.where(_is_crowded(cells) & applies, shares, 1.0)


def projected(shape: Shape, volumes: Floats, shares: Floats, dilatations: Floats) -> Floats:
    """The last has an entry for each element, point and displacement."""
    points = shape.rule.points
    basis = np.column_stack([np.ones(len(points)), points])[:, : 1 + shape.is_quadratic * shape.dimension]
    weighted = basis.T * volumes[:, None]
    moments = weighted @ dilatations
    fitted, means = basis @ np.linalg.solve(weighted @ basis, moments), moments[:, :1] / volumes.sum(1)[:, None, None]
    return fitted + (1 - shares)[:, None, None] * (means - fitted)


def prone_to_lock(mesh: Mesh) -> Bools:
    """The crowded linear elements, but for those that are outnumbered by sound ones around their nodes."""
    blocks = mesh.grid.blocks
    prone = np.concatenate([_is_crowded(cells) & (not shape_named(cells.shape).is_quadratic) for cells in blocks])
    counts = np.concatenate([np.full(len(cells.nodes), cells.nodes.shape[1]) for cells in blocks])
    nodes = np.concatenate([cells.nodes.ravel() for cells in blocks])
    touches = sparse.csr_array((np.ones(len(nodes)), nodes, np.append(0, np.cumsum(counts))))
    return prone & (touches @ (touches.T @ np.where(prone, 1, -1)) >= 0) & (mesh.kind != "plane-stress")


def _is_crowded(cells: Cells) -> Bools:
    is_collapsed = (np.diff(np.sort(cells.nodes, axis=1), axis=1) == 0).any(axis=1)
    return is_collapsed | (shape_named(cells.shape).family not in ("quad", "hexahedron"))


def _bulk_over_shear(poisson: Floats) -> Floats:
    return 2 * (1 + poisson) / (3 - 6 * poisson)
