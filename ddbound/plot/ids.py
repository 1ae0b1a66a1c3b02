"""The ids of members and nodes, placed where they cover nothing."""

from typing import Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.structure import Model
from ddbound.structure.axes import TRANSLATIONS

# From a node to its id, as a share of the structure's size. In 3D the view shortens it.
OFFSETS = {2: 0.05, 3: 0.1}


def draw_ids(ax: Any, model: Model, size: float, members: bool) -> Floats:
    """Write the ids of the nodes, and if asked those of the members. Returns the places of the node ids."""
    look: dict[str, Any] = {"fontsize": "small", "ha": "center", "va": "center", "zorder": 6}
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0}
    nodes = {name: np.array(place) for name, place in model.nodes.items()}
    taken: dict[str, list[Floats]] = {name: [] for name in nodes}
    for name, member in model.members.items():
        first, second = member.nodes
        along = nodes[second] - nodes[first]
        taken[first].append(along)
        taken[second].append(-along)
        if members:
            share = 0.5 if np.count_nonzero(along) == 1 else 0.33  # the braces of a bay cross at their middles
            ax.text(*(nodes[first] + share * along), style.plain(name, 12), bbox=box, **look)
    for case in model.all_cases.values():
        for name, load in case.loads.items():
            if (force := np.array([load.get(f"f{axis}", 0.0) for axis in "xyz"[: model.dimension]])).any():
                taken[name].append(force)
    for name, parts in model.springs.items():
        for axis, part in zip(np.eye(model.dimension), TRANSLATIONS[model.dimension], strict=True):
            taken[name] += [axis, -axis] if part in parts else []

    offset = OFFSETS[model.dimension] * size
    places = np.array([place + offset * _free_direction(taken[name], len(place)) for name, place in nodes.items()])
    for name, place in zip(nodes, places, strict=True):
        ax.text(*place, style.plain(name, 12), color=style.VERMILION, bbox=box | {"alpha": 0.7}, **look)
    ax.plot(*places[:0].T, linestyle="", marker="$n$", color=style.VERMILION, label="node id")
    return places


def _free_direction(taken: list[Floats], dimension: int) -> Floats:
    """Of 16 directions in the plane, or three rings of them in space, that farthest from all the taken ones."""
    angles = np.arange(16) * np.pi / 8
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    choices = ring if dimension == 2 else np.vstack([np.column_stack([ring, np.full(16, z)]) for z in (1, -1, 0)])
    choices /= np.linalg.norm(choices, axis=1, keepdims=True)
    closeness = [choices @ direction / np.linalg.norm(direction) for direction in taken]
    return choices[np.argmin(np.max(closeness, axis=0)) if taken else 0]
