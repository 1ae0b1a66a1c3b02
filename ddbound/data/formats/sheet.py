"""A grid of cells, whether it came from a text file or from a workbook; and how large it may be."""

import re
from dataclasses import dataclass

from ddbound.errors import InputError

# Room for a million rows of a dozen channels, and small enough to be read in the memory of a laptop.
MAX_BYTES = 250_000_000
MAX_ROWS = 5_000_000
BETWEEN = "\x1f"  # between the cells of a row: one string a row takes far less memory than one a cell
# Soft hyphens, zero-width spaces and joiners, marks of direction, variation selectors and byte-order marks.
_INVISIBLE = re.compile("[\x7f\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]")


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows[i]` is line i + 1. A text file has a `separator`, and a sheet of a workbook has a `name`.

    `hides_percent`: some cells may be shown as 1.5% and hold 0.015, and there is no telling which.
    """

    rows: list[str]
    separator: str | None = None
    name: str = ""
    hidden: bool = False
    hides_percent: bool = False

    def cells(self, row: int) -> list[str]:
        return [" ".join(cell.split()) for cell in self.rows[row].split(BETWEEN)]

    def place(self, row: int) -> str:
        return f"row {row + 1} of sheet {self.name!r}" if self.name else f"line {row + 1}"


def visible(text: str) -> str:
    """`text` without the characters that pasting leaves behind and no program shows."""
    return text if text.isascii() else _INVISIBLE.sub("", text)


def check_size(size: int, rows: int = 0, what: str = "the file") -> None:
    remedy = "Export fewer rows or columns, or one specimen a file."
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. {remedy}")
    if rows > MAX_ROWS:
        raise InputError(f"{what} has more than the limit of {MAX_ROWS:,} rows. {remedy}")
