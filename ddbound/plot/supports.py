"""Supports, with the directions in which they slide and the displacements that they prescribe."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.plot.labels import Label, amount
from ddbound.plot.space import Marks, draw_arrows, draw_lines, legend_entry, outwards, symbol_scale
from ddbound.plot.springs import draw_springs
from ddbound.structure import Model
from ddbound.structure.model.axes import NODE_ROTATIONS, TRANSLATIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.path import Path

MARKERS = {"clamped": "s", "pinned": "^"}
OTHER_MARKERS = "oDvph<>PX*d"  # one for each further kind of support
MOST_LARGE = 30  # supports; more are drawn small
ROLLER_SIZE = 32  # points; a roller fills half of its marker, whose centre is the node
# As shares of the symbol scale: the depth of a roller, half its track in 3D, and the arrow of a displacement.
ROLLER_DEPTH, TRACK, PRESCRIBED_ARROW = 0.055, 0.06, 0.09


def draw_supports(ax: Axes, model: Model) -> Marks:
    """Springs are drawn too."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for node, held in model.supports.items():
        if held:
            kinds[support_kind(held, model.dimension)].append(node)
    marks, others = Marks(), cycle(OTHER_MARKERS)
    scale = 1.0 if len(model.supports) < MOST_LARGE else 0.45
    look: dict[str, Any] = {"linestyle": "", "color": style.BLACK, "markerfacecolor": "white", "zorder": 4}
    for kind, nodes in kinds.items():
        slides = kind.startswith("roller")
        if slides and model.dimension == 2:
            marks += _draw_rollers(ax, model, nodes, kind, look | {"markersize": scale * ROLLER_SIZE})
            continue
        places = np.transpose([model.nodes[node] for node in nodes])
        ax.plot(*places, marker=MARKERS.get(kind) or next(others), markersize=9 * scale, label=kind, **look)
        if slides:
            marks += _draw_tracks(ax, model, nodes, scale * symbol_scale(model))
    return marks + draw_springs(ax, model) if model.springs else marks


def support_kind(held: Collection[str], dimension: int) -> str:
    """What a support does, in words.

    >>> support_kind(["uy"], 2), support_kind(["ux", "uy", "uz", "rx"], 3)
    ('roller, slides along x', 'pinned, holds rx')
    """
    free = [part[1] for part in TRANSLATIONS[dimension] if part not in held]
    rotations = [part for part in NODE_ROTATIONS[dimension] if part in held]
    holds = f"holds {' '.join(rotations)}"
    if len(free) == dimension:
        return f"{holds} only" if rotations else "free"
    if not free and len(rotations) == len(NODE_ROTATIONS[dimension]):
        return "clamped"
    kind = f"roller, slides along {' and '.join(free)}" if free else "pinned"
    return f"{kind}, {holds}" if rotations else kind


def _draw_rollers(ax: Axes, model: Model, nodes: Sequence[str], kind: str, look: dict[str, Any]) -> Marks:
    """In 2D, rollers of one kind. Each stands on the side of its node that faces away from the members."""
    held, away = model.supports[nodes[0]], outwards(model)
    axis, lines = int("uy" in held), []
    for sign in (-1, 1):
        ground = sign * np.eye(2)[axis]
        if places := [np.array(model.nodes[node]) for node in nodes if away[node][axis] == sign]:
            ax.plot(*np.transpose(places), marker=_roller(ground, clamped="rz" in held), **look)
            outline = np.array([(0, 0), (1, -0.6), (1, 0.6), (0, 0)]) @ [ground, ground[::-1]]
            lines += list(np.array(places)[:, None] + ROLLER_DEPTH * symbol_scale(model) * outline)
    icon = _roller(-np.eye(2)[axis], clamped="rz" in held, centred=True)
    legend_entry(ax, kind, marker=icon, markersize=12, color=style.BLACK, markerfacecolor="white", markeredgewidth=0.7)
    return Marks(lines, [])


def _roller(ground: Floats, clamped: bool, centred: bool = False) -> Path:
    """A triangle, or a block if it cannot turn, on two wheels and their track. `ground` points to that."""
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    top = 0.4 * clamped
    body = Path([(0, -top), (0, top), (0.62, 0.4), (0.62, -0.4), (0, -top)], closed=True)
    wheels = [Path.circle((0.81, side), 0.16) for side in (-0.22, 0.22)]
    whole = Path.make_compound_path(body, *wheels, Path([(1, -0.7), (1, 0.7)]))
    return whole.transformed(Affine2D().translate(-0.5 * centred, 0).rotate(np.arctan2(ground[1], ground[0])))


def _draw_tracks(ax: Axes, model: Model, nodes: Sequence[str], size: float) -> Marks:
    """In 3D, a post from each roller to a foot, and from there an arrow for each way that it can slide."""
    axes, away = np.eye(3), outwards(model)
    held = np.array([part in model.supports[nodes[0]] for part in TRANSLATIONS[3]])
    axis = np.flatnonzero(held)[-1]
    places = np.array([model.nodes[node] for node in nodes])
    feet = places + ROLLER_DEPTH * size * np.outer([away[node][axis] for node in nodes], axes[axis])
    ways = TRACK * size * np.vstack([axes[~held], -axes[~held]])
    tails, arrows = np.repeat(feet, len(ways), axis=0), np.tile(ways, (len(feet), 1))
    posts = list(np.stack([places, feet], axis=1))
    draw_lines(ax, posts, color=style.TRACK, linewidth=1)
    draw_arrows(ax, tails, arrows, style.TRACK, width=1.3)
    return Marks(posts + list(np.stack([tails, tails + arrows], axis=1)), [])


def draw_prescribed(ax: Axes, model: Model) -> Marks:
    """An arrow for each prescribed translation, and a label for those and for rotations."""
    translations, lines, labels = TRANSLATIONS[model.dimension], [], []
    length = PRESCRIBED_ARROW * symbol_scale(model)
    for node, held in model.supports.items():
        place = np.array(model.nodes[node])
        for part, value in held.items():
            if value and part in translations:
                arrow = np.sign(value) * length * np.eye(len(place))[translations.index(part)]
                lines.append(np.array([place, place + arrow]))
                labels.append(Label(f"{part} = {amount(value, model.units.length)}", place + arrow, style.BLUE, arrow))
            elif value:
                labels.append(Label(f"{part} = {amount(value, 'rad')}", place, style.BLUE, clear=5))
    if lines:
        tails, tips = np.swapaxes(lines, 0, 1)
        draw_arrows(ax, tails, tips - tails, style.BLUE, width=1.7)
        legend_entry(ax, "prescribed displacement", marker="$→$", markersize=12, color=style.BLUE)
    return Marks(lines, labels)
