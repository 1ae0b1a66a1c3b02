"""Data, fitted lines and bands, on any axes. Each function returns the numbers that it drew."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

import ddbound
from paper_figures.canvas import BLUE, GREEN, GREY, VERMILION, Row, points


def draw_data(ax: Axes, band: ddbound.Band) -> list[Row]:
    ax.plot(band.strain, band.stress, ".", markersize=4, color=GREY, label="data")
    ax.set(xlabel="strain", ylabel="stress (MPa)")
    ax.locator_params(axis="x", nbins=6)
    ax.grid()
    return points("data", band.strain, band.stress)


def draw_fit(ax: Axes, band: ddbound.Band) -> list[Row]:
    """Each line over the points that it was fitted to, which in the paper's procedure are all the data."""
    rows = draw_data(ax, band)
    parts = np.split(np.sort(band.strain), np.cumsum(band.sizes)[:-1])
    lines = zip(parts, band.slopes, band.intercepts, cycle((BLUE, VERMILION, GREEN)))
    for number, (part, slope, intercept, colour) in enumerate(lines, start=1):
        ends = part[[0, -1]]
        ax.plot(ends, slope * ends + intercept, color=colour, label=f"line {number}: slope {slope:,.0f} MPa")
        rows += points(f"line {number}", ends, slope * ends + intercept)
    return rows


def band_rows(band: ddbound.Band) -> list[Row]:
    """The data, and the corners of the band and the law over the tested strains."""
    rows = points("data", band.strain, band.stress)
    for name, edge in (("lower edge", band.lower), ("fitted law", band.law), ("upper edge", band.upper)):
        corners = np.unique(np.clip([*band.tested, *edge.x], *band.tested))
        rows += points(name, corners, edge(corners))
    return rows
