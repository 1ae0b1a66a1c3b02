"""Text with only spaces between its cells, where a heading may have spaces of its own."""

import re
from collections.abc import Iterator

from ddbound.data import vocabulary as known
from ddbound.data.formats.number_text import kind
from ddbound.data.formats.sheet import BETWEEN
from ddbound.data.unit_text import is_unit

_HEADER_LINES = 300  # how far down a row of units is looked for
_WORD = r'"[^"]*"|\S+'
_COMMENT_SIGN = re.compile(r"^\s*(?:#+|%+(?= *[A-Za-z])|//|!)\s*")


def split_words(line: str) -> list[str]:
    return [word.strip('"') for word in re.findall(_WORD, line)] if '"' in line else line.split()


def split_at_spaces(lines: list[str], width: int) -> list[str]:
    rows = [BETWEEN.join(fit_to_width(line, width)) for line in lines]
    for row in range(1, min(len(lines), _HEADER_LINES)):
        if 0 < len(units := lines[row].split()) < width and all(map(is_unit, units)):
            rows[row] = BETWEEN.join(_place_units(lines[row], lines[row - 1], rows[row - 1].split(BETWEEN)))
    return rows


def fit_to_width(line: str, width: int) -> list[str]:
    """Headings may have spaces inside them, so look for a way to split that gives one to each column."""
    cells = split_words(line)
    if not cells or (cells[-1][-1:].isdigit() and cells[0][-1:].isdigit()):
        return cells
    if len(cells) == width and cells[0] == "%":  # a unit, not the sign of a comment
        return cells
    bare = _COMMENT_SIGN.sub("", line.strip())
    if any(kind(cell) == "n" for cell in cells[:2]) and bare != line.strip():
        return [line.strip()]  # a row that was commented out
    ways = (cells for cells in _ways_to_split(bare) if len(cells) == width)
    return next(ways, cells if bare == line.strip() else [line.strip()])


def _place_units(line: str, above: str, names: list[str]) -> list[str]:
    """Where some columns have no unit, each unit belongs to the name that it stands under."""
    middles, end = [], 0
    for name in names:
        end = above.find(name, end) + len(name)
        middles.append(end - len(name) / 2)
    cells = [""] * len(names)
    for unit in re.finditer(r"\S+", line):
        distances = [abs(middle - sum(unit.span()) / 2) for middle in middles]
        cells[distances.index(min(distances))] += f" {unit[0]}"
    return cells


def _ways_to_split(line: str) -> Iterator[list[str]]:
    yield re.split(r"\s{2,}|\t", line)
    yield re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*", line) if line[:1] not in '(["' else []
    yield split_words(line)
    yield re.split(r"\s*[,;]\s*", line)
    yield re.split(r"(?<=[)\]])\s+(?![(\[])", line)
    for starts_anew in (_is_not_unit, _follows_quantity):
        headings: list[str] = []
        for word in line.split():
            if headings and not starts_anew(headings[-1], word):
                headings[-1] += f" {word}"
            else:
                headings.append(word)
        yield headings


def _is_not_unit(heading: str, word: str) -> bool:
    return not is_unit(word) and word[0] not in "(["


def _follows_quantity(heading: str, word: str) -> bool:
    words = known.words(heading)
    return _is_not_unit(heading, word) and (known.QUANTITY.among(words) or known.TIME.among(words))
