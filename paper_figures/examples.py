"""The kinds of figure that the paper draws for each of its three structures, and an overview of the truss."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import ddbound
from ddbound.plot import plot_load_bounds, plot_states, plot_structure
from paper_figures.canvas import Drawing, Row, letter, one_legend, panels, points
from paper_figures.materials import band_rows, draw_data, draw_fit
from paper_figures.solving import bound_row, not_optimal, solve

# With these data no cable is slack at the paper's last load factor, 1, so the sweep goes on.
CABLE_LOADS = np.linspace(0, 1.5, 25).tolist()


@cache
def sweep(name: str) -> ddbound.Result:
    return solve(ddbound.example_model(name), load_factors=CABLE_LOADS if name == "cable-strut" else None)


def structure(name: str) -> Drawing:
    """The structure, with its members, supports and loads"""
    model = ddbound.example_model(name)
    spatial = model.dimension == 3
    figure, [ax] = panels(size=(6.4, 6.0 if spatial else 5.4), subplot_kw={"projection": "3d" if spatial else None})
    plot_structure(model, ax=ax).set_title(f"the displacement that is bounded is {model.quantities[0]}")
    if spatial:
        ax.view_init(elev=32, azim=-22)  # type: ignore[attr-defined]
    rows = [
        {"member": number, "material": member.material, "node": node}
        | dict(zip("xyz", model.nodes[node], strict=False))
        | {"held": " ".join(model.supports.get(node, ())), **model.loads.get(node, {})}
        for number, member in model.members.items()
        for node in member.nodes
    ]
    return Drawing(figure, rows)


def data(name: str) -> Drawing:
    """The material data"""
    bands = sweep(name).bands
    figure, axes = panels(len(bands))
    rows = []
    for ax, (material, band) in zip(axes, bands.items(), strict=True):
        rows += [{"material": material} | row for row in draw_data(ax, band)]
        ax.set_title(f"{len(band.strain)} points")
    if len(bands) > 1:
        letter(axes, *(f"{material}, {len(band.strain)} points" for material, band in bands.items()))
    return Drawing(figure, rows)


def fit(name: str) -> Drawing:
    """The segmented least-squares fit"""
    [band] = sweep(name).bands.values()
    figure, [ax] = panels()
    rows = draw_fit(ax, band)
    ax.legend(loc="upper left")
    return Drawing(figure, rows)


def load(name: str) -> Drawing:
    """The bounds on the displacement against the load"""
    result = sweep(name)
    figure, [ax] = panels()
    plot_load_bounds(result, ax=ax)
    if "cable" not in result.bands:
        return Drawing(figure, [bound_row(bound) for bound in result.bounds], not_optimal(result.bounds))
    rows = [bound_row(bound) | {"slack_cables": _slack_cables(result, bound)} for bound in result.bounds]
    if slack := [row["load_factor"] for row in rows if row["slack_cables"]]:
        ax.axvline(slack[0], color="0.4", linestyle="--", linewidth=0.8)
        ax.text(slack[0], 0.98, " from here a cable\n can be slack", transform=ax.get_xaxis_transform(), va="top")
    return Drawing(figure, rows, not_optimal(result.bounds))


def _slack_cables(result: ddbound.Result, bound: ddbound.Bound) -> int:
    """The most cables that either extreme state has shorter than their natural length."""
    cables = np.array(result.structure.point_materials) == "cable"
    return max((int(np.sum(state.strains[cables] < 0)) for state in bound.states if state is not None), default=0)


def _state_rows(result: ddbound.Result, material: str) -> list[Row]:
    rows = band_rows(result.bands[material])
    own = np.flatnonzero(np.array(result.structure.point_materials) == material)
    for side, state in zip(("lower", "upper"), result.bounds[-1].states, strict=True):
        if state is None:
            continue
        for point in own:
            member, mode = result.structure.points[point]
            [row] = points(f"{side} state", state.strains[point], state.stresses[point])
            rows.append(row | {"member": member, "mode": mode})
    return [{"material": material} | row for row in rows]


def states(name: str) -> Drawing:
    """The extreme states at the last load, on the band"""
    result = sweep(name)
    columns = len(result.bands)
    figure = Figure(figsize=(2.4 + 4.2 * columns, 7.0), layout="constrained")
    above, below = figure.subplots(2, columns, squeeze=False, sharex="col", height_ratios=[3, 2])
    rows = []
    for top, bottom, material in zip(above, below, result.bands, strict=True):
        plot_states(result, ax=top, material=material).set_xlabel("")
        plot_states(result, ax=bottom, material=material, deviation=True)
        bottom.set_title("the same, measured from the fitted law")
        rows += _state_rows(result, material)
    if columns > 1:
        letter(list(above), *(ax.get_title() for ax in above))
    one_legend(figure, 3 * columns)
    return Drawing(figure, rows, not_optimal(result.bounds[-1:]))


def overview() -> Drawing:
    """The band of the truss with the extreme states, beside the bounds against the load"""
    result = sweep("truss")
    figure, (left, right) = panels(2, size=(9.0, 3.9))
    plot_states(result, ax=left).set_title("test data, band and the 29 bars at full load")
    plot_load_bounds(result, ax=right).set(title="bounds on the truss's deflection", ylabel="tip displacement (mm)")
    bounds = [{"series": "bound"} | bound_row(bound) for bound in result.bounds]
    return Drawing(figure, _state_rows(result, "material") + bounds, not_optimal(result.bounds))
