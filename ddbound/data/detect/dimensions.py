"""The area and the gauge length, which turn force and extension into stress and strain."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ddbound.arrays import Ints
from ddbound.data import vocabulary as known
from ddbound.data.detect.column_choice import MissingColumn, find_columns
from ddbound.data.detect.column_numbers import Column, read_numbers
from ddbound.data.detect.tables import Table
from ddbound.data.formats import number_text
from ddbound.data.options import ReadOptions, option
from ddbound.data.unit_text import bare_unit
from ddbound.errors import InputError
from ddbound.units import Units, unit_size

KEYS = {"force": "area", "extension": "gauge_length"}
_LABELS = {
    "area": known.WordList("area section *querschnitt* *fläche sección sezione"),
    "gauge_length": known.WordList("gauge gage *messlänge"),
}
_ENTRY = re.compile(r"(?P<label>.*?[^\W\d].*?)\s*[:=\t]\s*(?P<value>\d[\d.,]*(?:[eE][-+]?\d+)?)\s*(?P<unit>[^\t]*).*")
_UNIT_IN_LABEL = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")


def require_dimensions(table: Table, columns: Sequence[Column], options: ReadOptions) -> None:
    """Raise one error that names every dimension missing, and what the file says about it."""
    messages = []
    for column in columns:
        key = KEYS.get(column.role)
        if key is None or getattr(options, key) is not None or getattr(options, f"{key}_from") is not None:
            continue
        what = key.replace("_", " ")
        messages.append(f"{column.heading} is the {column.role}, so the {what} is needed. Set {option(key)}.")
        for name, value, unit in _entries(table):
            words = known.words(name)
            if _LABELS[key].among(words) and _size(unit, 2 if key == "area" else 1) and "diameter" not in words:
                flag = f"--{key.replace('_', '-')}-from {name!r}"
                messages[-1] += f" The file states {value} {unit}: to use that, set {flag}."
                break
    if messages:
        raise InputError(" Also, ".join(messages))


def divisor(table: Table, column: Column, rows: Ints, options: ReadOptions, units: Units) -> tuple[float, str]:
    """What to divide `column` by, in mm² or mm, and the same in words."""
    key = KEYS.get(column.role)
    if key is None:
        return 1.0, ""
    what, power, suffix = ("area", 2, "²") if key == "area" else ("gauge length", 1, "")
    if (given := getattr(options, key)) is not None:
        return given * units.size("length") ** power, f", over the {what} {given:g} {units.length}{suffix}"
    label = getattr(options, f"{key}_from")
    number, unit = _stated(table, label, rows, options, f"{key}_from")
    size = _size(unit, power)
    if size is None or not number > 0:
        raise InputError(f"{label!r} is {number:g} {unit}, which is no {what} with a unit. Set {option(key)} instead.")
    return number * size, f", over the {what} {number:g} {unit} from {label!r}"


def _stated(table: Table, label: str, rows: Ints, options: ReadOptions, key: str) -> tuple[float, str]:
    wanted = known.words(_UNIT_IN_LABEL.sub("", label))
    for name, value, unit in reversed(list(_entries(table))):
        if known.words(name) == wanted:
            marks = {options.decimal} if options.decimal else number_text.proven_marks([value])
            marks = marks or number_text.proven_marks(table.sheet.cells(int(table.body[-1]))) or {"."}
            return float(number_text.parse([value], max(marks)).values[0]), unit
    try:
        heading = find_columns(table, label, key)[0]
    except MissingColumn:
        names = ", ".join(repr(name) for name, _, _ in _entries(table)) or "none"
        raise InputError(f"{option(key)}: there is no entry or column {label!r}. The entries are: {names}.") from None
    values = read_numbers(replace(table, body=table.body[rows]), heading, options)[0].values
    values = np.unique(values[np.isfinite(values)])
    if len(values) != 1:
        raise InputError(f"{heading} must hold one value for each specimen. Correct it, or change {option(key)}.")
    return float(values[0]), heading.unit or ""


def _entries(table: Table) -> Iterator[tuple[str, str, str]]:
    """Label, value and unit of lines such as 'Area: 12.5 mm²' above the table."""
    for row in table.above:
        line = "\t".join(filter(None, table.sheet.cells(row)))
        if len(line) < 300 and (entry := _ENTRY.fullmatch(line)):
            inside = _UNIT_IN_LABEL.search(entry["label"])
            unit = bare_unit(entry["unit"]) or (inside[1] if inside else "")
            yield _UNIT_IN_LABEL.sub("", entry["label"]).strip(" :=\t#").split("\t")[-1], entry["value"], unit


def _size(unit: str, power: int) -> float | None:
    square = re.fullmatch(r"(.+?)\^?[2²]", unit)
    length = unit if power == 1 else square[1] if square else ""
    size = unit_size(length, "length")
    return size**power if size else None
