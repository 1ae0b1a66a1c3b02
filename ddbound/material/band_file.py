"""The JSON format of a calibrated band."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import flag, probability, whole_number
from ddbound.errors import InputError
from ddbound.files import write_atomically
from ddbound.material.fit.mean_curve import evenly
from ddbound.material.fit.segments import Segments
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.statistics.evidence import Evidence
from ddbound.material.statistics.plan import Plan
from ddbound.units import require_unit

KIND, FORMAT = "ddbound band", 1
MOST_SAVED_ROWS = 20_000  # the rows serve only for plots and the tested range
BROKEN_LAW = 1e-6  # lines that miss each other at a knot by this share of their terms were edited
_REMEDY = "Make it again with `ddbound fit --save`."


def encode(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The content of the file, from the fields of a Band."""
    evidence, family, strain, stress = (fields[key] for key in ("evidence", "family", "strain", "stress"))
    segments = family.segments
    rows = np.union1d(evenly(len(strain), MOST_SAVED_ROWS), [strain.argmin(), strain.argmax(), np.abs(stress).argmax()])
    return {
        "kind": KIND,
        "format": FORMAT,
        "stress_unit": fields["stress_unit"],
        "reliability": float(fields["reliability"]),
        "confidence": float(fields["confidence"]),
        "mirror": fields["mirror"],
        "extrapolate": fields["extrapolate"],
        "scale": fields["scale"] and list(fields["scale"]),
        "lines": {
            "slopes": segments.slopes[segments.fitted].tolist(),
            "intercepts": segments.intercepts[segments.fitted].tolist(),
            "sizes": segments.sizes.tolist(),
            "objective": segments.objective,
        },
        "law": {
            "slopes": segments.slopes.tolist(),
            "intercepts": segments.intercepts.tolist(),
            "knees": segments.knots.tolist(),
            "fitted": segments.fitted.tolist(),
        },
        "widths": family.widths.tolist(),
        "plan": asdict(evidence.plan),
        "samples": evidence.samples,
        "seed": evidence.seed,
        "doubtful": evidence.doubtful,
        "scores": evidence.scores.tolist(),
        "strain": strain[rows].tolist(),
        "stress": stress[rows].tolist(),
        **{key: list(fields[key]) for key in ("overview", "notes", "warnings")},
        "inputs": dict(fields["inputs"]),
    }


def decode(content: object) -> dict[str, Any]:
    """The fields of a Band."""
    if not isinstance(content, dict) or content.get("kind") != KIND:
        raise InputError("this is not a saved band. Make one with `ddbound fit --save`.")
    if content.get("format") != FORMAT:
        raise InputError(
            f"the saved band has format {content.get('format')!r}, and this ddbound reads format {FORMAT}. {_REMEDY}"
        )
    try:
        return _fields(content)
    except KeyError as error:
        raise InputError(f"the saved band lacks the key {error}. {_REMEDY}") from None
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"the saved band is damaged: {str(error).rstrip('.')}. {_REMEDY}") from None


def write(path: str | os.PathLike[str], content: dict[str, Any]) -> None:
    entries = (f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in content.items())
    write_atomically(path, "{\n" + ",\n".join(entries) + "\n}\n")


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        return decode(json.loads(Path(path).read_bytes()))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path of the saved band.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}), so it is not a saved band. {_REMEDY}") from None


def _fields(content: dict[str, Any]) -> dict[str, Any]:
    for key in ("reliability", "confidence"):
        probability(content[key], key)
    for key in ("mirror", "extrapolate", "doubtful"):
        flag(content[key], key)
    if content["stress_unit"] is not None:
        require_unit(content["stress_unit"], "stress", "stress_unit")
    strain = _array(content, "strain")
    return {
        **{key: content[key] for key in ("reliability", "confidence", "mirror", "extrapolate", "stress_unit")},
        "family": _family(content),
        "evidence": _evidence(content),
        "strain": strain,
        "stress": _array(content, "stress", len(strain)),
        "scale": None if content["scale"] is None else tuple(_array(content, "scale", 2).tolist()),
        "overview": tuple(map(str, content["overview"])),
        "notes": tuple(map(str, content["notes"])),
        "warnings": tuple(map(str, content["warnings"])),
        "inputs": dict(content["inputs"]),
    }


def _family(content: dict[str, Any]) -> ShiftedLines:
    law, widths = content["law"], _array(content, "widths")
    slopes, intercepts = _array(law, "slopes", len(widths)), _array(law, "intercepts", len(widths))
    knots = _array(law, "knees", len(widths) - 1)
    jumps = np.abs(np.diff(slopes) * knots + np.diff(intercepts))
    size = np.abs(intercepts).max() + np.abs(slopes).max() * np.abs(knots)
    if widths.min() <= 0 or np.any(np.diff(knots) <= 0) or np.any(jumps > BROKEN_LAW * size):
        raise ValueError("its law is not continuous, or a width is not positive")
    fitted, lines = np.arange(len(widths))[law["fitted"]], content["lines"]
    sizes = _array(lines, "sizes", len(fitted)).astype(int)
    return ShiftedLines(Segments(slopes, intercepts, knots, fitted, sizes, float(lines["objective"])), widths)


def _evidence(content: dict[str, Any]) -> Evidence:
    whole_number(content["samples"], "samples", 1)
    whole_number(content["seed"], "seed", 0)
    plan = Plan(**content["plan"])
    scores = _array(content, "scores", plan.calibrating(content["samples"]) - plan.reserved)
    evidence = Evidence(np.sort(scores), content["samples"], plan, content["seed"], content["doubtful"])
    if scores.min() < 0 or evidence.required(content["reliability"], content["confidence"]) > len(scores):
        raise ValueError("its scores do not support its reliability")
    return evidence


def _array(table: dict[str, Any], key: str, length: int | None = None) -> Floats:
    values = np.array(table[key], dtype=float)
    if (
        values.ndim != 1
        or not np.isfinite(values).all()
        or (len(values) != length if length is not None else not len(values))
    ):
        raise ValueError(f"{key} must be a list of {'some' if length is None else length} finite numbers")
    return values
