"""The sections of MSH 4.1."""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.meshes.draft import Block, joined
from ddbound.meshes.gmsh.element_types import shape_of
from ddbound.meshes.gmsh.numbers import Layout, Numbers
from ddbound.meshes.gmsh.physical import Members
from ddbound.meshes.shapes import SHAPES


def read_entities(section: bytes, layout: Layout) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each entity, by its dimension and tag."""
    numbers, physical = Numbers(section, layout), {}
    for dimension, count in enumerate(numbers.sizes(4)):
        for _ in range(count):
            tag = int(numbers.ints(1)[0])
            numbers.floats(6 if dimension else 3)
            physical[dimension, tag] = np.abs(numbers.ints(numbers.size())).tolist()  # the sign is an orientation
            if dimension:
                numbers.ints(numbers.size())
    return physical


def read_nodes(section: bytes, layout: Layout) -> tuple[Ints, Floats]:
    numbers, ids, points = Numbers(section, layout), [], [np.zeros((0, 3))]
    for _ in range(numbers.sizes(4)[0]):
        dimension, _, parametric = numbers.ints(3).tolist()
        count, width = numbers.size(), 3 + (dimension if parametric else 0)
        ids.append(numbers.sizes(count))
        points.append(numbers.floats(count * width).reshape(count, width)[:, :3])
    numbers.finish()
    return joined(ids), np.concatenate(points)


def read_elements(
    section: bytes, layout: Layout, physical: dict[tuple[int, int], list[int]]
) -> tuple[list[Block], Members]:
    """The blocks still have the file's numbers and order of nodes."""
    numbers, blocks, start = Numbers(section, layout), [], 0
    members: Members = {}
    for _ in range(numbers.sizes(4)[0]):
        dimension, entity, kind = numbers.ints(3).tolist()
        shape, count = shape_of(kind), numbers.size()
        rows = numbers.sizes(count * (1 + SHAPES[shape].size)).reshape(count, 1 + SHAPES[shape].size)
        blocks.append(Block(shape, rows[:, 1:], rows[:, 0], entity))
        for tag in physical.get((dimension, entity), ()):
            members.setdefault((SHAPES[shape].dimension, tag), []).append(np.arange(start, start + count))
        start += count
    numbers.finish()
    return blocks, members
