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
_MUCH_LONGER = 5  # times as many rows: what counts as a long one
_SMALL = "it is small beside the main table"
_RESTART = 0.05  # of the whole range of strain: a smaller step back is noise between two pages

Found = tuple[Table, Specimen]
Skipped = tuple[Table, str]  # with the reason


def select_specimens(tables: list[Table], options: ReadOptions, units: Units) -> list[Specimen]:
    """The specimens in a file's tables, in MPa. The first carries what is to be said about the whole file."""
    found, skipped = _extract_from_tests(tables, options, units)
    _require_one_kind(found)
    found = _join_pages(found, options)
    longest = max(len(specimen.strain) for _, specimen in found)
    notes, warnings, kept = [], [], []
    for table, specimen in found:
        rows = len(specimen.strain)
        if rows == 0:
            warnings.append(f"left out specimen {specimen.name!r}: none of its rows has both values")
        elif rows <= _PEAK_ROWS and rows * _MUCH_LONGER <= longest and not specimen.name:
            skipped.append((table, _SMALL))
        else:
            kept.append((table, specimen))
    for table, reason in skipped:
        note = f"left out the table of {count_rows(len(table.body))} at {table.place}: {reason}"
        notes.append(note)
        if len(table.body) > _RESULTS_ROWS or (len(table.body) > _PEAK_ROWS and table.has_both_axes):
            warnings.append(note)
    blocks = Counter(table.sheet for table in {table for table, _ in kept})
    versions = [sheet.name for sheet in blocks if _is_version(sheet.name)]
    if versions and len(blocks) > 1:
        warnings.append(f"each sheet counts as a specimen; if {versions[0]!r} is another version of one, set --sheet")
    first, *others = (_named(table, specimen, stacked=blocks[table.sheet] > 1) for table, specimen in kept)
    return [replace(first, notes=(*first.notes, *notes), warnings=(*first.warnings, *warnings)), *others]


def _extract_from_tests(tables: list[Table], options: ReadOptions, units: Units) -> tuple[list[Found], list[Skipped]]:
    visible = [table for table in tables if not table.sheet.hidden] or tables
    tests = [table for table in visible if not _is_summary(table.sheet.name)] or visible
    main = max(tests, key=lambda table: (len(table.body), table.has_both_axes))
    wanted = set(tests)
    found: list[Found] = []
    skipped: list[Skipped] = []
    failures: dict[Table, InputError] = {}
    for table in tables:
        if table not in wanted:
            skipped.append((table, "its sheet is hidden" if table.sheet.hidden else "its sheet is named as a summary"))
        elif _is_minor(table, main):
            skipped.append((table, _SMALL))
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
    return found, skipped


def _is_version(sheet_name: str) -> bool:
    """Whether a name such as 'Corrected' suggests a test that is on another sheet too. A letter alone does not."""
    return known.VERSION.among(word for word in known.words(sheet_name) if len(word) > 2)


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
    """Some machines repeat the headings at every page or buffer, and others at every specimen."""
    least_jump = _RESTART * np.ptp(np.concatenate([specimen.strain for _, specimen in found]))
    counts = Counter(table for table, _ in found)

    def continues(pages: list[Found], table: Table, specimen: Specimen) -> bool:
        (_, opening), (before, previous) = pages[0], pages[-1]
        if counts[table] > 1 or counts[before] > 1 or table.head.title or previous.name != specimen.name:
            return False
        if before.sheet is not table.sheet or before.head.signature != table.head.signature:
            return False
        jump = abs(specimen.strain[0] - previous.strain[-1])
        back_at_start = jump > max(least_jump, abs(specimen.strain[0] - opening.strain[0]))
        return not back_at_start and not _clock_restarts(before, table, options)

    records: list[list[Found]] = []
    for table, specimen in found:
        if records and continues(records[-1], table, specimen):
            records[-1].append((table, specimen))
        else:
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
    sheet = table.sheet.name
    block = table.head.title or f"from {'row' if sheet else 'line'} {table.body[0] + 1}"
    name = ", ".join(filter(None, (sheet, block if stacked else "", specimen.name)))
    notes = (f"sheet: {sheet!r}",) if sheet else ()
    return replace(specimen, name=name, notes=notes + specimen.notes)
