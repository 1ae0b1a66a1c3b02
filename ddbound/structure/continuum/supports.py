"""Which displacements the supports prescribe, and whether that keeps the body from moving."""

from __future__ import annotations

import itertools

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ddbound.arrays import Floats, Ints
from ddbound.errors import InputError
from ddbound.structure.continuum.groups import Groups, by_block
from ddbound.structure.model import Model

ON_THE_AXIS = 1e-9  # as a share of the greatest radius
FREE = 1e-6  # a rigid motion is free if the supports take up less than this share of it
MOST_PARTS = 300  # of a body whose parts hang together by single nodes or lines


def prescribed_displacements(model: Model, groups: Groups) -> Floats:
    """By node and direction, with NaN where the node is free."""
    mesh, grid = groups.mesh, groups.grid
    values = np.full(grid.points.shape, np.nan)
    if mesh.kind == "axisymmetric":
        values[grid.points[:, 0] <= ON_THE_AXIS * grid.points[:, 0].max(), 0] = 0.0
    for name, held in model.supports.items():
        nodes = mesh.group(name, f"supports.{name}").nodes
        for component, value in held.items():
            own = values[:, "xyz".index(component[1])]
            if len(clash := nodes[abs(own[nodes] - value) > 0]):
                raise InputError(
                    f"supports.{name}: {component} = {value:g} at node {grid.node_ids[clash[0]]}, which another "
                    f"support or the axis holds at {own[clash[0]]:g}. Take that node out of one of the groups."
                )
            own[nodes] = value
    return values


def refuse_free_motion(groups: Groups, prescribed: Floats) -> None:
    """Elements that share faces move as one rigid part, if nothing strains. Parts may share nodes."""
    grid = groups.grid
    count, parts = _rigid_parts(groups)
    if count > MOST_PARTS:
        raise InputError(
            f"mesh: it falls into {count:,} parts that share no faces. Merge the nodes of neighbouring elements."
        )
    owners = np.concatenate(
        [np.repeat(own, block.nodes.shape[1]) for block, own in zip(grid.blocks, by_block(grid, parts), strict=True)]
    )
    node, part = np.divmod(
        np.unique(np.concatenate([block.nodes.ravel() for block in grid.blocks]) * count + owners), count
    )
    names, motions = _rigid_motions(grid.points[node], part, groups.mesh.kind == "axisymmetric")
    shared = np.flatnonzero(node[1:] == node[:-1])[:, None] * grid.dimension + np.arange(grid.dimension)
    held = motions[np.flatnonzero(~np.isnan(prescribed[node]))]
    constraints = sparse.vstack([held, motions[shared.ravel()] - motions[shared.ravel() + grid.dimension]])
    stiffness = (constraints.T @ constraints).toarray()
    values, vectors = np.linalg.eigh(stiffness)
    if values[0] <= FREE**2 * max(values[-1], 1.0):
        # A plain translation is easier to picture than a mixture of motions.
        untouched = np.flatnonzero(np.diag(stiffness) == 0)
        turning = np.tile(["turn" in name or len(names) == 1 for name in names], count)
        first = untouched[0] if len(untouched) else np.argmax(abs(vectors[:, 0]) * (turning + FREE))
        loose, motion = divmod(int(first), len(names))
        what = "the body" if count == 1 else f"the part with element {grid.element_ids[np.argmax(parts == loose)]}"
        remedy = "" if count == 1 else ", or join it to the other parts by shared faces"
        raise InputError(f"{what} is free to {names[motion]}. Add a support that holds it{remedy}.")


def _rigid_parts(groups: Groups) -> tuple[int, Ints]:
    faces = groups.faces
    touches = sparse.csr_array((np.ones(faces.proper.sum()), (faces.owners[faces.proper], faces.labels[faces.proper])))
    count, parts = connected_components(touches @ touches.T, directed=False)
    return count, parts.astype(np.intp)


def _rigid_motions(places: Floats, part: Ints, axisymmetric: bool) -> tuple[list[str], sparse.csr_array]:
    """A row for each direction at each place, and a column for each motion of each part."""
    dimension, count = places.shape[1], part.max() + 1
    arms = places - (np.array([np.bincount(part, one) for one in places.T]) / np.bincount(part)).T[part]
    arms /= np.sqrt(np.bincount(part, (arms**2).sum(axis=1)) / np.bincount(part))[part, None]
    axes = np.eye(dimension)
    motions = {f"move along {'xyz'[i]}": np.broadcast_to(axes[i], arms.shape) for i in range(axisymmetric, dimension)}
    for i, j in () if axisymmetric else itertools.combinations(range(dimension), 2):
        motions[f"turn about {'xyz'[3 - i - j]}"] = np.outer(arms[:, i], axes[j]) - np.outer(arms[:, j], axes[i])
    blocks, starts = np.stack(list(motions.values()), axis=2), np.arange(len(part) + 1)
    return list(motions), sparse.csr_array(
        sparse.bsr_array((blocks, part, starts), (places.size, count * len(motions)))
    )
