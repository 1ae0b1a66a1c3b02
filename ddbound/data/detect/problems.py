"""Gathering what is wrong with a table, so that the user can mend it all in one go."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from ddbound.errors import InputError

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")


class MissingColumn(InputError):
    """The table is not one of stress and strain, though another in the file may be."""


def attempt(
    problems: list[InputError], step: Callable[Arguments, Outcome], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Outcome | None:
    """The outcome of `step`; or None, with its error added to `problems`."""
    try:
        return step(*args, **kwargs)
    except InputError as error:
        problems.append(error)
        return None


def raise_together(problems: list[InputError]) -> None:
    if len(problems) == 1:
        raise problems[0]
    if problems:
        kind = MissingColumn if any(isinstance(problem, MissingColumn) for problem in problems) else InputError
        numbered = " ".join(f"({number}) {problem}" for number, problem in enumerate(problems, start=1))
        raise kind(f"{len(problems)} things must be settled. {numbered}")
