"""The area and the gauge length, which turn force and extension into stress and strain."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ddbound.arrays import Ints
from ddbound.checks import suggest
from ddbound.data import vocabulary as known
from ddbound.data.detect.column_lookup import find_columns
from ddbound.data.detect.column_numbers import read_numbers
from ddbound.data.detect.elsewhere import entries_elsewhere
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.metadata import Entry, find_entries, size_of, without_unit
from ddbound.data.detect.problems import MissingColumn, attempt
from ddbound.data.detect.tables import Table
from ddbound.data.formats import number_text
from ddbound.data.options import DIMENSION_KEYS, ReadOptions, option
from ddbound.errors import InputError
from ddbound.units import Units

Choice = TypeVar("Choice")

_TIMES = re.compile(r"\s*[*×·]\s*|\s+x\s+")
_CIRCLE = re.compile(r"circle\s*\((.+)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """Where a specimen is: in these `rows` of a table's body, as number `position` (from 0) of `count` side by side."""

    table: Table
    rows: Ints
    position: int
    count: int
    name: str


@dataclass(frozen=True)
class _Stated:
    """A value from the file."""

    label: str
    number: float
    unit: str

    def in_mm(self, power: int, key: str) -> float:
        size = size_of(self.unit, power)
        if size is None or not self.number > 0:
            what = "length" if power == 1 else "area"
            raise InputError(f"{self.label!r} is {self}, which is no {what} with a unit. Set {option(key)} instead.")
        return self.number * size

    def __str__(self) -> str:
        return f"{self.number:g} {self.unit}".strip()


def require_dimension(table: Table, role: str, heading: Heading, options: ReadOptions) -> None:
    """Raise an error if a force has no area or an extension no gauge length, with what the file says about it."""
    if role not in DIMENSION_KEYS or options.has_dimension(role):
        return
    key = DIMENSION_KEYS[role]
    message = f"{heading} is the {role}, so the {key.replace('_', ' ')} is needed. Set {option(key)}."
    if label := _suggestion(table, key):
        message += f" The file seems to state it: to use that, set --{key.replace('_', '-')}-from {label!r}."
    raise InputError(message)


def divisor(place: Place, role: str, options: ReadOptions, units: Units) -> tuple[float, str]:
    """What to divide a column of this role by, in mm² or mm, and the same in words."""
    if role == "force":
        if options.area is not None:
            return options.area * units.size("length") ** 2, f", over the area {options.area:g} {units.length}²"
        area, words = _stated_area(place, str(options.area_from), options)
        return area, f", over the area {words}"
    if role == "extension":
        if (given := options.gauge_length) is not None:
            return given * units.size("length"), f", over the gauge length {given:g} {units.length}"
        length = _look_up(place, str(options.gauge_length_from), options, "gauge_length_from")
        return length.in_mm(1, "gauge_length"), f", over the gauge length {length} from {length.label!r}"
    return 1.0, ""


def _stated_area(place: Place, formula: str, options: ReadOptions) -> tuple[float, str]:
    """`formula` names an area, a diameter, or a width times a thickness."""
    problems: list[InputError] = []
    circle = _CIRCLE.fullmatch(formula.strip())
    factors = _TIMES.split(formula.strip())
    whole = attempt(problems, _look_up, place, circle[1] if circle else formula, options, "area_from")
    if whole is None and len(factors) == 2:
        width, thickness = (_look_up(place, factor, options, "area_from") for factor in factors)
        area = width.in_mm(1, "area") * thickness.in_mm(1, "area")
        return area, f"{area:g} mm² from {formula!r}, {width} by {thickness}"
    if whole is None:
        raise problems[0]
    if not circle and not size_of(whole.unit, 1):
        return whole.in_mm(2, "area"), f"{whole} from {formula!r}"
    if not circle and not _is_named(formula, known.DIAMETER):
        raise InputError(
            f"{formula!r} is {whole}, a length. For a rectangle set {option('area_from')} to its two sides, as in "
            f"'Width*Thickness'. If this is a diameter, set it to 'circle({formula})'."
        )
    area = math.pi / 4 * whole.in_mm(1, "area") ** 2
    return area, f"{area:g} mm² from {whole.label!r}, a circle of diameter {whole}"


def _look_up(place: Place, label: str, options: ReadOptions, key: str) -> _Stated:
    """The value under `label`, in an entry of the table's metadata, in a column, or else further away in the file."""
    table = place.table
    entries = find_entries(table)
    wanted = known.words(without_unit(label)[0])

    def among(entries: list[Entry]) -> _Stated | None:
        for entry in reversed(entries):
            if known.words(entry.label) == wanted:
                return _Stated(label, _number(_own(entry.values, place, label), table, options), entry.unit)
        return None

    if stated := among(entries):
        return stated
    try:
        heading = _own(find_columns(table, label, key), place, label)
    except MissingColumn:
        elsewhere = entries_elsewhere(table, place.name)
        if stated := among(elsewhere):
            return stated
        names = [*(entry.label for entry in (*entries, *elsewhere)), *(heading.name for heading in table.numeric)]
        whose = f" for the table at {table.place}" if len(table.file.tables) > 1 else ""
        whose += f" (with {option('sheet')}, no other sheet is read)" if options.sheet is not None else ""
        raise InputError(
            f"{option(key)}: there is no entry or column {label!r}{whose}. {suggest(label, names)}"
        ) from None
    values = read_numbers(replace(table, body=table.body[place.rows]), heading, options)[0].values
    values = np.unique(values[np.isfinite(values)])
    if len(values) != 1:
        raise InputError(f"{heading} must hold one value for each specimen. Correct it, or change {option(key)}.")
    return _Stated(label, float(values[0]), _unit_of(heading))


def _own(choices: Sequence[Choice], place: Place, label: str) -> Choice:
    """Specimens that stand side by side share one value, or have one each."""
    if place.count == 1 or len(choices) == 1:
        return choices[0]
    if len(choices) != place.count:
        raise InputError(f"{label!r} has {len(choices)} values for {place.count} specimens. Give one for each.")
    return choices[place.position]


def _number(text: str, table: Table, options: ReadOptions) -> float:
    marks = {options.decimal} if options.decimal else number_text.proven_marks([text])
    marks = marks or number_text.proven_marks(table.sheet.cells(int(table.body[-1]))) or {"."}
    return float(number_text.parse([text], max(marks)).values[0])


def _unit_of(heading: Heading) -> str:
    return heading.unit or without_unit(heading.name)[1]


def _suggestion(table: Table, key: str) -> str | None:
    """What to give as `area_from` or `gauge_length_from`, if the file has labels that sound right."""
    labelled = [(entry.label, entry.unit) for entry in (*find_entries(table), *entries_elsewhere(table))]
    labelled += [(heading.name, _unit_of(heading)) for heading in table.numeric if not heading.named]

    def first(names: known.WordList, power: int = 1) -> str | None:
        return next((label for label, unit in labelled if size_of(unit, power) and _is_named(label, names)), None)

    if key == "gauge_length":
        return first(known.GAUGE_LENGTH) or first(known.LENGTH)
    width, thickness = first(known.WIDTH), first(known.THICKNESS)
    return first(known.AREA, 2) or (f"{width}*{thickness}" if width and thickness else first(known.DIAMETER))


def _is_named(label: str, names: known.WordList) -> bool:
    """Whether a label names this dimension of the specimen as it was before the test, and no other."""
    words = known.words(without_unit(label)[0])
    sides = (known.WIDTH, known.THICKNESS, known.DIAMETER)
    spelled = [word for word in words if len(word) > 1]
    other = any(side.among(spelled) for side in sides if side is not names)  # 'Gauge diameter' is no gauge length
    symbol = ["".join(words)]  # such as b0
    return names.among(spelled + symbol) and not other and not known.NOT_THE_ORIGINAL.among(words)
