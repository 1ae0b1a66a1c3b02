"""What the paper's MILP finds when its constant M is too small, and what ddbound reports then."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from matplotlib.axes import Axes

import ddbound
from paper_figures.canvas import BLACK, BLUE, SKY, VERMILION, Drawing, Row, letter, one_legend, panels
from paper_figures.solving import WORK_LIMIT, bound_row, solve

# By load factor. The paper takes M = 100.
CONSTANTS = {2.0: (17, 19, 22), 6.0: (100, 160, 170)}


def trial(load_factor: float, big_m: float | None) -> Row:
    """The bounds with this M, or with none the exact ones. The attained values are the optima of the MILP."""
    formulation = "tight" if big_m is None else "paper"
    model = ddbound.example_model("cable-strut")
    result = solve(model, load_factors=[load_factor], formulation=formulation, big_m=big_m, work_limit=WORK_LIMIT)
    [bound] = result.bounds
    warned = any("too small" in warning for warning in result.warnings)
    # A stopped solver says nothing about M, and neither does one that failed, which leaves no proof and no warning.
    finished = not any(bound.stopped) and (warned or bound.status == "optimal")
    optima = {"milp_minimum": bound.attained[0], "milp_maximum": bound.attained[1]}
    return {
        "formulation": formulation,
        "big_m": big_m,
        **optima,
        "hit_limit": not finished,
        "warned": warned,
        **bound_row(bound),
    }


def _draw(ax: Axes, exact: Row, trials: Sequence[Row]) -> None:
    ax.axhspan(exact["lower"], exact["upper"], color=SKY, alpha=0.3, linewidth=0, label="exact interval, with no M")
    middle = (exact["lower"] + exact["upper"]) / 2
    for x, row in enumerate(trials):
        ends = row["milp_minimum"], row["milp_maximum"]
        if row["hit_limit"]:
            ax.plot(x, middle, "o", color=BLACK, fillstyle="none", label="the solver did not finish")
        elif None in ends:
            ax.plot(x, middle, "x", color=BLACK, markersize=9, label="the MILP has no solution")
        else:
            ax.vlines(x, *ends, color="0.4", linewidth=1)
            ax.plot(x, ends[1], "v", color=VERMILION, label="maximum of the MILP")
            ax.plot(x, ends[0], "^", color=BLUE, label="minimum of the MILP")
    ax.set_xticks(range(len(trials)), [f"{row['big_m']:g}" + " *" * row["warned"] for row in trials])
    ax.set(xlabel="M", ylabel=f"{exact['quantity']} ({exact['unit']})", xlim=(-0.5, len(trials) - 0.5))
    ax.margins(y=0.1)


def wrong_m() -> Drawing:
    """The effect of a wrong M on the cable-strut structure"""
    figure, axes = panels(2)
    exact = [trial(load_factor, None) for load_factor in CONSTANTS]
    with ThreadPoolExecutor(2) as pool:  # each solver runs in a process of its own
        trials = list(pool.map(trial, *zip(*((f, m) for f in CONSTANTS for m in CONSTANTS[f]), strict=True)))
    for ax, row in zip(axes, exact, strict=True):
        _draw(ax, row, [one for one in trials if one["load_factor"] == row["load_factor"]])
    letter(axes, *(f"load factor {load_factor:g}" for load_factor in CONSTANTS))
    one_legend(figure, title="* ddbound finds that M is too small, warns, and reports bounds that hold")
    rows = exact + trials
    return Drawing(figure, rows, [_unsolved(row) for row in rows if row["hit_limit"]])


def _unsolved(row: Row) -> str:
    which = "the exact interval" if row["big_m"] is None else f"the MILP with M = {row['big_m']:g}"
    return f"{which} was not solved at load factor {row['load_factor']:g}"
