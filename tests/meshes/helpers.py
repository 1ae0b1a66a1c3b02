from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull

from ddbound.meshes import read_grid

FILES = Path(__file__).parent / "files"

# From VTK's pictures of its cells: the corners in whose middle each further node lies.
_RING, _TOP = "01 12 23 30", "45 56 67 74 04 15 26 37"
_WEDGE = "01 12 20 34 45 53 03 14 25"
MIDDLES = {
    "line3": "01",
    "triangle6": "01 12 20",
    "quad8": _RING,
    "quad9": f"{_RING} 0123",
    "tetra10": "01 12 20 03 13 23",
    "pyramid13": f"{_RING} 04 14 24 34",
    "wedge15": _WEDGE,
    "wedge18": f"{_WEDGE} 0143 1254 2035",
    "hexahedron20": f"{_RING} {_TOP}",
    "hexahedron27": f"{_RING} {_TOP} 0374 1265 0154 3267 0123 4567 01234567",
}

STRIP = """\
*NODE, NSET=Nall
1, 0, 0
2, 1, 0
3, 2, 0
4, 0, 1
5, 1, 1
6, 2, 1
*ELEMENT, TYPE=CPS4, ELSET=Eall
1, 1, 2, 5, 4
2, 2, 3, 6, 5
"""


def assert_nodes_in_the_middles(grid, cells):
    middles = [list(map(int, word)) for word in MIDDLES[cells.shape].split()]
    places = grid.points[cells.nodes]
    expected = np.stack([places[:, corners].mean(axis=1) for corners in middles], axis=1)
    np.testing.assert_allclose(places[:, -len(middles) :], expected, atol=1e-9)


def signed_sizes(grid):
    """The area or volume of each element, negative if it is inverted at its first corner."""
    sizes = []
    for block in grid.blocks:
        square = block.shape.startswith(("quad", "hexahedron", "pyramid"))
        neighbours = ([1, 3, 4] if square else [1, 2, 3])[: grid.dimension]
        for places in grid.points[block.nodes]:
            sizes.append(np.sign(np.linalg.det(places[neighbours] - places[0])) * ConvexHull(places).volume)
    return np.array(sizes)


def read_text(folder, text, name="part.inp"):
    (folder / name).write_text(text, "utf-8")
    return read_grid(folder / name)


def ids_of(grid, name):
    """The file's numbers of the nodes and of the elements of a group."""
    group = grid.groups[name]
    return sorted(grid.node_ids[group.nodes]), sorted(grid.element_ids[group.elements])
