"""Gmsh's numbers for the types of element, and its order of their nodes."""

from ddbound.arrays import Ints
from ddbound.errors import InputError

_SHAPES = {
    1: "line",
    2: "triangle",
    3: "quad",
    4: "tetra",
    5: "hexahedron",
    6: "wedge",
    7: "pyramid",
    8: "line3",
    9: "triangle6",
    10: "quad9",
    11: "tetra10",
    12: "hexahedron27",
    13: "wedge18",
    15: "vertex",
    16: "quad8",
    17: "hexahedron20",
    18: "wedge15",
    19: "pyramid13",
}
_PYRAMID14 = 14
_HEXAHEDRON20 = [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
_WEDGE15 = [*range(6), 6, 9, 7, 12, 14, 13, 8, 10, 11]
_ORDERS = {
    "tetra10": [*range(8), 9, 8],
    "hexahedron20": _HEXAHEDRON20,
    "hexahedron27": [*_HEXAHEDRON20, 22, 23, 21, 24, 20, 25, 26],
    "wedge15": _WEDGE15,
    "wedge18": [*_WEDGE15, 15, 17, 16],
    "pyramid13": [*range(5), 5, 8, 10, 6, 7, 9, 11, 12],
}


def shape_of(number: int) -> str:
    if number == _PYRAMID14:
        raise InputError("pyramids of 14 nodes are not supported. Mesh with Mesh.SecondOrderIncomplete = 1.")
    if number not in _SHAPES:
        raise InputError(f"Gmsh's element type {number} is not supported. Mesh with Mesh.ElementOrder = 1 or 2.")
    return _SHAPES[number]


def reordered(shape: str, nodes: Ints) -> Ints:
    return nodes[:, _ORDERS[shape]] if shape in _ORDERS else nodes
