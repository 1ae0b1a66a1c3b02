"""The loads on a structure: at nodes, on members, and its own weight."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.plot.centre_lines import points_along
from ddbound.plot.space import draw_areas, draw_lines, legend_entry, size_of
from ddbound.structure import Loading, Model, loads_along
from ddbound.structure.loads import POINT_KEYS
from ddbound.structure.span import Span

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# As shares of the structure's size: the arrow of the largest force, that of the largest distributed load, and the
# distance between the arrows of a distributed load.
FORCE_ARROW, SPREAD_ARROW, SPACING = 0.14, 0.08, 0.06
SHORTEST = 0.3  # of the longest arrow, so that small forces stay visible


def draw_loads(ax: Axes, model: Model, loading: Loading) -> list[Floats]:
    """Returns the points that the arrows reach."""
    spans = _spans_without_weight(model, loading)
    places, loads = _concentrated(model, loading, spans)
    forces, moments = loads[:, : model.dimension], loads[:, 3:]
    turning, pushing = moments.any(axis=1), forces.any(axis=1)
    reached = []
    if turning.any():
        label = _label("moment", moments[turning], f"{model.units.force}·{model.units.length}")
        look: dict[str, Any] = {"marker": "o", "fillstyle": "none", "markersize": 16, "markeredgewidth": 1.5}
        ax.plot(*places[turning].T, color=style.LOAD, linestyle="", zorder=5, label=label, **look)
    if pushing.any():
        reached.append(_draw_forces(ax, model, places[pushing], forces[pushing]))
    return reached + _draw_spread(ax, model, spans) + _draw_weight(ax, model, loading, spans)


def _spans_without_weight(model: Model, loading: Loading) -> dict[str, Span]:
    """Of the members that are loaded. Arrows for self-weight on every member would hide the other loads."""
    loaded = dict.fromkeys(member for case in loading.factors for member in model.all_cases[case].member_loads)
    if not loaded:
        return {}
    cases = {name: replace(case, self_weight={}) for name, case in model.cases.items()}
    weightless = replace(model, self_weight={}, cases=cases, combinations={}, limits={})
    factors = {case: factor for case, factor in loading.factors.items() if case in weightless.all_cases}
    return {member: loads_along(weightless, member, replace(loading, factors=factors)) for member in loaded}


def _concentrated(model: Model, loading: Loading, spans: Mapping[str, Span]) -> tuple[Floats, Floats]:
    """The places of the loads at nodes and at points of members, and the six components of their sum at each."""
    totals: dict[tuple[float, ...], Floats] = {}
    for case, factor in loading.factors.items():
        for node, load in model.all_cases[case].loads.items():
            place = model.nodes[node]
            totals[place] = totals.get(place, 0.0) + factor * np.array([load.get(key, 0.0) for key in POINT_KEYS])
    for member, span in spans.items():
        for point, components in zip(points_along(model, member, span.point_places), span.point_loads, strict=True):
            totals[tuple(point)] = totals.get(tuple(point), 0.0) + components
    return np.reshape(list(totals), (-1, model.dimension)), np.reshape(list(totals.values()), (-1, 6))


def _draw_forces(ax: Axes, model: Model, places: Floats, forces: Floats) -> Floats:
    """Arrows that start where the forces act. Returns their tips."""
    sizes = np.linalg.norm(forces, axis=1, keepdims=True)
    arrows = FORCE_ARROW * size_of(model) * forces / sizes * np.maximum(sizes / sizes.max(), SHORTEST)
    _arrows(ax, places, arrows, style.LOAD, width=0.006 if len(places) < 30 else 0.002)
    legend_entry(ax, _label("load", forces, model.units.force), marker="$→$", markersize=12, color=style.LOAD)
    return places + arrows


def _draw_spread(ax: Axes, model: Model, spans: Mapping[str, Span]) -> list[Floats]:
    """Rows of arrows that end on their members. Returns their tails."""
    stretches = [stretch for member, span in spans.items() for stretch in _loaded_stretches(model, member, span)]
    if not stretches:
        return []
    intensities = np.vstack([values for _, values in stretches])
    scale = SPREAD_ARROW * size_of(model) / np.linalg.norm(intensities, axis=1).max()
    tails = [points - scale * values for points, values in stretches]
    outlines = [np.vstack([points, tail[::-1]]) for (points, _), tail in zip(stretches, tails, strict=True)]
    draw_areas(ax, outlines, facecolor=style.LOAD, alpha=0.12)
    draw_lines(ax, tails, color=style.LOAD, linewidth=0.7)
    _arrows(ax, np.vstack(tails), scale * intensities, style.LOAD, width=0.003)
    label = _label("distributed", intensities, f"{model.units.force}/{model.units.length}")
    legend_entry(ax, label, marker="$⇊$", markersize=10, color=style.LOAD, markeredgewidth=0.3)
    return tails


def _loaded_stretches(model: Model, member: str, span: Span) -> list[tuple[Floats, Floats]]:
    """Points along each stretch on which the sum of the distributed loads is linear, and that sum at each."""
    stretches = []
    for start, end in pairwise(np.unique(span.spread_places)):
        count = 2 + int((end - start) * model.length(member) / (SPACING * size_of(model)))
        places, total = np.linspace(start, end, count), np.zeros((count, 3))
        for (low, high), (first, last) in zip(span.spread_places, span.spread_loads, strict=True):
            if low <= start and end <= high:
                total += first + np.outer((places - low) / (high - low), last - first)
        if total.any():
            stretches.append((points_along(model, member, places), total[:, : model.dimension]))
    return stretches


def _draw_weight(ax: Any, model: Model, loading: Loading, spans: Mapping[str, Span]) -> list[Floats]:
    """One arrow beside the structure, for the weight of all of it."""
    if not any(model.all_cases[case].self_weight for case in loading.factors):
        return []
    weight = sum(_resultant(loads_along(model, member, loading)) for member in model.members)
    weight = (weight - sum(map(_resultant, spans.values()), np.zeros(3)))[: model.dimension]
    if not weight.any():
        return []
    nodes, size = np.array(list(model.nodes.values())), size_of(model)
    arrow = SPREAD_ARROW * size * weight / np.linalg.norm(weight)
    tail = nodes.max(axis=0) + SPREAD_ARROW * size
    tail[0] += SPREAD_ARROW * size  # clear of a swaying top
    _arrows(ax, tail[None], arrow[None], style.WEIGHT, width=0.006)
    ax.text(*(tail + arrow / 2), "  g", color=style.WEIGHT, style="italic", va="center")
    label = _label("self-weight", weight[None], model.units.force) + " in all"
    legend_entry(ax, label, marker="$g$", markersize=7, color=style.WEIGHT, markeredgewidth=0.3)
    return [np.array([tail, tail + arrow])]


def _resultant(span: Span) -> Floats:
    """Of the distributed loads."""
    return span.axes.length * np.diff(span.spread_places)[:, 0] @ span.spread_loads.mean(axis=1)


def _arrows(ax: Axes, tails: Floats, arrows: Floats, colour: str, width: float) -> None:
    """`width` is a share of the axes' width."""
    look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": width, "minlength": 0}
    if tails.shape[1] == 3:
        look = {"linewidth": 250 * width}
    ax.quiver(*tails.T, *arrows.T, color=colour, zorder=5, **look)


def _label(name: str, values: Floats, unit: str) -> str:
    sizes = np.linalg.norm(values, axis=1)
    least, largest = (float(f"{size:.4g}") for size in (sizes.min(), sizes.max()))
    return f"{name}, {'' if least == largest else 'up to '}{largest:,.9g} {style.plain(unit)}"
