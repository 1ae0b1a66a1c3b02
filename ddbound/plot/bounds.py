"""Bounds against the load factor, for each member, and for each combination."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.bound_bars import draw_bounds
from ddbound.plot.limit_marks import draw_limits
from ddbound.records.lookup import (
    at_load,
    combinations_of,
    family,
    in_combination,
    name_parts,
    of_one_quantity,
    of_quantity,
)
from ddbound.records.record import Bound, ResultRecord
from ddbound.records.wording import rests_on_big_m

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TICKS = 30
UPRIGHT_CHARACTERS = 70  # of tick labels and the spaces between them, that fit side by side


def plot_load_bounds(
    result: ResultRecord, quantity: str | None = None, ax: Axes | None = None, *, combination: str | None = None
) -> Axes:
    """Draw the bounds on one quantity against the load factor, with any limit on it.

    Parameters
    ----------
    result : Result
        From `ddbound.analyze` or `ddbound.load_result`.
    quantity : str, optional
        The default is the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.
    combination : str, optional
        For a result with combinations. The default is their envelope.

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
    chosen = in_combination(of_one_quantity(result.bounds, quantity), combination)
    bounds = sorted(enveloped(result, chosen), key=lambda bound: bound.load_factor)
    ax = style.axes_or_new(ax)
    factors = np.array([bound.load_factor for bound in bounds], dtype=float)
    draw_limits(ax, factors, result, bounds)
    draw_bounds(ax, factors, bounds, joined=True, has_mesh=result.has_mesh)
    if len(bounds) == 1:
        ax.set_xticks(factors)
    ax.set(xlabel="load factor", ylabel=style.label(bounds[0].quantity, bounds[0].unit))
    if which := combinations_shown(chosen):
        ax.set_title(which, fontsize="medium")
    return _finish(ax, result)


def plot_member_bounds(
    result: ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    combination: str | None = None,
) -> Axes:
    """Draw the bounds for all members, nodes, groups or supports side by side, at one load factor.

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
    combination : str, optional
        For a result with combinations. The default is their envelope.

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
    chosen = at_load(in_combination(of_quantity(result.bounds, quantity), combination), load_factor)
    bounds = enveloped(result, chosen)
    parts = [name_parts(bound.quantity) or ("", bound.quantity, "value") for bound in bounds]
    kind, _, component = parts[0]
    ax = style.axes_or_new(ax)
    support = "supported group" if result.has_mesh else "support at node"
    ax.set(xlabel=support if kind == "reaction" else kind, ylabel=style.label(component, bounds[0].unit))
    title = ", ".join(filter(None, [f"load factor {bounds[0].load_factor:.6g}", combinations_shown(chosen)]))
    ax.set_title(title, fontsize="medium")
    return _side_by_side(ax, result, bounds, [name for _, name, _ in parts])


def plot_combination_bounds(
    result: ResultRecord, quantity: str | None = None, load_factor: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the bounds on one quantity in each combination, with any limit on it.

    Parameters
    ----------
    result : Result
        That of a model with combinations.
    quantity : str, optional
        The default is the first.
    load_factor : float, optional
        The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dataclasses, ddbound
    >>> combinations = {"down": {"main": 0.5}, "up": {"main": -0.2}}
    >>> model = dataclasses.replace(ddbound.example_model("truss"), combinations=combinations, load_factors=[1])
    >>> [tick.get_text() for tick in ddbound.plot.plot_combination_bounds(ddbound.analyze(model)).get_xticklabels()]
    ['down', 'up']
    """
    bounds = at_load(of_one_quantity(result.bounds, quantity), load_factor)
    if not combinations_of(bounds):
        raise InputError("the result has no combinations. Use plot_load_bounds, or add [combinations] to the model.")
    ax = style.axes_or_new(ax)
    ax.set(xlabel="combination", ylabel=style.label(bounds[0].quantity, bounds[0].unit))
    ax.set_title(f"load factor {bounds[0].load_factor:.6g}", fontsize="medium")
    return _side_by_side(ax, result, bounds, [str(bound.combination) for bound in bounds])


def enveloped(result: ResultRecord, bounds: Sequence[Bound]) -> list[Bound]:
    """The bounds themselves; or, if they are of several combinations, the result's envelope of them."""
    if len(combinations_of(bounds)) <= 1:
        return list(bounds)
    attained: dict[tuple[str, float], list[float]] = defaultdict(list)
    for bound in bounds:
        attained[bound.quantity, bound.load_factor] += [value for value in bound.attained if value is not None]
    merged = []
    for e in result.envelope:
        if (values := attained.get((e.quantity, e.load_factor))) is None:
            continue
        least, most = min(values, default=None), max(values, default=None)
        gap = None
        if e.lower is not None and e.upper is not None and least is not None and most is not None and least < most:
            gap = (e.upper - e.lower) / (most - least) - 1
        merged.append(
            Bound(
                e.quantity, e.load_factor, e.status, e.lower, e.upper, (least, most), None, e.extrapolated, e.unit, gap
            )
        )
    if not merged:
        raise InputError("the run did not finish all combinations, so it has no envelope. Name a combination.")
    return merged


def combinations_shown(bounds: Sequence[Bound]) -> str:
    """For a title."""
    names = combinations_of(bounds)
    return f"envelope of {len(names):,} combinations" if len(names) > 1 else "".join(style.plain(n, 30) for n in names)


def caveats(result: ResultRecord) -> str | None:
    """For the title of a legend: what holds for the whole result."""
    found = [] if result.complete else ["incomplete run"]
    if rests_on_big_m(result):
        found.append("valid only if M is large enough")
    return "; ".join(found) or None


def _side_by_side(ax: Axes, result: ResultRecord, bounds: Sequence[Bound], names: Sequence[str]) -> Axes:
    places = np.arange(len(bounds), dtype=float)
    draw_limits(ax, places, result, bounds)
    draw_bounds(ax, places, bounds, joined=False, has_mesh=result.has_mesh)
    step = 1 if len(bounds) <= MOST_TICKS else math.ceil(len(bounds) / 10)
    ticks = range(0, len(bounds), step)
    labels = [style.plain(names[tick], limit=16) for tick in ticks]
    longest = max(map(len, labels))
    upright = len(labels) * (longest + 0.3) <= UPRIGHT_CHARACTERS
    ax.set_xticks(ticks, labels, rotation=0 if upright else 90, fontsize="small" if len(labels) < 20 else "x-small")
    margin = max(0.6, 0.02 * len(bounds))
    ax.set_xlim(-margin, len(bounds) - 1 + margin)
    return _finish(ax, result, drop=36 if upright else 30 + 5.5 * longest)


def _finish(ax: Axes, result: ResultRecord, drop: float = 36) -> Axes:
    style.tidy(ax)
    labels = ax.get_legend_handles_labels()[1]
    columns = len(labels) if sum(map(len, labels)) < 50 else 2
    style.legend_below(ax, columns, drop, title=caveats(result))
    return ax
