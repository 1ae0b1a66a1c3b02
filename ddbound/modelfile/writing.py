"""Writing a model as TOML or JSON."""

import dataclasses
import glob
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ddbound.checks import wrong
from ddbound.files import write_atomically
from ddbound.material import Band, Material
from ddbound.modelfile.reading import ANALYSIS_KEYS, FORMAT, PLAIN_KEYS
from ddbound.structure import Mesh, Model
from ddbound.structure.model.plain_data import CALIBRATED, changed_keys, material_keys, mesh_keys

WITH_HEADINGS = ("materials", "cases")  # each of their entries gets a table of its own


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file that `load_model` reads back as an equal model.

    Data files and mesh files are not copied: the model names them by their paths from its new folder. Rows and meshes
    given as arrays, and bands that are already calibrated, are written into the model file itself.

    Parameters
    ----------
    model : Model
        Any model, from a file or built in code.
    path : str or path
        The file to write or replace. It is JSON if its name ends in .json, and otherwise TOML.

    Examples
    --------
    >>> import tempfile, ddbound
    >>> model = ddbound.grid_model(4, 2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ddbound.save_model(model, f"{folder}/grid.toml")
    ...     ddbound.load_model(f"{folder}/grid.toml") == model
    True
    """
    if not isinstance(model, Model):
        raise wrong("the model", "a ddbound.Model", model)
    if not isinstance(path, str | os.PathLike):
        raise wrong("the model file", "a path", path)
    document = _document(model, Path(os.path.abspath(path)).parent)
    as_json = Path(path).suffix.lower() == ".json"
    write_atomically(path, (json.dumps(document, indent=1) if as_json else "\n".join(_toml_lines(document))) + "\n")


def _document(model: Model, folder: Path) -> dict[str, Any]:
    keys = changed_keys(model, without=("source", "materials", "mesh"))
    for node, held in keys.get("supports", {}).items():
        keys["supports"][node] = held if any(held.values()) else list(held)
    tables = {
        "guarantee": keys.get("guarantee"),
        "mesh": model.mesh and _mesh(model.mesh, folder),
        "materials": {name: _material(material, folder) for name, material in model.materials.items()},
        **{key: keys.get(key) for key in PLAIN_KEYS},
        "analysis": {key: keys[key] for key in ANALYSIS_KEYS if key in keys},
    }
    present = {key: table for key, table in tables.items() if table not in (None, {})}
    return {"format": FORMAT, "units": dataclasses.asdict(model.units), **present}


def _mesh(mesh: Mesh, folder: Path) -> dict[str, Any]:
    keys = mesh_keys(mesh, packed=False)
    if "file" in keys:
        keys["file"] = _from_folder(keys["file"], folder)
    return keys


def _material(material: Material | Band, folder: Path) -> dict[str, Any]:
    keys = material_keys(material)
    if CALIBRATED in keys:
        return keys | {CALIBRATED: json.dumps(keys[CALIBRATED])}  # as text, since TOML has no null
    if "data" in keys:
        paths = [_from_folder(pattern, folder) for pattern in keys["data"]]
        keys["data"] = paths if len(paths) > 1 else paths[0]
    if "saved" in keys:
        keys["saved"] = _from_folder(keys["saved"], folder)
    return keys


def _from_folder(pattern: str, folder: Path) -> str:
    """Within a glob, brackets in the folder's own name are escaped."""
    is_glob = glob.escape(pattern) != pattern and not os.path.exists(pattern)
    start = glob.escape(str(folder)) if is_glob else str(folder)
    try:
        relative = os.path.relpath(pattern, start)
    except ValueError:  # on Windows, from one drive to another
        relative = pattern
    through_a_link = relative.startswith(os.pardir) and folder.resolve() != folder  # where ".." leads elsewhere
    return Path(pattern if through_a_link else relative).as_posix()


def _toml_lines(document: dict[str, Any]) -> Iterator[str]:
    """One line for each node and member, as a person would write it. TOML libraries give each a table instead."""
    tables = {key: value for key, value in document.items() if isinstance(value, dict) and key != "units"}
    yield from (_entry(key, value) for key, value in document.items() if key not in tables)
    for key, table in tables.items():
        parts = {f"{key}.{_key(name)}": part for name, part in table.items()} if key in WITH_HEADINGS else {key: table}
        for heading, entries in parts.items():
            yield f"\n[{heading}]"
            yield from (_entry(name, value) for name, value in entries.items())


def _entry(key: str, value: Any) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(key, item) for key, item in value.items()) + " }" if value else "{}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
