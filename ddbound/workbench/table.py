"""The runs of a comparison as text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ddbound.records.wording import printable
from ddbound.report.table import aligned
from ddbound.solvers.settings import SOLVER_NAMES
from ddbound.workbench.runs import AGREES, FAILED, NARROW, NO_MILP, WIDE, EncodingRun

TEXT_COLUMNS = {"instance", "sense", "solver", "enclosure", "formulation", "outcome"}
GAP_SHIFT, NODE_SHIFT, TIME_SHIFT = 0.01, 10, 0.01  # keep the easiest runs from dominating a geometric mean

LEGEND = """\
agrees: the solver finished, at the bound of the tight formulation. The other runs were stopped, or are listed below.
root gap: how far the linear relaxation lies beyond the bound, as a share of the width between the two bounds.
The sizes are means, and the other figures shifted geometric means. A stopped run counts as far as it got, but one
that the time limit stopped has no count of nodes."""


def summary_table(runs: Sequence[EncodingRun]) -> str:
    groups: dict[tuple[str, bool, str], list[EncodingRun]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: (run.solver, not run.enclosure)):
        groups[run.solver, run.enclosure, run.formulation].append(run)
    rows = [summary(group) for group in groups.values()]
    return "\n".join([*aligned(rows, TEXT_COLUMNS), "", LEGEND, *_remarks(runs)])


def summary(group: Sequence[EncodingRun]) -> dict[str, str]:
    """The cells for the runs of one formulation on one solver, with the enclosure or without it."""
    variables, binaries, gaps, nodes, seconds = (
        [value for run in group if (value := getattr(run, name)) is not None]
        for name in ("variables", "binaries", "root_gap", "nodes", "seconds")
    )
    return _labels(group[0]) | {
        "agrees": f"{sum(run.outcome == AGREES for run in group)} of {len(group)}",
        "variables": _shown(np.mean(variables) if variables else None, ",.0f"),
        "binaries": _shown(np.mean(binaries) if binaries else None, ",.0f"),
        "root gap": _shown(_geometric_mean(gaps, GAP_SHIFT), ",.1%"),
        "nodes": _shown(_geometric_mean(nodes, NODE_SHIFT), ",.0f"),
        "seconds": _shown(_geometric_mean(seconds, TIME_SHIFT), ".3f"),
    }


def run_table(runs: Sequence[EncodingRun]) -> str:
    rows = [
        {"instance": printable(run.instance), "sense": run.sense}
        | _labels(run)
        | {
            "outcome": run.outcome,
            "variables": _shown(run.variables, ","),
            "binaries": _shown(run.binaries, ","),
            "root gap": _shown(run.root_gap, ",.1%"),
            "nodes": _shown(run.nodes, ","),
            "seconds": _shown(run.seconds, ".3f"),
            "value": _shown(run.value, ".7g"),
        }
        for run in runs
    ]
    return "\n".join([*aligned(rows, TEXT_COLUMNS), *_remarks(runs)])


def _labels(run: EncodingRun) -> dict[str, str]:
    enclosure = "on" if run.enclosure else "off"
    return {"solver": SOLVER_NAMES[run.solver], "enclosure": enclosure, "formulation": printable(run.formulation)}


def _remarks(runs: Iterable[EncodingRun]) -> list[str]:
    """Every run that went wrong, and once for each instance why it has no MILP."""
    remarks: dict[str, None] = {}
    for run in runs:
        if run.outcome == NO_MILP:
            remarks[f"{run.instance}: {run.note}"] = None
        elif run.outcome in (NARROW, WIDE, FAILED):
            which = f"{run.instance}, {run.sense}, {run.formulation} on {SOLVER_NAMES[run.solver]}"
            found = "no state" if run.value is None else f"{run.value:.7g}"
            why = run.note or f"it gives {found}, and the tight formulation {_shown(run.reference, '.7g')}"
            remarks[f"{which} {'with' if run.enclosure else 'without'} the enclosure: {run.outcome} ({why})."] = None
    return ["", *map(printable, remarks)] if remarks else []


def _geometric_mean(values: Sequence[float], shift: float) -> float | None:
    return max(float(np.exp(np.log(np.add(values, shift)).mean())) - shift, 0.0) if values else None


def _shown(value: float | np.floating | None, form: str) -> str:
    return "n/a" if value is None else format(value, form).replace("%", " %")
