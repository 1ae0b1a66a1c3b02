"""From what a reader found to a grid: the cells of the highest dimension are the body."""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.checks import LARGEST_NUMBER
from ddbound.errors import InputError
from ddbound.meshes.conformity import check_conformity
from ddbound.meshes.draft import Draft, by_block, joined, some
from ddbound.meshes.grid import Cells, Grid
from ddbound.meshes.groups import Renumbering, collect_groups
from ddbound.meshes.orientation import counter_clockwise
from ddbound.meshes.shapes import SHAPES

# Nodes lie in one plane if they leave it by less than this share of the mesh's size. CAD kernels work to 1e-7.
FLAT = 1e-6


def build_grid(draft: Draft) -> Grid:
    dimension = _dimension(draft)
    starts = np.cumsum([0, *(len(block.ids) for block in draft.blocks)])
    chosen = [i for i, block in enumerate(draft.blocks) if SHAPES[block.shape].dimension == dimension]
    shapes = list(dict.fromkeys(draft.blocks[i].shape for i in chosen if len(draft.blocks[i].ids)))
    chosen = [i for shape in shapes for i in chosen if draft.blocks[i].shape == shape]
    body = [draft.blocks[i] for i in chosen]
    used = np.flatnonzero(np.bincount(joined(block.nodes.ravel() for block in body)))
    cells = joined(np.arange(starts[i], starts[i + 1]) for i in chosen)
    new = Renumbering(_places(used, len(draft.points)), _places(cells, starts[-1]), dimension)
    points = _coordinates(draft.points[used], draft.node_ids[used], dimension)
    if dimension == 2:
        body = counter_clockwise(body, draft.points)
    blocks = tuple(
        Cells(shape, new.nodes[np.concatenate([block.nodes for block in body if block.shape == shape])])
        for shape in shapes
    )
    notes = list(draft.notes)
    if len(loose := draft.node_ids[new.nodes < 0]):
        notes.append(f"Nodes that belong to no element of the body are left out: {some(loose)}.")
    notes += _unused_cells(draft, new)
    groups, unusable = collect_groups(draft, new, notes)
    node_ids, element_ids = draft.node_ids[used], joined(block.ids for block in body)
    notes += check_conformity(Grid(points, blocks, groups, node_ids, element_ids))
    return Grid(points, blocks, groups, node_ids, element_ids, tuple(notes), unusable)


def _unused_cells(draft: Draft, new: Renumbering) -> list[str]:
    unused = np.flatnonzero(new.cells < 0)
    unused = unused[~np.isin(unused, joined(named.cells for named in draft.sets))]
    ids = joined(block.ids[rows] for block, rows in by_block(unused, draft.blocks) if block.shape != "vertex")
    if not len(ids):
        return []
    cells = "Lines" if new.dimension == 2 else "Lines and faces"
    return [f"{cells} that are in no group are left out, and carry no load: elements {some(ids)}."]


def _places(kept: Ints, count: int) -> Ints:
    places = np.full(count, -1, np.intp)
    places[kept] = np.arange(len(kept))
    return places


def _dimension(draft: Draft) -> int:
    dimension = max((SHAPES[block.shape].dimension for block in draft.blocks if len(block.ids)), default=0)
    remedy = "Mesh the surfaces or volumes. In Gmsh, put them in a physical group too, or they are not saved."
    if dimension == 0:
        raise InputError(f"the mesh has no elements. {remedy}")
    if dimension == 1:
        raise InputError(f"the mesh has only lines. Beams and bars go under [members], not in a mesh. {remedy}")
    return dimension


def _coordinates(points: Floats, ids: Ints, dimension: int) -> Floats:
    if len(bad := ids[~(np.abs(points) <= LARGEST_NUMBER).all(axis=1)]):
        raise InputError(f"node {bad[0]} has a coordinate that is not a finite number. Correct it, or mesh again.")
    if points.shape[1] < dimension:
        raise InputError("the elements are solids, but the nodes have two coordinates. Give x, y and z.")
    spans = np.ptp(points, axis=0)
    if len(spans) > dimension and spans[2] > FLAT * spans.max():
        raise InputError(
            f"the elements are surfaces that do not lie in the x-y plane (z runs from {points[:, 2].min():g} to "
            f"{points[:, 2].max():g}), so they are shells, which ddbound does not analyse. Draw a plane part in the "
            "x-y plane. For a solid, mesh the volume, and in Gmsh put it in a physical group."
        )
    return np.ascontiguousarray(points[:, :dimension])
