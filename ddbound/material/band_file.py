"""The JSON format of a band."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import flag, not_negative, number, one_of, probability, whole_number
from ddbound.errors import InputError
from ddbound.files import write_atomically
from ddbound.material.fit.segments import Segments
from ddbound.material.given_law import NOMINAL_STRAIN
from ddbound.material.samples.peaks import ends_of_curves
from ddbound.material.samples.rows import evenly
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.specimen_record import LEFT_OUT, PROPERTIES, SpecimenRecord
from ddbound.material.statistics.basis import ASSUMED, BASES, CALIBRATED, LOGNORMAL, RANGE
from ddbound.material.statistics.evidence import EdgePair, Evidence
from ddbound.material.statistics.plan import Plan
from ddbound.polyline import Polyline
from ddbound.units import require_unit

KIND = "ddbound band"
FORMATS = (1, 2, 3)  # 1 holds a calibrated band of shifted lines, 3 a range or a lognormal band, and 2 any other
MOST_SAVED_ROWS = 20_000  # the rows serve only for plots and the tested range
BROKEN_LAW = 1e-6  # lines that miss each other at a knot by this share of their terms were edited
_CURVES = {"law": "law", "lower": "below", "upper": "above"}
_REMEDY = "Make it again with `ddbound fit --save`."


def encode(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The content of the file, from the fields of a Band. It has the oldest format that can hold the band."""
    evidence, family, strain, stress = (fields[key] for key in ("evidence", "family", "strain", "stress"))
    segments = family.segments
    rows = np.union1d(evenly(len(strain), MOST_SAVED_ROWS), [strain.argmin(), strain.argmax(), np.abs(stress).argmax()])
    content = {
        "kind": KIND,
        "format": _format(fields),
        **{key: fields[key] for key in ("stress_unit", "reliability", "confidence", "mirror", "extrapolate")},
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
    }
    if content["format"] > 1:
        content |= {"basis": fields["basis"], "tau": fields["tau"]}
    if isinstance(family, ShiftedLines):
        content["widths"] = family.widths.tolist()
    else:
        content["curves"] = {key: _curve_entry(getattr(family, name)) for key, name in _CURVES.items()}
    if evidence:
        content |= {"plan": asdict(evidence.plan), "samples": evidence.samples, "seed": evidence.seed}
        content["doubtful"] = evidence.doubtful
        if evidence.edges:
            content["edges"] = [
                {"held": edges.held, "lower": _curve_entry(edges.lower), "upper": _curve_entry(edges.upper)}
                for edges in evidence.edges
            ]
        else:
            content["scores"] = evidence.scores.tolist()
    if fields["made_for"]:
        content["made_for"] = list(fields["made_for"])
    return content | {
        "strain": strain[rows].tolist(),
        "stress": stress[rows].tolist(),
        **{key: list(fields[key]) for key in ("overview", "notes", "warnings")},
        "inputs": dict(fields["inputs"]),
        "peaks": list(fields["peaks"]),
        "endless": fields["endless"],
        "specimens": [_record_entry(record) for record in fields["specimens"]],
    }


def _format(fields: Mapping[str, Any]) -> int:
    if fields["basis"] in (RANGE, LOGNORMAL):
        return 3
    return 1 if fields["evidence"] and isinstance(fields["family"], ShiftedLines) else 2


def _record_entry(record: SpecimenRecord) -> dict[str, Any]:
    return record.entry() | {"fingerprint": record.fingerprint, "reach": list(record.reach)}


def _curve_entry(curve: Polyline) -> dict[str, Any]:
    return {"strain": curve.x.tolist(), "stress": curve.y.tolist(), "end_slopes": [curve.left, curve.right]}


def decode(content: object) -> dict[str, Any]:
    """The fields of a Band."""
    if not isinstance(content, dict) or content.get("kind") != KIND:
        raise InputError("this is not a saved band. Make one with `ddbound fit --save`.")
    if content.get("format") not in FORMATS:
        raise InputError(
            f"the saved band has format {content.get('format')!r}, and this ddbound reads formats 1 to 3. {_REMEDY}"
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
    first_format = content["format"] == 1
    basis = CALIBRATED if first_format else one_of(content["basis"], "basis", BASES)
    if content["stress_unit"] is not None:
        require_unit(content["stress_unit"], "stress", "stress_unit")
    strain = _array(content, "strain")
    stress = _array(content, "stress", len(strain))
    if np.ptp(strain) == 0:
        raise ValueError("its strains are all the same")
    fields = {
        "family": _shifted_lines(content) if "curves" not in content else _scaled_edges(content),
        "strain": strain,
        "stress": stress,
        "tau": 1.0 if first_format else not_negative(content["tau"], "tau"),
        "basis": basis,
        **{key: flag(content[key], key) for key in ("mirror", "extrapolate")},
        "scale": None if content["scale"] is None else tuple(_array(content, "scale", 2).tolist()),
        "stress_unit": content["stress_unit"],
        **{key: tuple(map(str, content[key])) for key in ("overview", "notes", "warnings")},
        "inputs": dict(content["inputs"]),
        "specimens": tuple(map(_record, content.get("specimens", ()))),
    }
    if basis in (RANGE, LOGNORMAL) and not fields["specimens"]:
        raise ValueError("it lists no specimens")
    if basis == RANGE:
        fields |= {key: content[key] and probability(content[key], key) for key in ("reliability", "confidence")}
    elif basis == LOGNORMAL:
        fields |= {key: probability(content[key], key) for key in ("reliability", "confidence")}
        fields["made_for"] = tuple(_array(content, "made_for", 2).tolist())
    elif basis == CALIBRATED:
        fields |= {key: probability(content[key], key) for key in ("reliability", "confidence")}
        fields["evidence"] = _evidence(content)
    elif content["reliability"] is not None or content["confidence"] is not None:
        raise ValueError("it claims a probability, but is not calibrated")
    return fields | {"peaks": _peaks(content, fields), "endless": _endless(content, fields)}


def _record(entry: dict[str, Any]) -> SpecimenRecord:
    low, high = _array(entry, "reach", 2).tolist()
    return SpecimenRecord(
        name=str(entry["name"]),
        fingerprint=str(entry["fingerprint"]),
        reach=(low, high),
        odd=tuple(one_of(key, "odd", tuple(PROPERTIES)) for key in entry["odd"]),
        left_out=one_of(entry["left_out"], "left_out", ("", *LEFT_OUT)),
        **{key: None if entry[key] is None else number(entry[key], key) for key in PROPERTIES},
    )


def _peaks(content: dict[str, Any], fields: Mapping[str, Any]) -> tuple[float, ...]:
    """A file without the key still has the rows of its specimens, one curve after another."""
    if "peaks" in content:
        return tuple(_array(content, "peaks").tolist()) if content["peaks"] != [] else ()
    evidence = fields.get("evidence")
    return ends_of_curves(fields["strain"], fields["stress"]) if evidence and evidence.plan.sample == "specimen" else ()


def _endless(content: dict[str, Any], fields: Mapping[str, Any]) -> bool:
    """Without the key, lines are told by their family, and a modulus by the two strains that stand for its data."""
    if "endless" in content:
        return flag(content["endless"], "endless")
    is_modulus = fields["strain"].tolist() == [-NOMINAL_STRAIN, NOMINAL_STRAIN] and fields["extrapolate"]
    return fields["basis"] == ASSUMED and (is_modulus or isinstance(fields["family"], ShiftedLines))


def _segments(content: dict[str, Any]) -> Segments:
    law, lines = content["law"], content["lines"]
    slopes = _array(law, "slopes")
    intercepts, knots = _array(law, "intercepts", len(slopes)), _array(law, "knees", len(slopes) - 1)
    jumps = np.abs(np.diff(slopes) * knots + np.diff(intercepts))
    size = np.abs(intercepts).max() + np.abs(slopes).max() * np.abs(knots)
    if np.any(np.diff(knots) <= 0) or np.any(jumps > BROKEN_LAW * size):
        raise ValueError("its law is not continuous")
    fitted = np.arange(len(slopes))[law["fitted"]]
    sizes = _array(lines, "sizes", len(fitted)).astype(int)
    return Segments(slopes, intercepts, knots, fitted, sizes, float(lines["objective"]))


def _shifted_lines(content: dict[str, Any]) -> ShiftedLines:
    segments = _segments(content)
    widths = _array(content, "widths", len(segments.slopes))
    if widths.min() < 0 or (widths.min() == 0 and content["format"] == 1):
        raise ValueError("a width is not positive")
    return ShiftedLines(segments, widths)


def _scaled_edges(content: dict[str, Any]) -> ScaledEdges:
    law, below, above = (_curve(content["curves"][key]) for key in _CURVES)
    _check_order([below, law, above], content)
    return ScaledEdges(_segments(content), law, below, above)


def _check_order(curves: list[Polyline], content: dict[str, Any]) -> None:
    size = max(np.abs(values).max() for values in (content["stress"], *(curve.y for curve in curves)))
    if not all(lower.is_below(upper, BROKEN_LAW * size) for lower, upper in pairwise(curves)):
        raise ValueError("its edges do not enclose its law and each other")


def _curve(entry: dict[str, Any]) -> Polyline:
    strain = _array(entry, "strain")
    if np.any(np.diff(strain) <= 0):
        raise ValueError("the strains of a curve do not rise")
    return Polyline(strain, _array(entry, "stress", len(strain)), *_array(entry, "end_slopes", 2).tolist())


def _evidence(content: dict[str, Any]) -> Evidence:
    whole_number(content["samples"], "samples", 1)
    whole_number(content["seed"], "seed", 0)
    plan = Plan(**content["plan"])
    evidence = Evidence(np.empty(0), content["samples"], plan, content["seed"], flag(content["doubtful"], "doubtful"))
    count = plan.calibrating(evidence.samples) - plan.reserved
    if evidence.required(content["reliability"], content["confidence"]) > count:
        raise ValueError("its samples do not support its reliability")
    if "curves" in content:
        return replace(evidence, edges=_edges(content, count))
    scores = _array(content, "scores", count)
    if scores.min() < 0:
        raise ValueError("a score is negative")
    return replace(evidence, scores=np.sort(scores))


def _edges(content: dict[str, Any], count: int) -> tuple[EdgePair, ...]:
    edges = [
        EdgePair(whole_number(entry["held"], "held", 1), _curve(entry["lower"]), _curve(entry["upper"]))
        for entry in content["edges"]
    ]
    if edges[-1].held != count or any(inner.held >= outer.held for inner, outer in pairwise(edges)):
        raise ValueError("its edges do not match its number of specimens")
    law = _curve(content["curves"]["law"])
    _check_order([*(one.lower for one in reversed(edges)), law, *(one.upper for one in edges)], content)
    return tuple(edges)


def _array(table: dict[str, Any], key: str, length: int | None = None) -> Floats:
    values = np.array(table[key], dtype=float)
    if (
        values.ndim != 1
        or not np.isfinite(values).all()
        or (len(values) != length if length is not None else not len(values))
    ):
        raise ValueError(f"{key} must be a list of {'some' if length is None else length} finite numbers")
    return values
