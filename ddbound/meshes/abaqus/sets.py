"""The node sets and the element sets of a deck. Their names ignore case."""

import re
from dataclasses import dataclass, field

import numpy as np

from ddbound.arrays import Ints
from ddbound.checks import suggest
from ddbound.meshes.abaqus.cards import LARGEST_ID, Card, Line
from ddbound.meshes.draft import Numbering, distinct, joined

NUMBER = re.compile(r"\+?\d{1,18}", re.ASCII)
NUMBERS = re.compile(r"(\d{1,18}(, *|$))+", re.ASCII)


def qualified(instance: str, name: str) -> str:
    return f"{instance}.{name}" if instance else name


@dataclass
class Sets:
    """The sets of nodes, or those of elements, as rows. All keys are in lower case."""

    noun: str
    numberings: dict[str, Numbering] = field(default_factory=dict)  # of each instance
    names: dict[str, str] = field(default_factory=dict)
    members: dict[str, list[Ints]] = field(default_factory=dict)
    incomplete: dict[str, None] = field(default_factory=dict)  # those that list numbers which are not defined

    def add(self, name: str, rows: Ints) -> None:
        name = self.names.setdefault(name.lower(), name)
        self.members.setdefault(name.lower(), []).append(rows[rows >= 0])
        if (rows < 0).any():
            self.incomplete[name] = None

    def read(self, card: Card, instance: str) -> Ints:
        """The members on a card, with -1 for each that is not defined."""
        instance = card.parameters.get("INSTANCE", instance)
        if instance.lower() not in self.numberings:
            raise card.line.error(f"unknown instance {instance!r}. {suggest(instance, filter(None, self.numberings))}")
        if any(len(name) > 2 and "GENERATE".startswith(name) for name in card.parameters):
            return joined(self._generated(line, instance) for line in card.data)
        numbers, named = [], []
        for line in card.data:
            if NUMBERS.fullmatch(line.text):
                numbers += line.ints()
                continue
            for word in line.words():
                if NUMBER.fullmatch(word):
                    numbers.append(int(word))
                else:
                    named.append(self.rows(word, instance, line))
        return joined([self.numberings[instance.lower()].find(np.array(numbers, np.intp)), *named])

    def rows(self, word: str, instance: str, line: Line) -> Ints:
        """Of a number or a set, with or without an instance in front."""
        key = qualified(instance, word).lower()
        owner, _, number = key.rpartition(".")
        if NUMBER.fullmatch(number) and owner in self.numberings:
            return self.numberings[owner].find(np.array([int(number)]))
        if key not in self.members:
            raise line.error(f"unknown {self.noun} set {word!r}. {suggest(word, self.names.values())}")
        return distinct(joined(self.members[key]))

    def _generated(self, line: Line, instance: str) -> Ints:
        """A range may span gaps in the numbering."""
        values = line.ints()
        first, last, step = [*values, 1, 1, 1][:3]
        if len(values) not in (2, 3) or last < first or step < 0 or max(values) >= LARGEST_ID or first < 0:
            raise line.error("GENERATE needs the first number, the last and a positive step. Correct the line.")
        numbering = self.numberings[instance.lower()]
        span = slice(*np.searchsorted(numbering.ids, [first, last + 1]))
        return numbering.rows[span][(numbering.ids[span] - first) % (step or 1) == 0]
