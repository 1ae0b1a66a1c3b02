"""Bounds, envelopes and verdicts as CSV, with every digit. A missing value is an empty cell."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ddbound.records.lookup import combinations_of
from ddbound.records.wording import printable

if TYPE_CHECKING:
    from ddbound.records.record import ResultRecord

Value = str | float | bool | None
BOUND_COLUMNS = (
    *("quantity", "load_factor", "unit", "status", "lower", "upper", "reference"),
    *("attained_lower", "attained_upper", "gap", "extrapolated", "run_complete"),
)
ENVELOPE_COLUMNS = (
    *("quantity", "load_factor", "unit", "status", "lower", "upper"),
    *("lower_combination", "upper_combination", "extrapolated"),
)
VERDICT_COLUMNS = (
    *("limit", "status", "quantity", "load_factor", "combination", "unit", "side", "allowed", "bound", "attained"),
    *("utilisation", "extrapolated", "reason"),
)


def csv_files(result: ResultRecord) -> dict[str, str]:
    """The content of each CSV file that the result has rows for, by its name."""
    files = {"bounds.csv": bounds_csv(result)}
    if result.envelope:
        files["envelope.csv"] = envelope_csv(result)
    if result.verdicts:
        files["limits.csv"] = limits_csv(result)
    return files


def bounds_csv(result: ResultRecord) -> str:
    """The columns that only some results have come last, so that the others keep their places."""
    further = ["mesh_error"] * result.has_mesh + ["combination"] * bool(combinations_of(result.bounds))
    rows = []
    for b in result.bounds:
        numbers = [b.lower, b.upper, b.reference, *b.attained, b.gap]
        row = [b.quantity, b.load_factor, b.unit, b.status, *numbers, b.extrapolated, result.complete]
        rows.append(row + [getattr(b, key) for key in further])
    return csv_text([*BOUND_COLUMNS, *further], rows)


def envelope_csv(result: ResultRecord) -> str:
    rows = ([*(getattr(one, key) for key in ENVELOPE_COLUMNS), result.complete] for one in result.envelope)
    return csv_text([*ENVELOPE_COLUMNS, "run_complete"], rows)


def limits_csv(result: ResultRecord) -> str:
    """The column `unchecked` comes last, so that the others keep their places."""
    rows = (
        [*(getattr(verdict, key) for key in VERDICT_COLUMNS), result.complete, "; ".join(verdict.unchecked)]
        for verdict in result.verdicts
    )
    return csv_text([*VERDICT_COLUMNS, "run_complete", "unchecked"], rows)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(header)
    writer.writerows(map(csv_cell, row) for row in rows)
    return stream.getvalue()


def csv_cell(value: Value) -> str:
    """A number in full, or text that no spreadsheet takes for a formula.

    >>> csv_cell("=1+1"), csv_cell(-2.5), csv_cell(None), csv_cell(True)
    ("'=1+1", '-2.5', '', 'true')
    """
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return repr(float(value)) if value is not None and math.isfinite(value) else ""
