"""Figures 1 to 5, which explain the method. They too are computed, from noisier data so that the band shows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import ddbound
import seglsq
from ddbound.plot import plot_band
from paper_figures.canvas import BLACK, BLUE, GREEN, SKY, VERMILION, Drawing, Row, letter, one_legend, panels, points
from paper_figures.materials import band_rows, draw_data, draw_fit
from paper_figures.synthetic import PAPERS_KEYS, draw_sample

NOISE = 0.15  # MPa
DIVIDE = 1.15  # how far the dividing line is drawn on each side of the knee


def _band(max_segments: int) -> ddbound.Band:
    strain, stress = draw_sample(120, np.random.default_rng(1), NOISE)
    keys = {**PAPERS_KEYS, "max_segments": max_segments}
    return ddbound.calibrate(strain, stress, units=ddbound.Units(), reliability=0.9, confidence=0.9, **keys)


def sets() -> Drawing:
    """The band around one line, and around three"""
    figure, axes = panels(2, sharey=True)
    rows = []
    for panel, ax, band in zip("ab", axes, (_band(1), _band(5)), strict=True):
        plot_band(band, ax)
        rows += [{"panel": panel} | row for row in band_rows(band)]
    letter(axes, "one line", "segmented least squares")
    one_legend(figure)
    return Drawing(figure, rows)


def procedure() -> Drawing:
    """From data to lines to the band"""
    figure, axes = panels(3, sharey=True)
    band = _band(5)
    draw_data(axes[0], band)
    lines = [row for row in draw_fit(axes[1], band) if row["series"] != "data"]
    plot_band(band, axes[2])
    letter(axes, f"{len(band.strain)} data points", "the fitted lines", f"the band that holds {band.required} of them")
    one_legend(figure, 7)
    return Drawing(figure, band_rows(band) + lines)


def segments() -> Drawing:
    """Ten points, shared out among three lines"""
    x = np.array([-4.4, -3.6, -2.7, -1.8, -0.9, 0.2, 1.1, 2.4, 3.4, 4.5])
    y = np.interp(x, [-5, -1.5, 1.6, 5], [-3, -2.3, 2.2, 3]) + np.random.default_rng(3).normal(0, 0.12, len(x))
    fit = seglsq.fit(x, y, penalty=0.2, max_segments=5)
    figure, [ax] = panels()
    rows: list[Row] = []
    parts = np.split(np.arange(len(x)), np.cumsum(fit.sizes)[:-1])
    looks = zip(parts, fit.slopes, fit.intercepts, (BLUE, VERMILION, GREEN), "osD", strict=True)
    for number, (part, slope, intercept, colour, marker) in enumerate(looks, start=1):
        ends = x[part[[0, -1]]] + [-0.4, 0.4]
        ax.plot(x[part], y[part], marker, color=colour, fillstyle="none", label=f"points $D_{number}$")
        ax.plot(ends, slope * ends + intercept, color=colour, linewidth=1, label=rf"line $\ell_{number}$")
        rows += points(f"D{number}", x[part] / 1000, y[part])
        rows += points(f"line {number}", ends / 1000, slope * ends + intercept)
    for number, (place, side) in enumerate(
        zip(np.transpose([x, y]), np.sign(y - fit.predict(x)), strict=True), start=1
    ):
        ax.annotate(
            str(number), place, xytext=(-6 * side, 12 * side), textcoords="offset points", ha="center", va="center"
        )
    ax.set(xlabel="strain ($10^{-3}$)", ylabel="stress (MPa)")
    ax.margins(0.08, 0.12)
    one_legend(figure, 3)
    return Drawing(figure, rows)


def _knee(ax: Axes) -> tuple[ddbound.Band, Any, list[Row]]:
    """A band of two lines with its dividing line, at equal scales so that τ is a true distance."""
    rng = np.random.default_rng(2)
    x = rng.uniform(0, 5, 120)
    y = np.minimum(1.6 * x, 2.4 + 0.25 * x) + rng.normal(0, 0.25, len(x))
    keys: dict[str, Any] = PAPERS_KEYS | {"max_segments": 2, "scale": {"strain": 1, "stress": 1}}
    band = ddbound.calibrate(x, y, **keys)
    corners = np.array([(edge.x[0], edge.y[0]) for edge in (band.lower, band.law, band.upper)])
    along = (corners[2] - corners[0]) / np.linalg.norm(corners[2] - corners[0])
    divide = corners[1] + np.outer([-DIVIDE, DIVIDE], along)

    at = np.unique([*band.tested, *corners[:, 0]])
    ax.fill_between(at, band.lower(at), band.upper(at), color=SKY, alpha=0.3, linewidth=0)
    ax.plot(at, band.lower(at), at, band.upper(at), color=BLUE, linewidth=1)
    ax.plot(at, band.law(at), color=BLACK, linewidth=1)
    ax.plot(*divide.T, color=VERMILION, linestyle="--")
    ax.annotate(r"$\ell^{\mathrm{bd}}$", divide[1], color=VERMILION, ha="right", va="bottom")
    ax.set(xlabel="strain ($10^{-3}$)", ylabel="stress (MPa)", aspect="equal", xlim=(-0.5, 5.6), ylim=(-0.9, 4.4))
    rows = [row for row in band_rows(band) if row["series"] != "data"] + points("dividing line", *divide.T)
    return band, corners, [row | {"strain": row["strain"] / 1000} for row in rows]


def border() -> Drawing:
    """The band at one knee: shifted lines, corners and the dividing line"""
    figure, [ax] = panels(size=(6.4, 5.4))
    band, corners, rows = _knee(ax)
    ax.plot(*corners.T, "o", color=BLACK, markersize=4)
    pointer = {"arrowstyle": "-", "color": "0.4", "linewidth": 0.6}
    for corner, sign, offset in zip(corners, "-0+", ((55, -22), (-85, 0), (35, 42)), strict=True):
        name = f"$(u^{{{sign}}}, v^{{{sign}}})$"
        ax.annotate(name, corner, xytext=offset, textcoords="offset points", ha="center", arrowprops=pointer)
    for edge, sign in ((band.lower, "-"), (band.law, ""), (band.upper, "+")):
        for number, x, side in zip((1, 2), band.tested, (-1, 1), strict=True):
            name, place = rf"$\ell_{number}^{{{sign}}}$", (x, float(edge(x)))
            ax.annotate(name, place, xytext=(11 * side, 0), textcoords="offset points", ha="center", va="center")
    for x, slope in zip((0.8, 3.8), band.slopes, strict=True):
        foot, normal = np.array([x, float(band.law(x))]), np.array([-slope, 1]) / np.hypot(slope, 1)
        for step in (band.tau * normal, -band.tau * normal):
            arrow = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
            ax.annotate("", foot + step, xytext=tuple(foot), arrowprops=arrow)
            ax.annotate("τ", foot + step / 2 + 0.13 * np.array([normal[1], -normal[0]]), ha="center", va="center")
    ax.set_title(f"the set $C(τ)$, shaded, with τ = {band.tau:.3f}")
    return Drawing(figure, rows)


def cases() -> Drawing:
    """The two sides of the dividing line, and the binary variable that tells them apart"""
    figure, [ax] = panels(size=(6.4, 5.4))
    band, corners, rows = _knee(ax)
    form = band.paper_form()
    assert form is not None  # two lines that meet among the data always give the paper's set
    p, q, r = form.borders[0]
    heights = np.array(ax.get_ylim())
    ax.fill_betweenx(heights, ax.get_xlim()[0], (r - q * heights) / p, color="0.94", zorder=0)
    foot, normal = corners[0] + 0.7 * (corners[0] - corners[1]), 0.7 * np.array([p, q]) / np.hypot(p, q)
    ax.annotate(
        "", foot + normal / 1.6, xytext=tuple(foot), arrowprops={"arrowstyle": "->", "color": VERMILION, "shrinkA": 0}
    )
    ax.annotate("$(p, q)$", foot + normal / 1.5, color=VERMILION, va="top")
    ax.text(1.7, 0.1, "$pε + qσ \\leq r$\n$s = 0$: within τ of $\\ell_1$", ha="center", va="center")
    ax.text(4.3, 1.7, "$pε + qσ \\geq r$\n$s = 1$: within τ of $\\ell_2$", ha="center", va="center")
    ax.set_title(f"p = {p:.3f}, q = {q:.3f}, r = {r:.3f}")
    return Drawing(figure, rows)
