"""Drawing in the space of a structure, in 2D and 3D alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.records.record import ResultRecord
from ddbound.structure import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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


def line_width(model: Model) -> float:
    return float(np.clip(12 / np.sqrt(len(model.members)), 0.2, 1.6))


def draw_lines(ax: Axes, lines: Sequence[Floats], **look: Any) -> None:
    """All of them as one line with breaks, which draws quickly."""
    gap = np.full((1, lines[0].shape[1]), np.nan)
    ax.plot(*np.vstack([part for line in lines for part in (line, gap)]).T, **look)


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
    style.legend_below(ax, columns=3 if longest <= 22 else 2, drop=22 if spatial else 36, title=caveats)
