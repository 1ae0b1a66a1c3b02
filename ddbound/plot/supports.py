"""Supports and springs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.plot.space import draw_lines, legend_entry, size_of
from ddbound.structure import Model
from ddbound.structure.axes import NODE_ROTATIONS, TRANSLATIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKERS = {"clamped": "s", "pinned": "^", "partly held": "o"}
SPRING_LENGTH = 0.1  # of the structure's size
# Along the spring and across it, as shares of its length. It ends in a short piece of ground.
ZIGZAG = np.array(
    [[0, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 1, 1, 1], [0, 0, 1, -1, 1, -1, 1, -1, 0, 0, 1.6, -1.6]]
).T * [1, 0.14]
_TURNS = np.linspace(0, 5 * np.pi, 60)
SPIRAL = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) * np.linspace(0.3, 1, 60)[:, None]


def draw_supports(ax: Axes, model: Model) -> list[Floats]:
    """Returns the points that the springs reach."""
    places: dict[str, list[Any]] = defaultdict(list)
    for node, held in model.supports.items():
        if held:
            places[_kind(held, model.dimension)].append(model.nodes[node])
    for kind, own in places.items():
        look: dict[str, Any] = {"markersize": 9 if len(own) < 30 else 4, "markerfacecolor": "white", "zorder": 4}
        ax.plot(*np.transpose(own), linestyle="", marker=MARKERS[kind], color=style.BLACK, label=kind, **look)
    return _draw_springs(ax, model)


def _kind(held: Collection[str], dimension: int) -> str:
    if not set(TRANSLATIONS[dimension]) <= set(held):
        return "partly held"
    return "clamped" if set(NODE_ROTATIONS[dimension]) <= set(held) else "pinned"


def _draw_springs(ax: Axes, model: Model) -> list[Floats]:
    from matplotlib.path import Path

    if not model.springs:
        return []
    centre, length = np.mean(list(model.nodes.values()), axis=0), SPRING_LENGTH * size_of(model)
    axes, translations = np.eye(model.dimension), TRANSLATIONS[model.dimension]
    zigzags, turning = [], []
    for node, parts in model.springs.items():
        place = np.array(model.nodes[node])
        for axis, part in enumerate(translations):
            if part in parts:
                outwards = 1 if place[axis] > centre[axis] else -1
                zigzags.append(place + length * ZIGZAG @ [outwards * axes[axis], axes[1 if axis == 0 else 0]])
        if set(parts) - set(translations):
            turning.append(place)
    look: dict[str, Any] = {"color": style.SPRING, "fillstyle": "none", "markeredgewidth": 1}
    if zigzags:
        draw_lines(ax, zigzags, color=style.SPRING, linewidth=1)
        legend_entry(ax, "spring", marker=Path(ZIGZAG - [0.5, 0]), markersize=16, **look)
    if turning:
        spiral: dict[str, Any] = {"marker": Path(SPIRAL), "markersize": 18, "linestyle": "", "zorder": 4.5}
        ax.plot(*np.transpose(turning), label="rotational spring", **spiral, **look)
    return zigzags
