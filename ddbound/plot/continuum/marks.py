"""The supports and the loads of a body. Those that the body hides are drawn faintly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.plot import style
from ddbound.plot.continuum.scene import Scene
from ddbound.plot.continuum.view import outward_normals
from ddbound.plot.space import legend_entry
from ddbound.structure import Loading, Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SPACING = {2: 0.04, 3: 0.06}  # between marks, by dimension, as a share of the body's size
ARROW, WEDGE = 0.09, 0.022  # the lengths of a load and of a support, likewise
ALONG = 0.2  # a load runs along a surface if its part along the normal is less than this share
MOST_MARKS = 60  # of one group
MOST_NAMED = 6  # supports, and loads, in the legend
FAINT = 0.25
HIDDEN = 0.5  # hidden marks are this much as dense
SUPPORT_COLOURS = (style.BLACK, style.PURPLE, style.END, style.GREY)
LOAD_COLOURS = (style.LOAD, style.LIMIT, style.SKY, style.LOAD_TEXT)


def draw_supports(ax: Axes, scene: Scene, model: Model) -> list[Floats]:
    """A wedge along each direction that is held. Returns the points that need room."""
    from matplotlib.collections import PolyCollection

    normals, reached = outward_normals(scene.skin.groups), []
    for number, (name, held) in enumerate(model.supports.items()):
        colour, nodes = SUPPORT_COLOURS[number % len(SUPPORT_COLOURS)], _spread(scene, name)
        tips, seen = scene.nodes[nodes, :2], scene.in_sight(scene.nodes[nodes])
        for axis in ("xyz".index(component[1]) for component in held):
            along = np.outer(np.where(normals[nodes, axis] > 0.5, 1, -1), WEDGE * scene.size * scene.frame[axis, :2])
            across = 0.45 * along[:, ::-1] * [1, -1]
            wedges = np.stack([tips, tips + along + across, tips + along - across], axis=1)
            alphas = np.where(seen, 1, FAINT)
            ax.add_collection(PolyCollection(list(wedges), facecolors=colour, linewidths=0, alpha=alphas, zorder=4))
            reached.append(tips + along)
        parts = ", ".join(
            f"{part} = {value:.4g} {model.units.length}" if value else part for part, value in held.items()
        )
        if number < MOST_NAMED:
            legend_entry(ax, f"held at {style.plain(name, 20)}: {style.plain(parts)}", marker="^", color=colour)
    return reached


def draw_loads(ax: Axes, scene: Scene, model: Model, loading: Loading) -> list[Floats]:
    """Arrows of one length, outside the body. The legend has their sizes. Returns the points that need room."""
    groups, reached = scene.skin.groups, []
    boundary = outward_normals(groups)
    for number, (name, load) in enumerate(_summed(model, loading)):
        colour, nodes = LOAD_COLOURS[number % len(LOAD_COLOURS)], _spread(scene, name)
        is_force = all(key.startswith("f") for key in load)
        normals = (boundary if is_force else outward_normals(groups, name))[nodes]
        vector = np.array([load.get(f"{'f' if is_force else 't'}{axis}", 0.0) for axis in "xyz"[: model.dimension]])
        vectors = vector - load.get("pressure", 0.0) * normals
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        directions = vectors / np.where(lengths > 0, lengths, np.inf)
        outwards = (directions * normals).sum(axis=1, keepdims=True)
        # Arrows along a surface would run into each other.
        is_along = (abs(outwards) < ALONG).mean() > 0.5 and len(nodes) > 1
        arrows = (SPACING[model.dimension] if is_along else ARROW) * scene.size * (directions @ scene.frame)[:, :2]
        tails = scene.nodes[nodes, :2] - (outwards < ALONG) * arrows
        look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches", "width": 0.014}
        alphas = np.where(scene.in_sight(scene.nodes[nodes]), 1, FAINT)
        ax.quiver(*tails.T, *arrows.T, color=colour, alpha=alphas, zorder=5, headwidth=4.5, **look)
        reached += [tails, tails + arrows]
        unit = model.units.force if is_force else model.units.stress
        parts = ", ".join(f"{key} = {value:,.6g}" for key, value in load.items())
        if number < MOST_NAMED:
            label = f"load on {style.plain(name, 20)}: {parts} {style.plain(unit)}"
            legend_entry(ax, label, marker="$→$", markersize=9, markeredgewidth=0.3, color=colour)
    if any(factor and model.all_cases[case].self_weight for case, factor in loading.factors.items()):
        down = ", ".join(f"{part + 0.0:.2g}" for part in model.down)
        legend_entry(ax, f"self-weight along ({down})", marker="$g$", markeredgewidth=0.3, color=style.WEIGHT)
    return reached


def _summed(model: Model, loading: Loading) -> Iterator[tuple[str, Mapping[str, float]]]:
    """The surface loads on each group, and then the forces."""
    for table in ("surface_loads", "loads"):
        sums: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for case, factor in loading.factors.items():
            for name, load in getattr(model.all_cases[case], table).items():
                for key, value in load.items():
                    sums[name][key] += factor * value
        for name, load in sums.items():
            if acting := {key: value for key, value in load.items() if value}:
                yield name, acting


def _spread(scene: Scene, group: str) -> Ints:
    """Some nodes of a group, each the farthest from those before it. Those in sight are preferred."""
    nodes = scene.skin.groups.mesh.group(group).nodes
    points, chosen = scene.nodes[nodes], list[int]()
    weights = np.where(scene.in_sight(points), 1.0, HIDDEN)
    distances = (scene.size + np.linalg.norm(points - points.mean(axis=0), axis=1)) * weights / HIDDEN
    while len(chosen) < MOST_MARKS and distances.max() > SPACING[len(scene.frame)] * scene.size:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, weights * np.linalg.norm(points - points[chosen[-1]], axis=1))
    return nodes[chosen]
