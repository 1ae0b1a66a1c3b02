"""A band with its data and its fitted law."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ddbound.plot import style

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
    """Draw the band over the range `strains`, by default the tested one. Untested strains are shaded."""
    ax = style.axes_or_new(ax)
    low, high = strains or band.tested
    # The stress axis goes by this range alone: a steep line, continued through the margin, would dwarf the data.
    within = np.clip(np.clip([low, high, *band.lower.x, *band.upper.x], low, high), *band.domain)
    stresses = np.r_[band.lower(within), band.upper(within), band.stress[(low <= band.strain) & (band.strain <= high)]]
    bottom, top = stresses.min(initial=ax.dataLim.y0), stresses.max(initial=ax.dataLim.y1)  # with what ax has already
    low, high = low - MARGIN * (high - low), high + MARGIN * (high - low)
    start, stop = np.clip([low, high], *band.domain)
    x = np.unique(np.clip([start, stop, *band.lower.x, *band.upper.x, *band.law.x], start, stop))
    for a, b in ((low, band.tested[0]), (band.tested[1], high)):
        if a < b:
            ax.axvspan(a, b, color=style.UNTESTED, linewidth=0, zorder=0)
    ax.fill_between(x, band.lower(x), band.upper(x), facecolor=style.BAND_FILL, edgecolor=style.BAND_EDGE, label="band")

    shown = np.flatnonzero((low <= band.strain) & (band.strain <= high))
    shown = shown[:: 1 + len(shown) // MOST_DOTS]
    size = float(np.clip(60 / np.sqrt(len(shown) + 1), 1.2, 4))
    ax.plot(band.strain[shown], band.stress[shown], ".", color=style.DATA, markersize=size, label="data")
    ax.plot(x, band.law(x), color=style.LAW, linewidth=0.9, label="fitted law")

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
        plot_band(band, figure.add_subplot(1, 2, 2), strains=close, title="close-up", legend=False)
    return figure
