"""From one table to its specimens, with an account of what was taken and what was left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.data.detect.candidates import is_true
from ddbound.data.detect.column_choice import ColumnPair, choose_columns
from ddbound.data.detect.column_numbers import Column
from ddbound.data.detect.dimensions import Place, divisor
from ddbound.data.detect.problems import attempt, raise_together
from ddbound.data.detect.specimen_ids import group_rows, lookalikes
from ddbound.data.detect.tables import Table
from ddbound.data.detect.unusable_rows import SUMMARY, TEXT, UNEVEN, reasons_to_leave_out
from ddbound.data.options import DIMENSION_KEYS, ReadOptions, option
from ddbound.data.specimen import Source, Specimen, count_rows
from ddbound.errors import InputError
from ddbound.units import Units

_LONGEST_QUOTE = 80  # characters of a row that a warning shows


def extract(table: Table, options: ReadOptions, units: Units) -> list[Specimen]:
    """Stress is in MPa, and a name is only what tells a specimen from the others of its table."""
    pairs = choose_columns(table, options)
    specimens = []
    for position, pair in enumerate(pairs):
        reasons = reasons_to_leave_out(table, pair, options)
        usable = ~np.any(list(reasons.values()), axis=0)
        if not usable.any():
            raise InputError(
                f"no row of the table at {table.place} has numbers in both {pair.response.heading} and "
                f"{pair.load.heading}. Choose others with --{pair.response.role}-column and --{pair.load.role}-column."
            )
        if len(pairs) == 1:
            groups, note = group_rows(table, options, usable)
        else:  # a specimen ends where its own columns do
            last = np.flatnonzero(np.isfinite(pair.response.values) | np.isfinite(pair.load.values))[-1]
            groups, note = {pair.label: np.arange(last + 1)}, f"specimens: {len(pairs)}, side by side"
        for name, rows in groups.items():
            specimen = _specimen(Place(table, rows, position, len(pairs), name), pair, reasons, options, units)
            specimens.append(replace(specimen.with_note(note) if note else specimen, name=name))
    first = specimens[0]
    mistyped = lookalikes(specimen.name for specimen in specimens)
    return [replace(first, warnings=(*first.warnings, *mistyped)), *specimens[1:]]


def _specimen(
    place: Place, pair: ColumnPair, reasons: dict[str, Bools], options: ReadOptions, units: Units
) -> Specimen:
    table, rows = place.table, place.rows
    columns = {"strain": pair.response, "stress": pair.load}
    problems: list[InputError] = []
    converted = [attempt(problems, _convert, place, column, axis, options, units) for axis, column in columns.items()]
    raise_together(problems)
    (strain, strain_note), (stress, stress_note) = filter(None, converted)

    notes = [strain_note, stress_note]
    warnings = [*_doubts(table, pair, options), *pair.response.warnings, *pair.load.warnings]
    left_out = {}
    for reason, flags in reasons.items():
        if len(dropped := rows[flags[rows]]):
            first = int(table.body[dropped[0]])
            left_out[reason] = len(dropped)
            note = f"left out {count_rows(len(dropped))}: {reason} (first at {table.sheet.place(first)})"
            notes.append(note)
            if reason in (SUMMARY, TEXT, UNEVEN):
                shown = " ".join(filter(None, table.sheet.cells(first)))[:_LONGEST_QUOTE]
                warnings.append(f"{note}: {shown!r}")

    kept = ~np.any([flags[rows] for flags in reasons.values()], axis=0)
    readings = ~(reasons[SUMMARY] | reasons[UNEVEN])[rows] & np.isfinite(stress)
    notes += _hidden_peak(stress[kept], stress[readings & ~kept], pair.response.role)
    sources = {column.role: _source(column) for column in columns.values()}
    unit_stated = pair.response.unit is not None
    return Specimen("", strain[kept], stress[kept], tuple(notes), tuple(warnings), sources, left_out, unit_stated)


def _convert(place: Place, column: Column, axis: str, options: ReadOptions, units: Units) -> tuple[Floats, str]:
    """The strain or the stress (`axis`) in the specimen's rows, and a note on where it comes from."""
    size, how = divisor(place, column.role, options, units)
    numbers = column.values[place.rows]
    with np.errstate(all="ignore"):
        converted = numbers / size
    if (np.isfinite(numbers) & ~np.isfinite(converted)).any():
        raise InputError(f"the {axis} from {column.heading} is too large to represent. Check its unit and size.")
    if column.unit is None:
        unit = "a ratio (no unit is stated)"
    else:
        unit = "a ratio" if column.unit in ("-", "1", "ratio") else f"in {column.unit}"
    return converted, f"{axis}: {column.heading}, {unit}{how}"


def _source(column: Column) -> Source:
    return Source(column.heading.index + 1, column.heading.name, column.unit or "ratio")


def _hidden_peak(kept: Floats, left_out: Floats, role: str) -> list[str]:
    """Once the extensometer is off, the strength in the test report is in rows that have no strain."""
    if not len(kept) or np.abs(left_out).max(initial=0) <= np.abs(kept).max():
        return []
    peak = left_out[np.abs(left_out).argmax()]
    return [f"the rows without {role} reach a stress of {peak:.6g} MPa, which is beyond the peak of the rows read"]


def _doubts(table: Table, pair: ColumnPair, options: ReadOptions) -> Iterator[str]:
    for column, raw in ((pair.response, "extension"), (pair.load, "force")):
        heading, key = column.heading, DIMENSION_KEYS[raw]
        if options.column(column.role) is None and not heading.named:
            reason = "for its unit alone" if heading.unit else "for its position, since the table has no headings"
            yield f"{heading} is taken as the {column.role} {reason}; if that is wrong, set --{column.role}-column"
        if is_true(heading, table.numeric):
            yield f"{heading} holds true values; they are used as they are, not converted to engineering ones"
        if column.role != raw and options.has_dimension(raw):
            yield f"{option(key)} is not used, because {heading} gives the {column.role}; to use it, set --{raw}-column"
