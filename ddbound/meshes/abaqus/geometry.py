"""The nodes and the elements of a deck."""

import math

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.meshes.abaqus.cards import LARGEST_ID, Card, Line
from ddbound.meshes.abaqus.element_types import reordered, shape_of
from ddbound.meshes.draft import Block
from ddbound.meshes.shapes import SHAPES

Axes = tuple[Floats, Floats]  # an origin, and the directions of x, y and z as rows
GLOBAL: Axes = (np.zeros(3), np.eye(3))


def read_nodes(card: Card, axes: Axes) -> tuple[Ints, Floats]:
    table = card.table(float, (3, 4))
    if table is None or (table[:, 0] % 1).any():
        table = np.array([_node(line) for line in card.data]).reshape(-1, 4)
    points = np.pad(table[:, 1:], [(0, 0), (0, 4 - table.shape[1])])
    system = card.parameters.get("SYSTEM", "R").upper()
    if system == "C":
        radius, angle = points[:, 0], np.radians(points[:, 1])
        points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])
    elif system != "R":
        raise card.line.error(f"nodes in SYSTEM={system} are not supported. Give rectangular coordinates.")
    return table[:, 0].astype(np.intp), points if axes is GLOBAL else axes[0] + points @ axes[1]


def _node(line: Line) -> list[float]:
    values = line.floats()
    if len(values) > 4 and round(math.hypot(*values[4:]), 2) not in (0, 1):  # blanks, or a normal
        raise line.error("a node needs its number and up to three coordinates, with points as decimal marks.")
    return [line.whole(values[0]), *values[1:], 0.0, 0.0, 0.0][:4]


def read_axes(card: Card) -> Axes:
    """*SYSTEM gives the origin, then a point on the x axis, then one in the x-y plane. Without that, z stays."""
    if not card.data:
        return GLOBAL
    first, second = card.data[0].floats(), card.data[1].floats() if len(card.data) > 1 else []
    origin, on_x, in_plane = np.array([*(first + [0] * 6)[:6], *(second + [0] * 3)[:3]]).reshape(3, 3)
    if len(first) <= 3:
        return origin, np.eye(3)
    x = (on_x - origin) * (1, 1, 1 if second else 0)
    z = np.cross(x, in_plane - origin) if second else np.array([0.0, 0.0, 1.0])
    axes = np.array([x, np.cross(z, x), z])
    lengths = np.linalg.norm(axes, axis=1, keepdims=True)
    if not (lengths > 0).all():
        raise card.line.error("the points of *SYSTEM lie in one line. Move one.")
    return origin, axes / lengths


def read_elements(card: Card, patch: object) -> Block:
    """The block still has the file's numbers of nodes."""
    shape = shape_of(card)
    width = 1 + SHAPES[shape].size
    table = card.table(np.intp, [width])
    if table is None:
        table = np.array(_continued_rows(card, width), np.intp).reshape(-1, width)
    return Block(shape, reordered(shape, table[:, 1:]), table[:, 0], patch)


def _continued_rows(card: Card, width: int) -> list[list[int]]:
    rows, row = [], []
    for line in card.data:
        row += line.ints()
        if len(row) < width and line is not card.data[-1]:
            continue
        if len(row) != width or max(map(abs, row)) >= LARGEST_ID:
            raise line.error(
                f"element {row[0]} does not have the {width - 1} nodes of a {card.parameters['TYPE']}. "
                "Correct its nodes, or the TYPE."
            )
        rows.append(row)
        row = []
    return rows
