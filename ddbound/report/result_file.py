"""The result as a versioned JSON document."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ddbound.result import Bound, Result

FORMAT = 1


def result_json(result: Result, states: bool | None = None) -> str:
    document = {
        "format": FORMAT,
        "complete": result.complete,
        "units": result.units,
        "guarantee": result.guarantee,
        "materials": result.materials,
        "bounds": [_bound_entry(bound) for bound in result.bounds],
        "warnings": result.warnings,
        "settings": result.settings,
        "inputs": result.inputs,
    }
    return json.dumps(_strict(document), allow_nan=False)


def _bound_entry(bound: Bound) -> dict[str, Any]:
    return {f.name: getattr(bound, f.name) for f in dataclasses.fields(bound) if f.name != "states"}


def _strict(value: Any) -> Any:
    """Plain JSON values, with null for whatever is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    return _strict(vars(value)) if dataclasses.is_dataclass(value) else str(value)
