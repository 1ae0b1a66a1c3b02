"""The mesh, with its materials, its supports, its loads and the groups that are bounded."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.plot.centre_lines import magnification
from ddbound.plot.continuum.marks import FAINT, draw_loads, draw_supports
from ddbound.plot.continuum.scene import Scene, draw_segments
from ddbound.plot.continuum.skin import Skin
from ddbound.plot.continuum.view import View, finish_axes, frame_of, plain_axes
from ddbound.plot.space import legend_entry
from ddbound.plot.states import shown_states
from ddbound.records.lookup import bounded_groups
from ddbound.records.record import Bound, ResultRecord
from ddbound.structure import Loading, Model
from ddbound.structure.continuum.groups import Groups

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MATERIAL_FILLS = ("#E8E8E8", "#D3E6F2", "#F2E7CC", "#D6EBDD", "#EBDAE6", "#BFC5CC")
GROUP_COLOURS = (style.ORANGE, style.BLUE, style.VERMILION, style.PURPLE, "#F0E442", style.SKY)
TINT = 0.7  # how much of a group's colour its faces get
MOST_DOTS = 300  # for a group that has no face or line in sight


def draw_mesh(ax: Axes | None, model: Model, loading: Loading, title: str, view: View | None) -> Axes:
    from matplotlib.colors import to_rgba_array

    assert model.mesh is not None
    skin, names = Skin(Groups(model.mesh)), model.mesh.material_names
    scene, ax = Scene(skin, frame_of(model, skin.groups, view)), plain_axes(ax)
    colours = to_rgba_array(MATERIAL_FILLS)[skin.vertex_materials % len(MATERIAL_FILLS)]
    for name, fill in zip(names if 1 < len(names) <= len(MATERIAL_FILLS) else (), MATERIAL_FILLS, strict=False):
        legend_entry(ax, f"material {style.plain(name, 24)}", marker="s", color=fill, markeredgecolor=style.GREY)
    for name, colour in zip(bounded_groups(model), GROUP_COLOURS, strict=False):
        _mark_group(ax, scene, name, colour, colours)
    scene.paint(ax, colours, shadow=0.22)
    scene.draw_elements(ax, style.TRACK, 0.6)
    scene.draw_outline(ax)
    reached = draw_supports(ax, scene, model) + draw_loads(ax, scene, model, loading)
    return _finish(ax, model, scene, title, reached)


def draw_shapes(
    ax: Axes | None, result: ResultRecord, bound: Bound, title: str, view: View | None, magnify: float | None
) -> Axes:
    """The outlines of the two extreme states, over the body at rest."""
    from matplotlib.colors import to_rgba

    body, model, states = result.body, result.model, shown_states(bound)
    assert model is not None
    skin = Skin(body.groups)
    scene, ax = Scene(skin, frame_of(model, skin.groups, view)), plain_axes(ax)
    scene.paint(ax, np.tile(to_rgba(MATERIAL_FILLS[0]), (len(scene.vertices), 1)), shadow=0.2)
    scene.draw_outline(ax, color=style.AT_REST, label="at rest")
    motions, reached = [body.nodal_displacements(shown.state.displacements) for shown in states], []
    if magnify is None:
        magnify = magnification(scene.size, max(float(np.linalg.norm(one, axis=1).max()) for one in motions))
    for motion, shown in zip(motions, states, strict=True):
        moved = Scene(skin, scene.frame, magnify * motion)
        width = 2.0 if shown.colour == style.LOWER else 0.9  # so that both show where they coincide
        moved.draw_outline(ax, color=shown.colour, linewidth=width, label=shown.label)
        reached.append(moved.nodes[:, :2])
    return _finish(ax, model, scene, f"{title}\ndisplacements × {magnify:g}", reached)


def _mark_group(ax: Axes, scene: Scene, name: str, colour: str, colours: Floats) -> None:
    """By tinting its faces in `colours`; or else by its lines; or else by its nodes."""
    from matplotlib.colors import to_rgba

    skin, label = scene.skin, f"bounded: {style.plain(name, 24)}"
    group = skin.groups.mesh.group(name)
    faces = np.isin(skin.owners, group.elements) if len(group.elements) else skin.faces_of(group.nodes)
    lines = [cells.nodes for cells in group.facets if cells.shape.startswith("line")]
    if faces.all():  # a tint would hide the materials and the other groups
        legend_entry(ax, f"{label}, the whole body", marker="s", color="none", markeredgecolor=style.BLACK)
    elif faces[skin.triangle_faces[scene.facing]].any() and not lines:
        own = faces[skin.vertex_faces]
        colours[own] += TINT * (np.array(to_rgba(colour)) - colours[own])
        legend_entry(ax, label, marker="s", color=colour)
    elif lines:
        pairs = [own[:, [0, 2, 2, 1] if own.shape[1] == 3 else [0, 1]].reshape(-1, 2) for own in lines]
        draw_segments(ax, scene.nodes[np.vstack(pairs)], color=colour, linewidth=2.4, zorder=3, label=label)
    else:
        points = scene.nodes[group.nodes[:: 1 + len(group.nodes) // MOST_DOTS]]
        look: dict[str, Any] = {"color": colour, "linewidths": 0, "zorder": 6, "s": 40 if len(points) < 5 else 9}
        look["alpha"] = np.where(scene.in_sight(points), 1, 1.5 * FAINT)
        ax.scatter(points[:, 0], points[:, 1], **look)
        legend_entry(ax, label, marker="o", color=colour)


def _finish(ax: Axes, model: Model, scene: Scene, title: str, reached: list[Floats]) -> Axes:
    if title:
        ax.set_title(title, fontsize="medium")
    finish_axes(ax, model, scene.frame, np.vstack([scene.nodes[:, :2], *reached]))
    style.legend_below(ax, 2, drop=22 if scene.skin.is_solid else 36)
    return ax
