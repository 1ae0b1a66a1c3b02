"""The command line. Each command is a module with `configure(parser)` and `execute(arguments)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from ddbound.errors import DdboundError, InputError
from ddbound.version import __version__

COMMANDS = {
    "run": "bound the response of a structure",
    "example": "write a bundled model and its data, to start from",
    "data": "show what is read from a test file",
    "fit": "fit and band of one material, with a plot",
    "encodings": "the MILP formulations side by side",
    "compare": "the rival methods side by side",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="ddbound", description="Bounds on structural response from test data.")
    parser.add_argument("--version", action="version", version=f"ddbound {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:  # the other commands' imports would only slow the start
            module = importlib.import_module(f"ddbound.cli.{name}")
            module.configure(command)
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack the letters of a name or a unit
    try:
        return module.execute(arguments) or 0
    except DdboundError as error:
        print(f"ddbound: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except (KeyboardInterrupt, SystemError) as error:
        if not _is_interrupt(error):
            raise
        print("ddbound: interrupted", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _is_interrupt(error: BaseException | None) -> bool:
    """Numba turns an interrupt inside compiled code into a SystemError."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or _is_interrupt(error.__cause__))
