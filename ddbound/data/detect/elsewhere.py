"""Dimensions that do not stand by their own table: at the head of its sheet, or on a sheet of results."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ddbound.data import vocabulary as known
from ddbound.data.detect.metadata import Entry, along, find_entries, is_size, without_unit
from ddbound.data.detect.tables import File, Table
from ddbound.data.formats import number_text
from ddbound.data.formats.sheet import Sheet
from ddbound.data.unit_text import bare_unit

Words = tuple[str, ...]
_SCANNED_ROWS = 1000  # of a sheet of results: it has a row for each specimen, and no test is that large


@dataclass(frozen=True)
class _Survey:
    """`heads` has what stands above the first block of each sheet, and `results` the other sheets' values by label."""

    tests: int
    heads: dict[Sheet, list[Entry]]
    results: dict[str, list[tuple[Words, Entry]]]


_SURVEYS = WeakKeyDictionary[File, _Survey]()  # each of a thousand pages may ask


def entries_elsewhere(table: Table, specimen: str = "") -> list[Entry]:
    """Those that can only be meant for this table, or for this `specimen` in it. The nearest comes last."""
    if table.file not in _SURVEYS:
        _SURVEYS[table.file] = _survey(table.file)
    survey, found = _SURVEYS[table.file], list[Entry]()
    names = [known.words(name) for name in (specimen, table.head.title, table.sheet.name) if name]
    for stated in survey.results.values():
        own = {entry for owner, entry in stated if any(_is_named(name, owner) for name in names)}
        owner, first = stated[0]
        if len(own) == 1:
            found += own
        elif len(stated) == 1 and (not owner or (survey.tests == 1 and not specimen)):
            found.append(first)
    return [*found, *survey.heads.get(table.sheet, ())]


def _survey(file: File) -> _Survey:
    blocks = defaultdict[Sheet, list[Table]](list)
    for table in [table for table in file.tables if table.has_both_axes] or file.tables:
        blocks[table.sheet].append(table)
    heads = {}
    for sheet, (first, *others) in blocks.items():
        # What several blocks state is each one's own, so a block that lacks it must not take that of the first.
        repeated = {entry.label for block in others for entry in find_entries(block)}
        heads[sheet] = [entry for entry in find_entries(first) if entry.label not in repeated]
    results = defaultdict[str, list[tuple[Words, Entry]]](list)
    for owner, entry in (pair for sheet in file.sheets if sheet not in blocks for pair in _stated(sheet)):
        results[entry.label].append((owner, entry))
    return _Survey(sum(map(len, blocks.values())), heads, results)


def _stated(sheet: Sheet) -> Iterator[tuple[Words, Entry]]:
    """Each value with a unit of size, and the words of its specimen's name: from its row, or else from the sheet."""
    words = known.words(sheet.name)
    of_sheet = words[1:] if any(word.isdigit() or len(word) == 1 for word in words[1:]) else ()  # as in "Results A"
    headings: list[tuple[str, str]] = []
    for row in range(min(len(sheet.rows), _SCANNED_ROWS)):
        cells = sheet.cells(row)
        numbers = [column for column, cell in enumerate(cells) if number_text.kind(cell) == "n"]
        if not numbers and headings and any(is_size(bare_unit(cell)) for cell in cells):
            headings = [(name, bare_unit(cell) or unit) for (name, unit), cell in zip(headings, cells, strict=False)]
        elif not numbers and any(cells):
            headings = [without_unit(cell) for cell in cells]
        elif sized := [column for column in numbers if column < len(headings) and is_size(headings[column][1])]:
            owner = next((known.words(cell) for at, cell in enumerate(cells) if cell and at not in sized), of_sheet)
            yield from ((owner, Entry(headings[at][0], (cells[at],), headings[at][1])) for at in sized)
        else:
            yield from ((of_sheet, entry) for entry in along(cells) if len(entry.values) == 1)


def _is_named(name: Words, owner: Words) -> bool:
    """The sheet 'Values A' belongs to the specimen 'A', and 'Specimen 1' to '1', but 'Specimen A 1' does not."""
    return bool(owner) and owner in (name, name[1:] if name and len(name[0]) > 2 else name)
