"""Checks on the values that users give for a material or a guarantee."""

from numbers import Integral

from ddbound.data.options import is_number
from ddbound.errors import InputError
from ddbound.keys import suggest


def require_probability(value: float, key: str) -> None:
    if not (is_number(value) and 0 < value < 1):
        raise InputError(f"{key} must be a number strictly between 0 and 1, such as 0.9 for 90 %. Found {value!r}.")


def require_integer(value: int, key: str, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(f"{key} must be a whole number, {least} or more. Found {value!r}.")


def require_choice(value: object, key: str, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{key} cannot be {value!r}. {suggest(value, choices)}")


def require_flag(value: object, key: str) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false. Found {value!r}.")
