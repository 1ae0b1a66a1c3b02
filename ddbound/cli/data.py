"""`ddbound data`: show what is read from a test file."""

import argparse
import json
import sys
from collections import Counter
from dataclasses import asdict, fields
from typing import Any

from ddbound.data import ReadOptions, Specimen, cyclic_reason, looks_like_curve, read_specimens


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add one option for each field of `ReadOptions`."""
    add = parser.add_argument_group("reading the file (a column C is a name or a number from 1)").add_argument
    add("--area", type=float, metavar="MM2", help="cross-section, to turn force into stress")
    add("--gauge-length", type=float, metavar="MM", help="gauge length, to turn extension into strain")
    add("--area-from", metavar="LABEL", help="the entry or column with the area or diameter, or 'Width*Thickness'")
    add("--gauge-length-from", metavar="LABEL", help="the entry or column with the gauge length")
    add("--strain-unit", metavar="U", help="ratio, %%, mm/mm, microstrain, ...")
    add("--stress-unit", metavar="U", help="MPa, N/mm2, kPa, psi, ksi, ...")
    add("--force-unit", metavar="U", help="N, kN, lbf, kip, kgf, ...")
    add("--extension-unit", metavar="U", help="mm, um, in, ...")
    for role in ("strain", "stress", "force", "extension"):
        add(f"--{role}-column", metavar="C", help=f"the column that holds the {role}")
    add("--specimen-column", metavar="C", help="the column that says which specimen a row belongs to, or 'none'")
    add("--sheet", metavar="S", help="read only this sheet of a workbook (a name or a number from 1)")
    add("--separator", metavar="CHAR", help="between cells: a character, 'tab' or 'space' (default: detected)")
    add("--decimal", metavar="CHAR", help="the decimal mark, '.' or ',' (default: detected)")
    add("--encoding", metavar="NAME", help="for example cp1250 (default: detected)")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a text export (CSV, TSV, TXT, DAT, TRA) or a workbook (XLSX, XLS, ODS)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_read_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    specimens = read_specimens(arguments.file, read_options(arguments))
    summaries = [_summary(specimen) for specimen in specimens]
    warnings = [warning for specimen in specimens for warning in specimen.warnings]
    for warning in warnings:
        print(f"ddbound: warning: {warning}", file=sys.stderr)
    if arguments.json:
        strongest = max(summaries, key=lambda summary: abs(summary["peak_stress"]))
        whole = {key: strongest[key] for key in ("peak_stress", "strain_at_peak", "columns")}
        whole["rows"] = sum(summary["rows"] for summary in summaries)
        whole["left_out"] = sum((Counter(specimen.left_out) for specimen in specimens), Counter())
        report = {"file": arguments.file, **whole, "specimens": summaries, "warnings": warnings}
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        print("\n\n".join(map(_describe, summaries)))


def _summary(specimen: Specimen) -> dict[str, Any]:
    strain, stress = specimen.strain, specimen.stress
    kind = "cyclic" if cyclic_reason(strain, stress) else "curve" if looks_like_curve(strain, stress) else "points"
    return {
        "name": specimen.name,
        "rows": len(strain),
        "peak_stress": float(stress[specimen.peak]),
        "strain_at_peak": float(strain[specimen.peak]),
        "strain_range": [float(strain.min()), float(strain.max())],
        "looks_like": kind,
        "columns": {role: asdict(source) for role, source in specimen.columns.items()},
        "left_out": dict(specimen.left_out),
        "notes": list(specimen.notes),
    }


def _describe(summary: dict[str, Any]) -> str:
    kinds = {"cyclic": "a cyclic test (refused as a material)", "curve": "one test curve", "points": "separate points"}
    low, high = summary["strain_range"]
    lines = [
        *summary["notes"],
        f"rows: {summary['rows']} read, {sum(summary['left_out'].values())} left out",
        f"peak stress: {summary['peak_stress']:.6g} MPa, at a strain of {summary['strain_at_peak']:.6g}",
        f"range of strain: {low:.6g} to {high:.6g}",
        f"looks like: {kinds[summary['looks_like']]}",
    ]
    return "\n  ".join([summary["name"], *lines])
