"""The performance profile of Dolan and Moré."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ddbound.checks import one_of
from ddbound.plot import style
from ddbound.solvers.settings import SOLVER_NAMES
from ddbound.workbench.runs import AGREES, EncodingRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEAST = {"seconds": 1e-3, "nodes": 1}  # less than this is not told apart
WORDS = {"seconds": "time", "nodes": "nodes"}
DASHES = ("-", "--", "-.", ":")


def ratios(runs: Sequence[EncodingRun], measure: str) -> dict[tuple[str, bool, str], list[float]]:
    """By solver, enclosure and formulation: each run's cost over the least for that bound on that solver."""
    best: dict[tuple[str, str, str], float] = defaultdict(lambda: math.inf)
    costs = [max(getattr(run, measure) or 0, LEAST[measure]) if run.outcome == AGREES else math.inf for run in runs]
    for run, cost in zip(runs, costs, strict=True):
        best[run.solver, run.instance, run.sense] = min(best[run.solver, run.instance, run.sense], cost)
    found = defaultdict(list)
    for run, cost in zip(runs, costs, strict=True):
        ratio = cost / best[run.solver, run.instance, run.sense] if cost < math.inf else math.inf
        found[run.solver, run.enclosure, run.formulation].append(ratio)
    return found


def profile_figure(runs: Sequence[EncodingRun], measure: str) -> Figure:
    from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

    curves = ratios(runs, one_of(measure, "the measure", tuple(LEAST)))
    solvers, switches, labels = (list(dict.fromkeys(key[place] for key in curves)) for place in range(3))
    end = max([10.0, *(1.5 * ratio for curve in curves.values() for ratio in curve if ratio < math.inf)])
    figure = style.new_figure((2.4 + 3.2 * len(switches), 1.2 + 2.6 * len(solvers)))
    axes = figure.subplots(len(solvers), len(switches), sharex=True, sharey=True, squeeze=False)
    lines = {}
    for (solver, enclosure, label), curve in curves.items():
        ax, number = axes[solvers.index(solver), switches.index(enclosure)], labels.index(label)
        steps = np.unique([1.0, *(ratio for ratio in curve if ratio < math.inf), end])
        shares = np.searchsorted(np.sort(curve), steps, side="right") / len(curve)
        colour, dashes = style.PALETTE[number % len(style.PALETTE)], DASHES[number % len(DASHES)]
        (lines[label],) = ax.step(steps, shares, where="post", color=colour, linestyle=dashes, linewidth=1.6)
        ax.set_title(f"{SOLVER_NAMES[solver]}, {'with' if enclosure else 'without'} the enclosure", size="medium")
    for ax in axes.flat:
        style.tidy(ax)
        ax.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02))
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 200 else (1,)))
        ax.xaxis.set(major_formatter=StrMethodFormatter("{x:,g}"), minor_formatter=NullFormatter())
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    for ax in axes[-1]:
        ax.set_xlabel(f"{WORDS[measure]}, as a multiple of the least")
    for ax in axes[:, 0]:
        ax.set_ylabel("bounds found")
    names = [style.plain(label, 24) for label in lines]
    figure.legend(list(lines.values()), names, loc="outside lower center", ncols=2 * len(switches), frameon=False)
    return figure
