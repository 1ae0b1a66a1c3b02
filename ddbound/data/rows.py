"""Which rows of a table are readings, and which specimen each belongs to."""

from collections import Counter
from itertools import pairwise

import numpy as np

from ddbound.arrays import Bools, Ints
from ddbound.data import vocabulary as known
from ddbound.data.columns import Pair, find_columns
from ddbound.data.headings import Heading
from ddbound.data.numbers import kind
from ddbound.data.options import ReadOptions, option
from ddbound.data.tables import Table
from ddbound.errors import InputError

TEXT, SUMMARY, UNEVEN = "text in place of a number", "a summary, not a reading", "not one cell for each column"
_MIN_CURVE = 3  # rows; a "sample" column that changes more often than this numbers the rows


def reasons_to_leave_out(table: Table, pair: Pair, options: ReadOptions) -> dict[str, Bools]:
    """For each reason, its rows of the table's body. No row has two reasons."""
    missing = [~np.isfinite(column.values) for column in (pair.response, pair.load)]
    text = np.zeros(len(table.body), dtype=bool)
    for column, absent in zip((pair.response, pair.load), missing, strict=True):
        index = column.heading.index
        for row in np.flatnonzero(absent).tolist():
            text[row] |= table.body_kinds[row][index : index + 1] in ("t", "n")
    by_number = all(str(options.column(column.role)).isdecimal() for column in (pair.response, pair.load))
    reasons = {
        SUMMARY: _summaries(table, pair),
        TEXT: text,
        UNEVEN: _uneven(table, pair, by_number),
        f"no {pair.response.role} and no {pair.load.role}": missing[0] & missing[1],
        f"no {pair.response.role}": missing[0],
        f"no {pair.load.role}": missing[1],
    }
    taken = np.zeros(len(table.body), dtype=bool)
    for reason, rows in reasons.items():
        reasons[reason], taken = rows & ~taken, taken | rows
    return reasons


def _summaries(table: Table, pair: Pair) -> Bools:
    """Rows at either end that begin with a label such as 'Mean', or with text where the others have a number."""
    kinds = table.body_kinds
    usual = Counter(kinds).most_common(1)[0][0]
    leftmost = min(pair.response.heading.index, pair.load.heading.index)
    found = np.zeros(len(kinds), dtype=bool)
    for rows in (range(len(kinds)), range(len(kinds) - 1, -1, -1)):
        for row in rows:
            start = len(kinds[row]) - len(kinds[row].lstrip())
            label = table.sheet.cells(int(table.body[row]))[start]
            if kinds[row][start] == "t" and start <= leftmost:
                own_value = kinds[row][start + 1 : start + 2] == "n" != usual[start + 1 : start + 2]  # of a side table
                summary = known.SUMMARY.among(known.words(label)[:1]) and not own_value
                named = start < leftmost and usual[start : start + 1] == "n" and not _is_identifier(table, start)
                found[row] = summary or named
            if not found[row] and kinds[row].count("n") >= 2:
                break
    return found


def _is_identifier(table: Table, index: int) -> bool:
    return index < len(table.header.columns) and _names_specimens(table.header.columns[index])


def _uneven(table: Table, pair: Pair, by_number: bool) -> Bools:
    """With commas or spaces between the cells, a cell too many or too few shifts values into other columns."""
    separator, header = table.sheet.separator, table.header
    kinds = table.body_kinds
    none = np.zeros(len(kinds), dtype=bool)
    if separator is None:
        return none
    ends = {pattern: pattern.rfind("n") + 1 for pattern in set(kinds)}
    widths = np.array([ends[pattern] for pattern in kinds])
    usual = int(np.quantile(widths, 0.9 if separator == " " else 0.5, method="higher"))
    if separator != " ":
        extra = widths > (header.width or usual)
        if separator == "," and extra.any() and _could_be_split_numbers(table, int(table.body[extra.argmax()])):
            raise InputError(
                f"{table.sheet.place(int(table.body[extra.argmax()]))} has more cells than the table has columns, "
                "as if its numbers had commas in them. Export with semicolons or tabs, or give every column a heading."
            )
    full = max(len(pattern) for pattern in set(kinds)) if separator == " " else header.width
    if header.width and not usual <= header.width <= full and not by_number:
        raise InputError(
            f"the {header.width} headings above {table.place} cannot be matched to the {usual} columns below them. "
            f"Give each column one heading, or set --{pair.response.role}-column and --{pair.load.role}-column "
            "to numbers and state the units."
        )
    return none if separator != " " else np.array([len(pattern) < usual for pattern in kinds]) | (widths > usual)


def _could_be_split_numbers(table: Table, row: int) -> bool:
    cells = table.sheet.cells(row)
    return any(
        left.lstrip("+-").isdigit()
        and kind(right) == "n"
        and right[0].isdigit()
        and ("." not in right or right.find(".") == 3)
        for left, right in pairwise(cells)
    )


def group_rows(table: Table, options: ReadOptions, usable: Bools) -> tuple[dict[str, Ints], str]:
    """The rows of each specimen by its id, and a note on the column used. One group '' if there are no ids."""
    everything = {"": np.arange(len(table.body))}
    wanted = options.specimen_column
    if isinstance(wanted, str) and wanted.lower() == "none":
        return everything, ""
    if wanted is None:
        headings = [heading for heading in table.header.columns if _names_specimens(heading)]
    else:
        headings = find_columns(table, wanted, "specimen_column")[:1]
    ids = {heading: _ids(table, heading, usable) for heading in headings}
    if wanted is None:
        ids = {
            heading: own for heading, own in ids.items() if len(set(own)) > 1 and not _numbers_the_rows(heading, own)
        }
    if not ids:
        return everything, ""
    groups: dict[str, list[int]] = {}
    for row, parts in enumerate(zip(*ids.values(), strict=True)):
        groups.setdefault(" ".join(parts), []).append(row)
    note = f"specimens: by {' and '.join(map(str, ids))}; set {option('specimen_column')} to 'none' to pool them"
    return {name: np.array(rows) for name, rows in groups.items()}, note


def _names_specimens(heading: Heading) -> bool:
    words = known.words(heading.name)
    vague = not known.SPECIMEN.among(words) and words not in (("id",), ("name",), ("label",))
    return not vague and all(word in known.SPECIMEN or word in known.IDENTIFIER for word in words)


def _numbers_the_rows(heading: Heading, ids: list[str]) -> bool:
    """To a data logger a sample is a row, and its count may start again with each test."""
    counting = sum(one.isdecimal() and other == str(int(one) + 1) for one, other in pairwise(ids[:1000]))
    distinct = len(set(ids))
    logged = known.words(heading.name)[0].startswith("sample") and counting > 0.5 * len(ids[:1000])
    return distinct * _MIN_CURVE > len(ids) or (logged and distinct**2 > len(ids))


def _ids(table: Table, heading: Heading, usable: Bools) -> list[str]:
    """A blank id repeats the one above, as under a merged cell. Footers and summaries make no specimens."""
    cells = [cell.strip() for cell in table.cells(heading.index)]
    real = {cell for cell, use in zip(cells, usable.tolist(), strict=True) if use and cell}
    current, ids = next((cell for cell in cells if cell in real), ""), []
    for cell, pattern in zip(cells, table.body_kinds, strict=True):
        if cell in real or (cell and "n" in pattern and not known.SUMMARY.among(known.words(cell))):
            current = cell
        ids.append(current)
    return ids
