"""The options that say how bounds are found, for every command that finds some."""

import argparse
from typing import Any

from ddbound.analysis.options import DEFAULT_GAP, DEFAULT_TIME_LIMIT
from ddbound.cli.own_encoding import CHOICES, formulation
from ddbound.solvers.settings import BACK_ENDS

WITH_VALUES = ("formulation", "big_m", "solver", "time_limit", "work_limit", "gap")


def configure_solving(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("solving").add_argument
    add("--formulation", metavar="NAME", type=formulation, default="tight", help=f"{CHOICES} (tight, the fastest)")
    cut = "cut each band to the enclosure of the strains first (yes, except for paper)"
    add("--enclosure", action=argparse.BooleanOptionalAction, help=cut)
    add("--big-m", metavar="M", type=float, help="the constant of the paper formulation")
    add("--solver", choices=BACK_ENDS, default="cbc", help="the MILP solver (cbc)")
    add("--solver-only", action="store_true", help="give it the tight MILP at once, without the built-in search")
    each = "for each quantity at each load factor"
    add("--time-limit", metavar="SECONDS", type=float, help=f"{each} ({DEFAULT_TIME_LIMIT:g}; none with --work-limit)")
    add("--work-limit", metavar="STEPS", type=int, help=f"{each}; unlike a time limit it gives repeatable results")
    add(
        "--gap",
        metavar="SHARE",
        type=float,
        default=DEFAULT_GAP,
        help=f"end a search whose bounds are at most this share too wide, or which has stalled ({DEFAULT_GAP:g}); "
        "with 0 it goes on to the limit, or until no stage can gain any more",
    )
    add("--jobs", metavar="N", type=int, default=1, help="processes to work in (1)")


def solving_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `analyze`."""
    return {key: getattr(arguments, key) for key in (*WITH_VALUES, "solver_only", "enclosure", "jobs")}


def solving_words(arguments: argparse.Namespace) -> list[str]:
    """The options that bear on the answer, as they would be typed."""
    given = {key: getattr(arguments, key) for key in WITH_VALUES}
    words = [f"--{key.replace('_', '-')}={value}" for key, value in given.items() if value is not None]
    if arguments.enclosure is not None:
        words.append("--enclosure" if arguments.enclosure else "--no-enclosure")
    return words + ["--solver-only"] * arguments.solver_only
