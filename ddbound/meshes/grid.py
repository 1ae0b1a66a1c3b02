"""The nodes, the elements and the named groups of a mesh."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ddbound.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells of one shape. The name of the shape and the order of the nodes in each row are those of meshio."""

    shape: str
    nodes: Ints


@dataclass(frozen=True, eq=False)
class Group:
    """`elements` count through the blocks of the grid. `facets` are faces or lines, of a lower dimension than those.

    `nodes` holds every node of the group, in rising order. A node set has nothing else.
    """

    nodes: Ints
    elements: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    facets: tuple[Cells, ...] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """Every point belongs to an element, and has as many coordinates as the elements have dimensions.

    `node_ids` and `element_ids` are the numbers in the file, for messages. `notes` say what in it was not used.
    `unusable` gives the reason for each name in the file that cannot serve as a group.
    """

    points: Floats
    blocks: tuple[Cells, ...]
    groups: Mapping[str, Group]
    node_ids: Ints
    element_ids: Ints
    notes: tuple[str, ...] = ()
    unusable: Mapping[str, str] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        return self.points.shape[1]


def same_grid(one: Grid, other: Grid) -> bool:
    """Whether the points, the elements and the groups are equal."""
    if one is other:
        return True
    if one.groups.keys() != other.groups.keys() or not np.array_equal(one.points, other.points):
        return False
    pairs = [(group, other.groups[name]) for name, group in one.groups.items()]
    return _same_cells(one.blocks, other.blocks) and all(
        np.array_equal(a.nodes, b.nodes) and np.array_equal(a.elements, b.elements) and _same_cells(a.facets, b.facets)
        for a, b in pairs
    )


def _same_cells(ours: tuple[Cells, ...], theirs: tuple[Cells, ...]) -> bool:
    return len(ours) == len(theirs) and all(
        a.shape == b.shape and np.array_equal(a.nodes, b.nodes) for a, b in zip(ours, theirs, strict=True)
    )
