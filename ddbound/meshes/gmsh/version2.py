"""The sections of MSH 2.2."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.meshes.draft import Block
from ddbound.meshes.gmsh.element_types import shape_of
from ddbound.meshes.gmsh.numbers import Layout, Numbers, whole
from ddbound.meshes.gmsh.physical import Members
from ddbound.meshes.shapes import SHAPES


def read_nodes(section: bytes, layout: Layout) -> tuple[Ints, Floats]:
    count, _, rest = section.partition(b"\n")
    if layout.order:
        rows = np.frombuffer(rest, [("id", f"{layout.order}i4"), ("place", f"{layout.order}f8", 3)], int(count))
        return whole(rows["id"]), rows["place"].astype(float)
    numbers = Numbers(rest, layout)
    table = numbers.floats(4 * int(count)).reshape(-1, 4)
    numbers.finish()
    return whole(table[:, 0]), table[:, 1:]


def read_elements(section: bytes, layout: Layout) -> tuple[list[Block], Members]:
    """The blocks still have the file's numbers and order of nodes."""
    found = defaultdict[tuple[str, int], list[list[int]]](list)
    for shape, number, tags, nodes in _records(section, layout):
        physical, entity = [*tags, 0, 0][:2]
        found[shape, entity].append([number, abs(physical), *nodes])
    blocks, start = [], 0
    members: Members = {}
    for (shape, entity), records in found.items():
        rows = np.array(records, np.intp)
        # An element is written once for each of its physical groups, each time with a new number.
        _, first, same = np.unique(np.sort(rows[:, 2:], axis=1), axis=0, return_index=True, return_inverse=True)
        kept = np.sort(first)
        cells = start + np.searchsorted(kept, first[same.ravel()])
        blocks.append(Block(shape, rows[kept, 2:], rows[kept, 0], entity))
        for tag in np.setdiff1d(rows[:, 1], [0]).tolist():
            members.setdefault((SHAPES[shape].dimension, tag), []).append(cells[rows[:, 1] == tag])
        start += len(kept)
    return blocks, members


def _records(section: bytes, layout: Layout) -> Iterator[tuple[str, int, list[int], list[int]]]:
    """The shape, the number, the tags and the nodes of each element."""
    count, _, rest = section.partition(b"\n")
    numbers = Numbers(rest, layout)
    values = numbers.ints(len(rest) // 4 if layout.order else len(numbers.values)).tolist()
    place = left = 0
    for _ in range(int(count)):
        if not layout.order:
            number, kind, tags = values[place : place + 3]
            place += 3
        else:
            if not left:  # a header for the elements that follow
                kind, left, tags = values[place : place + 3]
                place += 3
            (number,), place, left = values[place : place + 1], place + 1, left - 1
        shape = shape_of(kind)
        start, place = place, place + tags + SHAPES[shape].size
        if tags < 0 or place > len(values):
            raise ValueError("it holds less than it announces")
        yield shape, number, values[start : start + tags], values[start + tags : place]
    if place < len(values):
        raise ValueError("it holds more than it announces")
