"""What all kinds of workbook have in common."""

import contextlib
from collections.abc import Iterator

from ddbound.data.formats.delimited import split_text
from ddbound.data.formats.sheet import BETWEEN, Sheet, visible
from ddbound.errors import InputError


@contextlib.contextmanager
def unreadable_as(kind: str) -> Iterator[None]:
    """Turn whatever a library's parser raises into an InputError."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a Rust library is no Exception
        raise InputError(
            f"this is not a readable {kind} workbook ({error}). Save it again as XLSX or CSV, without a password."
        ) from error


def as_text(value: float) -> str:
    text = repr(value)
    return f"{text}0" if text[-4:-3] == "." else text  # so that 1.234 is not mistaken for digits in groups


def find_sheet(titles: list[str], wanted: str | int) -> int:
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for index, title in enumerate(titles):
            if title.strip().casefold() == text.casefold():
                return index
    if text.isdecimal() and 1 <= int(text) <= len(titles):
        return int(text) - 1
    listing = ", ".join(map(repr, titles))
    raise InputError(f"there is no sheet {wanted!r}. Set --sheet (sheet in a model) to one of {listing}.")


def as_sheet(rows: list[str], title: str, hidden: bool) -> Sheet:
    rows = [visible(row) for row in rows]
    if any(BETWEEN in row.rstrip(BETWEEN) for row in rows):
        return Sheet(rows, None, title, hidden)
    pasted = split_text("\n".join(rows))  # lines of a text file, pasted into the first column
    return Sheet(pasted.rows, pasted.separator, title, hidden)
