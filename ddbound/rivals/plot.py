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
from ddbound.rivals.methods import GUARANTEED, METHODS, POINT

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
    "replay": {"color": style.PURPLE, "marker": "v"},
    "two-curves": {"color": style.GREY, "marker": "P"},
    "sampling": {"color": style.SKY, "marker": "*"},
}
LINES = {GUARANTEED: "-", POINT: ""}  # all other kinds are dashed


def plot_comparison(comparison: Comparison, quantity: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw every method's result for one quantity against the load. Guaranteed bounds have solid lines.

    Parameters
    ----------
    comparison : Comparison
        From `compare`.
    quantity : str, optional
        The default is the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> model = ddbound.example_model("truss")
    >>> comparison = ddbound.rivals.compare(model, methods=["segmented", "two-curves"], load_factors=[0.5, 1])
    >>> plot_comparison(comparison).get_legend_handles_labels()[1]
    ['segmented: guaranteed bound', 'two-curves: inner estimate']
    """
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
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=columns + 1, frameon=False, fontsize="small")
    if shown != names:
        figure.suptitle(f"the first {len(shown)} of {len(names)} quantities", fontsize="medium")
    return figure


def _quantities(comparison: Comparison) -> list[str]:
    return list(dict.fromkeys(estimate.quantity for estimate in comparison.estimates))


def _draw(ax: Axes, comparison: Comparison, quantity: str) -> None:
    chosen = sorted((e for e in comparison.estimates if e.quantity == quantity), key=lambda e: e.load_factor)
    loads = list(dict.fromkeys((estimate.combination, estimate.load_factor) for estimate in chosen))
    combinations = {combination for combination, _ in loads}
    as_curves = len(combinations) == 1 and len(loads) >= FEWEST_FOR_CURVES
    methods = [method for method in comparison.seconds if any(estimate.method == method for estimate in chosen)]
    shifts = min(0.14, 0.75 / len(methods)) * (np.arange(len(methods)) - (len(methods) - 1) / 2)
    for method, shift in zip(methods, shifts, strict=True):
        own = [estimate for estimate in chosen if estimate.method == method]
        x = [e.load_factor if as_curves else loads.index((e.combination, e.load_factor)) + shift for e in own]
        _draw_method(ax, method, x, own, as_curves)
    if not as_curves:
        ax.set_xticks(range(len(loads)), [_load_name(*load) for load in loads])
        ax.set_xlim(-0.5, len(loads) - 0.5)
    if missing := dict.fromkeys(e.method for e in chosen if e.width is None and e.value is None):
        ax.set_title(f"gaps, with no finite result: {', '.join(missing)}", fontsize="small", loc="right")
    named = not as_curves and combinations != {None}
    ax.set(xlabel="load factor and combination" if named else "load factor")
    ax.set(ylabel=style.label(quantity, chosen[0].unit))
    style.tidy(ax)


def _load_name(combination: str | None, load_factor: float) -> str:
    return f"{load_factor:.6g}" + ("" if combination is None else f"\n{style.plain(combination, 14)}")


def _draw_method(ax: Axes, method: str, x: Sequence[float], estimates: Sequence[Estimate], as_curves: bool) -> None:
    kind, look = METHODS[method].kind, LOOKS[method]
    lower, upper, value = np.array([(e.lower, e.upper, e.value) for e in estimates], dtype=float).T
    breaks = np.full(len(x), np.nan)
    if kind == POINT:
        line = np.array([x, value])
    elif as_curves:
        line = np.array([[*x, np.nan, *x], [*lower, np.nan, *upper]])
    else:
        line = np.array([np.column_stack([x, x, breaks]).ravel(), np.column_stack([lower, upper, breaks]).ravel()])
    if as_curves and method == "segmented":
        ax.fill_between(x, lower, upper, color=look["color"], alpha=0.25, linewidth=0)
    size = (2.5 if as_curves else 5) + (2 if kind == POINT else 0)
    label = f"{method}: {' or '.join(dict.fromkeys(estimate.kind for estimate in estimates))}"
    if any(estimate.failed for estimate in estimates):
        label += " (some solves failed)"
    ax.plot(*line, label=label, linestyle=LINES.get(kind, "--"), linewidth=1.1, markersize=size, **look)
