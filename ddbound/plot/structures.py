"""The structure in 2D or 3D, with its supports, its loads and the shapes of the extreme states."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Literal

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.plot import space, style
from ddbound.plot.centre_lines import centre_lines, magnification, motions
from ddbound.plot.continuum.mesh import draw_mesh, draw_shapes
from ddbound.plot.continuum.view import View
from ddbound.plot.ids import id_labels
from ddbound.plot.labels import room_for, thinned, write_labels
from ddbound.plot.loads import draw_loads
from ddbound.plot.states import caption, shown_states
from ddbound.plot.supports import draw_prescribed, draw_supports
from ddbound.records.lookup import featured
from ddbound.records.record import Bound, ResultRecord
from ddbound.structure import Loading, Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELLED = 40  # members; the ids of more would run into each other
MOST_DASHED = 400  # members; more are too short to show dashes
MATERIAL_COLOURS = (style.BLACK, style.BLUE, style.ORANGE, style.PURPLE, style.SKY, style.VERMILION)


def plot_structure(
    subject: Model | ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    labels: bool | Literal["nodes"] | None = None,
    magnify: float | None = None,
    combination: str | None = None,
    case: str | None = None,
    view: View | None = None,
) -> Axes:
    """Draw a structure with its supports and loads, and for a result the two extreme shapes of one bound.

    Each component of a load has its own arrow, and without shapes its own label. Small loads are drawn longer than
    to scale. A meshed body is drawn with its elements and the groups that are bounded, or with its extreme outlines.

    Parameters
    ----------
    subject : Model or Result
    quantity : str, optional
        For a result, the quantity whose extreme shapes are drawn. The default is the first.
    load_factor : float, optional
        The default is 1 for a model, and the largest for a result.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure. A 3D model needs axes made with projection="3d", unless it
        has a mesh.
    labels : bool or "nodes", optional
        Write the ids of nodes and members, or of the nodes alone. By default a small model without shapes gets
        them, and in 3D only those of its nodes.
    magnify : float, optional
        Multiplies the displacements. The default is a round number that makes them plain to see.
    combination : str, optional
        The default is the first for a model, and for a result the one that takes the quantity farthest from zero.
    case : str, optional
        For a model, draw this load case alone, as it was given.
    view : pair of float, optional
        For a meshed solid, the elevation and the azimuth in degrees.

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
    model = space.model_of(subject)
    if case is not None and (combination is not None or subject is not model):
        raise InputError("a load case is drawn by itself, on a model. Pass result.model, and no combination.")
    if isinstance(subject, Model):
        bound = None
        loading, title = _chosen_loading(model, load_factor, combination, case)
    else:
        bound = featured(subject.bounds, quantity, load_factor, combination)
        loading, title = model.loading(bound.load_factor, bound.combination), caption(bound, subject.has_mesh)
    if model.mesh is not None:
        if isinstance(subject, ResultRecord) and bound is not None and any(bound.states):
            return draw_shapes(ax, subject, bound, title, view, magnify)
        return draw_mesh(ax, model, loading, title, view)

    ax = space.axes_for(model, ax)
    lines = [np.array([model.nodes[node] for node in member.nodes]) for member in model.members.values()]
    shapes: list[Floats] = []
    if isinstance(subject, ResultRecord) and bound is not None and any(bound.states):
        shapes, magnify = _draw_shapes(ax, subject, bound, loading, magnify)
        lines += shapes
        title += f"\ndisplacements × {magnify:g}"
    else:
        _draw_members(ax, model)
        if labels is None and len(model.members) <= MOST_LABELLED:
            labels = "nodes" if model.dimension == 3 else True
    marks = draw_supports(ax, model) + draw_loads(ax, model, loading)
    if case is None:
        marks += draw_prescribed(ax, model)
    lines += marks.lines
    written, remark = thinned([] if shapes else marks.labels)  # values would hide the shapes
    if labels:
        written += id_labels(ax, model, members=labels != "nodes")
    if title:
        ax.set_title(title, fontsize="medium")
    around = room_for(written, space.size_of(model))
    space.finish(ax, np.vstack([*model.nodes.values(), *lines, *around]), model.units.length, remark)
    supported = np.reshape([model.nodes[node] for node in model.supports], (-1, model.dimension))
    write_labels(ax, written, lines, supported)
    return ax


def _chosen_loading(
    model: Model, load_factor: float | None, combination: str | None, case: str | None
) -> tuple[Loading, str]:
    """The loads to draw on a model, and a title if it must say which they are."""
    if case is not None:
        if case not in model.all_cases:
            raise InputError(f"the model has no load case {case!r}. {suggest(case, model.all_cases)}")
        return Loading(1.0, None, {case: 1.0}), f"load case {style.plain(case, 36)}"
    if combination is None:
        combination = next(iter(model.combinations), None)
    loading = model.loading(1.0 if load_factor is None else load_factor, combination)
    return loading, "" if combination is None and load_factor is None else f"loads at {style.plain(loading.label)}"


def _draw_shapes(
    ax: Axes, result: ResultRecord, bound: Bound, loading: Loading, magnify: float | None
) -> tuple[list[Floats], float]:
    """Returns the lines of the shapes, and the factor on the displacements."""
    model = space.model_of(result)
    lines, width, states = centre_lines(model), space.line_width(model), shown_states(bound)
    space.draw_lines(ax, lines, color=style.AT_REST, linewidth=width, label="at rest")
    moved = [motions(model, result.structure, shown.state.displacements, loading, result.bands) for shown in states]
    if magnify is None:
        largest = max(float(np.linalg.norm(np.vstack(motion), axis=1).max()) for motion in moved)
        magnify = magnification(space.size_of(model), largest)
    reached = []
    for motion, shown in zip(moved, states, strict=True):
        shape = [line + magnify * shift for line, shift in zip(lines, motion, strict=True)]
        dashes = "--" if shown.colour == style.UPPER and len(lines) <= MOST_DASHED else "-"
        space.draw_lines(ax, shape, color=shown.colour, linewidth=0.75 * width, linestyle=dashes, label=shown.label)
        reached += shape
    return reached, magnify


def _draw_members(ax: Axes, model: Model) -> None:
    """A colour for each material, and thicker lines for those with larger sections."""
    coloured = len(model.materials) <= len(MATERIAL_COLOURS)
    groups: dict[str, list[str]] = defaultdict(list)
    for name, member in model.members.items():
        groups[member.material if coloured else ""].append(name)
    areas = [float(np.mean([model.area(name) for name in members])) for members in groups.values()]
    for (material, members), area, colour in zip(groups.items(), areas, MATERIAL_COLOURS, strict=False):
        lines = [np.array([model.nodes[node] for node in model.members[name].nodes]) for name in members]
        # Matplotlib leaves a label that starts with an underscore out of the legend.
        label = f"{style.plain(material, 24)} members".lstrip("_") if len(groups) > 1 else ""
        width = space.line_width(model) * min(area / min(areas), 2.5)
        space.draw_lines(ax, lines, color=colour, linewidth=width, label=label)
