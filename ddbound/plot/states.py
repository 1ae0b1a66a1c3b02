"""The extreme states of one bound, on the band of one material."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.bands import plot_band
from ddbound.records.fields import fields_of, tensile_strains
from ddbound.records.lookup import featured, is_sharp
from ddbound.records.record import Bound, ResultRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ddbound.material import Band

SMALL_PART = 0.25  # states within this share of the tested strains are shown close up
ROOM = 0.3  # of the strains that the states reach, on each side of a close-up
STATUS_REMARKS = {
    "bounded": "stopped early",
    "unbounded": "unbounded: no finite bound exists",
    "infeasible": "infeasible: no state carries the load",
}


class ShownState(NamedTuple):
    state: State
    label: str
    colour: str
    marker: str


def plot_states(
    result: ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    material: str | None = None,
    close_up: bool | None = None,
    deviation: bool = False,
    combination: str | None = None,
) -> Axes:
    """Draw a band, with the strain and stress of every material point in the two extreme states of one bound.

    A point of a meshed body is drawn with its von Mises stress, at the strain that a tensile test has there.

    Parameters
    ----------
    result : Result
        From `ddbound.analyze` or `ddbound.load_result`.
    quantity : str, optional
        The quantity whose extreme states are drawn. The default is the first.
    load_factor : float, optional
        The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.
    material : str, optional
        The material whose band and points are drawn. The default is the first.
    close_up : bool, optional
        Show only the strains that the states reach. By default this is done if they would otherwise huddle together.
    deviation : bool, default False
        Plot the stress minus that of the law. A thin band then fills the picture, and shows on which edge each
        point lies.
    combination : str, optional
        For a result with combinations. The default is the one that takes the quantity farthest from zero.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> result = ddbound.analyze(ddbound.example_model("truss"), load_factors=[1])
    >>> ddbound.plot.plot_states(result, "node.12.uy").get_title()
    'node.12.uy at load factor 1'
    """
    point_materials = _point_materials(result)
    material = next(iter(result.bands), "") if material is None else material
    if material not in result.bands:
        raise InputError(f"the result has no material {material!r}. {suggest(material, result.bands)}")
    band, bound = result.bands[material], featured(result.bounds, quantity, load_factor, combination)
    own = point_materials == material
    states = shown_states(bound)
    points = [_on_the_curve(result, shown.state)[:, own] for shown in states]
    if close_up is None and result.has_mesh:
        close_up = True  # no point of a body is on the side of compression
    span = _strain_span(band, np.concatenate([[0.0], *(strains for strains, _ in points)]), close_up)
    unit = result.units.get("stress", "")
    ax = style.axes_or_new(ax)
    if deviation:
        _draw_deviations(ax, band, span, unit)
    else:
        plot_band(band, ax, strains=span, unit=unit, legend=False)

    # The points of an extreme state lie on the band's edges, so larger markers would hide those.
    size = float(np.clip(20 / np.sqrt(own.sum() + 1), 2.2, 5)) * (1.5 if deviation else 1)
    look: dict[str, Any] = {"markersize": size, "markeredgewidth": 0, "zorder": 4}
    for shown, (strains, stresses) in zip(states, points, strict=True):
        heights = stresses - band.law(strains) if deviation else stresses
        ax.plot(strains, heights, shown.marker, color=shown.colour, label=shown.label, **look)
    heading = f"{style.plain(material, 40)}\n" if len(result.bands) > 1 else ""
    ax.set_title(heading + caption(bound, result.has_mesh), fontsize="medium")
    ax.ticklabel_format(axis="x", scilimits=(-4, 4), useMathText=True)
    style.legend_below(ax)
    return ax


def _point_materials(result: ResultRecord) -> NDArray[np.str_]:
    if result.has_mesh:
        return np.array(result.body.mesh.material_names)[result.body.point_materials]
    return np.array(result.structure.point_materials)


def _on_the_curve(result: ResultRecord, state: State) -> Floats:
    """The strains, and the stresses."""
    if result.has_mesh:
        return np.array([tensile_strains(result, state), fields_of(result, state)["von_mises"]])
    return np.array([state.strains, state.stresses])


def _strain_span(band: Band, reached: Floats, close_up: bool | None) -> tuple[float, float]:
    """The strains to show, which always include those reached."""
    low, high = float(reached.min()), float(reached.max())
    if close_up is None:
        close_up = high - low < SMALL_PART * np.ptp(band.tested)
    if close_up and low < high:
        return low - ROOM * (high - low), high + ROOM * (high - low)
    return min(band.tested[0], low), max(band.tested[1], high)


def _draw_deviations(ax: Axes, band: Band, span: tuple[float, float], unit: str) -> None:
    """The band and its data, with the law as the horizontal axis."""
    margin = 0.04 * (span[1] - span[0])
    low, high = span[0] - margin, span[1] + margin
    start, stop = np.clip([low, high], *band.domain)
    x = np.unique(np.clip([start, stop, *band.lower.x, *band.upper.x, *band.law.x], start, stop))
    below, above = band.lower(x) - band.law(x), band.upper(x) - band.law(x)
    ax.fill_between(x, below, above, facecolor=style.BAND_FILL, edgecolor=style.BAND_EDGE, label="band")
    within = (low <= band.strain) & (band.strain <= high)
    if band.measured and within.any():
        strain, stress = band.strain[within], band.stress[within]
        ax.plot(strain, stress - band.law(strain), ".", color=style.DATA, markersize=2.5, label="data")
    ax.axhline(0, color=style.LAW, linewidth=0.9)
    ax.set(xlim=(low, high), xlabel="strain", ylabel=style.label("stress − law", unit))
    ax.locator_params(axis="x", nbins=6)
    style.tidy(ax)


def shown_states(bound: Bound) -> list[ShownState]:
    """The states that exist. Only those of a sharp bound are known to be extreme."""
    exact = is_sharp(bound)
    labels = ("at the lower bound", "at the upper bound") if exact else ("lowest state found", "highest state found")
    looks = zip(bound.states, labels, (style.LOWER, style.UPPER), "^v", strict=True)
    return [ShownState(state, label, colour, marker) for state, label, colour, marker in looks if state is not None]


def caption(bound: Bound, has_mesh: bool = False) -> str:
    """Which bound a picture shows, and on a second line what a reader should know about it."""
    meanings = STATUS_REMARKS | {"bounded": "the bounds lie further out"} if has_mesh else STATUS_REMARKS
    remarks = [meanings[bound.status]] if not is_sharp(bound) else []
    if bound.extrapolated:
        remarks.append("extrapolated beyond the tests")
    if not any(bound.states) and bound.status != "infeasible":
        remarks.append("states not stored" if any(bound.residuals) else "no state found")
    title = f"{style.plain(bound.quantity, 36)} at load factor {bound.load_factor:.6g}"
    if bound.combination is not None:
        remarks.insert(0, f"combination {style.plain(bound.combination, 24)}")
    return f"{title}\n{'; '.join(remarks)}" if remarks else title
