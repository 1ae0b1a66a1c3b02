"""A comparison as a picture."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.methods import GUARANTEED, LOCAL, METHODS, POINT

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 6
FEWEST_FOR_CURVES = 6  # with fewer load factors, the intervals stand side by side
LOOKS: dict[str, dict[str, Any]] = {
    "segmented": {"color": style.BLUE, "marker": "o"},
    "single-line": {"color": style.ORANGE, "marker": "s"},
    "ellipsoid": {"color": style.GREEN, "marker": "D"},
    "local-hulls": {"color": style.VERMILION, "marker": "^"},
    "distance": {"color": style.BLACK, "marker": "x"},
}
LINES = {GUARANTEED: "-", LOCAL: "--", POINT: ""}


def plot_comparison(comparison: Comparison, quantity: str | None = None, ax: Axes | None = None) -> Axes:
    """Every method's result for one quantity, by default the first, against the load factor."""
    names = _quantities(comparison)
    if quantity is not None and quantity not in names:
        raise InputError(f"the comparison has no quantity {quantity!r}. {suggest(quantity, names)}")
    ax = style.axes_or_new(ax)
    _draw(ax, comparison, quantity or names[0])
    style.legend_below(ax, 2)
    return ax


def comparison_figure(comparison: Comparison) -> Figure:
    """A panel for each of the first few quantities, with one legend."""
    names = _quantities(comparison)
    shown = names[:MOST_PANELS]
    columns = min(len(shown), 2)
    rows = math.ceil(len(shown) / columns)
    figure = style.new_figure((3.2 + 4 * columns, 1.9 + 3 * rows))
    for number, name in enumerate(shown, start=1):
        _draw(figure.add_subplot(rows, columns, number), comparison, name)
    handles = figure.axes[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside lower center", ncols=columns + 1, frameon=False, fontsize="small")
    if shown != names:
        figure.suptitle(f"the first {len(shown)} of {len(names)} quantities", fontsize="medium")
    return figure


def _quantities(comparison: Comparison) -> list[str]:
    return list(dict.fromkeys(estimate.quantity for estimate in comparison.estimates))


def _draw(ax: Axes, comparison: Comparison, quantity: str) -> None:
    chosen = sorted((e for e in comparison.estimates if e.quantity == quantity), key=lambda e: e.load_factor)
    factors = sorted({estimate.load_factor for estimate in chosen})
    curves = len(factors) >= FEWEST_FOR_CURVES
    for number, method in enumerate(comparison.seconds):
        own = [estimate for estimate in chosen if estimate.method == method]
        beside = 0.14 * (number - (len(comparison.seconds) - 1) / 2)
        x = [e.load_factor if curves else factors.index(e.load_factor) + beside for e in own]
        _draw_method(ax, method, x, own, curves)
    if not curves:
        ax.set_xticks(range(len(factors)), [f"{factor:.6g}" for factor in factors])
        ax.set_xlim(-0.5, len(factors) - 0.5)
    if missing := dict.fromkeys(e.method for e in chosen if e.width is None and e.value is None):
        ax.set_title(f"gaps, with no finite result: {', '.join(missing)}", fontsize="small", loc="right")
    ax.set(xlabel="load factor", ylabel=style.label(quantity, chosen[0].unit))
    style.tidy(ax)


def _draw_method(ax: Axes, method: str, x: Sequence[float], estimates: Sequence[Estimate], curves: bool) -> None:
    kind = METHODS[method].kind
    lower, upper, value = np.array([(e.lower, e.upper, e.value) for e in estimates], dtype=float).T
    gaps = np.full(len(x), np.nan)
    if kind == POINT:
        line = np.array([x, value])
    elif curves:
        line = np.array([[*x, np.nan, *x], [*lower, np.nan, *upper]])
        ax.fill_between(x, lower, upper, color=LOOKS[method]["color"], alpha=0.25 * (method == "segmented"), lw=0)
    else:
        line = np.array([np.column_stack([x, x, gaps]).ravel(), np.column_stack([lower, upper, gaps]).ravel()])
    size = (2.5 if curves else 5) + 2 * (kind == POINT)
    ax.plot(*line, label=f"{method}: {kind}", linestyle=LINES[kind], linewidth=1.1, markersize=size, **LOOKS[method])
