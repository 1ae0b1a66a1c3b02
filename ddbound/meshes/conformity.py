"""Whether the elements of a grid fit together."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ddbound.arrays import Ints
from ddbound.errors import InputError
from ddbound.meshes.draft import joined
from ddbound.meshes.grid import Cells, Grid
from ddbound.meshes.shapes import SHAPES

# Nodes closer than this share of the mesh's size are at one place. Decks often keep only seven digits.
SAME_PLACE = 1e-6


def check_conformity(grid: Grid) -> list[str]:
    """Refuses what is surely a fault. The notes name what may be meant, such as a crack."""
    cuts = np.cumsum([len(block.nodes) for block in grid.blocks])[:-1]
    blocks = list(zip(grid.blocks, np.split(grid.element_ids, cuts), strict=True))
    for block, ids in blocks:
        _refuse_repeats(block, ids)
    _refuse_mixed_orders(blocks, len(grid.points))
    _refuse_bars(grid)
    return [*_coincident_nodes(grid), *_separate_parts(grid)]


def _refuse_repeats(block: Cells, ids: Ints) -> None:
    corners = np.sort(block.nodes[:, : SHAPES[block.shape].corners], axis=1)
    order = np.lexsort(corners.T)
    for place in np.flatnonzero((corners[order[1:]] == corners[order[:-1]]).all(axis=1))[:1]:
        raise InputError(
            f"elements {ids[order[place]]} and {ids[order[place + 1]]} have the same nodes, so the body would count "
            "twice there. Remove the duplicate elements."
        )


def _edges(cells: Cells, count: int) -> Ints:
    """One number for each edge of each cell, from its two ends among `count` nodes."""
    ends = np.sort(cells.nodes[:, np.array(SHAPES[cells.shape].edges)], axis=2)
    return (ends[..., 0] * count + ends[..., 1]).ravel()


def _refuse_bars(grid: Grid) -> None:
    """A line that only marks a group runs along an edge."""
    lines = [(name, cells) for name, group in grid.groups.items() for cells in group.facets]
    lines = [(name, cells) for name, cells in lines if SHAPES[cells.shape].dimension == 1]
    ends, count = joined(cells.nodes.ravel() for _, cells in lines), len(grid.points)
    near = [Cells(block.shape, block.nodes[np.isin(block.nodes, ends).any(axis=1)]) for block in grid.blocks]
    edges = joined(_edges(block, count) for block in near)
    for name, cells in lines:
        for start, end in grid.node_ids[cells.nodes[~np.isin(_edges(cells, count), edges)][:1, :2]]:
            raise InputError(
                f"the line from node {start} to node {end} of group {name!r} is no edge of an element. If it is a "
                "beam or bar, remove it: a mesh holds plane or solid elements only. Otherwise correct its nodes."
            )


def _refuse_mixed_orders(blocks: list[tuple[Cells, Ints]], count: int) -> None:
    if len({SHAPES[block.shape].quadratic for block, _ in blocks}) == 1:
        return
    edges: dict[bool, list[Ints]] = {False: [], True: []}
    owners: dict[bool, list[Ints]] = {False: [], True: []}
    for block, ids in blocks:
        shape = SHAPES[block.shape]
        edges[shape.quadratic].append(_edges(block, count))
        owners[shape.quadratic].append(np.repeat(ids, len(shape.edges)))
    shared, linear, quadratic = np.intersect1d(joined(edges[False]), joined(edges[True]), return_indices=True)
    if len(shared):
        raise InputError(
            f"the linear element {joined(owners[False])[linear[0]]} shares an edge with the quadratic element "
            f"{joined(owners[True])[quadratic[0]]}, so the body would open between them. Use one order throughout."
        )


def _coincident_nodes(grid: Grid) -> list[str]:
    from scipy.spatial import KDTree  # slow to load, and models without a mesh do not need it

    reach = SAME_PLACE * np.ptp(grid.points, axis=0).max()
    places, first = np.unique(grid.points, axis=0, return_index=True)  # a tree is slow on many equal points
    distances = KDTree(places).query(places, k=[2], distance_upper_bound=reach)[0][:, 0]
    doubled = np.delete(np.arange(len(grid.points)), first[np.isinf(distances)])
    if not len(doubled):
        return []
    place = grid.points[doubled[0]]
    one, other = grid.node_ids[np.sort(np.argsort(np.linalg.norm(grid.points - place, axis=1), kind="stable")[:2])]
    return [
        f"Some nodes are at the same place, such as {one} and {other} at ({', '.join(f'{x:g}' for x in place)}). "
        "The elements are not joined there. Unless that is a crack or a gap, merge the nodes (in Gmsh: Coherence)."
    ]


def _separate_parts(grid: Grid) -> list[str]:
    first = joined(np.repeat(block.nodes[:, 0], block.nodes.shape[1]) for block in grid.blocks)
    others = joined(block.nodes.ravel() for block in grid.blocks)
    links = coo_array((np.ones(len(first), bool), (first, others)), shape=(len(grid.points),) * 2)
    count = connected_components(links, directed=False)[0]
    return [f"The mesh has {count:,} parts that share no node. No force passes between them."] if count > 1 else []
