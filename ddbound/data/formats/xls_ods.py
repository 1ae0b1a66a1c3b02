"""Reading XLS and ODS workbooks with calamine.

Calamine gives the value of a cell but not its format, and a cell that is shown as 1.5% holds 0.015. Under the
heading 'Strain (%)' that would be wrong by a factor of 100, so percentages are looked for here.
"""

import io
import re
import zipfile
from dataclasses import replace

from ddbound.data.formats.extents import check_extents, ods_extents, xls_extents
from ddbound.data.formats.sheet import BETWEEN, Sheet
from ddbound.data.formats.workbooks import as_sheet, as_text, find_sheet, unreadable_as

_ODS_PERCENTAGE = re.compile(rb'<table:table-cell\b[^>]*office:value-type="percentage"[^>]*>')
_ODS_VALUE = re.compile(rb'office:value="([^"]*)"')
# Two records of an XLS file: XF holds a font, a number format and flags; FORMAT holds a number and its text.
_XLS_STYLE = re.compile(rb"\xe0\x00[\x10\x14]\x00..(..)(.)", re.DOTALL)
_XLS_FORMAT = re.compile(rb"\x1e\x04(.)\x00(?=(..)(.{0,255}))", re.DOTALL)
_BUILT_IN_PERCENT = (b"\x09\x00", b"\x0a\x00")
_NAMED_STYLE = 0x04  # flag of a style that is merely on offer, as 'Percent' is in every workbook


def read_xls(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    """The sheet `wanted`, or all of them."""
    with unreadable_as("XLS"):
        check_extents(xls_extents(raw))
        sheets = _read_sheets(raw, wanted)
    hides_percent = _uses_percent_format(raw)
    return [replace(sheet, hides_percent=hides_percent) for sheet in sheets]


def read_ods(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    """The sheet `wanted`, or all of them."""
    with unreadable_as("ODS"):
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_extents(ods_extents(archive.read("content.xml")))
        return _read_sheets(_with_percentages_as_text(raw), wanted)


def _read_sheets(raw: bytes, wanted: str | int | None) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    entries = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if wanted is not None:
        entries = [entries[find_sheet([entry.name for entry in entries], wanted)]]
    sheets = []
    for entry in entries:
        cells = book.get_sheet_by_name(entry.name)
        rows = [BETWEEN.join(map(_text, row)) for row in cells.to_python(skip_empty_area=False)]
        hidden = wanted is None and entry.visible != SheetVisibleEnum.Visible
        sheets.append(as_sheet([row.rstrip(BETWEEN) for row in rows], entry.name, hidden))
    return sheets


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else as_text(cell)  # an id such as 7 must not become 7.0
    return " ".join(str(cell).split())


def _uses_percent_format(raw: bytes) -> bool:
    percent = {*_BUILT_IN_PERCENT}
    for length, number, rest in _XLS_FORMAT.findall(raw):
        code = rest[3 : length[0] - 2]  # after the length of the text and its encoding
        if b"%" in re.sub(rb'"[^"]*"|\\\x00?.', b"", code):
            percent.add(number)
    return any(number in percent and not flags[0] & _NAMED_STYLE for number, flags in _XLS_STYLE.findall(raw))


def _with_percentages_as_text(raw: bytes) -> bytes:
    def as_string(cell: re.Match[bytes]) -> bytes:
        tag = cell[0].replace(b'value-type="percentage"', b'value-type="string"')
        return _ODS_VALUE.sub(lambda value: f'office:string-value="{as_text(100 * float(value[1]))}%"'.encode(), tag)

    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, _ODS_PERCENTAGE.sub(as_string, content) if name == "content.xml" else content)
    return changed.getvalue()
