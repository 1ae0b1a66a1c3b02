"""Splitting text into cells."""

import csv
import re
from collections import Counter

from ddbound.data.formats.number_text import kind
from ddbound.data.formats.sheet import BETWEEN, Sheet, check_size, visible
from ddbound.data.formats.space_separated import fit_to_width, split_at_spaces, split_words
from ddbound.errors import InputError

_SAMPLED_LINES = 300  # spread over the file, so that the table outvotes the metadata
_MAX_CELL_LINES = 10  # a quoted cell that runs on for longer is a stray quotation mark
_MAX_LINE = 1_000_000  # characters; a longer line is no row of a table
_CONTROLS = [chr(code) for code in range(32) if chr(code) not in "\t\n"]


def split_text(text: str, separator: str | None = None) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:
        text = re.sub(r"\x1b\[[\d;]*m", "", text)
    for control in _CONTROLS:
        text = text.replace(control, "")
    text = visible(text)
    check_size(0, rows=text.count("\n"))
    lines = text.split("\n")
    if max(map(len, lines)) > _MAX_LINE:
        raise InputError(f"a line is longer than {_MAX_LINE:,} characters. Write one reading on each line.")
    sample = _sample(lines)
    if sample and all(re.fullmatch(r'"[^"]*[,;\t][^"]*"', line) for line in sample):
        return split_text(text.replace('"', ""), separator)  # a spreadsheet saved each line as one cell
    separator = separator or _detect_separator(sample)
    width = _usual_width(sample, separator)
    if separator == " ":
        return Sheet(split_at_spaces(lines, width), separator)
    for row, line in enumerate(lines[:_SAMPLED_LINES]):
        if line.startswith("#") and separator not in line:  # a script's header, whatever separates its numbers
            lines[row] = BETWEEN.join(fit_to_width(line, width))
    if '"' not in text:
        return Sheet([line.replace(separator, BETWEEN) for line in lines], separator)
    return Sheet(_split_quoted(lines, separator), separator)


def _sample(lines: list[str]) -> list[str]:
    filled = [line for line in lines if line and not line.isspace()]
    return filled[:: len(filled) // _SAMPLED_LINES + 1]


def _split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return split_words(line)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True), [])
    except csv.Error:
        return [cell.strip().strip('"') for cell in line.split(separator)]


def _detect_separator(sample: list[str]) -> str:
    """A tab, semicolon or bar between numbers settles it. Commas and spaces also occur inside numbers."""
    rows: Counter[str] = Counter()
    digits: Counter[str] = Counter()
    for separator in "\t;|, ":
        for line in sample:
            if (separator != " " and separator not in line) or (separator == "," and _is_half_blank(line)):
                continue
            cells = [cell.strip() for cell in _split_line(line, separator)]
            numbers = [cell for cell in cells if kind(cell) == "n" and not cell.endswith(",")]
            if separator == ",":
                numbers = [cell for cell in numbers if " " not in cell or not cell[-1].isdigit()]
            if len(numbers) >= 2 and not (separator == " " and "," in cells):
                rows[separator] += 1
                digits[separator] += sum(map(str.isdigit, "".join(numbers)))
        if separator in "\t;|" and rows.total() == rows[separator] > len(sample) / 3:
            return separator  # no later one can outvote it
    for separator in "\t;|":
        if rows[separator] > max(rows.values(), default=0) / 3:
            return separator
    return " " if digits[" "] > digits[","] else ","


def _is_half_blank(line: str) -> bool:
    """In ';0,5' the comma is a decimal mark, although it is all that stands between two runs of digits."""
    rows = (_split_line(line, separator) for separator in "\t;|" if separator in line)
    return any(
        len(row) > 1 and [kind(cell.strip()) for cell in row].count("n") == 1 and "t" not in map(kind, row)
        for row in rows
    )


def _split_quoted(lines: list[str], separator: str) -> list[str]:
    rows: list[str] = []
    reader = csv.reader((line + " " for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            extra = reader.line_num - len(rows) - 1
            if extra > _MAX_CELL_LINES or (extra and _is_numeric(lines[reader.line_num - 1], separator)):
                break
            rows.append(BETWEEN.join(cells))
            rows += [""] * extra  # keeps the line numbers
    except csv.Error:
        pass  # a cell of enormous length, which also comes of a stray quotation mark
    return rows + [BETWEEN.join(_split_line(line, separator)) for line in lines[len(rows) :]]


def _is_numeric(line: str, separator: str) -> bool:
    return all(kind(cell) != "t" for cell in _split_line(line, separator)) and line.count('"') % 2 == 0


def _usual_width(sample: list[str], separator: str) -> int:
    rows = (_split_line(line, separator) for line in sample)
    widths = Counter(len(row) for row in rows if sum(kind(cell) == "n" for cell in row) >= 2)
    return max((width for width, count in widths.items() if count * 10 >= widths.total()), default=0)
