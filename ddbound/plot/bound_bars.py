"""Drawing a row of bounds, with a mark for everything that a status can say."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.plot import style
from ddbound.records.record import Bound
from ddbound.records.rounding import percentage

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKED = 150  # beyond this, markers on every bound would hide the bars
BAR = "#A9CFE8"


def draw_bounds(ax: Axes, x: Floats, bounds: Sequence[Bound], joined: bool) -> None:
    """A bar from lower to upper at each x. `joined` adds thin lines between neighbours, to guide the eye."""
    columns = np.array([(b.lower, b.upper, b.reference, *b.attained) for b in bounds], dtype=float).T
    lower, upper, reference, least, most = np.where(np.isfinite(columns), columns, np.nan)
    status = np.array([bound.status for bound in bounds])
    crowded = len(bounds) > MOST_MARKED
    width = float(np.clip(130 / len(bounds), 0.7, 4))
    size = float(np.clip(260 / len(bounds), 2, 6))

    _bars(ax, x, lower, upper, color=BAR, linewidth=width)
    for values, marker, colour, name in (
        (upper, "v", style.UPPER, "upper bound"),
        (lower, "^", style.LOWER, "lower bound"),
        (reference, "s", style.REFERENCE, "reference (fitted law)"),
    ):
        if not np.isnan(values).all():
            scale = 0.55 if marker == "s" else 1
            look: dict[str, Any] = {"color": colour, "linewidth": 0.7 * joined, "markeredgewidth": 0}
            ax.plot(x, values, marker=marker, markersize=size * scale, label=name, zorder=3, **look)

    ax.update_datalim(np.column_stack([x, x]), updatey=False)
    for attained in (least, most):
        ax.update_datalim(np.column_stack([x, attained])[~np.isnan(attained)])
    ax.margins(y=0.17)
    ax.autoscale_view()
    bottom, top = ax.set_ylim(ax.get_ylim())  # fixed from here on, because open bars run to the edge
    feasible = status != "infeasible"
    low, high = np.nan_to_num(lower, nan=bottom), np.nan_to_num(upper, nan=top)
    is_open = feasible & (np.isnan(lower) | np.isnan(upper))
    _bars(ax, x[is_open], low[is_open], high[is_open], color=BAR, linewidth=width)

    if (early := status == "bounded").any():
        # What no state is known to reach is in doubt: all of the bar, if there is no state.
        known_low, known_high = np.fmin(least, most), np.fmax(least, most)
        look = {"color": style.ORANGE, "linewidth": width, "zorder": 2.5}
        name = _early_label([bound for bound in bounds if bound.status == "bounded"])
        _bars(ax, x[early], low[early], np.where(np.isnan(known_low), high, known_low)[early], label=name, **look)
        _bars(ax, x[early], known_high[early], high[early], **look)

    mark = 4 if crowded else 8
    for chosen, colour, name in (
        (status == "unbounded", style.BLACK, "unbounded: no finite bound exists"),
        (early, style.VERMILION, "no finite bound was proved"),
    ):
        named = _marks(ax, x, chosen & np.isnan(upper), 0.97, "$↑$", colour, mark + 3, name)
        _marks(ax, x, chosen & np.isnan(lower), 0.03, "$↓$", colour, mark + 3, "" if named else name)
    _bars(ax, x[~feasible], low[~feasible], high[~feasible], color=style.GREY, linewidth=0.8, linestyle=":")
    _marks(ax, x, ~feasible, 0.5, "x", style.BLACK, mark, "infeasible: no state carries the load")
    outside = np.array([bound.extrapolated for bound in bounds])
    _marks(ax, x, outside, 0.085, "*", style.PURPLE, mark, "extrapolated: strain beyond the tests")
    if np.isnan(columns).all():
        ax.set_yticks([])


def _early_label(bounds: Sequence[Bound]) -> str:
    gaps = [bound.gap for bound in bounds if bound.gap is not None and np.isfinite(bound.gap)]
    return "stopped early: not attained" + (f" (gap ≤ {percentage(max(gaps))})" if len(gaps) == len(bounds) else "")


def _bars(ax: Axes, x: Floats, low: Floats, high: Floats, **look: Any) -> None:
    drawn = ~np.isnan(low + high)
    if drawn.any():
        ax.vlines(x[drawn], low[drawn], high[drawn], **look)


def _marks(ax: Axes, x: Floats, chosen: Bools, height: float, marker: Any, colour: str, size: float, name: str) -> bool:
    """Markers at a fixed share of the axes' height. Returns whether there were any."""
    if chosen.any():
        look: dict[str, Any] = {"marker": marker, "color": colour, "markersize": size, "linestyle": "", "zorder": 4}
        ax.plot(x[chosen], np.full(chosen.sum(), height), transform=ax.get_xaxis_transform(), label=name, **look)
    return bool(chosen.any())
