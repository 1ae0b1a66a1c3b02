"""A mesh that is given as arrays. Nodes and elements count from 0."""

from typing import Any

import numpy as np

from ddbound.arrays import Ints
from ddbound.checks import by_id, check_keys, wrong
from ddbound.errors import InputError
from ddbound.meshes.draft import Block, Draft, NamedSet
from ddbound.meshes.grid import Cells
from ddbound.meshes.shapes import SHAPES


def draft_from_arrays(nodes: Any, elements: Any, groups: Any) -> Draft:
    points = _array(nodes)
    if points.dtype.kind not in "iuf" or points.ndim != 2 or points.shape[1] not in (2, 3):
        raise wrong("mesh.nodes", "one row [x, y] or [x, y, z] for each node", nodes)
    blocks, count = [], 0
    for cells in _cells(elements, len(points), "mesh.elements"):
        blocks.append(Block(cells.shape, cells.nodes, count + np.arange(len(cells.nodes))))
        count += len(cells.nodes)
    dimension = max((SHAPES[block.shape].dimension for block in blocks), default=0)
    sets = []
    for name, table in by_id({} if groups is None else groups, "mesh.groups").items():
        where = f"mesh.groups.{name}"
        check_keys(table, ("nodes", "elements", "facets"), where)
        facets = _cells(table.get("facets", {}), len(points), f"{where}.facets")
        if any(not 0 < SHAPES[cells.shape].dimension < dimension for cells in facets):
            raise InputError(f"{where}.facets must be faces or lines of the elements. Use nodes or elements instead.")
        members = rows_within(table.get("nodes", ()), len(points), f"{where}.nodes").ravel()
        chosen = rows_within(table.get("elements", ()), count, f"{where}.elements").ravel()
        sets.append(NamedSet(name, "group", members, chosen, facets))
    return Draft(points.astype(float), np.arange(len(points)), blocks, sets)


def _array(value: Any) -> Any:
    try:
        return np.asarray(sorted(value) if isinstance(value, set | frozenset) else value)
    except (ValueError, TypeError):  # rows of unequal length
        return np.array(None)


def rows_within(value: Any, count: int, where: str) -> Ints:
    rows = _array(value)
    if rows.dtype.kind == "b" and rows.shape == (count,):
        return np.flatnonzero(rows)
    if rows.size and rows.dtype.kind not in "iu":
        raise wrong(where, "an array of whole numbers", value)
    if len(outside := rows[(rows < 0) | (rows >= count)]):
        raise InputError(f"{where} has the number {outside[0]}. Count from 0 to {count - 1}.")
    return rows.astype(np.intp)


def _cells(table: Any, count: int, where: str) -> tuple[Cells, ...]:
    check_keys(table, SHAPES, where)
    found = tuple(Cells(shape, rows_within(rows, count, f"{where}.{shape}")) for shape, rows in table.items())
    for cells in found:
        if cells.nodes.size and cells.nodes.shape[1:] != (SHAPES[cells.shape].size,):
            raise wrong(f"{where}.{cells.shape}", f"rows of {SHAPES[cells.shape].size} nodes", table[cells.shape])
    return tuple(cells for cells in found if cells.nodes.size)
