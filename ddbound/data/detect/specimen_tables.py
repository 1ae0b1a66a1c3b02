"""Which of a file's tables are specimens: not its summaries, and not the pages of one long record."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ddbound.data import vocabulary as known
from ddbound.data.detect.column_numbers import read_numbers
from ddbound.data.detect.extraction import extract
from ddbound.data.detect.problems import MissingColumn
from ddbound.data.detect.tables import Table
from ddbound.data.options import ReadOptions, option
from ddbound.data.specimen import Specimen, count_rows
from ddbound.errors import InputError
from ddbound.units import Units

_RESULTS_ROWS = 50  # a table of results has a row for each specimen, so it is no longer than this
_PEAK_ROWS = 3  # a block this short beside a long one lists its peaks
_RESTART = 0.05  # of the whole range of strain: a smaller step back is noise between two pages

Found = tuple[Table, Specimen]


def select_specimens(tables: list[Table], options: ReadOptions, units: Units) -> list[Specimen]:
    visible = [table for table in tables if not table.sheet.hidden] or tables
    tests = [table for table in visible if not _is_summary(table.sheet.name)] or visible
    main = max(tests, key=lambda table: (len(table.body), table.has_both_axes))
    wanted = set(tests)
    found: list[Found] = []
    skipped: list[tuple[Table, str]] = []
    failures: dict[Table, InputError] = {}
    for table in tables:
        if table not in wanted:
            skipped.append((table, "its sheet is hidden" if table.sheet.hidden else "its sheet is named as a summary"))
        elif _is_minor(table, main):
            skipped.append((table, "it is small beside the main table"))
        else:
            try:
                found += [(table, specimen) for specimen in extract(table, options, units)]
            except MissingColumn as error:
                failures[table] = error
                skipped.append((table, "it has no columns of strain and stress"))
            except InputError as error:
                if not table.sheet.name or len({other.sheet for other in tests}) == 1:
                    raise
                raise InputError(f"sheet {table.sheet.name!r}: {error} To read one sheet, set --sheet.") from error
    if not found:
        raise failures[main]
    _require_one_kind(found)
    found = _join_pages(found, options)
    longest = max(len(specimen.strain) for _, specimen in found)
    notes, warnings, kept = [], [], []
    for table, specimen in found:
        rows = len(specimen.strain)
        if rows == 0:
            warnings.append(f"left out specimen {specimen.name!r}: none of its rows has both values")
        elif rows <= _PEAK_ROWS and rows * 5 <= longest and not specimen.name:
            skipped.append((table, "it is small beside the main table"))
        else:
            kept.append((table, specimen))
    for table, reason in skipped:
        note = f"left out the table of {count_rows(len(table.body))} at {table.place}: {reason}"
        notes.append(note)
        if len(table.body) > _RESULTS_ROWS or (len(table.body) > _PEAK_ROWS and table.has_both_axes):
            warnings.append(note)
    blocks = Counter(table.sheet for table in {table for table, _ in kept})
    versions = [sheet.name for sheet in blocks if known.VERSION.among(w for w in known.words(sheet.name) if len(w) > 2)]
    if versions and len(blocks) > 1:
        warnings.append(f"each sheet counts as a specimen; if {versions[0]!r} is another version of one, set --sheet")
    specimens = [_named(table, specimen, stacked=blocks[table.sheet] > 1) for table, specimen in kept]
    first = specimens[0]  # what concerns the whole file is said once
    return [replace(first, notes=(*first.notes, *notes), warnings=(*first.warnings, *warnings)), *specimens[1:]]


def _is_summary(sheet_name: str) -> bool:
    words = known.words(sheet_name)
    return known.SUMMARY.among(words[:1]) and not any(word.isdigit() for word in words)


def _is_minor(table: Table, main: Table) -> bool:
    if main.has_both_axes and not any(heading.role for heading in table.numeric):
        return len(table.body) <= _RESULTS_ROWS
    alike = table.head.signature == main.head.signature and len(table.numeric) == len(main.numeric)
    sibling = table.sheet is not main.sheet and table.has_both_axes and len(table.body) > _PEAK_ROWS
    short = len(table.body) <= min(_RESULTS_ROWS, len(main.body) / 2)
    return short and not alike and not (sibling and main.has_both_axes)


def _require_one_kind(found: list[Found]) -> None:
    """Tables of force and of stress in one file are likely to be the same test, raw and worked out."""
    kinds = {tuple(specimen.columns): table for table, specimen in found}
    if len(kinds) > 1:
        listing = "; ".join(f"{' and '.join(roles)} at {table.place}" for roles, table in kinds.items())
        remedy = option("sheet") if len({table.sheet for table in kinds.values()}) > 1 else "the columns by name"
        raise InputError(f"there are tables of different kinds ({listing}). Set {remedy} to choose.")


def _join_pages(found: list[Found], options: ReadOptions) -> list[Found]:
    """Some machines repeat the header at every page or buffer, and others at every specimen."""
    least = _RESTART * np.ptp(np.concatenate([specimen.strain for _, specimen in found]))
    counts = Counter(table for table, _ in found)
    records: list[list[Found]] = []
    for table, specimen in found:
        if records and counts[table] == 1 == counts[records[-1][-1][0]]:
            before, previous = records[-1][-1]
            alike = before.sheet is table.sheet and before.head.signature == table.head.signature
            if alike and not table.head.title and previous.name == specimen.name:
                jump = abs(specimen.strain[0] - previous.strain[-1])
                returns = abs(specimen.strain[0] - records[-1][0][1].strain[0]) < jump > least
                if not returns and not _clock_restarts(before, table, options):
                    records[-1].append((table, specimen))
                    continue
        records.append([(table, specimen)])
    return [(pages[0][0], _joined([specimen for _, specimen in pages])) for pages in records]


def _clock_restarts(before: Table, after: Table, options: ReadOptions) -> bool:
    for heading in after.numeric:
        if known.TIME.among(heading.words):
            earlier, later = (read_numbers(table, heading, options)[0].values for table in (before, after))
            if later[0] < np.nan_to_num(earlier).max():
                return True
    return False


def _joined(pages: list[Specimen]) -> Specimen:
    if len(pages) == 1:
        return pages[0]
    notes = [note for page in pages for note in page.notes]
    return replace(
        pages[0],
        strain=np.concatenate([page.strain for page in pages]),
        stress=np.concatenate([page.stress for page in pages]),
        notes=(*dict.fromkeys(notes), f"joined {len(pages)} blocks that continue one another under the same headings"),
        warnings=tuple(dict.fromkeys(warning for page in pages for warning in page.warnings)),
        left_out=dict(sum((Counter(page.left_out) for page in pages), Counter())),
    )


def _named(table: Table, specimen: Specimen, stacked: bool) -> Specimen:
    block = (table.head.title or f"from {'row' if table.sheet.name else 'line'} {table.body[0] + 1}") if stacked else ""
    name = ", ".join(filter(None, (table.sheet.name, block, specimen.name)))
    notes = (f"sheet: {table.sheet.name!r}",) if table.sheet.name else ()
    return replace(specimen, name=name, notes=notes + specimen.notes)
