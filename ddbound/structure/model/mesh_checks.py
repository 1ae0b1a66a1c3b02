"""Checking the supports, the loads and the materials of a model against its mesh."""

from collections.abc import Mapping, Sequence
from typing import Any

from ddbound.checks import check_keys, number, suggest, wrong
from ddbound.errors import InputError
from ddbound.material import Band, Material
from ddbound.structure.model.mesh import MESH_KEYS, Mesh

FRAME_KEYS = ("nodes", "members", "sections", "springs")
TURNING = ("rx", "ry", "rz", "mx", "my", "mz")


def checked_mesh(model: Mapping[str, Any]) -> Mesh:
    """`model` has the fields of a Model, of which the materials are checked."""
    for key in FRAME_KEYS:
        refuse_with_mesh(model[key], key)
    if model["second_order"] is True:
        raise InputError("second_order is for bars and beams, and a mesh is analysed to first order. Remove it.")
    mesh = model["mesh"]
    if isinstance(mesh, Mapping):
        check_keys(mesh, MESH_KEYS, "mesh")
        mesh = Mesh(**mesh)
    if not isinstance(mesh, Mesh):
        raise wrong("mesh", "a ddbound.Mesh, or a table with file, kind and materials", mesh)
    for name in mesh.material_names:
        if name not in model["materials"]:
            raise InputError(f"mesh.materials: unknown material {name!r}. {suggest(name, model['materials'])}")
        poisson_of(model["materials"], name)
    return mesh


def poisson_of(materials: Mapping[str, Material | Band], name: str) -> float:
    if name not in materials:
        raise InputError(f"unknown material {name!r}. {suggest(name, materials)}")
    material = materials[name]
    if isinstance(material, Band) or material.poisson is None:
        example = "Material(calibrated=band, poisson=0.3)" if isinstance(material, Band) else "poisson = 0.3"
        raise InputError(f"materials.{name}: poisson is missing, and a mesh needs Poisson's ratio. Give {example}.")
    return material.poisson


def refuse_with_mesh(table: object, where: str) -> None:
    if not isinstance(table, Mapping) or table:
        raise InputError(f"{where} belongs to a model of bars and beams, and this one has a mesh. Remove one of them.")


def along_axes(mesh: Mesh, table: Any, letter: str, where: str, others: Sequence[str] = ()) -> dict[str, float]:
    """The numbers in a table whose keys are `letter` with an axis, such as ux, or among `others`."""
    allowed = [*(letter + axis for axis in "xyz"[: mesh.grid.dimension]), *others]
    for key in table if isinstance(table, Mapping) else ():
        if key in TURNING:
            raise InputError(f"{where}: the nodes of a mesh have no rotations, so no {key}. Use {', '.join(allowed)}.")
        if key == f"{letter}z" and key not in allowed:
            raise InputError(f"{where}: a mesh of the kind {mesh.kind} has no {key}. Use {', '.join(allowed)}.")
    check_keys(table, allowed, where)
    return {key: number(value, f"{where}.{key}") for key, value in table.items()}


def on_groups(mesh: Mesh, given: object, letter: str, where: str, others: Sequence[str] = ()) -> dict[str, Any]:
    tables = mesh.by_group(given, where)
    return {name: along_axes(mesh, table, letter, f"{where}.{name}", others) for name, table in tables.items()}
