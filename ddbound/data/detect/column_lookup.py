"""Finding the columns that an option names, and listing them in a message."""

from collections.abc import Sequence

from ddbound.data import vocabulary as known
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.problems import MissingColumn
from ddbound.data.detect.tables import Table
from ddbound.data.options import option

_MOST_LISTED, _LONGEST_NAME = 20, 60  # more would bury the message


def find_columns(table: Table, wanted: str | int, key: str) -> list[Heading]:
    """The columns that the option `key` names: by number, by heading, or by heading without its unit."""
    columns = table.head.columns
    found = _matches(columns, str(wanted).strip())
    if not found:
        raise MissingColumn(f"there is no column {wanted!r}. Set {option(key)} to one of: {listing(columns)}.")
    return found


def _matches(columns: Sequence[Heading], text: str) -> list[Heading]:
    if text.isdecimal():
        return [heading for heading in columns if heading.index + 1 == int(text)]
    if not _squeezed(text):
        return []
    if exact := [heading for heading in columns if heading.name == text]:
        return exact
    for spelling in ("{0.name}", "{0.title}", "{0.title}({0.unit})", "{0.title}[{0.unit}]"):
        if found := [heading for heading in columns if _squeezed(spelling.format(heading)) == _squeezed(text)]:
            return found
    return []


def _squeezed(text: str) -> str:
    return "".join(known.fold(text).split())


def listing(headings: Sequence[Heading]) -> str:
    entries = [f"{heading.index + 1} {heading.name[:_LONGEST_NAME]!r}".removesuffix(" ''") for heading in headings]
    return ", ".join(entries[:_MOST_LISTED]) + (", ..." if len(headings) > _MOST_LISTED else "")
