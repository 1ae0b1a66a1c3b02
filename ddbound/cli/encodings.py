"""`ddbound encodings`: the formulations side by side, in a table, a CSV file and a performance profile."""

import argparse
import sys
from pathlib import Path

from ddbound.analysis.options import FORMULATIONS
from ddbound.cli.own_encoding import CHOICES, formulation
from ddbound.errors import InputError
from ddbound.files import write_atomically
from ddbound.modelfile import load_model
from ddbound.plot import style
from ddbound.records.wording import printable
from ddbound.solvers.settings import BACK_ENDS, SOLVER_NAMES
from ddbound.structure import Model
from ddbound.workbench.compare import DEFAULT_SECONDS, compare_encodings
from ddbound.workbench.entries import entrants_of, instances_of
from ddbound.workbench.export import INDEX, export_instances
from ddbound.workbench.instances import GRADES, graded_models
from ddbound.workbench.runs import EncodingRun

PASSED_ON = ("enclosure", "quantity", "load_factor", "time_limit", "work_limit", "big_m")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("models", metavar="MODEL", nargs="*", help="model files; without any, the small bundled instances")
    add("--grade", choices=GRADES, action="append", help="the bundled instances of this grade; may be repeated")
    add("--quantity", metavar="Q", help="in place of each model's first")
    add("--load-factor", metavar="X", type=float, help="in place of each model's largest")

    add = parser.add_argument_group("what to compare; by default, everything").add_argument
    add("--formulation", metavar="NAME", type=formulation, action="append", help=f"{CHOICES}; may be repeated")
    add("--solver", choices=SOLVER_NAMES, action="append", help="may be repeated (cbc and highs)")
    add("--enclosure", action=argparse.BooleanOptionalAction, help="only with the enclosure, or only without it")
    add("--big-m", metavar="M", type=float, action="append", help="for paper; may be repeated (100, or as needed)")
    limit = f"processor time for each MILP ({DEFAULT_SECONDS:g})"
    add("--time-limit", metavar="SECONDS", type=float, default=DEFAULT_SECONDS, help=limit)
    add("--work-limit", metavar="NODES", type=int, help="nodes for each MILP")

    add = parser.add_argument_group("output").add_argument
    add("--each-run", action="store_true", help="print a row for each run in place of the summary")
    add("--csv", metavar="FILE", help="write a row for each run there")
    add("--plot", metavar="FILE", help="draw the performance profile in a .png, .pdf or .svg file")
    add("--measure", choices=["seconds", "nodes"], default="seconds", help="what the profile compares (seconds)")
    add("--export", metavar="FOLDER", help="do not compare: write the MILPs there with their optima, of all grades")
    add("--format", choices=["lp", "mps"], default="lp", help="of the exported files (lp)")


def execute(arguments: argparse.Namespace) -> None:
    kind = arguments.plot and style.plot_kind(arguments.plot)
    models = {path: load_model(path) for path in arguments.models}
    if arguments.grade or not models:
        models |= graded_models(arguments.grade or (GRADES if arguments.export else "small"))
    if arguments.export:
        _export(arguments, models)
        return
    started: set[str] = set()

    def progress(run: EncodingRun) -> None:
        if run.instance not in started:
            started.add(run.instance)
            _say(f"solving {run.instance}")

    comparison = compare_encodings(
        models,
        arguments.formulation or FORMULATIONS,
        solvers=arguments.solver or BACK_ENDS,
        progress=progress,
        **{key: getattr(arguments, key) for key in PASSED_ON},
    )
    print(comparison.to_table(arguments.each_run), flush=True)
    if arguments.csv:
        write_atomically(arguments.csv, comparison.to_csv())
        _say(f"wrote the runs to {arguments.csv}")
    if arguments.plot:
        write_atomically(arguments.plot, style.render(comparison.profile(arguments.measure), kind))
        _say(f"drew the performance profile in {arguments.plot}")


def _export(arguments: argparse.Namespace, models: dict[str, Model]) -> None:
    if arguments.csv or arguments.plot or arguments.solver:
        raise InputError("--export compares nothing, so it does not go with --csv, --plot or --solver. Run it alone.")
    entrants = entrants_of(arguments.formulation or FORMULATIONS, arguments.enclosure, arguments.big_m)
    instances = instances_of(models, arguments.quantity, arguments.load_factor, gap=0)
    count = export_instances(instances, entrants, Path(arguments.export), f".{arguments.format}", _say)
    _say(f"wrote {count} MILPs to {arguments.export}, and their optima to {INDEX} there")


def _say(message: str) -> None:
    print(f"ddbound: {printable(message)}", file=sys.stderr)
