"""Bounds against load, and bounds for each member."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.bound_bars import draw_bounds
from ddbound.records.lookup import at_load, family, of_quantity, split_name
from ddbound.records.record import ResultRecord
from ddbound.records.wording import rests_on_big_m

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TICKS = 30
UPRIGHT_CHARACTERS = 85  # of tick labels and the spaces between them, that fit side by side


def plot_load_bounds(result: ResultRecord, quantity: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the bounds on one quantity against the load factor.

    Parameters
    ----------
    result : Result
        From `ddbound.analyze` or `ddbound.load_result`.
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
    >>> result = ddbound.analyze(ddbound.example_model("truss"), load_factors=[0.5, 1])
    >>> ddbound.plot.plot_load_bounds(result).get_ylabel()
    'node.12.uy (mm)'
    """
    quantity = quantity or at_load(result.bounds, None)[0].quantity
    bounds = sorted(of_quantity(result.bounds, quantity), key=lambda bound: bound.load_factor)
    if len({bound.quantity for bound in bounds}) > 1:
        raise InputError(f"{quantity!r} is several quantities. Name one, such as {bounds[0].quantity!r}.")
    ax = style.axes_or_new(ax)
    factors = np.array([bound.load_factor for bound in bounds], dtype=float)
    draw_bounds(ax, factors, bounds, joined=True)
    if len(bounds) == 1:
        ax.set_xticks(factors)
    ax.set(xlabel="load factor", ylabel=style.label(bounds[0].quantity, bounds[0].unit))
    return _finish(ax, result)


def plot_member_bounds(
    result: ResultRecord, quantity: str | None = None, load_factor: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the bounds for all members, nodes or supports side by side, at one load factor.

    Parameters
    ----------
    result : Result
        From `ddbound.analyze` or `ddbound.load_result`.
    quantity : str, optional
        A pattern such as "member.*.stress" or "node.*.uy". The default is the pattern with the most bounds.
    load_factor : float, optional
        The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> result = ddbound.analyze(ddbound.example_model("truss"), quantities=["reaction.*.fy"], load_factors=[0.5])
    >>> [tick.get_text() for tick in ddbound.plot.plot_member_bounds(result).get_xticklabels()]
    ['1', '9']
    """
    if quantity is None:
        [(quantity, _)] = Counter(family(b.quantity) for b in at_load(result.bounds, load_factor)).most_common(1)
    bounds = at_load(of_quantity(result.bounds, quantity), load_factor)
    ax = style.axes_or_new(ax)
    draw_bounds(ax, np.arange(len(bounds), dtype=float), bounds, joined=False)

    parts = [split_name(bound.quantity) or ("", bound.quantity, "value") for bound in bounds]
    kind, _, component = parts[0]
    step = 1 if len(bounds) <= MOST_TICKS else math.ceil(len(bounds) / 10)
    ticks = range(0, len(bounds), step)
    names = [style.plain(parts[tick][1], limit=16) for tick in ticks]
    longest = max(map(len, names))
    upright = len(names) * (longest + 0.8) <= UPRIGHT_CHARACTERS
    ax.set_xticks(ticks, names, rotation=0 if upright else 90, fontsize="small" if len(names) < 20 else "x-small")
    margin = max(0.8, 0.02 * len(bounds))
    ax.set_xlim(-margin, len(bounds) - 1 + margin)
    ax.set(xlabel="support at node" if kind == "reaction" else kind, ylabel=style.label(component, bounds[0].unit))
    ax.set_title(f"load factor {bounds[0].load_factor:.6g}", fontsize="medium")
    return _finish(ax, result, drop=36 if upright else 30 + 5.5 * longest)


def _finish(ax: Axes, result: ResultRecord, drop: float = 36) -> Axes:
    style.tidy(ax)
    columns = 3 if len(ax.get_legend_handles_labels()[0]) <= 3 else 2
    caveats = [] if result.complete else ["incomplete run"]
    if rests_on_big_m(result):
        caveats.append("valid only if M is large enough")
    style.legend_below(ax, columns, drop, title="; ".join(caveats) or None)
    return ax
