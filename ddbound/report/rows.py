"""Bounds, envelopes and verdicts as rows of text, for a terminal and for HTML. Bounds are rounded outwards."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ddbound.material.words import counted
from ddbound.records.lookup import is_sharp
from ddbound.records.rounding import DOWN, NEAREST, UP, last_place, percentage, rounded
from ddbound.records.wording import printable

if TYPE_CHECKING:
    from ddbound.records.record import Bound, Envelope, Verdict

Cells = dict[str, str]
TEXT_COLUMNS = {"quantity", "combination", "unit", "status", "lower in", "upper in", "limit", "verdict", "allowed"}


def cells(bound: Bound, has_mesh: bool = False) -> Cells:
    ends = [end for end in (bound.lower, bound.upper) if end is not None]
    place = last_place(ends if len(ends) == 2 else [*ends, bound.reference, *bound.attained])
    lower, upper = _ends(bound, place)
    row = {"quantity": printable(bound.quantity)}
    if bound.combination is not None:
        row["combination"] = printable(bound.combination)
    row |= {
        "load factor": f"{bound.load_factor:.6g}",
        "lower": lower,
        "reference": _shown(bound.reference, place),
        "upper": upper,
        **({"mesh error": _mesh_error(bound.mesh_error, place)} if has_mesh else {}),
        "unit": printable(bound.unit),
        "status": _marked(bound.status, bound.extrapolated),
    }
    if bound.status == "bounded":
        row["attained"] = " to ".join(_shown(value, place) for value in bound.attained)
        row["gap"] = percentage(bound.gap) if bound.gap is not None and math.isfinite(bound.gap) else "n/a"
    return row


def envelope_cells(envelope: Envelope) -> Cells:
    lower, upper = _ends(envelope, last_place([envelope.lower, envelope.upper]))
    return {
        "quantity": printable(envelope.quantity),
        "load factor": f"{envelope.load_factor:.6g}",
        "lower": lower,
        "lower in": printable(envelope.lower_combination or ""),
        "upper": upper,
        "upper in": printable(envelope.upper_combination or ""),
        "unit": printable(envelope.unit),
        "status": _marked(envelope.status, envelope.extrapolated),
    }


def verdict_cells(verdict: Verdict) -> Cells:
    """The quantity and the load are those that come nearest to the limit, or go farthest beyond it."""
    place = last_place([verdict.allowed, verdict.bound, verdict.attained])
    is_upper = verdict.side == "max"
    row = {
        "limit": printable(verdict.limit),
        "verdict": _marked(verdict.status, verdict.extrapolated),
        "used": "" if verdict.utilisation is None else f"{_shown(100 * verdict.utilisation, -1, UP)} %",
        "quantity": printable(verdict.quantity),
    }
    if verdict.combination is not None:
        row["combination"] = printable(verdict.combination)
    return row | {
        "load factor": f"{verdict.load_factor:.6g}",
        "allowed": f"{'<=' if is_upper else '>='} {verdict.allowed:.12g}",
        "bound": _shown(verdict.bound, place, UP if is_upper else DOWN),
        "attained": _shown(verdict.attained, place),
        "unit": printable(verdict.unit),
    }


def columns(rows: Sequence[Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def needs_attention(bound: Bound) -> bool:
    return bound.extrapolated or not is_sharp(bound)


def shortlist(bounds: Sequence[Bound], limit: int | None) -> Sequence[Bound]:
    """At most `limit` bounds, in their order. Those that need a reader's attention are the last to be left out."""
    if limit is None or len(bounds) <= limit:
        return bounds

    def rank(index: int) -> tuple[bool, ...]:
        bound = bounds[index]
        return bound.status not in ("infeasible", "unbounded"), is_sharp(bound), not bound.extrapolated

    return [bounds[index] for index in sorted(sorted(range(len(bounds)), key=rank)[:limit])]


def tally(bounds: Sequence[Bound]) -> str:
    """Such as '22 bounds: 20 optimal, 2 bounded with a gap of at most 0.3 %; 3 extrapolated.'"""
    if not bounds:
        return "No bounds."
    words = {status: f"{count:,} {status}" for status, count in Counter(b.status for b in bounds).items()}
    gaps = [math.inf if bound.gap is None else bound.gap for bound in bounds if bound.status == "bounded"]
    if gaps and math.isfinite(max(gaps)):
        words["bounded"] += f" with a gap of at most {percentage(max(gaps))}"
    statuses = ", ".join(words.values())
    extrapolated = sum(bound.extrapolated for bound in bounds)
    ending = f"; {extrapolated:,} extrapolated." if extrapolated else "."
    return f"{counted(len(bounds), 'bound')}: {statuses}{ending}"


def _ends(interval: Bound | Envelope, place: int) -> tuple[str, str]:
    no_lower, no_upper = ("n/a", "n/a") if interval.status == "infeasible" else ("-inf", "+inf")
    return _shown(interval.lower, place, DOWN, no_lower), _shown(interval.upper, place, UP, no_upper)


def _mesh_error(error: float | None, place: int) -> str:
    """An estimate has two digits at most, and none that the bounds beside it lack."""
    if error and math.isfinite(error):
        place = max(place, math.floor(math.log10(error)) - 1)
    return _shown(error, place, UP)


def _shown(value: float | None, place: int, direction: str = NEAREST, otherwise: str = "n/a") -> str:
    return rounded(value, place, direction) if value is not None and math.isfinite(value) else otherwise


def _marked(status: str, extrapolated: bool) -> str:
    return f"{status}, extrapolated" if extrapolated else status
