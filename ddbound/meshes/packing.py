"""A grid as compact plain data, for the files of results and models."""

import base64
import zlib
from typing import Any

import numpy as np

from ddbound.arrays import Ints
from ddbound.meshes.grid import Cells, Grid, Group
from ddbound.meshes.shapes import SHAPES


def pack_grid(grid: Grid) -> dict[str, Any]:
    """Each array is Base64 of zlib of 8-byte little-endian numbers. Whole numbers are stored as differences."""
    return {
        "dimension": grid.dimension,
        "points": _text(grid.points.T.astype("<f8")),
        "blocks": _packed_cells(grid.blocks),
        "groups": {
            name: {"nodes": _packed(one.nodes), "elements": _packed(one.elements), "facets": _packed_cells(one.facets)}
            for name, one in grid.groups.items()
        },
        "node_ids": _packed(grid.node_ids),
        "element_ids": _packed(grid.element_ids),
        "notes": list(grid.notes),
        "unusable": dict(grid.unusable),
    }


def unpack_grid(entry: Any) -> Grid:
    """Raises ValueError if the entry is damaged."""
    try:
        points = np.ascontiguousarray(_array(entry["points"], "<f8").reshape(entry["dimension"], -1).T)
        blocks, element_ids = _cells(entry["blocks"], len(points)), _ints(entry["element_ids"])
        groups = {
            name: Group(
                _rows(one["nodes"], len(points)),
                _rows(one["elements"], len(element_ids)),
                _cells(one["facets"], len(points)),
            )
            for name, one in entry["groups"].items()
        }
        node_ids = _ints(entry["node_ids"])
        if len(node_ids) != len(points) or len(element_ids) != sum(len(block.nodes) for block in blocks):
            raise ValueError("the arrays of the mesh do not match")
        return Grid(points, blocks, groups, node_ids, element_ids, tuple(entry["notes"]), dict(entry["unusable"]))
    except (KeyError, TypeError, AttributeError, zlib.error) as error:
        raise ValueError(f"the mesh cannot be unpacked ({error})") from None


def _text(array: Any) -> str:
    return base64.b64encode(zlib.compress(array.tobytes())).decode()


def _array(text: str, code: str) -> Any:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), code).copy()


def _packed(values: Ints) -> str:
    return _text(np.diff(values.T.ravel(), prepend=0).astype("<i8"))


def _ints(text: str) -> Ints:
    return np.cumsum(_array(text, "<i8"), dtype=np.intp)


def _rows(text: str, count: int) -> Ints:
    rows = _ints(text)
    if ((rows < 0) | (rows >= count)).any():
        raise ValueError("the mesh refers to nodes or elements that it does not have")
    return rows


def _packed_cells(blocks: tuple[Cells, ...]) -> list[list[str]]:
    return [[block.shape, _packed(block.nodes)] for block in blocks]


def _cells(entries: list[list[str]], count: int) -> tuple[Cells, ...]:
    return tuple(Cells(shape, _rows(text, count).reshape(SHAPES[shape].size, -1).T.copy()) for shape, text in entries)
