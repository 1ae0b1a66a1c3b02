"""The formats that meshio reads."""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.errors import InputError
from ddbound.meshes.draft import Block, Draft, NamedSet, joined, some
from ddbound.meshes.gmsh.physical import Members, physical_sets
from ddbound.meshes.in_memory import rows_within
from ddbound.meshes.orientation import upright_wedges
from ddbound.meshes.shapes import SHAPES, family
from ddbound.meshes.sources import read_bytes

# The formats without sets mark the regions of a mesh with one number for each cell.
TAGS: tuple[str, ...] = ("gmsh:physical", "medit:ref", "nastran:ref", "CellEntityIds", "MaterialIDs", "netgen:index")
TAGS += ("su2:tag", "ugrid:ref", "avsucd:material", "tetgen:ref")
COMPANIONS = {".xdmf": ".h5", ".xmf": ".h5", ".node": ".ele", ".ele": ".node"}  # files that meshio reads as well
OWN_FORMATS = "Save the mesh as Gmsh's .msh or as an .inp deck"


def read_with_meshio(path: Path, inputs: dict[str, str]) -> Draft:
    try:
        import meshio
    except ImportError:
        raise InputError(
            "this is neither a Gmsh file nor an .inp deck, and other formats need meshio. "
            'Install it with pip install "ddbound[mesh]".'
        ) from None
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mesh = meshio.read(path)
    except ImportError as error:
        raise InputError(f"meshio needs the package {error.name} for this format. Install it.") from None
    except (Exception, SystemExit) as error:  # meshio exits, or fails in any way, on a file that it cannot read
        reason = printed.getvalue() if isinstance(error, SystemExit) else str(error)
        raise InputError(f"meshio cannot read it ({_one_line(reason, path) or 'damaged'}). {OWN_FORMATS}.") from None
    if (companion := path.with_suffix(COMPANIONS.get(path.suffix.lower(), path.suffix))) != path and companion.exists():
        read_bytes(companion, inputs)
    draft = draft_from_meshio(mesh)
    if said := _one_line(printed.getvalue(), path):
        draft.notes.append(f"meshio says of the file: {said}.")
    return draft


def _one_line(text: str, path: Path) -> str:
    return " ".join(text.replace(str(path), path.name).split())[:200].rstrip(".")


def draft_from_meshio(mesh: Any) -> Draft:
    """Nodes and elements count from 0, as in meshio and ParaView."""
    points = np.array(mesh.points, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise InputError(f"the mesh has no nodes with two or three coordinates. {OWN_FORMATS}.")
    blocks, start = [], 0
    for cells in mesh.cells:
        if cells.type not in SHAPES or np.shape(cells.data)[1:] != (SHAPES[cells.type].size,):
            raise InputError(f"{cells.type} cells are not supported. Use linear or quadratic elements of usual shapes.")
        nodes = rows_within(cells.data, len(points), f"a {cells.type} cell")
        block = Block(cells.type, nodes, start + np.arange(len(nodes)))
        is_wedge = family(block.shape) == "wedge" and points.shape[1] == 3
        blocks.append(upright_wedges(block, points) if is_wedge else block)
        start += len(nodes)
    sets = _sets(mesh, blocks)
    tagged, unusable = physical_sets(*_tags(mesh, blocks))
    named = {one.name for one in sets}
    sets += [one for one in tagged if one.name not in named]
    unused = [name for name in (*mesh.cell_data, *mesh.point_data) if name not in TAGS and ":" not in name]
    notes = [f"The fields in the mesh file are ignored: {some(unused)}."] if unused else []
    return Draft(points, np.arange(len(points)), _by_surface(mesh, blocks), sets, notes, unusable)


def _by_surface(mesh: Any, blocks: list[Block]) -> list[Block]:
    """Cut where Gmsh's entity changes, since each surface has its own orientation."""
    if "gmsh:geometrical" not in mesh.cell_data:
        return blocks
    return [
        Block(block.shape, block.nodes[rows], block.ids[rows], int(entities[rows[0]]))
        for block, entities in zip(blocks, map(np.ravel, mesh.cell_data["gmsh:geometrical"]), strict=True)
        for rows in np.split(np.arange(len(block.ids)), np.flatnonzero(np.diff(entities)) + 1)
        if len(rows)
    ]


def _sets(mesh: Any, blocks: list[Block]) -> list[NamedSet]:
    sets = [
        NamedSet(name, "nodes", rows_within(rows, len(mesh.points), f"the set {name!r}").ravel())
        for name, rows in mesh.point_sets.items()
    ]
    for name, parts in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            chosen = [(block.ids, rows) for block, rows in zip(blocks, parts, strict=False) if rows is not None]
            cells = joined(ids[rows_within(rows, len(ids), f"the set {name!r}").ravel()] for ids, rows in chosen)
            sets.append(NamedSet(name, "elements", cells=cells))
    return sets


def _tags(mesh: Any, blocks: list[Block]) -> tuple[Members, dict[tuple[int, int], str]]:
    """The cells with each tag, and the names that Gmsh gave the tags."""
    members: Members = {}
    tags = next((mesh.cell_data[name] for name in TAGS if name in mesh.cell_data), ())
    for block, values in zip(blocks, map(np.ravel, tags), strict=False):
        for tag in np.unique(values) if len(values) == len(block.ids) else ():
            members.setdefault((SHAPES[block.shape].dimension, int(tag)), []).append(block.ids[values == tag])
    pairs = {name: np.ravel(value) for name, value in mesh.field_data.items()}
    names = {(int(v[1]), int(v[0])): name for name, v in pairs.items() if len(v) == 2 and v.dtype.kind in "iu"}
    return members, {key: name for key, name in names.items() if key in members}
