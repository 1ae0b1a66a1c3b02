"""Reading a model from TOML or JSON."""

import dataclasses
import json
import os
import re
import tomllib
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

from ddbound.checks import by_id, check_keys, located, wrong
from ddbound.data import decode
from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material, material_from_table
from ddbound.meshes.packing import unpack_grid
from ddbound.structure import LinearQuantity, Mesh, Model
from ddbound.structure.model.mesh import MESH_KEYS
from ddbound.structure.model.plain_data import CALIBRATED, PACKED
from ddbound.units import Units

FORMAT = 1
# The keys at the top of a file, and under [analysis], that go to Model as they are.
PLAIN_KEYS: tuple[str, ...] = (
    "title",
    "gravity",
    "sections",
    "nodes",
    "supports",
    "springs",
    "members",
    "loads",
    "member_loads",
)
PLAIN_KEYS += ("surface_loads", "self_weight", "cases", "combinations", "limits")
TOP_KEYS = ("format", "units", "guarantee", "mesh", "materials", *PLAIN_KEYS, "analysis")
ANALYSIS_KEYS = ("load_factors", "mesh_tolerance", "second_order", "quantities")
ARRAY_KEYS = ("strain", "stress", "specimen")
UNIT_KEYS = ("length", "force", "stress")
LARGEST_FILE = 50_000_000  # bytes: half a million members, far more than can be analysed


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model file.

    Parameters
    ----------
    path : str or path
        A TOML file, or a JSON file with the same keys. Paths in it are relative to its folder.

    Returns
    -------
    Model
        The data files that it names are not read until it is analysed.

    Raises
    ------
    InputError
        With the file, the key or line, and the remedy.

    Examples
    --------
    >>> import ddbound
    >>> ddbound.load_model(ddbound.example_model("truss").source)
    <Model in 2D: 12 nodes, 29 members>
    """
    if not isinstance(path, str | os.PathLike):
        raise wrong("the model file", "a path", path)
    source = Path(path)
    with located(source):
        return _model(_parse(_read(source), source.suffix.lower()), source)


def _read(source: Path) -> str:
    if source.is_dir():
        raise InputError(f"this is a folder. Name the model file in it, such as {source / 'model.toml'}.")
    try:
        with source.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError("no such file. Check the path, or write a model with `ddbound example truss DIR`.") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}. Check the path and its permissions.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"a model file may have at most {LARGEST_FILE // 10**6} MB. Check that this is the model.")
    return decode(raw).replace("\r\n", "\n").replace("\r", "\n")


def _parse(text: str, suffix: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty. Write a model to start from with `ddbound example truss DIR`.")
    is_json = suffix == ".json" or text.lstrip().startswith("{")
    try:
        if is_json:
            return json.loads(text, object_pairs_hook=_without_repeats, parse_float=_number)
        return tomllib.loads(text, parse_float=_number)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid {'JSON' if is_json else 'TOML'}: {error}. {_repair(text, str(error))}") from None


def _number(text: str) -> float:
    """Programs that write model files often turn 5 into 5.0, also where a count is meant."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _repair(text: str, complaint: str) -> str:
    """Quote the line that the parser names, and point out the faults that are hard to see."""
    place = re.search(r"line (\d+),? column (\d+)", complaint)
    if place is None:
        return "Look for a bracket or a quote that is not closed."
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2]) - 1
    if "overwrite" in complaint or "twice" in complaint or "Duplicate" in complaint:
        remedy = "Each id, key and table may appear only once"
    elif not (character := line[column : column + 1]).isascii():
        name = unicodedata.name(character, ascii(character)).lower()
        remedy = f"Retype the character there ({name}) as plain text, or put the name it is part of in quotes"
    elif "\\" in line:
        remedy = "Write paths with / instead of \\"
    else:
        remedy = "Correct this line, or the end of the one before"
    return f"{remedy}: {line[max(column - 60, 0) : column + 60].strip()!r}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of two equal keys, and so lose a member or a load."""
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} is given twice in one table. Rename or remove one.")
    return table


def _model(document: Any, source: Path) -> Model:
    if isinstance(document, dict) and ((found := document.get("format", FORMAT)) != FORMAT or found is True):
        raise wrong("format", f"the number {FORMAT} for this version of ddbound", found)
    check_keys(document, TOP_KEYS, "the top level")
    analysis = document.get("analysis", {})
    check_keys(analysis, ANALYSIS_KEYS, "analysis")
    if isinstance(analysis.get("quantities"), list):
        analysis["quantities"] = [_quantity(item) for item in analysis["quantities"]]
    keys = {key: document[key] for key in PLAIN_KEYS if key in document} | analysis
    return Model(
        units=_units(document.get("units", {})),
        guarantee=_guarantee(document.get("guarantee", {})),
        materials=_materials(document.get("materials", {}), source.absolute().parent),
        mesh=_mesh(document["mesh"], source.absolute().parent) if "mesh" in document else None,
        source=source,
        **keys,
    )


def _units(table: Any) -> Units:
    check_keys(table, UNIT_KEYS, "units")
    for key in UNIT_KEYS:
        if key not in table:
            raise InputError(
                f'units.{key} is missing. State all three above the first table, as in units = {{ length = "mm", '
                'force = "N", stress = "MPa" }.'
            )
        if not isinstance(table[key], str):
            raise wrong(f"units.{key}", "the name of a unit", table[key])
    return Units(**table)


def _guarantee(table: Any) -> Guarantee:
    check_keys(table, [field.name for field in dataclasses.fields(Guarantee)], "guarantee")
    return Guarantee(**table)


def _materials(tables: Any, folder: Path) -> dict[str, Material | Band]:
    materials = {}
    for name, table in by_id(tables, "materials").items():
        if not isinstance(table, dict):
            raise wrong(f"materials.{name}", 'a table, as in [materials.steel] followed by data = "tests.csv"', table)
        with located(f"materials.{name}"):
            materials[name] = _material(table, folder, f"materials.{name}")
    return materials


def _material(table: dict[str, Any], folder: Path, where: str) -> Material | Band:
    """`save_model` writes rows of data and ready bands into the file itself."""
    if CALIBRATED in table:
        check_keys(table, [CALIBRATED, "poisson"], where)
        try:
            band = Band.from_dict(json.loads(table[CALIBRATED]))
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(
                f"{CALIBRATED} is not a band as save_model writes it ({error}). Use saved instead."
            ) from None
        return Material(calibrated=band, poisson=table["poisson"]) if "poisson" in table else band
    rows = {key: table[key] for key in ARRAY_KEYS if key in table}
    if not rows:
        return material_from_table(table, folder, where)
    options = {key: value for key, value in table.items() if key not in rows}
    with_placeholder = material_from_table({"data": "rows", **options}, folder, where)
    return dataclasses.replace(with_placeholder, data=options.get("data"), **rows)


def _mesh(table: Any, folder: Path) -> Mesh:
    """`save_model` packs a grid that has no file into the model file itself."""
    check_keys(table, (*MESH_KEYS, PACKED) if isinstance(table, dict) and PACKED in table else MESH_KEYS, "mesh")
    keys = dict(table)
    if isinstance(keys.get("file"), str):
        keys["file"] = folder / keys["file"]
    if PACKED in keys:
        if "file" in keys:
            raise InputError(f"mesh has both a file and the {PACKED} grid that save_model wrote. Remove one.")
        try:
            keys["file"] = unpack_grid(keys.pop(PACKED))
        except ValueError as error:
            raise InputError(f"mesh.{PACKED} is not as save_model writes it: {error}. Name a file instead.") from None
    return Mesh(**keys)


def _quantity(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    check_keys(item, [field.name for field in dataclasses.fields(LinearQuantity)], "analysis.quantities")
    return LinearQuantity(item.pop("name", ""), item.pop("terms", {}), **item)
