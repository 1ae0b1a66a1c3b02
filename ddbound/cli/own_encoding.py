"""The value of --formulation: a name, or a user's own encoding as FILE.py:FUNCTION."""

import argparse
import runpy
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbound.analysis.options import FORMULATIONS
from ddbound.checks import suggest
from ddbound.formulations import Encoding

CHOICES = f"{', '.join(FORMULATIONS)}, or your own encoding as FILE.py:FUNCTION"


@dataclass(frozen=True)
class FromFile:
    """Calls the function, and prints as it was typed, so that the command in a result can be run again."""

    typed: str
    func: Encoding

    def __call__(self, *arguments: Any) -> object:
        return self.func(*arguments)

    def __str__(self) -> str:
        return self.typed


def formulation(typed: str) -> str | FromFile:
    if typed in FORMULATIONS:
        return typed
    path, _, name = typed.rpartition(":")
    if not path.endswith(".py"):
        raise argparse.ArgumentTypeError(f"{typed!r} is no formulation. Give {CHOICES}.")
    if not Path(path).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {path}.")
    sys.path.append(str(Path(path).resolve().parent))  # so that it can import its neighbours, as a script can
    try:
        functions = {key: value for key, value in runpy.run_path(path).items() if callable(value)}
    except Exception as error:
        raise argparse.ArgumentTypeError(f"running {path} raised {type(error).__name__}: {error}") from error
    if name not in functions:
        raise argparse.ArgumentTypeError(f"{path} has no function {name!r}. {suggest(name, functions)}")
    return FromFile(typed, functions[name])
