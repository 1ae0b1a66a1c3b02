"""A comparison as text."""

import itertools
import textwrap
from collections.abc import Sequence

from ddbound.records.rounding import DOWN, NEAREST, UP, last_place, rounded
from ddbound.records.wording import STATUSES, printable
from ddbound.report.table import LINE_WIDTH
from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.methods import GUARANTEED, METHODS

HEADINGS = ("quantity", "load factor", "method", "kind", "lower", "value", "upper", "width", "unit", "status")
NUMBERS = {"load factor", "lower", "value", "upper", "width"}
TERMS = {
    "bounded": "the bounds hold, but were not shown to be the narrowest for this method's set.",
    "unbounded": STATUSES["unbounded"],
    "infeasible": "proved that no state in this method's set carries the load. It is no sign of safety.",
    "stopped": "a limit on time or steps ended the search before it settled.",
    "widened": "the first hulls held no state that carries the load, so the search used larger ones.",
    "not found": "the search found no state within the hulls that carries the load. This proves nothing.",
    "extrapolated": "a state lies outside the range of the data, where no method has anything to go on.",
}


def comparison_table(comparison: Comparison) -> str:
    """One table, then what each method's result is, its time, and the guarantee of the bands."""
    cases = itertools.groupby(comparison.estimates, key=lambda each: (each.quantity, each.load_factor))
    rows = [row for _, estimates in cases for row in _rows(list(estimates))]
    widths = [max(map(len, column)) for column in zip(HEADINGS, *rows, strict=True)]
    aligns = [str.rjust if heading in NUMBERS else str.ljust for heading in HEADINGS]
    lines = [
        "  ".join(align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)).rstrip()
        for row in (HEADINGS, ["-" * width for width in widths], *rows)
    ]
    used = {term for row in rows for term in row[-1].split(", ")}
    notes = [f"{name} ({seconds:.3f} s): {METHODS[name].meaning}" for name, seconds in comparison.seconds.items()]
    notes += [f"{term}: {meaning}" for term, meaning in TERMS.items() if term in used]
    lines += ["", *(textwrap.fill(note, LINE_WIDTH, subsequent_indent="  ") for note in notes)]
    if banded := [name for name in ("segmented", "single-line") if name in comparison.seconds]:
        lines += ["", textwrap.fill(f"Guarantee ({', '.join(banded)}): {comparison.statement}", LINE_WIDTH)]
    return "\n".join(lines)


def _rows(estimates: Sequence[Estimate]) -> list[tuple[str, ...]]:
    """The rows of one quantity at one load, all rounded to the same place. Bounds are rounded outwards."""
    place = last_place([end for e in estimates for end in (e.lower, e.value, e.upper)])

    def show(value: float | None, direction: str = NEAREST, otherwise: str = "") -> str:
        return otherwise if value is None else rounded(value, place, direction)

    rows: list[tuple[str, ...]] = []
    for e in estimates:
        holds = e.kind == GUARANTEED and e.status != "infeasible"
        lower = show(e.lower, DOWN, "-inf") if holds else show(e.lower)
        upper = show(e.upper, UP, "+inf") if holds else show(e.upper)
        case = printable(e.quantity), f"{e.load_factor:.6g}", e.method, e.kind
        status = e.status + ", extrapolated" * e.extrapolated
        rows.append((*case, lower, show(e.value), upper, show(e.width), printable(e.unit), status))
    return rows
