"""From one table to its specimens, with an account of what was taken and what was left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ddbound.arrays import Bools, Ints
from ddbound.data.detect.column_choice import ColumnPair, choose_columns, is_true
from ddbound.data.detect.dimensions import KEYS, divisor, require_dimensions
from ddbound.data.detect.specimen_ids import group_rows
from ddbound.data.detect.tables import Table
from ddbound.data.detect.unusable_rows import SUMMARY, TEXT, UNEVEN, reasons_to_leave_out
from ddbound.data.formats.sheet import BETWEEN
from ddbound.data.options import ReadOptions, option
from ddbound.data.specimen import Source, Specimen, count_rows
from ddbound.errors import InputError
from ddbound.units import Units


def extract(table: Table, options: ReadOptions, units: Units) -> list[Specimen]:
    """Stress is in MPa, and a name is only what tells a specimen from the others of its table."""
    pairs = choose_columns(table, options)
    specimens = []
    for pair in pairs:
        require_dimensions(table, (pair.load, pair.response), options)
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
            specimen = _specimen(table, pair, rows, reasons, options, units)
            specimens.append(replace(specimen, name=name, notes=specimen.notes + ((note,) if note else ())))
    return specimens


def _specimen(
    table: Table, pair: ColumnPair, rows: Ints, reasons: dict[str, Bools], options: ReadOptions, units: Units
) -> Specimen:
    notes, warnings = [], list(_doubts(table, pair, options))
    kept = rows[~np.any([flags[rows] for flags in reasons.values()], axis=0)]
    arrays, sources = [], {}
    for result, column in (("strain", pair.response), ("stress", pair.load)):
        size, how = divisor(table, column, rows, options, units)
        with np.errstate(all="ignore"):
            arrays.append(column.values[kept] / size)
        if not np.isfinite(arrays[-1]).all():
            raise InputError(f"the {result} from {column.heading} is too large to represent. Check its unit and size.")
        sources[column.role] = Source(column.heading.index + 1, column.heading.name, column.unit or "ratio")
        unit = "a ratio (no unit is stated)" if column.unit is None else f"in {column.unit}"
        notes.append(f"{result}: {column.heading}, {'a ratio' if column.unit in ('-', '1', 'ratio') else unit}{how}")
        warnings += column.warnings

    left_out = {}
    for reason, flags in reasons.items():
        if len(dropped := rows[flags[rows]]):
            first = int(table.body[dropped[0]])
            left_out[reason] = len(dropped)
            note = f"left out {count_rows(len(dropped))}: {reason} (first at {table.sheet.place(first)})"
            notes.append(note)
            if reason in (SUMMARY, TEXT, UNEVEN):
                warnings.append(f"{note}: {' '.join(table.sheet.rows[first].replace(BETWEEN, ' ').split())[:80]!r}")
    unit_stated = pair.response.unit is not None
    return Specimen("", arrays[0], arrays[1], tuple(notes), tuple(warnings), sources, left_out, unit_stated)


def _doubts(table: Table, pair: ColumnPair, options: ReadOptions) -> Iterator[str]:
    for column, raw in ((pair.response, "extension"), (pair.load, "force")):
        heading, key = column.heading, KEYS[raw]
        if options.column(column.role) is None and not heading.named:
            reason = "for its unit alone" if heading.unit else "for its position, since the table has no headings"
            yield f"{heading} is taken as the {column.role} {reason}; if that is wrong, set --{column.role}-column"
        if is_true(heading, table.numeric):
            yield f"{heading} holds true values; they are used as they are, not converted to engineering ones"
        if column.role != raw and (getattr(options, key) or getattr(options, f"{key}_from")):
            yield f"{option(key)} is not used, because {heading} gives the {column.role}; to use it, set --{raw}-column"
