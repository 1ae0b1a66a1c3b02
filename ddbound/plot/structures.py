"""The structure in 2D or 3D, with its supports, its loads and the shapes of the extreme states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.plot import style
from ddbound.plot.centre_lines import centre_lines, magnification, motions
from ddbound.plot.ids import draw_ids
from ddbound.plot.states import caption, shown_states
from ddbound.records.lookup import featured
from ddbound.records.record import ResultRecord
from ddbound.structure import Model
from ddbound.structure.axes import FORCE_ALONG, NODE_ROTATIONS, TRANSLATIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELLED = 40  # members; the ids of more would run into each other
ARROW = 0.14  # the length of the largest load, as a share of the structure's size
MATERIAL_COLOURS = (style.BLACK, style.BLUE, style.ORANGE, style.PURPLE, style.SKY, style.VERMILION)


def plot_structure(
    subject: Model | ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    labels: bool | Literal["nodes"] | None = None,
    magnify: float | None = None,
) -> Axes:
    """Draw a structure with its supports and loads, and for a result the two extreme shapes of one bound.

    Parameters
    ----------
    subject : Model or Result
    quantity : str, optional
        For a result, the quantity whose extreme shapes are drawn. The default is the first.
    load_factor : float, optional
        For a result. The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure. A 3D model needs axes made with projection="3d".
    labels : bool or "nodes", optional
        Write the ids of nodes and members, or of the nodes alone. By default a small model without shapes gets
        them, and in 3D only those of its nodes.
    magnify : float, optional
        Multiplies the displacements. The default is a round number that makes them plain to see.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> ax = ddbound.plot.plot_structure(ddbound.example_model("truss"))
    >>> ax.get_legend_handles_labels()[1]
    ['pinned', 'load, 2,100 N', 'node id']
    """
    model = subject if isinstance(subject, Model) else subject.model
    if model is None:
        raise InputError("this result holds no model to draw. Use one from ddbound.analyze or ddbound.load_result.")
    spatial = model.dimension == 3
    if ax is not None and (ax.name == "3d") != spatial:
        raise InputError(
            f"a {model.dimension}D model needs axes made {'with' if spatial else 'without'} projection='3d'."
        )
    bound = featured(subject.bounds, quantity, load_factor) if isinstance(subject, ResultRecord) else None
    ax = style.axes_or_new(ax, "3d" if spatial else None)
    lines = centre_lines(model)
    seen = [np.array(list(model.nodes.values()))]
    size = float(np.ptp(seen[0], axis=0).max())
    width = float(np.clip(12 / np.sqrt(len(lines)), 0.2, 1.6))
    states = [] if bound is None else shown_states(bound)

    if states and isinstance(subject, ResultRecord):
        _lines(ax, lines, color="#BDBDBD", linewidth=width, label="at rest")
        moved = [motions(model, subject.structure, shown.state.displacements) for shown in states]
        if magnify is None:
            magnify = magnification(size, max(float(np.linalg.norm(np.vstack(m), axis=1).max()) for m in moved))
        for motion, (_, name, colour, marker) in zip(moved, states, strict=True):
            shape = [line + magnify * shift for line, shift in zip(lines, motion, strict=True)]
            dashes = "--" if marker == "v" and len(lines) <= 10 * MOST_LABELLED else "-"
            _lines(ax, shape, color=colour, linewidth=0.75 * width, linestyle=dashes, label=name)
            seen.append(np.vstack(shape))
    else:
        _members(ax, model, lines, width)
    _supports(ax, model)
    seen += _loads(ax, model, size, 1.0 if bound is None else bound.load_factor)
    if labels is None and not states and len(lines) <= MOST_LABELLED:
        labels = "nodes" if spatial else True
    if labels:
        seen.append(draw_ids(ax, model, size, members=labels != "nodes"))
    if bound is not None:
        ax.set_title(caption(bound) + (f"\ndisplacements × {magnify:g}" if states else ""), fontsize="medium")
    _frame(ax, np.vstack(seen), model.units.length)
    style.legend_below(ax, drop=22 if spatial else 36)
    return ax


def _lines(ax: Axes, lines: Sequence[Floats], **look: Any) -> None:
    """All of them as one line with breaks, which draws quickly in 2D and 3D alike."""
    gap = np.full((1, lines[0].shape[1]), np.nan)
    ax.plot(*np.vstack([part for line in lines for part in (line, gap)]).T, **look)


def _members(ax: Axes, model: Model, lines: Sequence[Floats], width: float) -> None:
    """A colour for each material, and thicker lines for those with larger sections."""
    groups: dict[str, list[tuple[Floats, float]]] = defaultdict(list)
    for line, member in zip(lines, model.members.values(), strict=True):
        groups[member.material if len(model.materials) <= len(MATERIAL_COLOURS) else ""].append((line, member.area))
    areas = [float(np.mean([area for _, area in group])) for group in groups.values()]
    for (name, group), area, colour in zip(groups.items(), areas, MATERIAL_COLOURS, strict=False):
        label = f"{style.plain(name, 24)} members".lstrip("_") if len(groups) > 1 else ""
        _lines(
            ax, [line for line, _ in group], color=colour, linewidth=width * min(area / min(areas), 2.5), label=label
        )


def _supports(ax: Axes, model: Model) -> None:
    kinds: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for node, held in model.supports.items():
        if not all(part in held for part in TRANSLATIONS[model.dimension]):
            kind = ("o", "partly held")
        else:
            kind = (
                ("s", "clamped") if all(part in held for part in NODE_ROTATIONS[model.dimension]) else ("^", "pinned")
            )
        if held:
            kinds[kind].append(model.nodes[node])
    for (marker, name), places in kinds.items():
        look: dict[str, Any] = {"markersize": 9 if len(places) < 30 else 4, "markerfacecolor": "white", "zorder": 4}
        ax.plot(*np.transpose(places), linestyle="", marker=marker, color=style.BLACK, label=name, **look)


def _loads(ax: Axes, model: Model, size: float, factor: float) -> list[Floats]:
    """Arrows that start at their nodes, and rings for moments. Returns the tips of the arrows."""

    def acting(motions: Sequence[str]) -> tuple[Floats, Floats]:
        rows = [[factor * load.get(FORCE_ALONG[part], 0.0) for part in motions] for load in model.loads.values()]
        values = np.reshape(rows, (-1, len(motions)))
        places = np.reshape([model.nodes[node] for node in model.loads], (-1, model.dimension))
        return places[values.any(axis=1)], values[values.any(axis=1)]

    look: dict[str, Any] = {"color": style.GREEN, "linestyle": "", "zorder": 5}
    places, moments = acting(NODE_ROTATIONS[model.dimension])
    if len(places):
        name = _load_label("moment", moments, f"{model.units.force}·{model.units.length}")
        ax.plot(*places.T, marker="o", fillstyle="none", markersize=16, markeredgewidth=1.5, label=name, **look)
    places, forces = acting(TRANSLATIONS[model.dimension])
    if not len(places):
        return []
    sizes = np.linalg.norm(forces, axis=1, keepdims=True)
    arrows = ARROW * size * forces / sizes * np.maximum(sizes / sizes.max(), 0.3)  # small loads stay visible
    flat: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": 1,
        "width": 0.006 if len(places) < 30 else 0.002,
    }
    ax.quiver(*places.T, *arrows.T, color=style.GREEN, zorder=5, **(flat if model.dimension == 2 else {}))
    ax.plot(*places[:0].T, marker="$→$", markersize=12, label=_load_label("load", forces, model.units.force), **look)
    return [places + arrows]


def _load_label(name: str, values: Floats, unit: str) -> str:
    sizes = np.linalg.norm(values, axis=1)
    largest = float(f"{sizes.max():.4g}")
    return f"{name}, {'' if sizes.min() == sizes.max() else 'up to '}{largest:,.9g} {style.plain(unit)}"


def _frame(ax: Any, points: Floats, unit: str) -> None:
    """Equal scales, with some room around everything drawn."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = (high - low).max()
    room = np.maximum(0.06 * size, (0.3 * size - (high - low)) / 2)
    for axis, start, end in zip("xyz", low - room, high + room, strict=False):
        ax.set(**{f"{axis}lim": (start, end), f"{axis}label": style.label(axis, unit)})
    if len(low) == 3:
        ax.set_box_aspect(high - low + 2 * room, zoom=0.92)
        ax.locator_params(nbins=4)
        ax.tick_params(labelsize="small")
        ax.grid(False)
    else:
        ax.set_aspect("equal")
        ax.spines[["top", "right"]].set_visible(False)
