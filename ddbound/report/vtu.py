"""A mesh with values at its nodes and in its elements, in VTK's XML format for unstructured grids."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbound.meshes.grid import Grid

Arrays = Mapping[str, NDArray[Any]]  # a row for each node or element. The names are ours, and need no escaping

# Our nodes are in VTK's order. For wedges that is the order of VTK 9.7 and of its shape functions in every version.
# VTK 9.3 and meshio expect their triangles the other way round, which changes only the sign of a volume.
CELL_TYPES = {
    **{"triangle": 5, "triangle6": 22, "quad": 9, "quad8": 23, "quad9": 28, "tetra": 10, "tetra10": 24},
    **{"hexahedron": 12, "hexahedron20": 25, "hexahedron27": 29, "wedge": 13, "wedge15": 26, "wedge18": 32},
    **{"pyramid": 14, "pyramid13": 27},
}
NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
QUICKLY = 1  # zlib's level. Higher ones gain little on numbers


class VtuWriter:
    """Encodes the grid once for all its files."""

    def __init__(self, grid: Grid) -> None:
        rows = [block.nodes for block in grid.blocks]
        counts = [len(own) for own in rows]
        cells: Arrays = {
            "connectivity": np.concatenate([own.ravel() for own in rows]).astype(np.int64),
            "offsets": np.cumsum(np.repeat([own.shape[1] for own in rows], counts), dtype=np.int64),
            "types": np.repeat([CELL_TYPES[block.shape] for block in grid.blocks], counts).astype(np.uint8),
        }
        self._piece = (
            f'<Piece NumberOfPoints="{len(grid.points)}" NumberOfCells="{sum(counts)}">\n'
            f"<Points>\n{_elements({'points': padded(grid.points, 3)})}</Points>\n<Cells>\n{_elements(cells)}</Cells>\n"
        )

    def text(self, at_nodes: Arrays, in_elements: Arrays, scalars: str, vectors: str) -> str:
        """`scalars` and `vectors` name the arrays at the nodes that a viewer takes first."""
        return (
            '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
            f'header_type="UInt64" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n{self._piece}'
            f'<PointData Scalars="{scalars}" Vectors="{vectors}">\n{_elements(at_nodes)}</PointData>\n'
            f"<CellData>\n{_elements(in_elements)}</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"
        )


def padded(rows: NDArray[Any], width: int) -> NDArray[Any]:
    """With zeros for the components that a plane body lacks."""
    return np.pad(rows, ((0, 0), (0, width - rows.shape[1])))


def _elements(arrays: Arrays) -> str:
    lines = []
    for name, values in arrays.items():
        raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
        packed = zlib.compress(raw, QUICKLY)
        header = np.array([1, len(raw), len(raw), len(packed)], "<u8").tobytes()  # of one block
        kind = f"{NUMBER_TYPES[values.dtype.kind]}{8 * values.itemsize}"
        components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
        content = (base64.b64encode(header) + base64.b64encode(packed)).decode()
        lines.append(f'<DataArray type="{kind}" Name="{name}"{components} format="binary">{content}</DataArray>\n')
    return "".join(lines)
