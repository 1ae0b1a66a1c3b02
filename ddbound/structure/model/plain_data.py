"""The parts of a model as plain data, for comparing and for writing them."""

import dataclasses
import os
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np

from ddbound.checks import is_list
from ddbound.material import Band, Material
from ddbound.meshes.packing import pack_grid
from ddbound.structure.model.mesh import Mesh

CALIBRATED = "calibrated"  # the key that holds a ready band
PACKED = "packed"  # the key that holds the grid of a mesh


def material_keys(material: Material | Band) -> dict[str, Any]:
    """The keys of [materials.NAME] that differ from their defaults, with absolute paths."""
    if isinstance(material, Band):
        return {CALIBRATED: material.to_dict()}
    if material.calibrated is not None:
        return {CALIBRATED: material.calibrated.to_dict()} | changed_keys(material, without=[CALIBRATED])
    keys = changed_keys(material, without=("reading", "preparation"))
    keys = keys | changed_keys(material.reading) | changed_keys(material.preparation) | keys  # its own max_strain wins
    if "data" in keys:
        keys["data"] = [os.path.abspath(path) for path in (keys["data"] if is_list(keys["data"]) else [keys["data"]])]
    if "saved" in keys:
        keys["saved"] = os.path.abspath(keys["saved"])
    if "specimen" in keys:
        keys["specimen"] = np.asarray(material.specimen).astype(str).tolist()
    return keys


def mesh_keys(mesh: Mesh, packed: bool) -> dict[str, Any]:
    """The keys of [mesh], with the absolute path of its file, or with its grid if that is wanted or it has no file."""
    keys = {"kind": mesh.kind, "thickness": mesh.thickness, "materials": mesh.materials, "lots": mesh.lots}
    keys = {key: value for key, value in keys.items() if value}
    if packed or not isinstance(mesh.file, str):
        return keys | {PACKED: pack_grid(mesh.grid)}
    return {"file": os.path.abspath(mesh.file)} | keys


def changed_keys(record: Any, without: Collection[str] = ()) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults, as plain data."""
    keys = {}
    for name, default in _defaults(record.__class__).items():
        value = getattr(record, name)
        if value is default or name in without:
            continue
        value = plain(value)
        if default is dataclasses.MISSING or value != plain(default):
            keys[name] = value
    return keys


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {
        field.name: field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
        for field in dataclasses.fields(kind)
    }


def plain(value: Any) -> Any:
    """Only dicts, lists, text, numbers, booleans and None."""
    if value is None or type(value) in (str, float, int, bool):
        return value
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        return changed_keys(value)
    return [plain(item) for item in value] if is_list(value) else np.asarray(value).tolist()
