"""Finding the tables of a sheet, among its metadata, titles and footers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ddbound.arrays import Ints
from ddbound.data import vocabulary as known
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.table_head import TableHead, is_heading_row, read_table_head
from ddbound.data.formats.number_text import kind
from ddbound.data.formats.sheet import BETWEEN, Sheet

_HEADER_REACH = 12  # rows above the numbers in which their headings are looked for
_METADATA_ROWS = 3  # a block of numbers this short, without strain and stress, may describe the next table
_ONE_DIGIT = bytes.maketrans(b"123456789", b"000000000")


@dataclass(frozen=True, eq=False)
class File:
    """All that was read with a table."""

    sheets: Sequence[Sheet] = ()
    tables: Sequence["Table"] = ()


@dataclass(frozen=True, eq=False)
class Table:
    """`body` indexes the rows below the header that are not blank, and `above` its metadata.

    `kinds` has a string for each row of the sheet, with the `number_text.kind` of each cell.
    """

    sheet: Sheet
    kinds: Sequence[str]
    head: TableHead
    body: Ints
    above: range
    file: File = field(default_factory=File)

    @property
    def place(self) -> str:
        return self.sheet.place(int(self.body[0]))

    @cached_property
    def body_kinds(self) -> list[str]:
        return [self.kinds[row] for row in self.body.tolist()]

    @cached_property
    def numeric(self) -> list[Heading]:
        """The columns that hold any number."""
        filled = _number_columns(set(self.body_kinds))
        return [heading for heading in self.head.columns if heading.index in filled]

    @property
    def has_both_axes(self) -> bool:
        roles = {heading.role for heading in self.numeric if heading.named}
        return bool(roles & {"strain", "extension"} and roles & {"stress", "force"})

    def cells(self, column: int) -> list[str]:
        rows, padding = self.sheet.rows, BETWEEN * column
        return [(rows[row] + padding).split(BETWEEN, column + 1)[column] for row in self.body.tolist()]


def tables_of(sheets: Sequence[Sheet]) -> list[Table]:
    file = File(sheets, [table for sheet in sheets for table in find_tables(sheet)])
    return [replace(table, file=file) for table in file.tables]


def find_tables(sheet: Sheet) -> list[Table]:
    kinds = _classify(sheet)
    is_data = {pattern: pattern.count("n") >= 2 for pattern in set(kinds)}
    data = np.flatnonzero([is_data[pattern] for pattern in kinds])
    filled = np.flatnonzero([bool(pattern) for pattern in kinds])
    starts = list(_table_starts(sheet, kinds, data, filled))
    tables: list[Table] = []
    top = 0
    for number, (position, header) in enumerate(starts):
        end = len(kinds)
        if number + 1 < len(starts):
            following, next_header = starts[number + 1]
            end = int(data[following - 1]) + 1
            while end < next_header.top and kinds[end] and "t" not in kinds[end]:
                end += 1  # rows with a value missing
        body = filled[np.searchsorted(filled, header.end) : np.searchsorted(filled, end)]
        table = Table(sheet, kinds, header, body, range(top, int(data[position])))
        tables.append(table)
        if table.has_both_axes or sum(is_data[pattern] for pattern in table.body_kinds) > _METADATA_ROWS:
            top = end
    return tables


def _classify(sheet: Sheet) -> list[str]:
    """Rows that differ only in their digits are classified once, which makes a million rows cheap."""
    shapes = "\n".join(sheet.rows).encode(errors="replace").translate(_ONE_DIGIT)
    for run in (b"0" * 8, b"000", b"00", b"00", b"00"):
        shapes = shapes.replace(run, b"0")
    seen: dict[bytes, str] = {}
    cell_kinds: dict[bytes, str] = {}
    kinds = []
    for row, shape in enumerate(shapes.split(b"\n") if sheet.rows else ()):
        pattern = seen.get(shape)
        if pattern is None:
            cells = shape.split(BETWEEN.encode())
            cell_kinds.update({cell: kind(cell.decode()) for cell in cells if cell not in cell_kinds})
            pattern = "".join([cell_kinds[cell] for cell in cells]).rstrip()
            if min(pattern.count("n"), pattern.count("t")) >= 2 and is_heading_row(sheet.cells(row), pattern):
                pattern = pattern.replace("n", "?")  # headings with a side table beside them
            elif shape.startswith(b"#") and pattern[0] != "n" and cells[0][1:].strip()[:1] in (b"0", b"-"):
                pattern = "t"  # a row that was commented out
            seen[shape] = pattern
        kinds.append(pattern)
    return kinds


def _number_columns(patterns: set[str]) -> set[int]:
    return {column for pattern in patterns for column, cell in enumerate(pattern) if cell == "n"}


def _table_starts(sheet: Sheet, kinds: Sequence[str], data: Ints, filled: Ints) -> Iterator[tuple[int, TableHead]]:
    """For each table, the position in `data` of its first full row, and its header."""
    rank = np.searchsorted(filled, data)
    firsts = np.flatnonzero(np.diff(rank, prepend=-2) > 1).tolist()  # the data rows that follow something else
    header = None
    for position, stop in zip(firsts, [*firsts[1:], len(data)], strict=False):
        first = int(data[position])
        gap = filled[rank[position - 1] + 1 if position else 0 : rank[position]].tolist()
        texts = [row for row in gap if "t" in kinds[row]][-_HEADER_REACH:]
        if header is not None and not texts:
            continue
        leading = data[position : min(stop, position + 50)].tolist()
        numbers = _number_columns({kinds[row] for row in leading})
        # Text in the midst of like rows is an interruption, unless it is recognisably a header.
        amid = position > 0 and kinds[data[position - 1]] == kinds[first] and first - data[position - 1] == len(gap) + 1
        found = read_table_head(sheet, kinds, texts, gap, leading, numbers, strict=bool(amid))
        if found.names_row is not None or header is None:
            header = found
        elif title := _specimen_title(sheet, kinds, texts):
            header = replace(header, top=texts[0], end=texts[-1] + 1, title=title)
        else:
            continue
        yield position, header


def _specimen_title(sheet: Sheet, kinds: Sequence[str], texts: list[int]) -> str:
    """A line such as 'Specimen 2', which starts another block under the same headings."""
    for row in texts:
        if len(kinds[row].replace(" ", "")) <= 2:
            text = " ".join(sheet.cells(row)).strip()
            words = known.words(text)
            if len(words) in (2, 3) and words[0] in known.SPECIMEN and (words[-1].isdigit() or len(words[-1]) == 1):
                return text
    return ""
