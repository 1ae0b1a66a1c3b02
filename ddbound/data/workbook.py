"""Reading XLSX workbooks."""

import io
import re
import warnings
import zipfile
from functools import lru_cache
from typing import Any

from ddbound.data.delimited import split_text
from ddbound.data.sheet import BETWEEN, Sheet, check_size
from ddbound.errors import InputError


def read_workbook(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    """The sheet `wanted`, or all of them."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), what="the unpacked workbook")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not needed
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
            if wanted is None:
                return [_read_sheet(sheet, hidden=sheet.sheet_state != "visible") for sheet in book.worksheets]
            return [_read_sheet(_find_sheet(book.worksheets, wanted), hidden=False)]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"this is not a readable XLSX workbook ({error}). Save it again as XLSX or CSV.") from error


def _find_sheet(sheets: list[Any], wanted: str | int) -> Any:
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for sheet in sheets:
            if sheet.title.strip().casefold() == text.casefold():
                return sheet
    if text.isdecimal() and 1 <= int(text) <= len(sheets):
        return sheets[int(text) - 1]
    titles = ", ".join(repr(sheet.title) for sheet in sheets)
    raise InputError(f"there is no sheet {wanted!r}. Set --sheet (sheet in a model) to one of {titles}.")


def _read_sheet(sheet: Any, hidden: bool) -> Sheet:
    sheet.reset_dimensions()  # many programs state them wrongly
    rows, size = [], 0
    for cells in sheet.iter_rows():
        rows.append(BETWEEN.join([_text(cell) for cell in cells]))
        size += len(rows[-1])
        check_size(size, len(rows), what=f"sheet {sheet.title!r}")
    if any(BETWEEN in row.rstrip(BETWEEN) for row in rows):
        return Sheet(rows, None, sheet.title, hidden)
    pasted = split_text("\n".join(rows))  # lines of a text file, pasted into the first column
    return Sheet(pasted.rows, pasted.separator, sheet.title, hidden)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return " ".join(str(value).split())
    factor = _percent_factor(cell.number_format) if cell.has_style else None
    text = repr(value if factor is None else value * factor)
    if text[-4:-3] == ".":
        text += "0"  # so that 1.234 is not mistaken for digits in groups
    return text if factor is None else f"{text}%"


@lru_cache
def _percent_factor(number_format: str) -> int | None:
    """A cell shown as 1.5% holds 0.015, unless its percent sign is mere decoration."""
    if "%" not in number_format:
        return None
    return 100 if "%" in re.sub(r'"[^"]*"|\\.', "", number_format) else 1
