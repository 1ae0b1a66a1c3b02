"""Checks on the single values of a model. `where` is the key, as the message should show it."""

import contextlib
import math
import reprlib
from collections.abc import Iterator, Mapping, Sequence, Set
from numbers import Integral, Real
from typing import Any

import numpy as np

from ddbound.errors import InputError

# Far beyond any structure in any units, and small enough that products such as I l / c² stay within a float.
LARGEST_NUMBER = 1e50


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
