"""Abaqus's names for the types of element, and its numbers for their nodes and faces."""

import re

from ddbound.arrays import Ints
from ddbound.meshes.abaqus.cards import Card
from ddbound.meshes.shapes import SHAPES, family

_PLANE = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_SOLID = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron", 10: "tetra10", 13: "pyramid13", 15: "wedge15"}
_SOLID |= {20: "hexahedron20", 27: "hexahedron27"}
# Gmsh writes lines as trusses, and quadrilaterals of nine nodes as membranes.
_TYPES = {
    r"(?:CPS|CPE|CAX|DC2D|DCAX|M3D(?=9))(\d+)[RIHMTPES]*": _PLANE,
    r"D?C3D(\d+)[RIHMTPES]*": _SOLID,
    r"T[23]D(\d+)H?": {2: "line", 3: "line3"},
}
_OTHERS = {
    r"S\d|SC\d|STRI|SAX|DS\d|US\d|CSS": "shells",
    r"M3D|MAX|MGAX": "membranes",
    r"B\d|PIPE|ELBOW|FRAME|U1$": "beams",
    r"SPRING|DASHPOT|CONN|GAP|JOINT": "springs, dampers, gaps or connectors",
    r"MASS|ROTARYI": "point masses",
    r"R[23B]|RAX": "rigid elements",
    r"DCOUP": "couplings",
    r"D$|F[23]D|AC": "fluid elements",
}
_ORDERS = {"line3": [0, 2, 1], "hexahedron27": [*range(20), 26, 24, 23, 25, 21, 22, 20]}
# The corners of S1, S2 and so on, here in the order whose normal points outwards.
FACES: dict[str, list[tuple[int, ...]]] = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetra": [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
    "wedge": [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "hexahedron": [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}
_CENTRES = (24, 25, 22, 21, 23, 20)  # of the faces of a hexahedron27


def shape_of(card: Card) -> str:
    name = card.required("TYPE").upper()
    for pattern, shapes in _TYPES.items():
        if (found := re.fullmatch(pattern, name)) and int(found[1]) in shapes:
            return shapes[int(found[1])]
    what = next((f"are {noun}" for pattern, noun in _OTHERS.items() if re.match(pattern, name)), "are of a kind")
    raise card.line.error(
        f"{name} elements {what} that ddbound cannot analyse in a mesh. Use only plane, axisymmetric or solid "
        "elements, such as CPS6, CAX8 or C3D10."
    )


def reordered(shape: str, nodes: Ints) -> Ints:
    return nodes[:, _ORDERS[shape]] if shape in _ORDERS else nodes


def face(shape: str, index: int) -> tuple[str, list[int]]:
    """The shape of a face, and the places of its nodes among those of the element."""
    corners, element = FACES[family(shape)][index], SHAPES[shape]
    places = list(corners)
    if element.quadratic:
        edges = [set(edge) for edge in element.edges]
        sides = [corners] if len(corners) == 2 else zip(corners, (*corners[1:], corners[0]), strict=True)
        places += [element.corners + edges.index(set(side)) for side in sides]
    if shape == "hexahedron27":
        places.append(_CENTRES[index])
    wanted = (element.dimension - 1, len(places))
    return next(name for name, one in SHAPES.items() if (one.dimension, one.size) == wanted), places
