"""Drawing a row of bounds, with a mark for everything that a status can say."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.plot import style
from ddbound.records.lookup import is_sharp
from ddbound.records.record import Bound
from ddbound.records.rounding import percentage

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKED = 150  # beyond this, markers on every bound would hide the bars
BAR = "#A9CFE8"


def draw_bounds(ax: Axes, x: Floats, bounds: Sequence[Bound], joined: bool, has_mesh: bool = False) -> None:
    """A bar from lower to upper at each x. `joined` adds thin lines between neighbours, to guide the eye."""
    values = np.array([(b.lower, b.upper, b.reference, *b.attained) for b in bounds], dtype=float).T
    lower, upper, reference, *attained = np.where(np.isfinite(values), values, np.nan)
    status = np.array([bound.status for bound in bounds])
    width = float(np.clip(130 / len(bounds), 0.7, 4))

    _bars(ax, x, lower, upper, color=BAR, linewidth=width)
    _ends(ax, x, lower, upper, reference, joined)
    bottom, top = _fix_limits(ax, x, attained)
    low, high = np.nan_to_num(lower, nan=bottom), np.nan_to_num(upper, nan=top)
    infeasible = status == "infeasible"
    is_open = ~infeasible & (np.isnan(lower) | np.isnan(upper))
    _bars(ax, x[is_open], low[is_open], high[is_open], color=BAR, linewidth=width)
    _bars(ax, x[infeasible], low[infeasible], high[infeasible], color=style.GREY, linewidth=0.8, linestyle=":")

    early = (status == "bounded") & ~np.array([is_sharp(bound) for bound in bounds])
    if early.any():
        # What no state is known to reach is in doubt: all of the bar, if there is no state.
        least, most = np.fmin(*attained), np.fmax(*attained)
        look = {"color": style.ORANGE, "linewidth": width, "zorder": 2.5}
        name = _early_label(list(compress(bounds, early)), has_mesh)
        _bars(ax, x[early], low[early], np.where(np.isnan(least), high, least)[early], label=name, **look)
        _bars(ax, x[early], most[early], high[early], **look)
    _status_marks(ax, x, bounds, no_lower=np.isnan(lower), no_upper=np.isnan(upper))
    if np.isnan(values).all():
        ax.set_yticks([])


def _ends(ax: Axes, x: Floats, lower: Floats, upper: Floats, reference: Floats, joined: bool) -> None:
    size = float(np.clip(260 / len(x), 2, 6))
    look: dict[str, Any] = {"linewidth": 0.7 if joined else 0, "markeredgewidth": 0, "zorder": 3}
    for values, marker, scale, colour, name in (
        (upper, "v", 1, style.UPPER, "upper bound"),
        (lower, "^", 1, style.LOWER, "lower bound"),
        (reference, "s", 0.55, style.REFERENCE, "reference"),
    ):
        if not np.isnan(values).all():
            ax.plot(x, values, marker=marker, markersize=size * scale, color=colour, label=name, **look)


def _fix_limits(ax: Axes, x: Floats, attained: Sequence[Floats]) -> tuple[float, float]:
    """Open bars run to the edge of the axes, so that edge must not move afterwards. Returns the bottom and top."""
    ax.update_datalim(np.column_stack([x, x]), updatey=False)
    for values in attained:
        ax.update_datalim(np.column_stack([x, values])[~np.isnan(values)])
    ax.margins(y=0.17)
    ax.autoscale_view()
    return ax.set_ylim(ax.get_ylim())


def _status_marks(ax: Axes, x: Floats, bounds: Sequence[Bound], no_lower: Bools, no_upper: Bools) -> None:
    status = np.array([bound.status for bound in bounds])
    size = 4 if len(bounds) > MOST_MARKED else 8
    for chosen, colour, name in (
        (status == "unbounded", style.BLACK, "unbounded: no finite bound exists"),
        (status == "bounded", style.VERMILION, "no finite bound was proved"),
    ):
        named = _marks(ax, x, chosen & no_upper, 0.97, "$↑$", colour, size + 3, name)
        _marks(ax, x, chosen & no_lower, 0.03, "$↓$", colour, size + 3, "" if named else name)
    _marks(ax, x, status == "infeasible", 0.5, "x", style.BLACK, size, "infeasible: no state carries the load")
    extrapolated = np.array([bound.extrapolated for bound in bounds])
    _marks(ax, x, extrapolated, 0.085, "*", style.PURPLE, size, "extrapolated: strain beyond the tests")


def _early_label(bounds: Sequence[Bound], has_mesh: bool) -> str:
    """The bounds of a body keep a gap however long they run."""
    gaps = [bound.gap for bound in bounds if bound.gap is not None and np.isfinite(bound.gap)]
    label = "not attained" if has_mesh else "stopped early: not attained"
    return label + (f" (gap ≤ {percentage(max(gaps))})" if len(gaps) == len(bounds) else "")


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
