"""The rows above a table's numbers: names, units, and the groups that columns belong to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.data import vocabulary as known
from ddbound.data.detect.headings import Heading, read_heading
from ddbound.data.formats.number_text import unit_of
from ddbound.data.formats.sheet import Sheet
from ddbound.data.unit_text import bare_unit, is_unit

_SIDES = ({"strain", "extension"}, {"stress", "force"})


@dataclass(frozen=True)
class TableHead:
    """It covers rows `top` to `end` - 1. `width` counts the cells in the row of names, if there is one."""

    columns: tuple[Heading, ...]
    names_row: int | None
    top: int
    end: int
    width: int
    title: str = ""

    @property
    def signature(self) -> tuple[tuple[str, str | None], ...]:
        return tuple((column.name, column.unit) for column in self.columns if column.role)


def is_heading_row(cells: Sequence[str], kinds: str) -> bool:
    """Whether a row has names or units for both axes, other than in pairs such as 'Load, 5' and '5, kN'."""
    texts = [index for index, cell in enumerate(kinds) if cell == "t"]
    names = [index for index in texts if kinds[index + 1 : index + 2] != "n"]
    units = [index for index in texts if "n" not in kinds[:index] and is_unit(cells[index])]
    return len(units) >= 2 or ("n" not in kinds[: texts[0]] and _named_sides(cells, names) == 2)


def _named_sides(cells: Sequence[str], columns: Sequence[int]) -> int:
    headings = [read_heading(0, cells[index]) for index in columns]
    return sum(any(heading.named and heading.role in side for heading in headings) for side in _SIDES)


def read_table_head(
    sheet: Sheet,
    kinds: Sequence[str],
    texts: list[int],
    gap: list[int],
    leading: list[int],
    numbers: set[int],
    strict: bool,
) -> TableHead:
    """The header of the rows `leading`, which have `numbers` in some columns.

    `gap` has the rows above them that are neither blank nor data, and `texts` the last of these with text.
    """
    first = sheet.cells(leading[0])
    width = max(len(kinds[row]) for row in leading)
    names_row = _find_names(sheet, kinds, texts, numbers, strict)
    if names_row is None:
        end = texts[-1] + 1 if texts else min(gap, default=leading[0])
        unnamed = tuple(read_heading(index, "", _cell_unit(first, index)) for index in range(width))
        return TableHead(unnamed, None, end, end, 0)

    below = [row for row in gap if row > names_row]
    count = next((n for n, row in enumerate(below) if _has_values(sheet, kinds, row, numbers)), len(below))
    name_rows = [sheet.cells(names_row)]
    unit_rows: list[list[str]] = []
    groups: list[str] = []
    for row in below[:count]:
        cells = sheet.cells(row)
        (unit_rows if _is_unit_row(cells, numbers) else name_rows).append(cells)
    top = names_row
    if names_row > 0 and kinds[names_row - 1] and (names_row - 1 in gap or " " in kinds[names_row - 1]):
        cells = sheet.cells(names_row - 1)
        if "n" not in kinds[names_row - 1] and all(is_unit(cell) or cell in ("", "-") for cell in cells):
            unit_rows.append(cells)
        else:
            groups = cells
        top -= names_row - 1 in gap
    if _is_unit_row(name_rows[0], numbers) and len(name_rows) == 1 and not unit_rows and "" not in name_rows[0][:1]:
        name_rows, unit_rows = [groups], name_rows  # names in no known language, or none
    name_rows, unit_rows = (
        [_align(cells, sheet, kinds, names_row, leading) for cells in rows] for rows in (name_rows, unit_rows)
    )
    if len(name_rows) > 1:
        name_rows[0] = _spread(name_rows[0], name_rows[1])
    header_width = max(map(len, name_rows + unit_rows))
    columns: list[Heading] = []
    group = ""
    for index in range(max(width, header_width)):
        group = _at(groups, index) or group
        name = " ".join(filter(None, (_at(cells, index) for cells in name_rows)))
        unit = next(filter(None, (_at(cells, index) for cells in unit_rows)), "")
        columns.append(_heading(index, name or _name_from_left(columns, unit), unit, group, first))
    return TableHead(tuple(columns), names_row, top, below[count - 1] + 1 if count else names_row + 1, header_width)


def _spread(names: list[str], below: list[str]) -> list[str]:
    """A merged cell such as 'Stress' names every column of a run such as 'Specimen 1', 'Specimen 2' below it."""
    spread = [_at(names, index) for index in range(max(len(names), len(below)))]
    for index in range(1, len(below)):
        in_run = below[index - 1] and below[index] and not known.QUANTITY.among(known.words(below[index]))
        if in_run and not spread[index]:
            spread[index] = spread[index - 1]
    return spread


def _heading(index: int, name: str, unit: str, group: str, first: list[str]) -> Heading:
    heading = read_heading(index, name, unit, group)
    if heading.role is None and not known.QUANTITY.among(heading.words) and read_heading(0, group).named:
        heading = read_heading(index, f"{group} {name}", unit)  # "Stress" above "Specimen 1" and "Specimen 2"
    if heading.unit is None and _cell_unit(first, index):
        heading = read_heading(index, heading.name, _cell_unit(first, index), group)
    return heading


def _name_from_left(columns: list[Heading], unit: str) -> str:
    """A merged cell names each column below it that has a unit of its own."""
    return columns[-1].name if columns and is_unit(unit) and columns[-1].role == read_heading(0, "", unit).role else ""


def _at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _cell_unit(cells: Sequence[str], index: int) -> str:
    return unit_of(_at(cells, index)) or ""


def _has_values(sheet: Sheet, kinds: Sequence[str], row: int, numbers: set[int]) -> bool:
    cells = sheet.cells(row)
    if any(is_unit(_at(cells, index)) for index in numbers) or all(cell in ("", "-") for cell in cells):
        return False
    own = {_at(kinds[row], index) for index in numbers}
    return "n" in own or "t" not in own


def _is_unit_row(cells: Sequence[str], numbers: set[int]) -> bool:
    own = [cell for index, cell in enumerate(cells) if index in numbers and cell]
    unit_like = [cell for cell in own if is_unit(cell) or bare_unit(cell) in ("-", "1") or re.match(r"[(\[]", cell)]
    return bool(unit_like) and not any(read_heading(0, cell).named for cell in own if cell not in unit_like)


def _find_names(sheet: Sheet, kinds: Sequence[str], texts: list[int], numbers: set[int], strict: bool) -> int | None:
    """The nearest row that names both axes; failing that, the row that most looks like names."""
    best, best_score = None, 0.0
    for row in reversed(texts):
        if kinds[row].count("t") < 2:
            continue
        cells = sheet.cells(row)
        labelled = [index for index, cell in enumerate(kinds[row]) if cell == "t"]
        sides = _named_sides(cells, labelled)
        if sides == 2 and not all(_at(kinds[row], index + 1) == "n" for index in labelled):
            return row
        over = {cells[index] for index in labelled if index in numbers}
        words = [word for cell in over for word in known.words(cell)]
        familiar = known.QUANTITY.among(words) or known.TIME.among(words) or any(map(is_unit, over))
        if len(over) >= 2 and (familiar or not strict) and len(texts) - texts.index(row) <= 3:
            score = (1 + sides + len(over) / len(numbers)) * (0.1 if _is_unit_row(cells, numbers) else 1)
            if score > best_score and not any(_at(kinds[row], index) == "n" for index in sorted(numbers)[1:]):
                best, best_score = row, score
    return best


def _align(cells: list[str], sheet: Sheet, kinds: Sequence[str], names_row: int, leading: list[int]) -> list[str]:
    """Put headings over their columns where a text file has them elsewhere."""
    if sheet.separator is None:
        return cells
    names = [index for index, cell in enumerate(kinds[names_row]) if cell != " "]
    values = sorted({index for row in leading for index, cell in enumerate(kinds[row]) if cell != " "})
    counter = [_at(sheet.cells(row), 0) for row in leading[:3]]
    if values == list(range(len(sheet.cells(names_row)) + 1)) and counter in (["1", "2", "3"], ["0", "1", "2"]):
        return ["", *cells]  # R gives the column of row numbers no heading
    if sheet.separator == "\t" and len(names) == len(values) and set(names) - set(values):
        padded = dict(zip(values, names, strict=True))  # extra tabs, typed to line the columns up
        if all(not _at(cells, index) for index in set(values) - set(names)) and _same_order(names, values):
            return [_at(cells, padded[index]) if index in padded else "" for index in range(values[-1] + 1)]
    return cells


def _same_order(names: list[int], values: list[int]) -> bool:
    """Padding shows as gaps in one of the two rows only."""
    return names == list(range(len(names))) or values == list(range(len(values)))
