"""Cutting a deck into cards: a keyword with its parameters and its lines of data."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddbound.checks import LARGEST_NUMBER, located
from ddbound.data import decode
from ddbound.errors import InputError
from ddbound.meshes.sources import read_bytes

READ_FROM_INPUT = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")
FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
LARGEST_ID = 2**53  # that a float holds exactly


class Line(NamedTuple):
    """`file` is empty for the deck itself."""

    text: str
    number: int
    file: str

    @property
    def place(self) -> str:
        return f"line {self.number}" + (f" of {self.file}" if self.file else "")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def words(self) -> list[str]:
        """The fields that are not blank."""
        found = FIELD.findall(self.text) if '"' in self.text else self.text.split(",")
        return [word for one in found if (word := one.strip().replace('"', ""))]

    def floats(self) -> list[float]:
        """A blank field is zero."""
        fields = self.text.rstrip(", \t").split(",")
        try:
            values = list(map(float, fields))
        except ValueError:
            values = [self._fortran_number(one) for one in fields]
        if not sum(map(abs, values)) <= LARGEST_NUMBER:
            raise self.error("a number is not finite, or far too large. Correct it.")
        return values

    def ints(self) -> list[int]:
        try:
            return list(map(int, self.text.rstrip(", \t").split(",")))
        except ValueError:
            return [self.whole(self._fortran_number(word)) for word in self.words()]

    def whole(self, value: float) -> int:
        if not (value.is_integer() and abs(value) < LARGEST_ID):
            raise self.error(f"{value:g} cannot be the number of a node or an element. Correct the line.")
        return int(value)

    def _fortran_number(self, text: str) -> float:
        try:
            return float(re.sub(r"(?<=[\d.])(?:[dD]|(?=[+-]\d))", "e", text.strip()) or 0)
        except ValueError:
            raise self.error(f"{text.strip()[:40]!r} is not a number. Give numbers, with commas between.") from None


@dataclass
class Card:
    """`keyword` is in capitals and without blanks, as are the names of the `parameters`. `title` keeps its blanks."""

    keyword: str
    title: str
    parameters: dict[str, str]
    line: Line
    data: list[Line] = field(default_factory=list)

    def table(self, kind: type, widths: Collection[int]) -> Any:
        """The data at once, which is fast, or None unless every line has the same number of plain numbers."""
        try:
            rows: Any = np.loadtxt(
                [line.text for line in self.data] or ["0"], kind, comments=None, delimiter=",", ndmin=2
            )
        except (ValueError, OverflowError):
            return None
        return rows if rows.shape[1] in widths and (np.abs(rows) < LARGEST_ID).all() else None

    def required(self, name: str) -> str:
        if not self.parameters.get(name):
            raise self.line.error(f"{self.title} needs {name}=. Add it.")
        return self.parameters[name]


def read_cards(raw: bytes, path: Path, inputs: dict[str, str]) -> list[Card]:
    cards: list[Card] = []
    for item in _items(raw, (path,), inputs):
        if isinstance(item, Card):
            cards.append(item)
        elif cards:
            cards[-1].data.append(item)
        elif re.match(r"\d+\s*,", item.text):
            raise item.error("these data come before any keyword. Put *NODE or *ELEMENT above them.")
    return cards


def _items(raw: bytes, chain: tuple[Path, ...], inputs: dict[str, str]) -> Iterator[Card | Line]:
    """`chain` leads from the deck to this file, through the files that include it."""
    file = chain[-1].name if len(chain) > 1 else ""
    texts = enumerate(map(str.strip, decode(raw).replace("\r\n", "\n").replace("\r", "\n").split("\n")), start=1)
    lines = [Line(text, number, file) for number, text in texts if text.strip(', \t"') and not text.startswith("**")]
    lines.reverse()
    while lines:
        line = lines.pop()
        if not line.text.startswith("*"):
            yield line
            continue
        while line.text.endswith(",") and lines and _continues(lines[-1].text):
            line = line._replace(text=line.text + lines.pop().text)
        card = _card(line)
        if card.keyword != "INCLUDE":
            yield card
        if card.keyword == "INCLUDE" or (card.keyword in READ_FROM_INPUT and "INPUT" in card.parameters):
            yield from _included(card, chain, inputs)


def _continues(text: str) -> bool:
    """Many decks end a keyword's line with a comma, and go on with data."""
    return not text.startswith("*") and ("=" in text or text.upper().rstrip(", ") in ("GENERATE", "INTERNAL"))


def _card(line: Line) -> Card:
    title, *others = line.words()
    pairs = (word.partition("=") for word in others)
    parameters = {"".join(name.upper().split()): value.strip() for name, _, value in pairs}
    return Card("".join(title[1:].upper().split()), " ".join(title.upper().split()), parameters, line)


def _included(card: Card, chain: tuple[Path, ...], inputs: dict[str, str]) -> Iterator[Card | Line]:
    name = card.required("INPUT").replace("\\", "/")
    # The solvers look in the deck's folder, but people also write paths from the including file.
    choices = [folder / (name + end) for folder in (chain[0].parent, chain[-1].parent) for end in ("", ".gz")]
    path = next((one for one in choices if os.path.exists(one)), choices[0])
    with located(f"{card.line.place}: {name}"):
        raw = read_bytes(path, inputs)
    if any(map(path.samefile, chain)):
        raise card.line.error(f"{name} includes itself, directly or through other files. Remove this line.")
    return _items(raw, (*chain, path), inputs)
