"""From where a body is seen, and the axes around it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import is_list, number, wrong
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.records.lookup import bounded_groups
from ddbound.structure import Model
from ddbound.structure.continuum.groups import Groups
from ddbound.structure.continuum.measures import nodal_normals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

View = tuple[float, float]  # elevation and azimuth in degrees, as matplotlib counts them
VIEWS = [(elevation, azimuth) for elevation in (25.0, -25.0) for azimuth in (-60.0, -120.0, 60.0, 120.0)]
HANDICAP = 0.03  # of each view against the one before it, so that a plain one wins unless another shows more
ROOM = 0.04  # around the picture, as a share of its size
TRIAD = 17  # points: the length of the arrows that show the axes of a solid


def plain_axes(ax: Axes | None) -> Axes:
    if ax is not None and ax.name == "3d":
        raise InputError("a meshed body needs axes made without projection='3d'. Turn a solid with view=(25, -60).")
    return style.axes_or_new(ax)


def frame_of(model: Model, groups: Groups, view: View | None) -> Floats:
    """The directions of right, up and the eye, as columns. A plane body is seen from the front."""
    if model.dimension == 2:
        return np.eye(2, 3)
    if view is None:
        return _frame(best_view(model, groups))
    if not is_list(view) or len(view) != 2:
        raise wrong("view", "an elevation and an azimuth in degrees, such as (25, -60)", view)
    return _frame((number(view[0], "the elevation of view"), number(view[1], "the azimuth of view")))


def best_view(model: Model, groups: Groups) -> View:
    """The one that most faces the groups that are bounded or loaded."""
    normals, eyes = outward_normals(groups), np.array([_frame(view)[:, 2] for view in VIEWS])
    loaded = [name for case in model.all_cases.values() for name in case.surface_loads]
    names = dict.fromkeys([*bounded_groups(model), *loaded])
    facing = [np.maximum(normals[groups.mesh.group(name).nodes] @ eyes.T, 0).mean(axis=0) for name in names]
    return VIEWS[int(np.argmax(sum(facing) / max(len(facing), 1) - HANDICAP * np.arange(len(VIEWS))))]


def outward_normals(groups: Groups, surface: str | None = None) -> Floats:
    """At each node: the unit normal of the whole boundary or of one surface, or zero off it."""
    sums = np.zeros(groups.grid.points.shape)
    for faces in groups.faces.cells(groups.faces.outer) if surface is None else groups.surface(surface, "plot"):
        np.add.at(sums, faces.nodes, _unit(nodal_normals(groups.mesh, faces).sum(axis=1))[:, None])
    return _unit(sums)


def finish_axes(ax: Axes, model: Model, frame: Floats, points: Floats) -> None:
    """Equal scales, with some room around `points`, which are in the frame of the eye."""
    assert model.mesh is not None
    low, high, unit = points[:, :2].min(axis=0), points[:, :2].max(axis=0), model.units.length
    room = np.maximum(ROOM * (high - low).max(), (0.15 * (high - low).max() - (high - low)) / 2)
    ax.set(xlim=(low[0] - room[0], high[0] + room[0]), ylim=(low[1] - room[1], high[1] + room[1]), aspect="equal")
    if model.dimension == 3:
        sizes = " × ".join(f"{size:.4g}" for size in np.ptp(model.mesh.grid.points, axis=0))
        ax.set(xticks=[], yticks=[], frame_on=False)
        ax.set_xlabel(f"{sizes} {style.plain(unit)}", fontsize="small", color=style.TRACK)
        _draw_triad(ax, frame)
        return
    is_round = model.mesh.kind == "axisymmetric"
    ax.set(xlabel=style.label("radius x" if is_round else "x", unit), ylabel=style.label("y", unit))
    ax.spines[["top", "right"]].set_visible(False)
    if is_round:
        ax.axvline(0, color=style.TRACK, linewidth=0.7, linestyle="-.", zorder=0.5)


def _draw_triad(ax: Axes, frame: Floats) -> None:
    arrow = {"arrowstyle": "<-", "color": style.TRACK, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    for axis, direction in zip("xyz", frame[:, :2], strict=True):
        if (length := np.linalg.norm(direction)) > 0.1:
            ax.annotate(
                axis,
                (0, 0),
                tuple(direction * (TRIAD + 5 / length)),
                "axes fraction",
                "offset points",
                arrow,
                ha="center",
                va="center",
                fontsize="x-small",
                color=style.TRACK,
            )


def _frame(view: View) -> Floats:
    elevation, azimuth = np.radians(view)
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    eye = np.array([np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth), np.sin(elevation)])
    return np.column_stack([right, np.cross(eye, right), eye])


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)
