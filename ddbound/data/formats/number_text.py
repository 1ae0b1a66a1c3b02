"""Cells as numbers, in any of the ways that locales and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats

_UNIT = r"%|‰|[kMG]?Pa|[pk]si|N/mm\^?\d|k?N|lbf|mm/mm|[μu]m/m|με|mm|in"
_DIGITS = r"\d+(?:[.,]\d*)?|[.,]\d+|\d{1,3}(?:[,' ]\d+)+(?:\.\d*)?|\d{1,3}(?:[.' ]\d+)+(?:,\d*)?"
_NUMBER = re.compile(
    rf"(?P<sign>[-+(]?) ?(?P<digits>{_DIGITS})(?:[eEdD](?P<power>[-+]?\d+))?(?P<end>[-)]?) ?(?P<unit>{_UNIT})?"
)
_MISSING = re.compile(r"[-.?*/]*|[-+]?(?:nan|inf|infinity|∞)|n[./]?a\.?|null|none|#[\w/]+[!?]?", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "‒": "-", "’": "'"})
_OTHER_MARK = {".": ",", ",": "."}
# 1,234 and 1.234 can each be read in two ways. Every other use of a mark can be read in one.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PROOF = {
    mark: re.compile(
        rf"[{mark}](?:\d{{1,2}}(?![\d.,])|\d{{4}}|\d+[eE])|(?:(?<![\d.,])0?|\d{{4}}|[{other}' ]\d{{3}})[{mark}]\d"
        rf"|\d[{other}]\d{{3}}[{other}]\d{{3}}(?!\d)"
    )
    for mark, other in _OTHER_MARK.items()
}


@dataclass(frozen=True)
class ParsedCells:
    """`values` is NaN where a cell holds no finite number. `units` has the rows whose cells carry a unit."""

    values: Floats
    units: dict[int, str]


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
    return cell.strip().lstrip("'")  # a leading apostrophe is a spreadsheet's mark for text


def kind(cell: str) -> str:
    """'n' for a number, ' ' for a blank, '?' for a mark of a missing value, 't' for other text.

    >>> "".join(map(kind, ["1.234,5", "", "#DIV/0!", "MPa", "1.5 %"]))
    'n ?tn'
    """
    cell = tidy(cell)
    if not cell:
        return " "
    return "n" if _NUMBER.fullmatch(cell) else "?" if _MISSING.fullmatch(cell) else "t"


def unit_of(cell: str) -> str | None:
    number = _NUMBER.fullmatch(tidy(cell))
    return number["unit"] if number else None


def proven_marks(cells: Sequence[str]) -> set[str]:
    """The marks that some cell uses in a way that can only be decimal."""
    text = "\n".join(cells)
    if not text.isascii():
        text = tidy(text)
    return {mark for mark, proof in _PROOF.items() if mark in text and proof.search(text)}


def first_ambiguous(cells: Sequence[str]) -> int | None:
    """The first cell whose value depends on which mark is the decimal one."""
    for row, cell in enumerate(cells):
        number = _NUMBER.fullmatch(tidy(cell))
        if number and not number["power"] and _AMBIGUOUS.fullmatch(number["digits"]):
            return row
    return None


def parse(cells: Sequence[str], decimal: str) -> ParsedCells:
    """
    >>> parse(["1.234", "1.234,5", "(2,5)", "0.5", "n/a"], decimal=",").values.tolist()
    [1234.0, 1234.5, -2.5, 0.5, nan]
    """
    # Python's own float is many times faster than the pattern, so it gets the first try.
    text = "\n".join(cells).replace("_", "?")
    if decimal == ",":
        text = text.replace(".", "?").replace(",", ".")
    values, units = [], {}
    for row, plain in enumerate(text.split("\n") if cells else ()):
        try:
            values.append(float(plain or "nan"))
        except ValueError:
            value, unit = _parse_one(cells[row], decimal)
            values.append(value)
            if unit:
                units[row] = unit
    array = np.array(values, dtype=float)
    array[~np.isfinite(array)] = np.nan
    return ParsedCells(array, units)


def _parse_one(cell: str, decimal: str) -> tuple[float, str | None]:
    number = _NUMBER.fullmatch(tidy(cell))
    if number is None or number["sign"] + number["end"] not in ("", "+", "-", "()"):
        return math.nan, None
    for mark in (decimal, _OTHER_MARK[decimal]):
        whole, _, fraction = number["digits"].partition(mark)
        groups = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}' ]\d{{3}})+"
        grouped = not number["power"] and re.fullmatch(groups, whole)
        if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"\d*", fraction):
            value = float(f"{re.sub(r'[^0-9]', '', whole) if grouped else whole}.{fraction}e{number['power'] or 0}")
            return (value if number["sign"] + number["end"] in ("", "+") else -value), number["unit"]
    return math.nan, None
