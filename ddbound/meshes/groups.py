"""From the named sets of a file to the groups of a grid, and from a user's name to a group."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Ints
from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.meshes.draft import Block, Draft, NamedSet, by_block, distinct, joined, some
from ddbound.meshes.grid import Cells, Grid, Group
from ddbound.meshes.shapes import SHAPES

ALL = "all"


class Renumbering(NamedTuple):
    """The place in the grid of each node and cell of a draft, or -1. `dimension` is that of the elements."""

    nodes: Ints
    cells: Ints
    dimension: int


def collect_groups(draft: Draft, new: Renumbering, notes: list[str]) -> tuple[dict[str, Group], dict[str, str]]:
    """The groups, and the reason for each name that cannot be one. Adds to `notes`."""
    groups: dict[str, Group] = {}
    unusable, reduced, renamed = dict(draft.unusable), [], []
    for named in draft.sets:
        group, lost = _group(named, draft, new)
        name = named.name
        if name in groups and not np.array_equal(groups[name].nodes, group.nodes):
            name = f"{name}-{named.kind}"
            renamed += [name] if len(group.nodes) else []
        if not len(group.nodes):
            unusable[name] = (
                "none of its nodes belongs to an element. Use nodes of the body; in Gmsh, embed a point in it."
                if lost
                else "it is empty. Give it members in the mesh."
            )
            continue
        if name in groups:
            first = groups[name]
            group = Group(group.nodes, distinct(joined([first.elements, group.elements])), first.facets or group.facets)
        groups[name] = group
        reduced += [f"{name} ({lost:,} of {lost + len(group.nodes):,})"] if lost else []
    if reduced:
        notes.append(f"These groups lose the nodes that belong to no element: {some(reduced)}.")
    if renamed:
        notes.append(f"Some sets share a name with a set of other nodes, so they are called {some(renamed)}.")
    if ALL not in map(str.lower, groups):
        groups[ALL] = Group(np.arange(new.nodes.max() + 1), np.arange(new.cells.max() + 1))
    return groups, {name: reason for name, reason in unusable.items() if name not in groups}


def _group(named: NamedSet, draft: Draft, new: Renumbering) -> tuple[Group, int]:
    """With the number of nodes that it loses."""
    cells = distinct(named.cells)
    nodes, facets = [named.nodes], defaultdict[str, list[Ints]](list)
    for block, rows in by_block(cells, draft.blocks):
        nodes.append(block.nodes[rows].ravel())
        if 0 < SHAPES[block.shape].dimension < new.dimension:
            _refuse_off_the_body(named.name, block, rows, new)
            facets[block.shape].append(block.nodes[rows])
    for given in named.facets:
        nodes.append(given.nodes.ravel())
        facets[given.shape].append(given.nodes)
    places = new.nodes[distinct(joined(nodes))]
    elements = np.sort(new.cells[cells])
    kept = tuple(Cells(shape, new.nodes[_once_each(np.concatenate(rows))]) for shape, rows in facets.items())
    if any((cells.nodes < 0).any() for cells in kept):
        raise InputError(f"group {named.name!r} has a facet with a node that belongs to no element. Correct it.")
    return Group(places[places >= 0], elements[elements >= 0], kept), int((places < 0).sum())


def _once_each(nodes: Ints) -> Ints:
    """A facet that is listed twice must not carry its load twice."""
    return nodes[np.sort(np.unique(np.sort(nodes, axis=1), axis=0, return_index=True)[1])]


def _refuse_off_the_body(name: str, block: Block, rows: Ints, new: Renumbering) -> None:
    if len(off := block.ids[rows][(new.nodes[block.nodes[rows]] < 0).any(axis=1)]):
        cell, part = ("line", "beam or bar") if SHAPES[block.shape].dimension == 1 else ("surface", "shell")
        raise InputError(
            f"{cell} element {off[0]} of group {name!r} does not lie on the body. If it is a {part}, remove it: a "
            "mesh holds plane or solid elements only. If it marks a boundary, mesh it together with the body, and in "
            "Gmsh put every part of the body in a physical group."
        )


def group_name(grid: Grid, name: str, where: str) -> str:
    """The grid's own spelling. Case, and the instance in front of a name, matter only where they tell groups apart."""
    known = [*grid.groups, *grid.unusable]
    found = (
        [one for one in known if one == name]
        or [one for one in known if one.lower() == name.lower()]
        or [one for one in known if one.lower().endswith(f".{name.lower()}") and not name[0].isdigit()]
    )
    if not found:
        raise InputError(f"{where}: unknown group {name!r}. {suggest(name, grid.groups)}")
    if len(found) > 1:
        raise InputError(f"{where}: {name!r} could be any of the groups {some(found)}. Give the exact name, in quotes.")
    if found[0] in grid.unusable:
        raise InputError(f"{where}: the group {found[0]!r} cannot be used: {grid.unusable[found[0]]}")
    return found[0]
