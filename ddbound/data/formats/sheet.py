"""A grid of cells, whether it came from a text file or from a workbook; and how large it may be."""

from dataclasses import dataclass

from ddbound.errors import InputError

# Room for a million rows of a dozen channels, and small enough to be read in the memory of a laptop.
MAX_BYTES = 250_000_000
MAX_ROWS = 5_000_000
BETWEEN = "\x1f"  # between the cells of a row: one string a row takes far less memory than one a cell


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows[i]` is line i + 1. A text file has a `separator`, and a sheet of a workbook has a `name`."""

    rows: list[str]
    separator: str | None = None
    name: str = ""
    hidden: bool = False

    def cells(self, row: int) -> list[str]:
        return [" ".join(cell.split()) for cell in self.rows[row].split(BETWEEN)]

    def place(self, row: int) -> str:
        return f"row {row + 1} of sheet {self.name!r}" if self.name else f"line {row + 1}"


def check_size(size: int, rows: int = 0, what: str = "the file") -> None:
    remedy = "Export fewer rows or columns, or one specimen a file."
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. {remedy}")
    if rows > MAX_ROWS:
        raise InputError(f"{what} has more than the limit of {MAX_ROWS:,} rows. {remedy}")
