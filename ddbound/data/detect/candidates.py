"""The columns that could give one axis: strain or extension, stress or force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from ddbound.data import vocabulary as known
from ddbound.data.detect.column_lookup import find_columns, listing
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.problems import MissingColumn
from ddbound.data.detect.tables import Table
from ddbound.data.options import DIMENSION_KEYS, ReadOptions, option

_MIN_COUNT = 4  # rows: fewer can be 1, 2, 3 by chance
_ROWS_A_SIZE = 3  # a dimension is repeated for at least this many rows


@dataclass(frozen=True)
class Candidates:
    """Columns that are equally good for a `role`: strain, extension, stress or force."""

    role: str
    headings: list[Heading]


def find_candidates(table: Table, options: ReadOptions, direct: str, raw: str) -> Candidates:
    """The best columns for `direct` (strain, stress) or, failing that, for `raw` (extension, force)."""
    for role in (direct, raw):
        if (wanted := options.column(role)) is not None:
            return Candidates(role, find_columns(table, wanted, f"{role}_column"))
    columns = table.numeric
    if len(columns) == 2 and not any(heading.name or heading.unit for heading in columns):
        return _by_position(columns, options, direct, raw)
    readings = [heading for heading in columns if not _is_bystander(table, heading)]
    for candidates in _in_order_of_preference(readings, options, direct, raw):
        if candidates.headings:
            return candidates
    message = (
        f"no heading of the table at {table.place} says which column is the {direct} or the {raw}. "
        f"Set {option(f'{direct}_column')} or --{raw}-column to one of: {listing(columns)}."
    )
    if not any(heading.unit for heading in columns) and not (options.unit(direct) or options.unit(raw)):
        message += f" The table states no units, so set --{direct}-unit or --{raw}-unit too."
    if not options.has_dimension(raw):
        message += f" For the {raw}, set --{DIMENSION_KEYS[raw].replace('_', '-')} as well."
    raise MissingColumn(message)


def is_true(heading: Heading, rivals: Sequence[Heading] = ()) -> bool:
    """Whether a column is true stress or strain. Among namesakes, the row above them may say so."""
    namesakes = sum(rival.title == heading.title for rival in rivals) > 1
    return known.TRUE.among(heading.words + (known.words(heading.group) if namesakes else ()))


def _by_position(columns: list[Heading], options: ReadOptions, direct: str, raw: str) -> Candidates:
    """Of two columns without headings, the first is the strain and the second the stress, unless one is taken."""
    is_raw = (options.has_dimension(raw) or options.unit(raw)) and not options.unit(direct)
    other_roles = ("strain", "extension") if direct == "stress" else ("stress", "force")
    taken = {str(options.column(role)) for role in other_roles}
    free = [heading for heading in columns if str(heading.index + 1) not in taken]
    return Candidates(raw if is_raw else direct, [free[-1] if direct == "stress" else free[0]])


def _in_order_of_preference(
    columns: list[Heading], options: ReadOptions, direct: str, raw: str
) -> Iterator[Candidates]:
    def having(role: str, named: bool) -> list[Heading]:
        return [heading for heading in columns if heading.role == role and heading.named == named]

    raws = having(raw, named=True)
    if raws and raw == "extension":  # any other length may be the better extension
        raws = [heading for heading in columns if heading.role == raw]
    convertible = bool(raws) and options.has_dimension(raw)
    engineering = [heading for heading in having(direct, named=True) if not is_true(heading, columns)]
    has_unit = options.stress_unit or any(heading.unit for heading in engineering)
    if direct == "strain" or has_unit or not convertible:
        yield Candidates(direct, engineering)
    if convertible:
        yield Candidates(raw, raws)
    yield Candidates(direct, having(direct, named=True))
    if direct == "strain" or not having(direct, named=False):
        yield Candidates(raw, raws)
    yield Candidates(direct, having(direct, named=False))
    yield Candidates(raw, having(raw, named=False))


def _is_bystander(table: Table, heading: Heading) -> bool:
    """Whether a column that only a letter or a unit speaks for counts the rows, or repeats a dimension.

    Examples are 'S', 'Point N' and 'b (mm)'. A column that has no rival gets the benefit of the doubt.
    """
    if heading.role is None or known.QUANTITY.among(heading.words):
        return False
    if sum(other.role in _same_axis(heading.role) for other in table.numeric) == 1:
        return False
    if heading.unit in (None, "N"):
        cells = [cell.strip() for cell in table.cells(heading.index)]
        counts = ([str(first + row) for row in range(len(cells))] for first in (0, 1))
        return len(cells) >= _MIN_COUNT and cells in counts
    if heading.role == "extension" and not heading.named:
        runs = sum(bool(cell.strip()) for cell, _ in groupby(table.cells(heading.index)))
        return runs * _ROWS_A_SIZE <= len(table.body)
    return False


def _same_axis(role: str) -> tuple[str, str]:
    return ("stress", "force") if role in ("stress", "force") else ("strain", "extension")
