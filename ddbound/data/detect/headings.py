"""What a heading says about its column: the quantity and the unit."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ddbound.data import vocabulary as known
from ddbound.data.options import ROLES
from ddbound.data.unit_text import FOREIGN_UNIT, NO_UNIT, bare_unit, is_unit, role_of_unit
from ddbound.units import unit_size

_MAX_HEADING = 200  # characters; anything longer is prose
_BRACKETS = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_MULTIPLIER = re.compile(r"10\s*(?:\^|\*\*|-)\s*-?\d|\d[eE][-+]?\d|[x×*/]\s*10|(?<![\w.-])10{3,}(?!\d)")
_STRAIN_UNIT_INSIDE = re.compile(r"(?i)%|‰|(?<![a-z])(?:percent|pct|(?:micro|milli|[uμ])[ _-]?strain|με)")


@dataclass(frozen=True)
class Heading:
    """`role` is strain, stress, force, extension or None. It is `named` unless only the unit tells it.

    `unit` is what stands in the place of the unit, known or not; `title` is the heading without it.
    """

    index: int
    name: str
    title: str
    unit: str | None
    role: str | None
    named: bool
    group: str = ""

    @property
    def words(self) -> tuple[str, ...]:
        return known.words(self.title)

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f" {self.name!r}" if self.name else "")


@lru_cache(maxsize=4096)
def read_heading(index: int, name: str, unit_cell: str = "", group: str = "") -> Heading:
    """
    >>> heading = read_heading(0, "Prüfkraft in kN")
    >>> heading.role, heading.unit
    ('force', 'kN')
    """
    text = unicodedata.normalize("NFKC", name[:_MAX_HEADING].replace("⁻", "^-")).replace("−", "-")
    if _is_serial_number(text):
        return Heading(index, name, text, None, None, False, group)
    title, unit = _split_unit(text)
    stated = bare_unit(unit_cell)
    if stated.lower() not in NO_UNIT:
        unit = _reconcile(unit, stated)
    elif unit is None and stated:
        unit = stated
    if unit is not None and unit.lower() in NO_UNIT and _role_of_words(known.words(title), None) != "strain":
        unit = None
    role, named = _role(known.words(title), unit)
    if role and _MULTIPLIER.search(title):
        unit = text  # the numbers are scaled in a way that only their author knows
    return Heading(index, name, title, unit, role, named, group)


def _is_serial_number(text: str) -> bool:
    """Whether a heading is one such as 'S/No', 'S.N.' or 'P/Nr', which only looks like a symbol and a unit."""
    words = known.words(text.replace("#", " no").replace("N°", "No"))
    if len(words) != 2 or len(words[0]) > 1 or words[1] not in known.SERIAL:
        return False
    return not (words[0] in known.SYMBOLS["force"] and words[1] == "n")  # a force in newtons


def _reconcile(in_name: str | None, in_row: str) -> str:
    """The row of units prevails over a vague name, but not over a name that states another unit."""
    role = role_of_unit(in_name) if in_name and in_name.lower() not in NO_UNIT else None
    if role is None or in_name is None or unit_size(in_name, ROLES[role]) == unit_size(in_row, ROLES[role]):
        return in_row
    return f"{in_name} or {in_row}" if is_unit(in_row) else in_name


def _split_unit(text: str) -> tuple[str, str | None]:
    brackets = list(_BRACKETS.finditer(text))[::-1]
    for bracket in brackets:
        if is_unit(bracket[1]):
            return (text[: bracket.start()] + text[bracket.end() :]).strip(), bare_unit(bracket[1])
    for title, unit in _endings(text):
        if is_unit(unit) and (title or len(unit) > 1 or unit == "%") and unit.lower() not in ("d", "h", "min"):
            return title if title or "strain" not in unit.lower() else "strain", unit
    if (inside := _STRAIN_UNIT_INSIDE.search(text)) and not re.search(r"%\s*/|[\d.]%", text):
        return text, re.sub(r"[ _-]", "", inside[0])
    for bracket in brackets:
        if bare_unit(bracket[1]).lower() in NO_UNIT or not _is_remark(bracket[1]):
            return (text[: bracket.start()] + text[bracket.end() :]).strip(), bracket[1].strip() or None
    if (slash := re.fullmatch(r"(.+?)\s*(?:/| in )\s*(\S+)", text)) and not _is_remark(slash[2]):
        return slash[1], slash[2]
    return text, None


def _endings(text: str) -> Iterator[tuple[str, str]]:
    """Ways to part a heading into a title and an ending, longest ending first."""
    text = text.rstrip(" .:")
    starts = [match.end() for match in re.finditer(r"[\s_/,.:-]+|(?<=[a-z]{3})(?=[A-Z%]|k[NP])", text)]
    for start in (0, *starts):
        ending = re.sub(r"_per_| per |_", "/", text[start:])
        if not re.match(r"in[ /]", ending) or ending == "in/in":
            yield re.sub(r"[ _]in$", "", text[:start].rstrip(" _/,.:-")), ending


def _is_remark(text: str) -> bool:
    """Whether text in brackets describes the channel, as in 'Strain (Extensometer)', and so is no unknown unit."""
    words = known.words(text)
    lists = (known.QUANTITY, known.TRUE, known.VERSION, known.SPECIMEN, known.NOT_THE_RESPONSE, known.SYMBOLS["strain"])
    described = any(entries.among(words) for entries in lists) or re.fullmatch(r"(?i)axial|[a-l]?\d?\d?", text.strip())
    return bool(described) and not _MULTIPLIER.search(text)


def _role_of_words(words: Sequence[str], by_unit: str | None) -> str | None:
    response = next(
        (
            role
            for role, entries in (("strain", known.STRAIN), ("extension", known.EXTENSION))
            if entries.among(words) and not (role == "extension" and known.DEFORMATION.among(words))
        ),
        "strain" if known.DEFORMATION.among(words) else None,
    )
    load = "stress" if known.STRESS.among(words) else "force" if known.FORCE.among(words) else None
    if not response and not load:
        core = [word for word in words if not word.isdigit() and word not in known.ENGINEERING and word != "true"]
        symbol = next((role for role, signs in known.SYMBOLS.items() if len(core) == 1 and core[0] in signs), None)
        response = symbol if symbol in ("strain", "extension") else None
        load = "stress" if known.TENSION.among(words) else None if response else symbol
    if by_unit is None:
        return None if response and load else response or load
    # The unit has the last word: "Elongation" may be in % or mm, and "Standard force" in N or MPa.
    return by_unit if (response if by_unit in ("strain", "extension") else load) else None


def _role(words: Sequence[str], unit: str | None) -> tuple[str | None, bool]:
    if known.NOT_THE_RESPONSE.among(words) or (unit and FOREIGN_UNIT.fullmatch(unit.lower())):
        return None, False
    by_unit = role_of_unit(unit) if unit else None
    if role := _role_of_words(words, by_unit):
        return role, True
    if known.QUANTITY.among(words) or known.OTHER_QUANTITY.among(words) or words == ("e",):
        return None, False
    return by_unit, False
