"""The numbers of one column, and their unit."""

import re
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.tables import Table
from ddbound.data.formats import number_text
from ddbound.data.formats.sheet import BETWEEN
from ddbound.data.options import ROLES, ReadOptions, option
from ddbound.errors import InputError
from ddbound.units import require_unit, unit_size

_LARGEST_RATIO = 10.0  # a strain of 1000 %: larger numbers are not ratios
_SAMPLED_ROWS = 500  # enough of a table to show its decimal mark


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are in mm, N, MPa or a ratio. `unit` is None for a strain with no stated unit."""

    heading: Heading
    role: str
    values: Floats
    unit: str | None
    warnings: tuple[str, ...]


def read_column(table: Table, heading: Heading, role: str, options: ReadOptions) -> Column:
    parsed, warnings = read_numbers(table, heading, options)
    dimension, given, setting = ROLES[role], options.unit(role), option(f"{role}_unit")
    bare = np.nan_to_num(parsed.values) != 0
    bare[list(parsed.units)] = False
    unit = given or heading.unit
    if parsed.units and not bare.any():
        unit = next(iter(parsed.units.values()))
    elif parsed.units and not given:
        place = table.sheet.place(int(table.body[bare.argmax()]))
        raise InputError(f"{heading} has cells with a unit, but none at {place}. Set {setting} for such cells.")

    if unit is None and role != "strain":
        advice = (
            "" if heading.name else " If the columns are in another order, set --strain-column and --stress-column."
        )
        raise InputError(f"{heading} is taken as the {role}, but the file gives it no unit. Set {setting}.{advice}")
    size = 1.0 if unit is None else unit_size(unit, dimension)
    if size is None:
        raise InputError(f"{heading} is in {unit!r}, which is not a known unit of {role}. Set {setting}.")
    if table.sheet.hides_percent and size == unit_size("%", dimension) and not given and not parsed.units:
        _refuse_if_ratios(parsed.values, heading, setting)
    if given and (stated := unit_size(heading.unit or "", dimension)) and not np.isclose(stated, size, atol=0):
        warnings.append(f"{heading} is read in {unit} as asked, although the file says {heading.unit}")

    sizes = np.full(len(parsed.values), size)
    own = {text: require_unit(text, dimension, f"a cell of {heading}") for text in set(parsed.units.values())}
    sizes[list(parsed.units)] = [own[text] for text in parsed.units.values()]
    with np.errstate(over="ignore"):
        return Column(heading, role, parsed.values * sizes, unit, tuple(warnings))


def _refuse_if_ratios(values: Floats, heading: Heading, setting: str) -> None:
    if np.abs(np.nan_to_num(values)).max() < _LARGEST_RATIO:
        raise InputError(
            f"{heading} may be formatted as percentages, which cannot be told in an XLS workbook. Set {setting} to "
            "ratio if its cells show a % sign, and to % if they do not; or save the workbook as XLSX."
        )


def read_numbers(table: Table, heading: Heading, options: ReadOptions) -> tuple[number_text.ParsedCells, list[str]]:
    cells = table.cells(heading.index)
    if options.decimal:
        return number_text.parse(cells, options.decimal), []
    own = number_text.proven_marks(cells)
    if len(own) == 1:
        return number_text.parse(cells, own.pop()), []
    row = number_text.first_ambiguous(cells)
    if row is None:
        return number_text.parse(cells, "."), []

    cell, place = cells[row].strip(), table.sheet.place(int(table.body[row]))
    sample = table.body[:: len(table.body) // _SAMPLED_ROWS + 1].tolist()
    others = [cell for row in sample for cell in table.sheet.rows[row].split(BETWEEN) if _is_plain_number(cell)]
    marks = own or number_text.proven_marks(others)
    if not marks and "." in cell and table.sheet.separator != ";":
        marks = {"."}
    if len(marks) != 1:
        raise InputError(
            f"{cell!r} at {place} may have a decimal mark or a thousands separator. Set {option('decimal')}."
        )
    mark = marks.pop()
    grouped = f"{cell!r} at {place} is read as thousands, because the other columns have {mark!r} as their decimal mark"
    return number_text.parse(cells, mark), [] if mark in cell else [grouped]


def _is_plain_number(cell: str) -> bool:
    """Dates such as 19.03.2024 say nothing about the decimal mark."""
    return number_text.kind(cell) == "n" and not re.search(r"\.\d\d?\.", cell)
