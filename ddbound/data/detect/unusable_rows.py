"""The rows of a table that are not readings, and why."""

from collections import Counter
from itertools import pairwise

import numpy as np

from ddbound.arrays import Bools
from ddbound.data import vocabulary as known
from ddbound.data.detect.column_choice import ColumnPair
from ddbound.data.detect.specimen_ids import names_specimens
from ddbound.data.detect.tables import Table
from ddbound.data.formats.number_text import kind
from ddbound.data.options import ReadOptions
from ddbound.errors import InputError

TEXT, SUMMARY, UNEVEN = "text in place of a number", "a summary, not a reading", "not one cell for each column"


def reasons_to_leave_out(table: Table, pair: ColumnPair, options: ReadOptions) -> dict[str, Bools]:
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


def _summaries(table: Table, pair: ColumnPair) -> Bools:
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
                beside = slice(start + 1, start + 2)
                own_value = kinds[row][beside] == "n" and usual[beside] != "n"  # of a side table
                summary = known.SUMMARY.among(known.words(label)[:1]) and not own_value
                named = start < leftmost and usual[start : start + 1] == "n" and not _is_identifier(table, start)
                found[row] = summary or named
            if not found[row] and kinds[row].count("n") >= 2:
                break
    return found


def _is_identifier(table: Table, index: int) -> bool:
    return index < len(table.head.columns) and names_specimens(table.head.columns[index])


def _uneven(table: Table, pair: ColumnPair, by_number: bool) -> Bools:
    """With commas or spaces between the cells, a cell too many or too few shifts values into other columns."""
    separator, header = table.sheet.separator, table.head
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
    if separator != " ":
        return none
    return np.array([len(pattern) < usual for pattern in kinds]) | (widths > usual)


def _could_be_split_numbers(table: Table, row: int) -> bool:
    cells = table.sheet.cells(row)
    return any(
        left.lstrip("+-").isdigit()
        and kind(right) == "n"
        and right[0].isdigit()
        and ("." not in right or right.find(".") == 3)
        for left, right in pairwise(cells)
    )
