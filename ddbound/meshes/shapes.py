"""The shapes of cells, with the names and the order of nodes that meshio has."""

from typing import NamedTuple

Edges = tuple[tuple[int, int], ...]


class Shape(NamedTuple):
    """The corners come first. A quadratic cell then has one node on each of its `edges`, in their order."""

    dimension: int
    size: int
    corners: int
    edges: Edges

    @property
    def quadratic(self) -> bool:
        return self.size > self.corners


_TRIANGLE: Edges = ((0, 1), (1, 2), (2, 0))
_QUAD: Edges = ((0, 1), (1, 2), (2, 3), (3, 0))
_TETRA: Edges = (*_TRIANGLE, (0, 3), (1, 3), (2, 3))
_PYRAMID: Edges = (*_QUAD, (0, 4), (1, 4), (2, 4), (3, 4))
_WEDGE: Edges = (*_TRIANGLE, (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5))
_HEXAHEDRON: Edges = (*_QUAD, (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7))

SHAPES = {
    "vertex": Shape(0, 1, 1, ()),
    "line": Shape(1, 2, 2, ((0, 1),)),
    "line3": Shape(1, 3, 2, ((0, 1),)),
    "triangle": Shape(2, 3, 3, _TRIANGLE),
    "triangle6": Shape(2, 6, 3, _TRIANGLE),
    "quad": Shape(2, 4, 4, _QUAD),
    "quad8": Shape(2, 8, 4, _QUAD),
    "quad9": Shape(2, 9, 4, _QUAD),
    "tetra": Shape(3, 4, 4, _TETRA),
    "tetra10": Shape(3, 10, 4, _TETRA),
    "pyramid": Shape(3, 5, 5, _PYRAMID),
    "pyramid13": Shape(3, 13, 5, _PYRAMID),
    "wedge": Shape(3, 6, 6, _WEDGE),
    "wedge15": Shape(3, 15, 6, _WEDGE),
    "wedge18": Shape(3, 18, 6, _WEDGE),
    "hexahedron": Shape(3, 8, 8, _HEXAHEDRON),
    "hexahedron20": Shape(3, 20, 8, _HEXAHEDRON),
    "hexahedron27": Shape(3, 27, 8, _HEXAHEDRON),
}

# The order of nodes that turns a cell round. A cell with fewer nodes takes the first entries.
_TURNED = {
    "triangle": (0, 2, 1, 5, 4, 3),
    "quad": (0, 3, 2, 1, 7, 6, 5, 4, 8),
    "wedge": (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15),
}


def family(shape: str) -> str:
    """The linear shape with the same corners."""
    return shape.rstrip("0123456789")


def turned(shape: str) -> list[int]:
    return list(_TURNED[family(shape)][: SHAPES[shape].size])
