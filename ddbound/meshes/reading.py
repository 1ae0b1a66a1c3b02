"""Choosing the reader of a mesh file."""

import codecs
import os
import re
from pathlib import Path

from ddbound.checks import located
from ddbound.data import decode
from ddbound.errors import InputError
from ddbound.meshes.abaqus import read_deck
from ddbound.meshes.building import build_grid
from ddbound.meshes.gmsh import is_gmsh, read_gmsh
from ddbound.meshes.grid import Grid
from ddbound.meshes.other_formats import read_with_meshio
from ddbound.meshes.sources import read_bytes

DECK = re.compile(rb"\s*\*(\*|node|heading|include)", re.IGNORECASE)  # CalculiX's cgx calls its decks .msh
GEOMETRY = (".geo", ".step", ".stp", ".iges", ".igs", ".brep", ".dxf")


def read_grid(path: str | os.PathLike[str], inputs: dict[str, str] | None = None) -> Grid:
    """The mesh in a file. `inputs` gets the SHA-256 of each file that is read, by its absolute path."""
    file, inputs = Path(path), {} if inputs is None else inputs
    with located(file):
        raw = read_bytes(file, inputs)
        if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raw = decode(raw).encode()
        if not raw.strip():
            raise InputError("the file is empty. Save the mesh again.")
        if is_gmsh(raw):
            return build_grid(read_gmsh(raw))
        if ".inp" in map(str.lower, file.suffixes[-2:]) or DECK.match(raw):
            return build_grid(read_deck(raw, file, inputs))
        if file.suffix.lower() in GEOMETRY:
            raise InputError("this is a geometry, not a mesh. Mesh it, for example in Gmsh, and name the .msh file.")
        return build_grid(read_with_meshio(file, inputs))
