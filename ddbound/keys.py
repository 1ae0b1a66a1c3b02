"""Checking names that users type, with a suggestion for each one that is unknown."""

import difflib
from collections.abc import Iterable, Mapping

from ddbound.errors import InputError

MOST_LISTED = 30  # a longer list of choices would bury the message


def suggest(name: object, choices: Iterable[str]) -> str:
    """One sentence with the choice nearest to `name`, or with the choices if none is near.

    >>> suggest("aera", ["nodes", "area"])
    "Did you mean 'area'?"
    >>> suggest("q", ["ux", "uy"])
    'Choose from: ux, uy.'
    """
    known = list(choices)
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name).strip().lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean {by_lower_case[nearest[0]]!r}?"
    if not known:
        return "None is defined."
    return f"Choose from: {', '.join(known[:MOST_LISTED])}{', ...' if len(known) > MOST_LISTED else '.'}"


def check_keys(table: object, allowed: Iterable[str], where: str) -> None:
    """Raise InputError unless `table` is a mapping whose keys are all in `allowed`."""
    known = list(allowed)
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table with keys from: {', '.join(known)}. Found {table!r:.60}.")
    for key in table:
        if key not in known:
            raise InputError(f"{where}: unknown key {key!r}. {suggest(key, known)}")
