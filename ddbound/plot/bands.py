"""A band with its data and its fitted law."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ddbound.plot import style
from ddbound.plot.band_ends import draw_ends, ends_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ddbound.material import Band

MOST_DOTS = 20_000  # more would only slow the drawing
MARGIN = 0.04  # of the strain range, on each side
STEEP_PART = 0.08  # a steepest line that spans less than this share of the tested strains gets a close-up


def plot_band(
    band: Band,
    ax: Axes | None = None,
    *,
    strains: tuple[float, float] | None = None,
    unit: str | None = None,
    title: str | None = None,
    legend: bool = True,
) -> Axes:
    """Draw a band with its law and its data, and mark where they end.

    Parameters
    ----------
    band : Band
    ax : matplotlib.axes.Axes, optional
        By default a new figure is made.
    strains : tuple of float, optional
        The range to show. By default it is the tested one, but only the start of a slack part of a given law.
        Untested strains are shaded.
    unit : str, optional
        The unit in the label of the stress axis, if it is not the band's own.
    title : str, optional
    legend : bool

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from ddbound import calibrate
    >>> plot_band(calibrate(modulus=200e3, scatter=0.05), unit="MPa").get_ylabel()
    'stress (MPa)'
    """
    ax = style.axes_or_new(ax)
    low, high = strains or _default_range(band)
    # The stress axis goes by this range alone: a steep line, continued through the margin, would dwarf the data.
    within = np.clip(np.clip([low, high, *band.lower.x, *band.upper.x], low, high), *band.domain)
    stresses = np.r_[band.lower(within), band.upper(within), band.stress[(low <= band.strain) & (band.strain <= high)]]
    bottom, top = stresses.min(initial=ax.dataLim.y0), stresses.max(initial=ax.dataLim.y1)  # with what ax has already
    low, high = low - MARGIN * (high - low), high + MARGIN * (high - low)
    start, stop = np.clip([low, high], *band.domain)
    x = np.unique(np.clip([start, stop, *band.lower.x, *band.upper.x, *band.law.x], start, stop))
    ax.fill_between(x, band.lower(x), band.upper(x), facecolor=style.BAND_FILL, edgecolor=style.BAND_EDGE, label="band")
    for edge in (band.lower, band.upper):
        ax.plot(x, edge(x), color=style.BAND_EDGE, linewidth=0.9, zorder=3)
    if band.measured:
        _draw_data(band, ax, low, high)
    ax.plot(x, band.law(x), color=style.LAW, linewidth=0.9, label="fitted law" if band.measured else "given law")
    draw_ends(band, ax, low, high)

    ax.set_xlim(low, high)
    ax.dataLim.intervaly = bottom, top
    ax.autoscale_view(scalex=False)
    ax.locator_params(axis="x", nbins=6)
    ax.set_xlabel("strain")
    ax.set_ylabel(style.label("stress", unit or band.stress_unit or ""))
    if title:
        ax.set_title(style.plain(title))
    style.tidy(ax)
    if legend:
        style.legend_below(ax)
    return ax


def _default_range(band: Band) -> tuple[float, float]:
    """A cable's slack side is often given out to a strain of −1, which would squeeze the rest into a line."""
    low, high = band.tested
    first, last = ends_of(band)
    if np.isinf(first) == np.isinf(last):
        return low, high
    strains = np.unique(np.clip([low, high, *band.law.x], low, high))
    loaded = np.flatnonzero(band.law(strains))
    if not len(loaded):
        return low, high
    start, stop = strains[np.clip([loaded[0] - 1, loaded[-1] + 1], 0, len(strains) - 1)]
    return max(low, start - (stop - start)), min(high, stop + (stop - start))


def _draw_data(band: Band, ax: Axes, low: float, high: float) -> None:
    strain, stress = band.strain, band.stress
    if band.summary()["sample"] == "specimen":
        starts = np.flatnonzero(np.diff(strain) < 0) + 1  # each specimen's rows are sorted
        lines = np.insert([strain, stress], starts, np.nan, axis=1)
        label = "specimens" if len(starts) else "specimen"
        ax.plot(*lines, color=style.DATA, linewidth=0.5, label=label, scalex=False, scaley=False)
        return
    shown = np.flatnonzero((low <= strain) & (strain <= high))
    shown = shown[:: 1 + len(shown) // MOST_DOTS]
    size = float(np.clip(60 / np.sqrt(len(shown) + 1), 1.2, 4))
    ax.plot(strain[shown], stress[shown], ".", color=style.DATA, markersize=size, label="data")


def band_figure(band: Band, title: str | None = None) -> Figure:
    """The whole band, and beside it a close-up of its steepest part if that would be too narrow to see."""
    ends = np.unique(np.clip([*band.tested, *band.law.x], *band.tested))
    steepest = int(np.argmax(np.diff(band.law(ends)) / np.diff(ends)))
    start, length = ends[steepest], np.diff(ends)[steepest]
    narrow = length < STEEP_PART * np.ptp(ends)
    width, height = style.FIGURE_SIZE
    figure = style.new_figure((1.7 * width if narrow else width, height))
    plot_band(band, figure.add_subplot(1, 1 + narrow, 1), title=title)
    if narrow:
        close = max(start - length, ends[0]), min(start + (2 if band.mirror else 3) * length, ends[-1])
        if band.mirror:  # one side shows it all
            close = (0.0, close[1]) if band.strain.max() >= -band.strain.min() else (close[0], 0.0)
        plot_band(band, figure.add_subplot(1, 2, 2), strains=close, title="close-up", legend=False)
    return figure
