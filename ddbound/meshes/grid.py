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
    """

    points: Floats
    blocks: tuple[Cells, ...]
    groups: Mapping[str, Group]
    node_ids: Ints
    element_ids: Ints
    notes: tuple[str, ...] = ()

    @property
    def dimension(self) -> int:
        return self.points.shape[1]
