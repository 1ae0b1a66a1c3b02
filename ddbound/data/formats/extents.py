"""How far the sheets of an XLS or ODS workbook reach, found without building them.

On opening a workbook, calamine fills the rectangle of every sheet, so one stray cell can cost gigabytes.
"""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.parsers import expat

from ddbound.data.formats.compound_file import read_streams
from ddbound.data.formats.sheet import MAX_BYTES, check_size
from ddbound.errors import InputError

CELL_BYTES = 32  # what calamine takes for a cell, even an empty one

_ODS_CELLS = ("table:table-cell", "table:covered-table-cell")
_ODS_CONTENTS = frozenset(
    ["table:formula", "office:value", "office:value-type"]
    + [f"office:{kind}-value" for kind in ("string", "date", "time", "boolean")]
)
# Records of [MS-XLS]. Those of cells begin with the row and the column, and MulRk ends with its last column.
_EOF, _FILE_PASS, _BOUND_SHEET, _MUL_RK = 0x0A, 0x2F, 0x85, 0xBD
_XLS_CELLS = frozenset([0x06, _MUL_RK, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E])


@dataclass
class Extent:
    """The last row and column that hold something, counted from 1, and how many cells the file spells out."""

    sheet: str
    rows: int = 0
    columns: int = 0
    written: int = 0

    def add(self, row: int, column: int, cells: int = 1) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        self.written += cells

    @property
    def implied(self) -> int:
        """The empty and the repeated cells, which the size of the file does not limit."""
        return max(self.rows * self.columns - self.written, 0)


def check_extents(extents: Sequence[Extent]) -> None:
    if CELL_BYTES * sum(extent.implied for extent in extents) > MAX_BYTES:
        worst = max(extents, key=lambda extent: extent.implied)
        raise InputError(
            f"{worst.sheet} reaches to row {worst.rows:,} and column {worst.columns:,}, which makes the workbook "
            f"larger than the limit of {MAX_BYTES // 10**6} MB. Delete any stray cells far from the table, or export "
            "the table as CSV."
        )
    for extent in extents:
        check_size(0, extent.rows, extent.sheet)


def ods_extents(content: bytes) -> list[Extent]:
    """From the workbook's content.xml."""
    extents: list[Extent] = []
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag in _ODS_CELLS:
            column += _repeats(attributes.get("table:number-columns-repeated"))
            if not _ODS_CONTENTS.isdisjoint(attributes):
                extents[-1].add(row, column)
        elif tag == "table:table-row":
            row, column = row + _repeats(attributes.get("table:number-rows-repeated")), 0
        elif tag == "table:table":
            extents.append(Extent(f"sheet {attributes.get('table:name', '')!r}"))
            row = 0

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)
    return extents


def _repeats(text: str | None) -> int:
    return 1 if text is None else max(int(text), 1)


def xls_extents(raw: bytes) -> list[Extent]:
    extents = []
    for stream in read_streams(raw, ("workbook", "book")):
        head = list(_records(stream, 0))
        if any(kind == _FILE_PASS for kind, _ in head):  # encrypted, which calamine reports
            continue
        starts = [struct.unpack_from("<I", data)[0] for kind, data in head if kind == _BOUND_SHEET]
        extents += [_xls_extent(stream, start, f"sheet {number}") for number, start in enumerate(starts, 1)]
    return extents


def _xls_extent(stream: bytes, start: int, sheet: str) -> Extent:
    extent = Extent(sheet)
    for kind, data in _records(stream, start):
        if kind in _XLS_CELLS:
            row, first = struct.unpack_from("<HH", data)
            last = int.from_bytes(data[-2:], "little") if kind == _MUL_RK else first
            extent.add(row + 1, max(first, last) + 1, len(data) // 6 if kind == _MUL_RK else 1)
    return extent


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the data of each record, up to the end of the part that begins at `start`."""
    while start + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, start)
        if kind == _EOF:
            return
        yield kind, stream[start + 4 : start + 4 + length]
        start += 4 + length
