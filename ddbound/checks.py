"""Checks on the values that users give. Each returns the value in its usual type, or raises InputError.

`where` is the key or option, as the message should show it.
"""

import contextlib
import difflib
import math
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from numbers import Integral, Real
from typing import Any

import numpy as np

from ddbound.errors import InputError

# Far beyond any structure in any units, and small enough that products such as I l / c² stay within a float.
LARGEST_NUMBER = 1e50
MOST_LISTED = 30  # a longer list of choices would bury the message


@contextlib.contextmanager
def located(where: object) -> Iterator[None]:
    """Put `where`, a file or a key, in front of the message of an InputError that does not begin with it."""
    try:
        yield
    except InputError as error:
        if where is None or str(error).startswith((f"{where}:", f"{where} must")):
            raise
        raise InputError(f"{where}: {error}") from None


def wrong(where: str, expected: str, value: object) -> InputError:
    return InputError(f"{where} must be {expected}, not {reprlib.repr(value)}.")


def number(value: object, where: str) -> float:
    if isinstance(value, str):
        raise wrong(where, "a number, written without quotes or a unit", value)
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise wrong(where, "a number", value)
    amount: Any = value if isinstance(value, int) else float(value)  # an int may be too large for a float
    if not abs(amount) <= LARGEST_NUMBER:
        raise wrong(where, f"a finite number of size at most {LARGEST_NUMBER:g}", value)
    return float(amount)


def positive(value: object, where: str) -> float:
    amount = number(value, where)
    if amount < 1 / LARGEST_NUMBER:
        raise wrong(where, "positive" if amount <= 0 else f"at least {1 / LARGEST_NUMBER:g}", value)
    return amount


def not_negative(value: object, where: str) -> float:
    amount = number(value, where)
    if amount < 0:
        raise wrong(where, "a number, 0 or more", value)
    return amount


def probability(value: object, where: str) -> float:
    if isinstance(value, Real) and value < 1 and not value <= 0:
        return float(value)
    raise wrong(where, "a number strictly between 0 and 1, such as 0.9 for 90 %", value)


def whole_number(value: object, where: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | Integral) or int(value) < least:
        raise wrong(where, f"a whole number from {least}", value)
    return int(value)


def flag(value: object, where: str) -> bool:
    if not isinstance(value, bool):
        raise wrong(where, "true or false", value)
    return value


def one_of(value: object, where: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{where} cannot be {value!r}. {suggest(value, choices)}")
    return value


def is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, list | tuple | Sequence) and not isinstance(value, str | bytes)


def listed(value: Any, where: str, expected: str, lengths: Sequence[int] | None = None) -> tuple[Any, ...]:
    if not is_list(value) or (lengths is not None and len(value) not in lengths):
        raise wrong(where, expected, value)
    return tuple(value)


def words(value: object, where: str, expected: str) -> tuple[str, ...]:
    """One word, or several in any order."""
    found = (value,) if isinstance(value, str) else tuple(value) if isinstance(value, Set) else value
    found = listed(found, where, expected)
    if not all(isinstance(word, str) for word in found):
        raise wrong(where, expected, value)
    return found


def identifier(value: object, where: str) -> str:
    """An id as text, so that 1 and "1" are the same."""
    if isinstance(value, float) and math.isfinite(value) and value.is_integer():
        value = int(value)  # tables exported to JSON often turn 1 into 1.0
    if isinstance(value, bool) or not isinstance(value, str | int | Integral) or str(value).strip() in ("", "*"):
        raise wrong(where, "a whole number or a name (other than '*')", value)
    return str(value)


def by_id(table: object, where: str) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise wrong(where, "a table with one entry for each id", table)
    entries = {}
    for key, value in table.items():
        name = identifier(key, f"each id in {where}")
        if name in entries:
            raise InputError(f"{where}: the id {name!r} is given twice, as a number and as text. Rename one.")
        entries[name] = value
    return entries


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
