"""The loads on a structure: at nodes, on members, and its own weight."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import load_sums, style
from ddbound.plot.labels import Label, amount
from ddbound.plot.load_sums import PointLoad, Stretch
from ddbound.plot.space import (
    Marks,
    draw_areas,
    draw_arrows,
    draw_lines,
    freer_side,
    legend_entry,
    spokes,
    symbol_scale,
)
from ddbound.structure import Loading, Model
from ddbound.structure.model.axes import PARALLEL_ANGLE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# As shares of the symbol scale: the arrow of the largest force, that of the largest distributed load, the
# distance between the arrows of a distributed load, and how far beside its member an axial one is drawn.
FORCE_ARROW, SPREAD_ARROW, SPACING, BESIDE = 0.16, 0.08, 0.06, 0.02
SHORTEST = 0.45  # of the longest arrow, so that small loads stay visible
TURN_SIZE = 24  # points across the arrow of a moment in 2D
MOST_BOLD = 30  # loads of a kind; more are drawn thin
CROWDED = 0.6  # the share of their height and weight that so many distributed loads keep


def draw_loads(ax: Axes, model: Model, loading: Loading) -> Marks:
    marks = Marks()
    if forces := load_sums.point_loads(model, loading):
        marks += _draw_vectors(ax, model, forces, model.units.force)
        name = _legend("load", [force.vector for force in forces], model.units.force)
        legend_entry(ax, name, marker="$→$", markersize=12, color=style.LOAD)
    if moments := load_sums.point_loads(model, loading, moments=True):
        marks += _draw_moments(ax, model, moments)
    if stretches := load_sums.stretches(model, loading):
        marks += _draw_spread(ax, model, stretches)
    if (weight := load_sums.weight(model, loading)).any():
        marks += _draw_weight(ax, model, weight[: model.dimension])
    return marks


def _draw_vectors(ax: Axes, model: Model, loads: Sequence[PointLoad], unit: str, heads: int = 1) -> Marks:
    """An arrow starts where its load acts, or ends there if a member would hide it."""
    places = np.array([load.place for load in loads])
    vectors = np.array([load.vector[: model.dimension] for load in loads])
    sizes = np.linalg.norm(vectors, axis=1, keepdims=True)
    arrows = FORCE_ARROW * symbol_scale(model) * vectors / sizes * np.maximum(sizes / sizes.max(), SHORTEST)
    taken = spokes(model)
    first = 1 if heads == 1 else -1  # a moment takes the other side, so as not to lie on a force of the same sense
    free = [freer_side(first * arrow, taken[load.node]) for load, arrow in zip(loads, arrows, strict=True)]
    sides = first * np.array(free)[:, None]
    tails, far_ends = places + np.minimum(sides, 0) * arrows, places + sides * arrows
    for share in (1, 0.78)[:heads]:
        draw_arrows(ax, tails, share * arrows, style.LOAD, width=2.0 if len(loads) < MOST_BOLD else 0.7)
    word = "along" if heads == 1 else "about"
    labels = [
        Label(amount(size, unit), end, style.LOAD_TEXT, towards=end - place, sense=_sense(vector, word))
        for [size], vector, place, end in zip(sizes, vectors, places, far_ends, strict=True)
    ]
    return Marks(list(np.stack([places, far_ends], axis=1)), labels)


def _draw_moments(ax: Axes, model: Model, moments: Sequence[PointLoad]) -> Marks:
    """A turning arrow in 2D, and in 3D a vector with two heads."""
    unit = f"{model.units.force}·{model.units.length}"
    name = _legend("moment", [moment.vector for moment in moments], unit)
    look: dict[str, Any] = {"color": style.LOAD, "markeredgewidth": 0}
    legend_entry(ax, name, marker="$↠$" if model.dimension == 3 else "$↺$", markersize=11, **look)
    if model.dimension == 3:
        return _draw_vectors(ax, model, moments, unit, heads=2)
    size = TURN_SIZE if len(moments) < MOST_BOLD else TURN_SIZE / 2
    for sign, marker in ((1, "$↺$"), (-1, "$↻$")):
        if places := [moment.place for moment in moments if sign * moment.vector[2] > 0]:
            ax.plot(*np.transpose(places), marker=marker, markersize=size, linestyle="", zorder=5, **look)
    labels = [
        Label(amount(abs(vector[2]), unit), place, style.LOAD_TEXT, clear=size / 2, sense=_sense(vector, "about"))
        for place, vector, _ in moments
    ]
    return Marks([], labels)


def _draw_spread(ax: Axes, model: Model, stretches: Sequence[Stretch]) -> Marks:
    """Rows of arrows that end on their members."""
    unit, size = f"{model.units.force}/{model.units.length}", symbol_scale(model)
    peaks = np.array([np.linalg.norm(stretch.vectors, axis=1).max() for stretch in stretches])
    share = 1.0 if len(stretches) < MOST_BOLD else CROWDED
    scales = share * SPREAD_ARROW * size * np.maximum(peaks / peaks.max(), SHORTEST) / peaks
    tips, tails, labels = [], [], []
    for (ends, vectors), scale in zip(stretches, scales, strict=True):
        count = 2 + int(np.linalg.norm(ends[1] - ends[0]) / (SPACING * size))
        arrows = scale * vectors[:, : model.dimension]
        aside = BESIDE * size * _aside(ends[1] - ends[0], arrows)
        if aside.any():
            arrows *= 0.6  # or each would run into the next
        tips.append(np.linspace(ends[0], ends[1], count) + aside)
        tails.append(tips[-1] - np.linspace(arrows[0], arrows[1], count))
        sizes, outwards = np.linalg.norm(vectors, axis=1), aside if aside.any() else -arrows.sum(axis=0)
        uniform = np.allclose(vectors[0], vectors[1], rtol=1e-9, atol=0)
        # A uniform load is labelled off the middle, where a point load or an id is likely.
        at = {0.75: 0} if uniform else {0.0: 0, 1.0: 1}
        first, last = tails[-1][[0, -1]]
        for along, end in at.items():
            if sizes[end]:
                place, sense = first + along * (last - first), _sense(vectors[end], "along")
                labels.append(Label(amount(sizes[end], unit), place, style.LOAD_TEXT, outwards, sense=sense))
    outlines = [np.vstack([tip, tail[::-1]]) for tip, tail in zip(tips, tails, strict=True)]
    draw_areas(ax, outlines, facecolor=style.LOAD, alpha=0.12 * share)
    draw_lines(ax, tails, color=style.LOAD, linewidth=0.7 * share)
    draw_arrows(ax, np.vstack(tails), np.vstack(tips) - np.vstack(tails), style.LOAD, width=share)
    name = _legend("distributed", np.vstack([stretch.vectors for stretch in stretches]), unit)
    legend_entry(ax, name, marker="$⇊$", markersize=10, color=style.LOAD, markeredgewidth=0.3)
    return Marks(outlines, labels)


def _sense(vector: Floats, word: str) -> str:
    """Loads share a label only if this agrees, so that one with the wrong sign stands out.

    >>> _sense(np.array([0, -5]), "along"), _sense(np.array([3, -4]), "along")
    ('along −y', 'between +x and −y')
    """
    axes = [f"{'+' if part > 0 else '−'}{axis}" for axis, part in zip("xyz", vector, strict=False) if part]
    return f"{word} {axes[0]}" if len(axes) == 1 else f"between {' and '.join(axes)}"


def _aside(along: Floats, arrows: Floats) -> Floats:
    """A unit vector across the member if it would hide the arrows, and otherwise zero."""
    along = along / np.linalg.norm(along)
    if np.linalg.norm(arrows - np.outer(arrows @ along, along)) > PARALLEL_ANGLE * np.linalg.norm(arrows):
        return 0 * along
    axis = np.eye(len(along))[np.argmin(abs(along))]
    across = (axis @ along) * along - axis
    return across / np.linalg.norm(across)


def _draw_weight(ax: Axes, model: Model, weight: Floats) -> Marks:
    """One arrow beside the structure. Arrows on every member would hide the other loads."""
    nodes, size = np.array(list(model.nodes.values())), symbol_scale(model)
    arrow = SPREAD_ARROW * size * weight / np.linalg.norm(weight)
    tail = nodes.max(axis=0) + SPREAD_ARROW * size
    tail[0] += SPREAD_ARROW * size  # clear of a swaying top
    draw_arrows(ax, tail[None], arrow[None], style.WEIGHT, width=2.0)
    total = amount(float(np.linalg.norm(weight)), model.units.force)
    name = f"self-weight, {total} in all"
    legend_entry(ax, name, marker="$↓$", markersize=9, color=style.WEIGHT, markeredgewidth=0.3)
    return Marks([np.array([tail, tail + arrow])], [Label(total, tail, style.WEIGHT, towards=-arrow)])


def _legend(name: str, vectors: Sequence[Floats] | Floats, unit: str) -> str:
    sizes = np.linalg.norm(vectors, axis=1)
    least, largest = amount(sizes.min(), unit), amount(sizes.max(), unit)
    return f"{name}, {'' if least == largest else 'up to '}{largest}"
