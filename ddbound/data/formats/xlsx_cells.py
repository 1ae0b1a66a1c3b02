"""The cells of one sheet of a workbook, as text.

openpyxl builds several objects for each cell, which takes half a minute for a million rows. This goes straight
from the events of the XML parser to one string a row.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import IO
from xml.parsers import expat

from ddbound.data.formats.sheet import BETWEEN, check_size
from ddbound.data.formats.workbooks import as_text

_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_ROW, _CELL, _VALUE, _TEXT, _PHONETIC = (f"{_NAMESPACE} {tag}" for tag in ("row", "c", "v", "t", "rPh"))

Format = Callable[[float], str]


def read_rows(source: IO[bytes], strings: Sequence[str], formats: Mapping[str, Format], what: str) -> list[str]:
    """`strings` are the workbook's shared ones. `formats` shows the numbers of each style that changes their sense."""
    from openpyxl.utils import column_index_from_string

    column_number = cache(column_index_from_string)
    rows: list[str] = []
    cells: list[str] = []
    characters: list[str] = []
    cell: dict[str, str] = {}
    content, row, size, phonetic = "", 0, 0, False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal cell, content, row, phonetic
        characters.clear()
        if tag == _CELL:
            cell, content, phonetic = attributes, "", False
        elif tag == _ROW:
            row = int(float(attributes.get("r", row + 1)))
        elif tag == _PHONETIC:  # the reading aids of Japanese text, which follow it
            phonetic = True

    def end(tag: str) -> None:
        nonlocal content, size
        if tag == _VALUE:
            content = "".join(characters)
        elif tag == _CELL:
            kind = cell.get("t", "n")
            if kind == "n" and content:
                text = formats.get(cell.get("s", "0"), as_text)(float(content) if "." in content else _whole(content))
            else:
                text = _other_text(kind, content, strings)
            _put(cells, column_number(cell["r"].rstrip("0123456789")) if "r" in cell else len(cells) + 1, text)
        elif tag == _ROW:
            line = BETWEEN.join(cells)
            cells.clear()
            size += len(line)
            check_size(size, row, what)
            _put(rows, row, line)
        elif tag == _TEXT and not phonetic:
            content += "".join(characters)

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters.append
    parser.ParseFile(source)
    return rows


def _whole(text: str) -> float:
    """An id such as 7 must not become 7.0."""
    return float(text) if "e" in text or "E" in text else int(text)


def _other_text(kind: str, content: str, strings: Sequence[str]) -> str:
    if content and kind == "b":
        return str(bool(int(content)))
    return " ".join((strings[int(content)] if content and kind == "s" else content).split())


def _put(texts: list[str], number: int, text: str) -> None:
    """Make `text` the entry of this number from 1. Empty rows and cells are not in the file."""
    if number == len(texts) + 1:
        texts.append(text)
    elif number < 1 or any(texts[number - 1 : number]):
        raise ValueError("two rows or cells have the same place")
    else:
        texts += [""] * (number - len(texts))
        texts[number - 1] = text
