"""Values that a file states outside the columns of a table, such as 'Width: 12.5 mm'."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from ddbound.data.detect.tables import Table
from ddbound.data.formats import number_text
from ddbound.data.unit_text import bare_unit
from ddbound.units import unit_size

_LABEL_AND_VALUE = re.compile(r"(?P<label>.*?[^\W\d].*?)\s*[:=\t]\s*(?P<value>\d(?:[\d.,]*\d)?(?:[eE][-+]?\d+)?)")
_UNIT_IN_LABEL = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")
_UNIT_AFTER_LABEL = re.compile(r"(?:\s+in\s+|\s*[/,_\s]\s*)((?:[mcµμu]?m|in|inch)(?:\^?[2²])?)$")
_LONGEST_LINE = 300  # characters; anything longer is prose
_ROWS_BESIDE = 30  # of a table: a list of dimensions beside it is no longer


@dataclass(frozen=True)
class Entry:
    """`values` holds the text of one number, or of one for each of the specimens that stand side by side."""

    label: str
    values: tuple[str, ...]
    unit: str


def find_entries(table: Table) -> list[Entry]:
    """The entries beside the table and then those above it, so that the last is the nearest above."""
    entries: list[Entry] = []
    for row in table.body[:_ROWS_BESIDE].tolist():
        cells = table.sheet.cells(row)
        if "" in cells:
            entries += along(cells[cells.index("") :])
    for row in table.above:
        cells = table.sheet.cells(row)
        entries += along(cells)
        if table.sheet.separator == " ":  # a label of several words has been split
            entries += along([" ".join(cells)])
        entries += _downwards(table, row)
    return entries


def without_unit(label: str) -> tuple[str, str]:
    """A label's name and its unit.

    >>> without_unit("Ancho [mm]:"), without_unit("Dicke in mm")
    (('Ancho', 'mm'), ('Dicke', 'mm'))
    """
    label = label.strip(" :=\t#")
    for pattern in (_UNIT_IN_LABEL, _UNIT_AFTER_LABEL):
        if unit := pattern.search(label):
            return pattern.sub("", label).strip(" :=\t#"), unit[1]
    return label, ""


def along(cells: list[str]) -> list[Entry]:
    """The entries of one row, in which each label is followed by its values and perhaps their unit."""
    line = "\t".join(filter(None, cells))
    if len(line) >= _LONGEST_LINE:
        return []
    entries: dict[str, Entry] = {}
    while match := _LABEL_AND_VALUE.match(line):
        label, unit = without_unit(match["label"].split("\t")[-1])
        values = [*entries[label].values] if label in entries else []
        values.append(match["value"])
        rest = [cell.strip(" ,;") for cell in line[match.end() :].split("\t") if cell.strip()]
        while rest:
            if number_text.kind(rest[0]) == "n":
                values.append(rest[0])
            elif is_size(bare_unit(rest[0])):
                unit = bare_unit(rest[0])
            else:
                break
            rest.pop(0)
        entries[label] = Entry(label, tuple(values), unit)
        line = "\t".join(rest)
    return list(entries.values())


def is_size(unit: str) -> bool:
    return bool(size_of(unit, 1) or size_of(unit, 2))


def _downwards(table: Table, row: int) -> Iterator[Entry]:
    """The entries of a row of values that has its labels above it, and perhaps a row of units in between."""
    kinds = table.kinds
    if row < 1 or kinds[row].count("n") < 2 or "n" in kinds[row - 1]:
        return
    if row + 1 in table.above and kinds[row + 1].count("n") >= 2:  # a row for each specimen: which is this one's?
        return
    labels, units = table.sheet.cells(row - 1), []
    if row > 1 and any(is_size(bare_unit(cell)) for cell in labels):
        labels, units = table.sheet.cells(row - 2), labels
    for label, unit, value in zip_longest(labels, units, table.sheet.cells(row), fillvalue=""):
        if label and number_text.kind(value) == "n":
            name, unit_in_label = without_unit(label)
            yield Entry(name, (value,), number_text.unit_of(value) or bare_unit(unit) or unit_in_label)


def size_of(unit: str, power: int) -> float | None:
    """A unit of length (`power` 1) in mm, or of area (2) in mm²; None if it is not one."""
    if power == 1:
        return unit_size(unit, "length")
    square = re.fullmatch(r"(.+?)\^?[2²]", unit)
    side = unit_size(square[1], "length") if square else None
    return side**2 if side else None
