"""Pieces of HTML. Whatever a user wrote goes through `text`, so that it stays text."""

import base64
import html
from collections.abc import Collection, Iterable, Mapping, Sequence

from ddbound.records.rounding import grouped
from ddbound.records.wording import printable
from ddbound.report.rows import columns


def text(value: object) -> str:
    return html.escape(printable(str(value)))


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{text(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>" if items else ""


def download(name: str, csv: str) -> str:
    """A link that saves a CSV file. The byte-order mark tells spreadsheets the encoding."""
    return f'<a download="{text(name)}" href="{data_url("text/csv", csv.encode("utf-8-sig"))}">{text(name)}</a>'


def folded(summary: str, body: str, opened: bool = False) -> str:
    """A part that a click opens or closes."""
    return f"<details{' open' * opened}><summary>{text(summary)}</summary>{body}</details>\n" if body else ""


def table(rows: Sequence[Mapping[str, str]], left: Collection[str] = (), row_classes: Sequence[str] = ()) -> str:
    """The columns named in `left` hold text, and the others numbers."""
    if not rows:
        return ""
    alignments = {name: ' class="text"' if name in left else "" for name in columns(rows)}
    head = "".join(f"<th{alignment}>{text(name)}</th>" for name, alignment in alignments.items())
    lines = []
    for row, row_class in zip(rows, row_classes or [""] * len(rows), strict=True):
        shown = {name: entry if name in left else grouped(entry) for name, entry in row.items()}
        cells = "".join(f"<td{alignment}>{text(shown.get(name, ''))}</td>" for name, alignment in alignments.items())
        lines.append(f'<tr class="{row_class}">{cells}</tr>\n' if row_class else f"<tr>{cells}</tr>\n")
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{"".join(lines)}</tbody></table></div>\n'
