"""Reading XLSX workbooks. openpyxl finds the sheets, the shared strings and the styles."""

import io
import re
import warnings
from functools import partial
from typing import Any

from ddbound.data.formats.sheet import Sheet
from ddbound.data.formats.workbooks import as_sheet, as_text, find_sheet, unreadable_as
from ddbound.data.formats.xlsx_cells import Format, read_rows


def read_workbook(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    """The sheet `wanted`, or all of them."""
    # The warnings are about styles and extensions, which are not needed.
    with unreadable_as("XLSX"), warnings.catch_warnings(action="ignore"):
        return _read_sheets(raw, wanted)


def _read_sheets(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    # Not load_workbook, which parses the whole of each sheet that does not state its size.
    book = ExcelReader(io.BytesIO(raw), keep_links=False)
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    entries = [(entry, link.target) for entry, link in book.parser.find_sheets() if link.Type.endswith("/worksheet")]
    if wanted is not None:
        entries = [entries[find_sheet([entry.name for entry, _ in entries], wanted)]]
    formats, sheets = _formats(book), []
    for entry, member in entries:
        with book.archive.open(member) as source:
            rows = read_rows(source, book.shared_strings, formats, f"sheet {entry.name!r}")
        sheets.append(as_sheet(rows, entry.name, hidden=wanted is None and entry.state != "visible"))
    return sheets


def _formats(book: Any) -> dict[str, Format]:
    """How to show a number of each style that makes it a date or a percentage."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
    from openpyxl.xml.constants import ARC_STYLE
    from openpyxl.xml.functions import fromstring

    if ARC_STYLE not in book.valid_files:
        return {}
    styles = fromstring(book.archive.read(ARC_STYLE))
    own = {int(entry.get("numFmtId")): entry.get("formatCode") for entry in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes, formats = BUILTIN_FORMATS | own, dict[str, Format]()
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(int(style.get("numFmtId", 0))) or ""
        if is_date_format(code):
            formats[str(number)] = partial(_date, book.wb.epoch, is_timedelta_format(code))
        elif "%" in code:  # a cell shown as 1.5% holds 0.015, unless its percent sign is mere decoration
            formats[str(number)] = partial(_percentage, 100 if "%" in re.sub(r'"[^"]*"|\\.', "", code) else 1)
    return formats


def _percentage(factor: int, value: float) -> str:
    return f"{as_text(value * factor)}%"


def _date(epoch: object, duration: bool, value: float) -> str:
    from openpyxl.utils.datetime import from_excel

    try:
        return str(from_excel(value, epoch, duration))
    except (OverflowError, ValueError):
        return "#VALUE!"
