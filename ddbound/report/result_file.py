"""The result as a versioned JSON document, written and read."""

from __future__ import annotations

import dataclasses
import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.bounds.problem import Residuals, State
from ddbound.data import decode
from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material
from ddbound.meshes.packing import unpack_grid
from ddbound.records.record import VERDICTS, Bound, ResultRecord, Verdict
from ddbound.records.wording import STATUSES
from ddbound.structure import LinearQuantity, Model
from ddbound.structure.model.plain_data import PACKED, changed_keys, mesh_keys
from ddbound.units import Units

FORMAT = 1
FILE_NAME = "result.json"
STATE_NUMBERS = 200_000  # about 4 MB. Every state of every member's stress would grow with the square of the model.
_ARRAYS = ("displacements", "strains", "stresses")
_PLAIN_FIELDS = [field.name for field in dataclasses.fields(Bound) if field.name not in ("states", "reference_state")]


def result_json(result: ResultRecord, states: bool | None = None) -> str:
    """One line for each entry and each bound, so that the file can be read, searched and compared."""
    stored = _with_states(result, states)
    keys = [name for name in _PLAIN_FIELDS if result.has_mesh or name != "mesh_error"]
    document: dict[str, Any] = {
        "format": FORMAT,
        "complete": result.complete,
        "units": result.units,
        "guarantee": result.guarantee,
        "warnings": result.warnings,
        "materials": result.materials,
        "bounds": [{name: getattr(bound, name) for name in keys} for bound in result.bounds],
        "envelope": result.envelope,
        "critical_load_ratio": result.critical_load_ratio,
        "verdict": result.verdict,
        "verdicts": result.verdicts,
        "settings": result.settings,
        "versions": result.versions,
        "inputs": result.inputs,
        "model": result.model and _model_entry(result.model),
        "bands": {name: band.to_dict() for name, band in result.bands.items()},
        "dofs": result.structure.dofs if stored and result.model and not result.has_mesh else None,
        "points": result.structure.points if stored and result.model and not result.has_mesh else None,
        "states": [_states_entry(index, result.bounds[index]) for index in stored],
    }
    if result.has_mesh:
        document["reference_states"] = _reference_entries(result.bounds, stored)
    entries = []
    for key, value in document.items():
        by_line = key in ("bounds", "envelope", "verdicts", "states", "reference_states") and value
        text = "[\n  " + ",\n  ".join(map(_dumps, value)) + "\n ]" if by_line else _dumps(value)
        entries.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(entries) + "\n}"


def _with_states(result: ResultRecord, wanted: bool | None) -> list[int]:
    """The bounds whose states are stored: by default those at the largest loads, while room lasts.

    A structure always has those of one bound. A single state of a large mesh would take tens of megabytes.
    """
    bounds = result.bounds
    having = [index for index, bound in enumerate(bounds) if any(bound.states) or bound.reference_state]
    if wanted is not None or not having:
        return having if wanted else []
    state = next(filter(None, (*bounds[having[0]].states, bounds[having[0]].reference_state)))
    size = sum(len(getattr(state, name)) for name in _ARRAYS)
    room = STATE_NUMBERS // (3 * size) if result.has_mesh else max(1, STATE_NUMBERS // (2 * size))
    return sorted(sorted(having, key=lambda index: -abs(bounds[index].load_factor))[:room])


def _states_entry(index: int, bound: Bound) -> dict[str, Any]:
    lower, upper = (state and {name: getattr(state, name) for name in _ARRAYS} for state in bound.states)
    return {"bound": index, "lower": lower, "upper": upper}


def _reference_entries(bounds: Sequence[Bound], stored: Sequence[int]) -> list[dict[str, Any]]:
    """One for each load at which states are stored."""
    loads = {(b.load_factor, b.combination): b.reference_state for b in (bounds[index] for index in stored)}
    return [
        {"load_factor": factor, "combination": combination}
        | {name: getattr(state, name) for name in ("residuals", *_ARRAYS)}
        for (factor, combination), state in loads.items()
        if state is not None
    ]


def _model_entry(model: Model) -> dict[str, Any]:
    """All but the materials, for which the calibrated bands stand. A mesh comes with its grid and Poisson's ratios."""
    kept = ("units", "guarantee", "load_factors", "quantities", "nodes", "supports", "loads")
    source = None if model.source is None else model.source.name
    others = changed_keys(model, without=("source", "materials", "mesh", *kept))
    if model.mesh is not None:
        others["poisson"] = {name: model.poisson(name) for name in model.mesh.material_names}
        others["mesh"] = mesh_keys(model.mesh, packed=True)
    return {"source": source} | {key: getattr(model, key) for key in kept} | others


def _dumps(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=_plain)
    except ValueError:  # strict JSON has no infinity and no NaN
        return json.dumps(json.loads(json.dumps(value, default=_plain), parse_constant=lambda _: None))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The fields of the result in a file, or in the folder that holds one."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    remedy = "Name a file written by `ddbound run --out` or `--json`."
    try:
        document = json.loads(decode(file.read_bytes()))
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}. {remedy}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not JSON ({error}). {remedy}") from None
    if not isinstance(document, dict) or "bounds" not in document:
        raise InputError(f"{file} is not a result: it has no bounds. {remedy}")
    if document.get("format") != FORMAT:
        raise InputError(
            f"{file} has format {document.get('format')!r}, and this ddbound reads format {FORMAT}. "
            "Use the version that wrote it, or run the model again."
        )
    try:
        return _fields(document)
    except KeyError as error:
        raise InputError(f"{file} lacks the key {error}. Run the model again.") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{file} is damaged: {str(error).rstrip('.')}. Run the model again.") from None


def _fields(document: dict[str, Any]) -> dict[str, Any]:
    stored = {entry["bound"]: (entry["lower"], entry["upper"]) for entry in document.get("states", ())}
    references = {
        (entry["load_factor"], entry["combination"]): _state(entry, Residuals(**entry["residuals"]))
        for entry in document.get("reference_states", ())
    }
    bounds = [_bound(entry, stored.get(index, (None, None))) for index, entry in enumerate(document["bounds"])]
    if references:
        bounds = [
            dataclasses.replace(b, reference_state=references.get((b.load_factor, b.combination))) for b in bounds
        ]
    bands = {name: Band.from_dict(entry) for name, entry in document.get("bands", {}).items()}
    return dict(
        **{key: dict(document[key]) for key in ("units", "guarantee", "materials")},
        **{key: dict(document.get(key, {})) for key in ("settings", "inputs", "versions")},
        bounds=tuple(bounds),
        warnings=tuple(document["warnings"]),
        complete=bool(document.get("complete", True)),
        model=_model(document["model"], bands) if document.get("model") and bands else None,
        bands=bands,
        verdicts=tuple(map(_verdict, document.get("verdicts", ()))),
    )


def _bound(entry: dict[str, Any], stored: tuple[Any, Any]) -> Bound:
    """Keys that a later version adds within the same format are passed over."""
    given: dict[str, Any] = {name: entry[name] for name in _PLAIN_FIELDS if name in entry}
    given = {name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}
    if entry["status"] not in STATUSES or not isinstance(entry["quantity"], str):
        raise ValueError(f"{entry['quantity']!r} with status {entry['status']!r} is not a bound")
    numbers = [entry["lower"], entry["upper"], entry["reference"], *entry["attained"]]
    if not all(math.isfinite(x) for x in [entry["load_factor"], *(x for x in numbers if x is not None)]):
        raise ValueError(f"a number of {entry['quantity']!r} is not finite")
    given["residuals"] = tuple(r and Residuals(**r) for r in entry.get("residuals", (None, None)))
    given["states"] = tuple(
        state and _state(state, residuals) for state, residuals in zip(stored, given["residuals"], strict=True)
    )
    return Bound(**given)


def _state(entry: dict[str, Any], residuals: Residuals) -> State:
    return State(**{name: np.array(entry[name], dtype=float) for name in _ARRAYS}, residuals=residuals)


def _verdict(entry: dict[str, Any]) -> Verdict:
    if entry["status"] not in VERDICTS:
        raise ValueError(f"{entry['status']!r} is not a verdict")
    given = {field.name: entry[field.name] for field in dataclasses.fields(Verdict) if field.name != "unchecked"}
    return Verdict(**given, unchecked=tuple(entry.get("unchecked", ())))


def _model(entry: dict[str, Any], bands: dict[str, Band]) -> Model:
    """A material that no point is made of was never calibrated, so nothing in the model may name it any more."""
    entry.setdefault("members", {})
    for member in entry["members"].values():
        if member.get("shear_material") not in bands:  # a beam that is free to twist
            member.pop("shear_material", None)
    used = {member.get("section") for member in entry["members"].values()}
    for name, section in list(entry.get("sections", {}).items()):
        named = {part.get("material") for key in ("rectangles", "fibres") for part in section.get(key, ())}
        if name not in used and named - {None, *bands}:
            del entry["sections"][name]
    for member in entry["members"].values():
        if member["material"] not in bands:  # every part of its section names another
            member["material"] = next(iter(bands))
    for case in (entry, *entry.get("cases", {}).values()):
        case["self_weight"] = {name: weight for name, weight in case.get("self_weight", {}).items() if name in bands}
    keys = {field.name: entry[field.name] for field in dataclasses.fields(Model) if field.name in entry}
    keys["units"], keys["guarantee"] = Units(**entry["units"]), Guarantee(**entry["guarantee"])
    keys["quantities"] = [LinearQuantity(**item) if isinstance(item, dict) else item for item in entry["quantities"]]
    materials: dict[str, Material | Band] = dict(bands)
    if "mesh" in entry:
        keys["mesh"]["file"] = unpack_grid(keys["mesh"].pop(PACKED))
        materials |= {name: Material(calibrated=bands[name], poisson=ratio) for name, ratio in entry["poisson"].items()}
    return Model(**keys, materials=materials)
