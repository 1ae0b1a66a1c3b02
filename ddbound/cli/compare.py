"""`ddbound compare`: ddbound and the rival methods on one model, in one table and one plot."""

import argparse
import sys

from ddbound.cli.progress import ProgressLine
from ddbound.files import write_atomically
from ddbound.modelfile import load_model
from ddbound.plot import style
from ddbound.records.wording import printable
from ddbound.rivals import METHODS, compare, comparison_table
from ddbound.rivals.local_hulls import NEIGHBOURHOOD
from ddbound.rivals.plot import comparison_figure
from ddbound.rivals.sampling import DRAWS


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file, TOML or JSON")
    add("--json", action="store_true", help="print JSON instead of the table")
    add("--quantity", metavar="Q", action="append", help="instead of the model's; may be repeated")
    add("--load-factor", metavar="X", type=float, action="append", help="instead of the model's; may be repeated")
    add("--method", metavar="M", action="append", help=f"only this one of {', '.join(METHODS)}; may be repeated")
    add("--time-limit", metavar="SECONDS", type=float, default=60.0, help="for each method, quantity and load (60)")
    share = f"share of the data in each local hull ({NEIGHBOURHOOD})"
    add("--neighbourhood", metavar="SHARE", type=float, default=NEIGHBOURHOOD, help=share)
    add("--draws", metavar="N", type=int, default=DRAWS, help=f"structures that sampling solves at each load ({DRAWS})")
    add("--plot", metavar="FILE", default="comparison.png", help="a .png, .pdf or .svg file (comparison.png)")
    add("--no-plot", dest="plot", action="store_const", const=None, help="draw nothing")


def execute(arguments: argparse.Namespace) -> None:
    kind = arguments.plot and style.plot_kind(arguments.plot)
    with ProgressLine("comparing"):
        comparison = compare(
            load_model(arguments.model),
            methods=arguments.method,
            quantities=arguments.quantity,
            load_factors=arguments.load_factor,
            time_limit=arguments.time_limit,
            neighbourhood=arguments.neighbourhood,
            draws=arguments.draws,
        )
    for warning in comparison.warnings:
        print(f"ddbound: warning: {printable(warning)}", file=sys.stderr)
    print(comparison.to_json() if arguments.json else comparison_table(comparison))
    if arguments.plot:
        write_atomically(arguments.plot, style.render(comparison_figure(comparison), kind))
        print(f"ddbound: drew the comparison in {printable(arguments.plot)}", file=sys.stderr)
