"""`ddbound run`: a model file in, bounds out."""

import argparse
import dataclasses
import shlex
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ddbound.analysis import analyze, export_milp
from ddbound.analysis.problem import refuse_mesh
from ddbound.checks import located
from ddbound.cli.progress import ProgressLine
from ddbound.cli.solving import configure_solving, solving_keywords, solving_words
from ddbound.errors import InputError
from ddbound.files import digest
from ddbound.modelfile import load_model
from ddbound.records.wording import printable
from ddbound.report.folder import OutputFolder
from ddbound.report.table import text_table
from ddbound.result import Result
from ddbound.structure import Model, asked_quantities, assemble, resolve_quantities

STATES = {"auto": None, "all": True, "none": False}
EXIT_STATUS = {"holds": 0, "broken": 3, "open": 4}  # 1 and 2 are failures and bad input


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a TOML or JSON model file; `ddbound example` writes one")
    add = parser.add_argument_group(
        "what to bound, in place of the model's [analysis]; both can be repeated"
    ).add_argument
    add("--quantity", metavar="Q", action="append", help="such as node.12.uy, 'member.*.stress' or group.top.uy")
    add("--load-factor", metavar="X", type=float, action="append", help="multiplies the loads")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print strict JSON in place of the table")
    add("--out", metavar="DIR", help="write result.json, bounds.csv, plots, report.html and a mesh's .vtu files there")
    add("--check", action="store_true", help="exit with 3 if a limit is broken, and with 4 if one is left open")
    add(
        "--states",
        choices=STATES,
        default="auto",
        help="in the JSON (auto: as many as fit 4 MB) and as .vtu (12 bounds')",
    )
    add("--export", metavar="FILE", help="write one bound's MILP as .lp or .mps; solves only with --json or --out")
    add("--export-bound", choices=["lower", "upper"], help="the bound to export (lower)")
    add("--export-combination", metavar="NAME", help="the combination to export (the first)")

    configure_solving(parser)


def execute(arguments: argparse.Namespace) -> int:
    for option, given in (("bound", arguments.export_bound), ("combination", arguments.export_combination)):
        if given and arguments.export is None:
            raise InputError(f"--export-{option} needs --export. Add --export FILE.lp, or leave it out.")
    folder = None if arguments.out is None else OutputFolder(arguments.out, STATES[arguments.states])
    try:
        with ProgressLine("reading the model"):
            model = load_model(arguments.model)
        if arguments.check:
            _require_limits(model, arguments)
        if arguments.export is not None:
            _export(model, arguments)
            if folder is None and not arguments.json and not arguments.check:
                return 0
        result = _solve(model, arguments, folder)
    except InputError as error:
        if folder is not None and folder.earlier_files():
            raise InputError(f"{error} (The files in {folder.path} are still those of an earlier run.)") from None
        raise
    if folder is None:
        _show(result, arguments)
    else:
        _show_and_save(result, arguments, folder)
    return EXIT_STATUS[result.verdict or "open"] if arguments.check else 0


def _require_limits(model: Model, arguments: argparse.Namespace) -> None:
    if arguments.quantity:
        raise InputError("--quantity replaces the model's limits, so --check has nothing to check. Leave one out.")
    if not model.limits:
        raise InputError(f"{arguments.model}: --check needs limits. Add them under [limits], or leave --check out.")


def _show_and_save(result: Result, arguments: argparse.Namespace, folder: OutputFolder) -> None:
    """A full disk must not cost the printed result, nor a closed pipe the files."""
    try:
        folder.save_numbers(result)
    except InputError:
        _show(result, arguments)
        raise
    try:
        _show(result, arguments)
    except BrokenPipeError:
        _save_rest(result, folder)
        raise
    others = ", the plots and the fields as .vtu" if _save_rest(result, folder) else " and the plots"
    _say(f"wrote {folder.path / 'report.html'}, with result.json, bounds.csv{others} beside it")


def _save_rest(result: Result, folder: OutputFolder) -> bool:
    """Returns whether there were fields."""
    with ProgressLine("writing the report"):
        files = folder.save_fields(result)
        folder.save_report(result)
    return files > 0


def _solve(model: Model, arguments: argparse.Namespace, folder: OutputFolder | None) -> Result:
    """The result. If the run is cut short, what it had finished is saved and shown before the exception goes on."""
    line = ProgressLine("reading and calibrating" if model.mesh is None else "assembling and calibrating")
    latest: Callable[[], Result] | None = None
    source = Path(arguments.model)  # a pipe cannot be read twice
    hashed = {source.name: digest(source)} if source.is_file() else {}

    def stamped(result: Result) -> Result:
        settings = {**result.settings, "command": _command(arguments)}
        return dataclasses.replace(result, settings=settings, inputs={**hashed, **result.inputs})

    def progress(snapshot: Callable[[], Result], done: int, total: int) -> None:
        nonlocal latest
        line.done, line.total, latest = done, total, snapshot
        if folder is not None and done < total:
            folder.save_if_due(lambda: stamped(snapshot()))

    try:
        with _stopping_like_ctrl_c(), line:
            asked = {"quantities": arguments.quantity, "load_factors": arguments.load_factor}
            return stamped(analyze(model, **asked, **solving_keywords(arguments), progress=progress))
    except InputError:
        raise
    except BaseException:
        finished = None if latest is None else stamped(latest())
        if folder is not None and finished is None:
            folder.begin()
        elif folder is not None and finished is not None:
            folder.save_numbers(finished)
            folder.save_fields(finished)
            _say(f"kept {len(finished.bounds):,} of {line.total:,} bounds in {folder.path}")
        if finished is not None and finished.bounds and not arguments.json:
            _show(finished, arguments)
        raise


@contextmanager
def _stopping_like_ctrl_c() -> Iterator[None]:
    """Job schedulers and `timeout` send SIGTERM, which should keep the finished bounds too."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _export(model: Model, arguments: argparse.Namespace) -> None:
    """A file holds one MILP: that of the first quantity at the largest load factor."""
    if Path(arguments.export).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"--export {arguments.export}: the name gives the format. End it with .lp or .mps.")
    with located(model.source):
        refuse_mesh(model, "The MILP of --export")
    asked = arguments.quantity or asked_quantities(model)
    names = resolve_quantities(model, assemble(model), asked).names
    quantity = names[0] if isinstance(asked[0], str) else asked[0]
    factors = arguments.load_factor or model.load_factors
    factor, side = max(factors, key=abs), arguments.export_bound or "lower"
    sense = "min" if side == "lower" else "max"
    combination = arguments.export_combination or next(iter(model.combinations), None)
    keys: dict[str, Any] = {"combination": combination, "enclosure": solving_keywords(arguments).get("enclosure")}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        export_milp(model, arguments.export, quantity, factor, sense, arguments.formulation, arguments.big_m, **keys)
    others = " Choose another with --quantity and --load-factor." if len(names) * len(factors) > 1 else ""
    where = model.loading(factor, combination).label
    _say(f"wrote {arguments.export}, the MILP of the {side} bound on {names[0]} at {where}.{others}")
    for warning in caught:
        _say(f"warning: {warning.message}")


def _command(arguments: argparse.Namespace) -> str:
    """The command that computes the same bounds again: in the model's folder, if that was given as an absolute path."""
    model = Path(arguments.model)
    words = ["ddbound", "run", model.name if model.is_absolute() else arguments.model]
    words += [f"--quantity={quantity}" for quantity in arguments.quantity or ()]
    words += [f"--load-factor={factor}" for factor in arguments.load_factor or ()]
    return shlex.join(words + solving_words(arguments))


def _show(result: Result, arguments: argparse.Namespace) -> None:
    try:
        print(
            result.to_json(STATES[arguments.states]) if arguments.json else text_table(result, warnings=False),
            flush=True,
        )
    finally:  # last, so that a long table does not push them off the screen
        for name, band in result.bands.items():
            for line in band.overview:
                _say(f"materials.{name}: {line}")
        for warning in result.warnings:
            _say(f"warning: {warning}")


def _say(message: str) -> None:
    print(f"ddbound: {printable(message)}", file=sys.stderr)
