"""The extreme states of one bound, on the band of one material."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.bounds.problem import State
from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.bands import plot_band
from ddbound.records.lookup import featured
from ddbound.records.record import Bound, ResultRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SMALL_PART = 0.25  # states within this share of the tested strains are shown close up


def plot_states(
    result: ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    material: str | None = None,
    close_up: bool | None = None,
) -> Axes:
    """Data and band, with the strain and stress of every material point in the two extreme states of one bound.

    The defaults are the first quantity at the largest load, and the first material. `close_up` shows only the
    strains that the states reach; by default it does so if they would otherwise huddle together.
    """
    owners = np.array(result.structure.point_materials)
    material = next(iter(result.bands), "") if material is None else material
    if material not in result.bands:
        raise InputError(f"the result has no material {material!r}. {suggest(material, result.bands)}")
    band, bound = result.bands[material], featured(result.bounds, quantity, load_factor)
    own = owners == material
    states = named_states(bound)

    strains = np.concatenate([[0.0], *(state.strains[own] for state, *_ in states)])
    reach = float(np.ptp(strains))
    if close_up is None:
        close_up = reach < SMALL_PART * np.ptp(band.tested)
    shown = [strains.min() - 0.3 * reach, strains.max() + 0.3 * reach] if close_up and reach > 0 else band.tested
    span = min(shown[0], strains.min()), max(shown[1], strains.max())
    ax = plot_band(band, ax, strains=span, unit=result.units.get("stress"), legend=False)

    size = float(np.clip(60 / np.sqrt(own.sum() + 1), 4, 6.5))
    for state, name, colour, marker in states:
        look: dict[str, Any] = {"markersize": size, "fillstyle": "none", "markeredgewidth": size / 5.5, "zorder": 4}
        ax.plot(state.strains[own], state.stresses[own], marker, color=colour, label=name, **look)
    if strains.min() < band.tested[0] or strains.max() > band.tested[1]:
        ax.fill_between([], [], facecolor=style.UNTESTED, edgecolor=style.GREY, linewidth=0.3, label="untested strains")
    heading = f"{style.plain(material, 40)}\n" if len(result.bands) > 1 else ""
    ax.set_title(heading + caption(bound), fontsize="medium")
    ax.ticklabel_format(axis="x", scilimits=(-4, 4), useMathText=True)
    style.legend_below(ax)
    return ax


def named_states(bound: Bound) -> list[tuple[State, str, str, str]]:
    """The states that exist, each with its label, colour and marker. Only an optimal one is known to be extreme."""
    exact = bound.status == "optimal"
    names = ("at the lower bound", "at the upper bound") if exact else ("lowest state found", "highest state found")
    entries = zip(bound.states, names, (style.LOWER, style.UPPER), "^v", strict=True)
    return [(state, name, colour, marker) for state, name, colour, marker in entries if state is not None]


def caption(bound: Bound) -> str:
    """Which bound a picture shows, and on a second line what a reader should know about it."""
    remarks = {
        "bounded": ["stopped early"],
        "unbounded": ["unbounded: no finite bound exists"],
        "infeasible": ["infeasible: no state carries the load"],
    }.get(bound.status, [])
    if bound.extrapolated:
        remarks.append("extrapolated beyond the tests")
    if not any(bound.states) and bound.status != "infeasible":
        remarks.append("states not stored" if any(bound.residuals) else "no state found")
    title = f"{style.plain(bound.quantity, 36)} at load factor {bound.load_factor:.6g}"
    return "\n".join([title, "; ".join(remarks)] if remarks else [title])
