"""`ddbound run`: a model file in, bounds out."""

import argparse
import sys

from ddbound.analysis import analyze
from ddbound.modelfile import load_model
from ddbound.report.table import text_table
from ddbound.report.wording import printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--quantity", metavar="Q", action="append")
    parser.add_argument("--load-factor", metavar="X", type=float, action="append")
    parser.add_argument("--formulation", choices=["tight", "paper"], default="tight")
    parser.add_argument("--big-m", metavar="M", type=float)
    parser.add_argument("--solver", choices=["cbc", "highs"], default="cbc")
    parser.add_argument("--time-limit", metavar="SECONDS", type=float, default=60.0)
    parser.add_argument("--jobs", metavar="N", type=int, default=1)


def execute(arguments: argparse.Namespace) -> None:
    result = analyze(
        load_model(arguments.model),
        quantities=arguments.quantity,
        load_factors=arguments.load_factor,
        formulation=arguments.formulation,
        big_m=arguments.big_m,
        solver=arguments.solver,
        time_limit=arguments.time_limit,
        jobs=arguments.jobs,
    )
    for warning in result.warnings:
        print(f"ddbound: warning: {printable(warning)}", file=sys.stderr)
    print(result.to_json() if arguments.json else text_table(result, warnings=False))
