"""A field of the reference or of an extreme state, in colours on the deformed body."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.checks import number, one_of
from ddbound.errors import InputError
from ddbound.plot import space, style
from ddbound.plot.centre_lines import magnification
from ddbound.plot.continuum.scene import Scene
from ddbound.plot.continuum.skin import Skin
from ddbound.plot.continuum.view import View, finish_axes, frame_of, plain_axes
from ddbound.plot.states import caption, shown_states
from ddbound.records.fields import IN_BAND, RANGES, SIDES, at_nodes_by_material, fields_of, states_of
from ddbound.records.lookup import featured, name_parts
from ddbound.records.record import Bound, ResultRecord
from ddbound.records.rounding import grouped, last_place, rounded
from ddbound.structure.continuum.tensors import COMPONENTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

WORDS = {"von_mises": "von Mises stress", "equivalent_strain": "equivalent strain", IN_BAND: "place in the band"}
UNIFORM = 1e-6  # a field that varies by less than this share of its size shows only rounding errors
BOTH_SIGNS = 0.2  # a field whose weaker sign reaches this share of the other gets colours that are white at zero


def plot_field(
    result: ResultRecord,
    quantity: str | None = None,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    state: str = "reference",
    field: str | None = None,
    combination: str | None = None,
    magnify: float | None = None,
    view: View | None = None,
    colour_bar: bool = True,
) -> Axes:
    """Draw a field of a meshed body on its deformed shape. The three states of one bound share their scales.

    Parameters
    ----------
    result : Result
        That of a model with a mesh.
    quantity : str, optional
        The quantity whose states are drawn. The default is the first.
    load_factor : float, optional
        The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure. A solid takes plain axes too.
    state : {"reference", "lower", "upper"}
        The state under the law itself, or the one that takes the quantity lowest or highest.
    field : str, optional
        "von_mises", "equivalent_strain", a component such as "stress_xx", "strain_xy" or "uy", or "band_position",
        which runs from 0 on the weak edge of the band to 1 on the strong edge. The default is the stress or the strain
        that the quantity is a mean of, and otherwise "von_mises".
    combination : str, optional
        For a result with combinations. The default is the one that takes the quantity farthest from zero.
    magnify : float, optional
        Multiplies the displacements. The default is a round number that makes them plain to see.
    view : pair of float, optional
        For a solid, the elevation and the azimuth in degrees. The default faces the bounded and the loaded groups.
    colour_bar : bool, default True

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> result = ddbound.analyze(ddbound.example_model("plate"), quantities=["group.end.ux"], load_factors=[0.2])
    >>> ddbound.plot.plot_field(result, state="upper").get_title().splitlines()[0]
    'group.end.ux at load factor 0.2'
    """
    if space.model_of(result).mesh is None:
        raise InputError("only a meshed body has fields. plot_structure draws the shapes of a truss or a frame.")
    bound = featured(result.bounds, quantity, load_factor, combination)
    if one_of(state, "state", SIDES) not in states_of(bound):
        remedy = "A large result drops some: analyse this quantity alone, or save with states=True."
        raise InputError(
            f"the result has no {state} state of {bound.quantity} at load factor {bound.load_factor:g}. "
            + (remedy if any(bound.residuals) and not any(bound.states) else "None was found.")
        )
    drawing = FieldDrawing(result, bound, field, magnify, view)
    ax = drawing.draw(plain_axes(ax), state)
    ax.set_title(f"{drawing.heading}\n{ax.get_title()}", fontsize="medium")
    if colour_bar:
        drawing.add_colour_bar([ax])
    return ax


class FieldDrawing:
    """One field in the states of one bound. `values` has each state's, by material and node."""

    def __init__(
        self,
        result: ResultRecord,
        bound: Bound,
        field: str | None = None,
        magnify: float | None = None,
        view: View | None = None,
    ) -> None:
        self.result, self.bound, self.model, body = result, bound, space.model_of(result), result.body
        of_points = [f"{name}_{part}" for name in ("stress", "strain") for part in COMPONENTS[: body.width]]
        own = (name_parts(bound.quantity) or ("", "", ""))[2]
        default = own if own in (*of_points, *RANGES) else "von_mises"
        offered = (*RANGES, *of_points, *(f"u{axis}" for axis in "xyz"[: self.model.dimension]))
        self.field = default if field is None else one_of(field, "field", offered)
        states, self.skin = states_of(bound), Skin(body.groups)
        self.frame = frame_of(self.model, body.groups, view)
        self.motions = {side: body.nodal_displacements(state.displacements) for side, state in states.items()}
        self.values = {side: self._values(state) for side, state in states.items()}
        largest = max(float(np.linalg.norm(motion, axis=1).max()) for motion in self.motions.values())
        points = body.mesh.grid.points
        size = float(np.ptp(points, axis=0).max())
        self.magnify = magnification(size, largest) if magnify is None else number(magnify, "magnify")
        self.reached = np.vstack([(points + self.magnify * motion) @ self.frame for motion in self.motions.values()])
        self.limits, self.colour_map = self._scale()

    @property
    def heading(self) -> str:
        lines = caption(self.bound, has_mesh=True).splitlines() + [f"displacements × {self.magnify:g}"] * bool(
            self.magnify
        )
        return f"{lines[0]}\n{'; '.join(lines[1:])}".rstrip()

    @property
    def name(self) -> str:
        return WORDS.get(self.field, self.field)

    def draw(self, ax: Axes, side: str) -> Axes:
        skin, (low, high) = self.skin, self.limits
        scene = Scene(skin, self.frame, self.magnify * self.motions[side])
        values = (skin.sampling @ self.values[side].T)[np.arange(len(scene.vertices)), skin.vertex_materials]
        scene.paint(ax, self.colour_map((values - low) / (high - low)), shadow=0.15)
        scene.draw_elements(ax, style.BLACK, 0.2)
        scene.draw_outline(ax)
        finish_axes(ax, self.model, self.frame, self.reached)
        ax.set_title(self._title(side), fontsize="medium")
        return ax

    def add_colour_bar(self, axes: Sequence[Axes]) -> None:
        """Beside the last of the axes, and as high as it turns out to be."""
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import Normalize

        units, (width, height) = self.model.units, np.ptp(self.reached[:, :2], axis=0)
        unit = units.length if self.field[0] == "u" else units.stress if "stress" in self.name else ""
        thickness = 0.035 * max(1.0, min(height / width, 4))
        place = axes[-1].inset_axes((1 + thickness, 0, thickness, 1))
        colours = ScalarMappable(Normalize(*self.limits), self.colour_map)
        bar = axes[-1].figure.colorbar(colours, cax=place, label=style.label(self.name, unit))
        if self.field == IN_BAND:
            bar.set_ticks([0, 1], labels=["weak", "strong"])

    def _values(self, state: State) -> Floats:
        body = self.result.body
        if self.field[0] != "u":
            return at_nodes_by_material(body, self.field, fields_of(self.result, state)[self.field])
        moved = body.nodal_displacements(state.displacements)[:, "xyz".index(self.field[1])]
        return np.tile(moved, (len(body.mesh.material_names), 1))

    def _scale(self) -> tuple[tuple[float, float], Colormap]:
        from matplotlib import colormaps
        from matplotlib.colors import LinearSegmentedColormap

        if self.field == IN_BAND:
            return RANGES[IN_BAND], LinearSegmentedColormap.from_list(
                IN_BAND, [style.ORANGE, "#F4F4F4", style.BAND_EDGE]
            )
        everything = np.array(list(self.values.values()))
        low, high = float(np.nanmin(everything)), float(np.nanmax(everything))
        size = max(-low, high)
        if high - low <= UNIFORM * size:
            return (low - 0.1 * size, high + 0.1 * size) if size else (-1.0, 1.0), colormaps["viridis"]
        if min(-low, high) > BOTH_SIGNS * size:
            return (-size, size), colormaps["RdBu_r"]
        return (low, high), colormaps["viridis"]

    def _title(self, side: str) -> str:
        """The value of the quantity, and the peak of the field, which a solid may hide."""
        bound, values = self.bound, self.values[side]
        labels = {id(shown.state): shown.label for shown in shown_states(bound)}
        value = bound.reference if side == "reference" else bound.attained[side == "upper"]
        title = "reference" if side == "reference" else labels[id(states_of(bound)[side])]
        if value is not None:
            digits = rounded(value, last_place([bound.reference, *bound.attained]))
            title += f": {grouped(digits)} {style.plain(bound.unit, 12)}".rstrip()
        peak = values.flat[np.nanargmax(abs(values))]
        return title if self.field == IN_BAND else f"{title}\npeak {self.name}: {peak:.4g}"
