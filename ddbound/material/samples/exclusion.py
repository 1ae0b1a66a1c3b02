"""Finding the specimens that the key `exclude` names."""

from collections.abc import Sequence
from pathlib import PurePath

from ddbound.checks import suggest
from ddbound.errors import InputError


def excluded_places(names: Sequence[str], exclude: Sequence[str]) -> set[int]:
    """A specimen goes by its whole name, or by a part of it that no other has.

    >>> excluded_places(["tests.csv: S1", "tests.csv: S12", "bar.csv"], ["S12", "bar"])
    {1, 2}
    """
    short = [_short_names(name) for name in names]
    places = set()
    for wanted in exclude:
        found = [place for place, name in enumerate(names) if name == wanted]
        found = found or [place for place, parts in enumerate(short) if wanted in parts]
        if not found:
            raise InputError(
                f"exclude: there is no specimen {wanted!r}. {suggest(wanted, [parts[0] for parts in short])} "
                "`ddbound data FILE` prints the names."
            )
        if len(found) > 1:
            first, second = (names[place] for place in found[:2])
            remedy = "Give the whole name" if first != second else "Rename one of the files"
            raise InputError(f"exclude: {wanted!r} fits both {first!r} and {second!r}. {remedy}.")
        places.add(found[0])
    if len(places) == len(names):
        raise InputError("exclude leaves no specimen. Name fewer.")
    return places


def _short_names(name: str) -> list[str]:
    """A name is 'FILE', 'FILE: SHEET, LABEL', or for arrays 'specimen LABEL'."""
    _, within_a_file, label = name.partition(": ")
    if within_a_file:
        return [label, *label.split(", ")]
    return [name.removeprefix("specimen "), PurePath(name).stem]
