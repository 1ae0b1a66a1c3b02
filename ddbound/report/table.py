"""A result as text for a terminal."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from ddbound.records.wording import INCOMPLETE, explanations, printable, verdict_explanations, verdict_sentence
from ddbound.report.rows import TEXT_COLUMNS, cells, columns, envelope_cells, shortlist, tally, verdict_cells

if TYPE_CHECKING:
    from ddbound.records.record import ResultRecord

LINE_WIDTH = 100
WIDEST_NUMBERS = 14  # characters; moments beside strains would need more to line up their decimal points


def text_table(result: ResultRecord, limit: int | None = None, warnings: bool = True) -> str:
    """The bounds, their envelope and the verdicts, what the terms mean, and the guarantee."""
    lines = [] if result.complete else [INCOMPLETE, ""]
    lines += _shortened(
        [cells(bound, result.has_mesh) for bound in shortlist(result.bounds, limit)], len(result.bounds)
    )
    lines += ["", tally(result.bounds)]
    lines += [_paragraph(f"{term}: {meaning}") for term, meaning in explanations(result)]
    if result.envelope:
        lines += ["", "Envelope of the combinations:"]
        lines += _shortened([envelope_cells(envelope) for envelope in result.envelope[:limit]], len(result.envelope))
    if result.verdicts:
        lines += ["", "Limits:", *aligned([verdict_cells(verdict) for verdict in result.verdicts], TEXT_COLUMNS)]
        lines += ["", f"Verdict: {verdict_sentence(result)}"]
        lines += [_paragraph(printable(f"{term}: {meaning}")) for term, meaning in verdict_explanations(result)]
    if statement := result.guarantee.get("statement"):
        lines += ["", f"Guarantee: {printable(statement)}"]
    if warnings and result.warnings:
        lines += ["", *(f"Warning: {printable(warning)}" for warning in result.warnings)]
    return "\n".join(lines).lstrip("\n")


def _shortened(rows: Sequence[Mapping[str, str]], total: int) -> list[str]:
    more = [f"... and {total - len(rows):,} more; to_table() gives them all."] if len(rows) < total else []
    return aligned(rows, TEXT_COLUMNS) + more


def _paragraph(text: str) -> str:
    return textwrap.fill(text, LINE_WIDTH, initial_indent="  ", subsequent_indent="    ")


def aligned(rows: Sequence[Mapping[str, str]], left: Collection[str]) -> list[str]:
    """The lines of a table with a heading. The columns named in `left` hold text, and the others numbers."""
    laid_out = [_column(name, [row.get(name, "") for row in rows], name in left) for name in columns(rows)]
    return ["  ".join(line).rstrip() for line in zip(*laid_out, strict=True)]


def _column(name: str, entries: list[str], is_text: bool) -> list[str]:
    """Heading, rule and entries, all of one width. Numbers line up on their decimal points."""
    if not is_text and name not in ("attained", "gap"):
        tails = [len(entry) - entry.index(".") if "." in entry else 0 for entry in entries]
        longest = max(tails)
        lined_up = [entry + " " * (longest - tail) for entry, tail in zip(entries, tails, strict=True)]
        entries = lined_up if max(map(len, lined_up)) <= WIDEST_NUMBERS else entries
    width = max(map(_width, [name, *entries]))
    padded = [(entry, " " * (width - _width(entry))) for entry in [name, "-" * width, *entries]]
    return [entry + pad if is_text else pad + entry for entry, pad in padded]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
