"""The bounds as a table: its cells, as text for a terminal, and as CSV."""

from __future__ import annotations

import csv
import io
import math
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ddbound.records.rounding import DOWN, NEAREST, UP, last_place, percentage, rounded
from ddbound.records.wording import INCOMPLETE, counted, explanations, printable

if TYPE_CHECKING:
    from ddbound.records.record import Bound, ResultRecord

TEXT_COLUMNS = {"quantity", "unit", "status"}
LINE_WIDTH = 100
CSV_COLUMNS = (
    *("quantity", "load_factor", "unit", "status", "lower", "upper", "reference"),
    *("attained_lower", "attained_upper", "gap", "extrapolated", "run_complete"),
)


def cells(bound: Bound) -> dict[str, str]:
    """One row, by column. Lower bounds are rounded down and upper bounds up."""
    ends = [end for end in (bound.lower, bound.upper) if end is not None]
    place = last_place(ends if len(ends) == 2 else [*ends, bound.reference, *bound.attained])

    def show(value: float | None, direction: str = NEAREST, otherwise: str = "n/a") -> str:
        known = value is not None and math.isfinite(value)
        return rounded(value, place, direction) if known and value is not None else otherwise

    feasible = bound.status != "infeasible"
    row = {
        "quantity": printable(bound.quantity),
        "load factor": f"{bound.load_factor:.6g}",
        "lower": show(bound.lower, DOWN, "-inf" if feasible else "n/a"),
        "reference": show(bound.reference),
        "upper": show(bound.upper, UP, "+inf" if feasible else "n/a"),
        "unit": printable(bound.unit),
        "status": bound.status + (", extrapolated" if bound.extrapolated else ""),
    }
    if bound.status == "bounded":
        row["attained"] = " to ".join(map(show, bound.attained))
        row["gap"] = percentage(bound.gap) if bound.gap is not None and math.isfinite(bound.gap) else "n/a"
    return row


def columns(rows: Sequence[Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def shortlist(bounds: Sequence[Bound], limit: int | None) -> Sequence[Bound]:
    """At most `limit` bounds, in their order. Those that need a reader's attention are the last to be left out."""
    if limit is None or len(bounds) <= limit:
        return bounds
    rank = {"infeasible": 0, "unbounded": 0, "bounded": 1}
    order = sorted(range(len(bounds)), key=lambda i: (rank.get(bounds[i].status, 2), not bounds[i].extrapolated))
    return [bounds[i] for i in sorted(order[:limit])]


def tally(bounds: Sequence[Bound]) -> str:
    """Such as '22 bounds: 20 optimal, 2 bounded; 3 extrapolated.'"""
    if not bounds:
        return "No bounds."
    statuses = ", ".join(f"{count:,} {status}" for status, count in Counter(b.status for b in bounds).items())
    extrapolated = sum(bound.extrapolated for bound in bounds)
    ending = f"; {extrapolated:,} extrapolated." if extrapolated else "."
    return f"{counted(len(bounds), 'bound')}: {statuses}{ending}"


def text_table(result: ResultRecord, limit: int | None = None, warnings: bool = True) -> str:
    """The table, what its terms mean, and the guarantee."""
    rows = [cells(bound) for bound in shortlist(result.bounds, limit)]
    lines = [] if result.complete else [INCOMPLETE, ""]
    names = columns(rows)
    laid_out = [_column(name, [row.get(name, "") for row in rows]) for name in names]
    lines += ["  ".join(line).rstrip() for line in zip(*laid_out, strict=True)]
    if len(rows) < len(result.bounds):
        lines.append(f"... and {len(result.bounds) - len(rows):,} more; to_table() gives them all.")
    lines += ["", tally(result.bounds)]
    lines += [_paragraph(f"{term}: {meaning}") for term, meaning in explanations(result)]
    if statement := result.guarantee.get("statement"):
        lines += ["", f"Guarantee: {printable(statement)}"]
    if warnings and result.warnings:
        lines += ["", *(f"Warning: {printable(warning)}" for warning in result.warnings)]
    return "\n".join(lines).lstrip("\n")


def _paragraph(text: str) -> str:
    return textwrap.fill(text, LINE_WIDTH, initial_indent="  ", subsequent_indent="    ")


def _column(name: str, entries: list[str]) -> list[str]:
    """Heading, rule and entries, all of one width. Numbers line up on their decimal points."""
    if name not in {*TEXT_COLUMNS, "attained", "gap"}:
        tails = [len(entry) - entry.index(".") if "." in entry else 0 for entry in entries]
        longest = max(tails)
        entries = [entry + " " * (longest - tail) for entry, tail in zip(entries, tails, strict=True)]
    width = max(map(_width, [name, *entries]))
    padded = [(entry, " " * (width - _width(entry))) for entry in [name, "-" * width, *entries]]
    return [entry + pad if name in TEXT_COLUMNS else pad + entry for entry, pad in padded]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def bounds_csv(result: ResultRecord) -> str:
    """Every digit of every bound. A missing value is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(CSV_COLUMNS)
    for b in result.bounds:
        row = [b.quantity, b.load_factor, b.unit, b.status, b.lower, b.upper, b.reference, *b.attained, b.gap]
        writer.writerow(
            [*map(csv_cell, row), *("true" if flag else "false" for flag in (b.extrapolated, result.complete))]
        )
    return stream.getvalue()


def csv_cell(value: str | float | None) -> str:
    """A number in full, or text that no spreadsheet takes for a formula.

    >>> csv_cell("=1+1"), csv_cell(-2.5), csv_cell(None)
    ("'=1+1", '-2.5', '')
    """
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return repr(float(value)) if value is not None and math.isfinite(value) else ""
