"""A mesh as a reader found it, before it is checked."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.errors import InputError
from ddbound.meshes.grid import Cells

MOST_NAMED = 6  # a longer list of names would bury a message


def joined(arrays: Iterable[Ints] = ()) -> Ints:
    return np.concatenate([np.zeros(0, np.intp), *arrays])


def distinct(values: Ints) -> Ints:
    """In rising order. On large arrays, np.unique takes twenty times as long."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def some(names: Iterable[object]) -> str:
    """The first few, for a message."""
    texts = [str(name) for name in names]
    more = f" and {len(texts) - MOST_NAMED:,} more" if len(texts) > MOST_NAMED else ""
    return ", ".join(texts[:MOST_NAMED]) + more


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of any dimension, whose `nodes` are rows of the points. Blocks of one `patch` share their orientation."""

    shape: str
    nodes: Ints
    ids: Ints
    patch: Hashable = None


@dataclass(frozen=True, eq=False)
class NamedSet:
    """`cells` count through the blocks. `kind` tells apart the sets that have one name."""

    name: str
    kind: str
    nodes: Ints = field(default_factory=joined)
    cells: Ints = field(default_factory=joined)
    facets: tuple[Cells, ...] = ()


@dataclass(eq=False)
class Draft:
    """Where `sets` of one name differ, the first keeps the name."""

    points: Floats
    node_ids: Ints
    blocks: list[Block]
    sets: list[NamedSet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)


def by_block(cells: Ints, blocks: list[Block]) -> Iterator[tuple[Block, Ints]]:
    """Each block that has any of these cells, which are in rising order, with their rows in it."""
    starts = np.cumsum([0, *(len(block.ids) for block in blocks)])
    cuts = np.searchsorted(cells, starts)
    for index in np.flatnonzero(np.diff(cuts)):
        yield blocks[index], cells[cuts[index] : cuts[index + 1]] - starts[index]


class Numbering:
    """From the numbers in a file, which may have gaps, to rows from `start` on."""

    def __init__(self, ids: Ints, noun: str, start: int = 0) -> None:
        order = np.argsort(ids, kind="stable")
        self.ids, self.rows = ids[order], order + start
        if len(twice := self.ids[1:][np.diff(self.ids) == 0]):
            raise InputError(f"{noun} {twice[0]} is defined twice. Give each {noun} a number of its own.")

    def find(self, ids: Ints) -> Ints:
        """-1 for a number that is not defined."""
        if not len(self.ids):
            return np.full(ids.shape, -1, np.intp)
        places = np.minimum(np.searchsorted(self.ids, ids), len(self.ids) - 1)
        return np.where(self.ids[places] == ids, self.rows[places], -1)

    def nodes_of(self, elements: Ints, nodes: Ints) -> Ints:
        rows = self.find(nodes)
        for row, column in np.argwhere(rows < 0)[:1]:
            raise InputError(
                f"element {elements[row]} has node {nodes[row, column]}, which is not defined. "
                "Check that the mesh is complete."
            )
        return rows
