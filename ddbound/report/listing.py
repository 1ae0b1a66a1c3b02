"""A table of the input: its first rows on the page, and all of them in a CSV file that the page holds."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from ddbound.report import markup
from ddbound.report.csv_tables import csv_cell

Entry = Mapping[str, Any]  # a value for each heading; None, or no entry, is an empty cell
LISTED_ROWS = 300  # nobody checks more by eye
OPEN_ROWS = 40  # a longer table waits for a click


def listing(title: str, rows: Sequence[Entry], note: str = "", order: Sequence[str] = ()) -> str:
    """Columns that no row fills are left out. Those named in `order` come first."""
    if not rows:
        return ""
    filled = dict.fromkeys(heading for row in rows for heading, value in row.items() if value is not None)
    headings = [heading for heading in dict.fromkeys([*order, *filled]) if heading in filled]
    shown = rows[:LISTED_ROWS]
    worded = [heading for heading in headings if not all(_is_number(row.get(heading)) for row in shown)]
    table = markup.table([{heading: _cell(row.get(heading)) for heading in headings} for row in shown], worded)
    link = markup.download(f"{title.lower().replace(' ', '-')}.csv", _csv(headings, rows))
    cut = ""
    if len(shown) < len(rows):
        cut = f"<p>Only the first {len(shown):,} of {len(rows):,} rows are listed. {link} has them all.</p>"
    foot = f'<p class="small">{markup.text(note)} {"" if cut else f"Save as {link}."}</p>'
    return markup.folded(f"{title} ({len(rows):,})", cut + table + foot, opened=len(rows) <= OPEN_ROWS)


def heading(key: str, unit: str | None) -> str:
    return f"{key} ({unit})" if unit else key


def derived(value: float) -> float:
    """A number that the user did not type, with no more digits than a check needs."""
    return float(f"{value:.6g}")


def _is_number(value: object) -> bool:
    return value is None or (isinstance(value, int | float) and not isinstance(value, bool))


def _cell(value: object) -> str:
    """Lists and tables are written as in a model file.

    >>> _cell({"end": ["ry", "rz"]}), _cell((0.0, -6.5)), _cell(True)
    ('{end = [ry, rz]}', '[0, -6.5]', 'yes')
    """
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value + 0.0:.12g}"
        case Mapping():
            return "{" + ", ".join(f"{key} = {_cell(item)}" for key, item in value.items()) + "}"
        case list() | tuple():
            return f"[{', '.join(map(_cell, value))}]"
    return str(value)


def _csv(headings: Sequence[str], rows: Sequence[Entry]) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return csv_cell(value).removesuffix(".0")
        return _cell(value) if _is_number(value) else csv_cell(_cell(value))

    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(csv_cell, headings))
    writer.writerows([cell(row.get(heading)) for heading in headings] for row in rows)
    return stream.getvalue()
