"""Drawing in the space of a structure, in 2D and 3D alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.labels import Label
from ddbound.records.record import ResultRecord
from ddbound.structure import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CLOSE = 0.85  # the cosine of the angle within which a member crowds an arrow or a support


@dataclass(frozen=True)
class Marks:
    """What was drawn beside the members: its outlines, which need room, and the labels that are yet to be written."""

    lines: list[Floats] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def __add__(self, other: Marks) -> Marks:
        return Marks(self.lines + other.lines, self.labels + other.labels)


def model_of(subject: Model | ResultRecord) -> Model:
    model = subject if isinstance(subject, Model) else subject.model
    if model is None:
        raise InputError("this result holds no model to draw. Use one from ddbound.analyze or ddbound.load_result.")
    return model


def axes_for(model: Model, ax: Axes | None) -> Axes:
    spatial = model.dimension == 3
    if ax is not None and (ax.name == "3d") != spatial:
        needed = "with" if spatial else "without"
        raise InputError(f"a {model.dimension}D model needs axes made {needed} projection='3d'.")
    return style.axes_or_new(ax, "3d" if spatial else None)


def size_of(model: Model) -> float:
    """The longest side of the box around the nodes."""
    return float(np.ptp(list(model.nodes.values()), axis=0).max())


def symbol_scale(model: Model) -> float:
    """The length that arrows and supports are sized by. In 3D the view shortens them, so they grow if there is room."""
    size = size_of(model)
    if model.dimension == 2:
        return size
    return float(np.clip(3 * np.median([model.length(name) for name in model.members]), size, 1.6 * size))


def spokes(model: Model) -> dict[str | None, list[Floats]]:
    """For each node, the directions in which members leave it."""
    found: dict[str | None, list[Floats]] = defaultdict(list)
    for name, member in model.members.items():
        start, end = member.nodes
        along = np.subtract(model.nodes[end], model.nodes[start]) / model.length(name)
        found[start].append(along)
        found[end].append(-along)
    return found


def freer_side(direction: Floats, taken: Sequence[Floats]) -> int:
    """1, unless `direction` runs close to one of the unit vectors `taken` and its opposite is freer: then -1."""
    cosines = np.reshape(taken, (-1, len(direction))) @ direction / np.linalg.norm(direction)
    return -1 if cosines.max(initial=0) > max(CLOSE, -cosines.min(initial=0) + 1e-6) else 1


def outwards(model: Model) -> dict[str, list[int]]:
    """For each node with a support or a spring, the sign along each axis that leads away from the structure."""
    taken, axes = spokes(model), np.eye(model.dimension)
    centre = np.mean(list(model.nodes.values()), axis=0)
    found = {}
    for node in (*model.supports, *model.springs):
        signs = np.where(model.nodes[node] > centre, 1, -1)
        signs[-1] = -1  # the ground is below, unless a member is
        found[node] = [sign * freer_side(sign * axis, taken[node]) for sign, axis in zip(signs, axes, strict=True)]
    return found


def line_width(model: Model) -> float:
    return float(np.clip(12 / np.sqrt(len(model.members)), 0.2, 1.6))


def draw_lines(ax: Axes, lines: Sequence[Floats], **look: Any) -> None:
    """All of them as one line with breaks, which draws quickly."""
    gap = np.full((1, lines[0].shape[1]), np.nan)
    ax.plot(*np.vstack([part for line in lines for part in (line, gap)]).T, **look)


def draw_arrows(ax: Axes, tails: Floats, arrows: Floats, colour: str, width: float) -> None:
    """`width` is in points."""
    look: dict[str, Any] = {"linewidth": 0.8 * width}
    if tails.shape[1] == 2:
        look = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches", "width": width / 72, "minlength": 0}
    ax.quiver(*tails.T, *arrows.T, color=colour, zorder=5, **look)


def draw_areas(ax: Any, outlines: Sequence[Floats], **look: Any) -> None:
    from matplotlib.collections import PolyCollection
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if ax.name == "3d":
        ax.computed_zorder = False  # or the areas would cover the members
        ax.add_collection3d(Poly3DCollection(outlines, linewidth=0, **look))
    else:
        ax.add_collection(PolyCollection(outlines, linewidth=0, **look))


def legend_entry(ax: Axes, label: str, **look: Any) -> None:
    """For what is not drawn as a line."""
    ax.plot(*[[]] * (3 if ax.name == "3d" else 2), label=label, linestyle="", **look)


def finish(ax: Any, points: Floats, unit: str, caveats: str | None = None) -> None:
    """Equal scales, with some room around all of `points`, and the legend."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = (high - low).max()
    room = np.maximum(0.06 * size, (0.3 * size - (high - low)) / 2)
    for axis, start, end in zip("xyz", low - room, high + room, strict=False):
        ax.set(**{f"{axis}lim": (start, end), f"{axis}label": style.label(axis, unit)})
    spatial = len(low) == 3
    if spatial:
        ax.set_box_aspect(high - low + 2 * room, zoom=0.92)
        ax.locator_params(nbins=4)
        ax.tick_params(labelsize="small")
        ax.grid(False)
    else:
        ax.set_aspect("equal")
        ax.spines[["top", "right"]].set_visible(False)
    longest = max(map(len, ax.get_legend_handles_labels()[1]), default=0)
    columns = 3 if longest <= 22 else 2
    style.legend_below(ax, columns, drop=22 if spatial else 36, title=caveats, title_fontsize="small")
