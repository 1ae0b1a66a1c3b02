"""Cutting an MSH file into its sections, and putting their contents together."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ddbound.data import decode
from ddbound.errors import InputError
from ddbound.meshes.draft import Draft, Numbering
from ddbound.meshes.gmsh import version2, version4
from ddbound.meshes.gmsh.element_types import reordered
from ddbound.meshes.gmsh.numbers import Layout
from ddbound.meshes.gmsh.physical import physical_sets

T = TypeVar("T")
HEADING = re.compile(rb"\$(\w+)[ \t]*\r?\n")
USED = ("MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements")
SAVE_AGAIN = "Save the mesh again from Gmsh, in format 4.1 or 2.2"


def is_gmsh(raw: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?\s*\$(MeshFormat|Comments|NOD)\b", raw) is not None


def read_gmsh(raw: bytes) -> Draft:
    sections = _sections(raw if b"\n" in raw else raw.replace(b"\r", b"\n"))

    def read(name: str, reader: Callable[..., T], *more: Any) -> T:
        if name not in sections:
            raise InputError(f"the file has no section ${name}. Mesh the part first. {SAVE_AGAIN}.")
        try:
            return reader(sections[name], *more)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"the section ${name} is damaged: {str(error)[:80]}. {SAVE_AGAIN}.") from None

    version, layout = read("MeshFormat", _format)
    if version == 2:
        ids, points = read("Nodes", version2.read_nodes, layout)
        blocks, members = read("Elements", version2.read_elements, layout)
    else:
        physical = read("Entities", version4.read_entities, layout) if "Entities" in sections else {}
        ids, points = read("Nodes", version4.read_nodes, layout)
        blocks, members = read("Elements", version4.read_elements, layout, physical)
    numbering = Numbering(ids, "node")
    blocks = [replace(one, nodes=reordered(one.shape, numbering.nodes_of(one.ids, one.nodes))) for one in blocks]
    sets, unusable = physical_sets(members, _names(sections.get("PhysicalNames", b"")))
    notes = ["The mesh is periodic, but its matching nodes are not tied."] if "Periodic" in sections else []
    return Draft(points, ids, blocks, sets, notes, unusable)


def _sections(raw: bytes) -> dict[str, bytes]:
    sections, place = {}, 0
    while heading := HEADING.search(raw, place):
        name = heading[1].decode()
        if name == "NOD":
            raise InputError(f"this is Gmsh's format 1. {SAVE_AGAIN}.")
        if name in ("PartitionedEntities", "ParametricNodes"):
            raise InputError(f"the section ${name} is not supported. {SAVE_AGAIN}, without partitions or parameters.")
        if name in sections and name in USED:
            raise InputError(f"the section ${name} comes twice. {SAVE_AGAIN}.")
        end = raw.find(b"$End" + heading[1], heading.end())
        if end < 0:
            raise InputError(f"the file ends within the section ${name}, so it was cut short. {SAVE_AGAIN}.")
        sections[name], place = raw[heading.end() : end], end + 1
    return sections


def _format(section: bytes) -> tuple[int, Layout]:
    line, _, one = section.partition(b"\n")
    version, binary, size = map(float, line.split())
    if not (2 <= version < 3 or version == 4.1) or size not in (4, 8):
        raise InputError(f"this is Gmsh's format {version:g}. {SAVE_AGAIN}.")
    return int(version), Layout(("<" if one.startswith(b"\x01") else ">") if binary else None, int(size))


def _names(section: bytes) -> dict[tuple[int, int], str]:
    found = re.findall(r'^[ \t]*([0-3])[ \t]+(\d+)[ \t]+"?(.*?)"?\s*$', decode(section), re.M) if section else []
    return {(int(dimension), int(tag)): name.strip() for dimension, tag, name in found}
