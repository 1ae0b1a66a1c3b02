"""What many specimens have to say, said once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ddbound.data import Specimen, count_rows
from ddbound.material.words import some_names

_NUMBER = re.compile(r"((?<![\w.-])-?\d+(?:\.\d+)?(?:e[-+]\d+)?(?!\w))")
_OF_SHEET = re.compile(r" of sheet [^:]*")
_ROWS_LEFT_OUT = re.compile(r"left out \d+ rows?: ")


def overview(specimens: Sequence[Specimen]) -> tuple[str, ...]:
    """The columns and units taken, the corrections, and the rows left out for each reason."""
    if not any(one.notes for one in specimens):
        return ()
    notes = [(one.name, note) for one in specimens for note in one.notes if not _ROWS_LEFT_OUT.match(note)]
    if len(specimens) > 1:  # sheets are named after their specimens, and would give each a line of its own
        notes = [(name, _OF_SHEET.sub("", note)) for name, note in notes if not note.startswith("sheet: ")]
    left_out = sum((Counter(one.left_out) for one in specimens), Counter[str]())
    reasons = [f"left out {count_rows(count)}: {reason}" for reason, count in left_out.items()]
    rows = f"rows: {sum(len(one.strain) for one in specimens)} used, {left_out.total()} left out"
    return (*_merged(notes, len(specimens)), *reasons, rows)


def merged_warnings(specimens: Sequence[Specimen]) -> list[str]:
    texts = [(one.name, text.removeprefix(f"{one.name}: ")) for one in specimens for text in one.warnings]
    return _merged(texts, len(specimens))


def _merged(remarks: Iterable[tuple[str, str]], specimens: int) -> list[str]:
    """One line for the remarks that differ only in their numbers, which become ranges.

    >>> _merged([("a", "area 2.5 mm"), ("b", "area 10 mm"), ("b", "bent")], 2)
    ['all 2 specimens: area 2.5 to 10 mm', 'b: bent']
    """
    groups = defaultdict[tuple[str, ...], list[tuple[str, list[str]]]](list)
    for name, text in remarks:
        parts = _NUMBER.split(text)
        groups[tuple(parts[::2])].append((name, parts))
    lines = []
    for group in groups.values():
        names = [name for name, _ in group]
        text = "".join(map(_span, zip(*(parts for _, parts in group), strict=True)))
        lines.append(f"{_who(names, specimens)}: {text}")
    return lines


def _span(versions: Sequence[str]) -> str:
    return versions[0] if len(set(versions)) == 1 else f"{min(versions, key=float)} to {max(versions, key=float)}"


def _who(names: list[str], specimens: int) -> str:
    names = list(dict.fromkeys(names))
    if len(names) == specimens > 1:
        return f"all {specimens:,} specimens"
    return some_names(names)
