"""What the two formulations cost: on the cable-strut structure (figure 22), and against the size of a truss."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import ddbound
from paper_figures.canvas import BLACK, BLUE, VERMILION, Drawing, Row, letter, one_legend, panels
from paper_figures.examples import CABLE_LOADS
from paper_figures.solving import WORK_LIMIT, bound_row, not_optimal, solve

# Steps for a pair of bounds in `scaling`. The paper's MILP is meant to reach this limit: that is the figure's point.
GRID_LIMIT = 2000
SIDES = ("lower", "upper")
COLOURS = {"paper": VERMILION, "tight": BLUE}
LOADS = {"paper": CABLE_LOADS, "tight": CABLE_LOADS}
GRIDS = {
    "paper": ((1, 1), (2, 1), (3, 1), (3, 2)),
    "tight": ((1, 1), (2, 1), (3, 1), (3, 2), (6, 3), (10, 5), (16, 8), (21, 11), (30, 16), (42, 24)),
}


def _mark_hits(ax: Axes, rows: Sequence[Row], x: str, y: str) -> None:
    hits = np.array([(row[x], row[y]) for row in rows if row["hit_limit"]], dtype=float)
    if len(hits):
        look: dict[str, Any] = {"color": BLACK, "fillstyle": "none", "markersize": 13, "markeredgewidth": 0.8}
        ax.plot(*hits.T, "o", label=f"used up its {rows[0]['work_limit']:,} steps: it costs more", **look)


def _at_load(model: ddbound.Model, formulation: str, load_factor: float) -> tuple[ddbound.Bound, float]:
    """Both bounds, and the seconds of the whole analysis."""
    start = time.perf_counter()
    [bound] = solve(model, load_factors=[load_factor], formulation=formulation, work_limit=WORK_LIMIT).bounds
    return bound, time.perf_counter() - start


def _cost_row(bound: ddbound.Bound, whole: float, side: int, formulation: str) -> Row:
    """Each side bears half of the time that both share, which is mostly that of the enclosure."""
    seconds = bound.seconds[side] + (whole - sum(bound.seconds)) / 2
    cost = {"seconds": seconds, "nodes": bound.nodes[side], "binaries": bound.binaries[side]}
    limit = {"work_limit": WORK_LIMIT, "hit_limit": bound.stopped[side]}
    return {"formulation": formulation, "side": SIDES[side], **limit, **cost, **bound_row(bound)}


def _missing_costs(rows: Sequence[Row]) -> list[str]:
    """Figure 22 is meant to show the whole cost of every bound."""
    return [
        f"the {row['formulation']} formulation {'was stopped' if row['hit_limit'] else 'gave no node count'} "
        f"on the {row['side']} bound at load factor {row['load_factor']:g}"
        for row in rows
        if row["hit_limit"] or row["nodes"] is None
    ]


def cable_strut() -> Drawing:
    """Solve time and branch-and-bound nodes, for both formulations"""
    model = ddbound.example_model("cable-strut")
    # Calibrating the bands and loading the compiled code are no part of the cost of a bound.
    model = replace(model, materials=solve(model, load_factors=[1.5]).bands)
    figure, axes = panels(2)
    rows: list[Row] = []
    bounds: list[ddbound.Bound] = []
    for formulation, loads in LOADS.items():
        with ThreadPoolExecutor(2 if formulation == "paper" else 1) as pool:  # each solver has a process of its own
            solved = list(pool.map(partial(_at_load, model, formulation), loads))
        bounds += [bound for bound, _ in solved]
        for index, (side, marker) in enumerate(zip(SIDES, "^v", strict=True)):
            found = [_cost_row(bound, whole, index, formulation) for bound, whole in solved]
            look: dict[str, Any] = {"color": COLOURS[formulation], "fillstyle": ("full", "none")[index], "lw": 0.7}
            for ax, key in zip(axes, ("seconds", "nodes"), strict=True):
                values = np.array([row[key] for row in found], dtype=float)
                ax.plot(loads, values, marker=marker, label=f"{formulation}, {side} bound", **look)
            rows += found
    for ax, key in zip(axes, ("seconds", "nodes"), strict=True):
        _mark_hits(ax, rows, "load_factor", key)
        ax.set_xlabel("load factor")
        ax.grid()
    axes[0].set(yscale="log", ylabel="time (s)")
    axes[1].set_yscale("symlog", linthresh=1)
    axes[1].set(ylabel="nodes", ylim=(-0.3, 3 * max(1, *(row["nodes"] or 0 for row in rows))))
    letter(axes, "time for one bound, with half of the enclosure", "branch-and-bound nodes")
    one_legend(figure, 4)
    return Drawing(figure, rows, _missing_costs(rows) + not_optimal(bounds))


def timed(columns: int, rows: int, formulation: str) -> Row:
    """One whole call of `analyze`, from reading the data to both checked bounds."""
    model = ddbound.grid_model(columns, rows)
    start = time.perf_counter()
    [bound] = solve(model, formulation=formulation, work_limit=GRID_LIMIT).bounds
    cost = {"formulation": formulation, "members": len(model.members), "seconds": time.perf_counter() - start}
    return cost | {"work_limit": GRID_LIMIT, "hit_limit": any(bound.stopped), "gap": bound.gap} | bound_row(bound)


def scaling() -> Drawing:
    """The time for both bounds, against the size of the truss"""
    figure, [ax] = panels()
    rows = []
    timed(3, 2, "tight")  # loading the compiled code is no part of the cost of a size
    for formulation, marker in zip(GRIDS, "so", strict=True):
        found = [timed(*grid, formulation) for grid in GRIDS[formulation]]
        sizes, seconds = np.transpose([(row["members"], row["seconds"]) for row in found])
        ax.plot(sizes, seconds, marker=marker, markersize=5, color=COLOURS[formulation], lw=1, label=formulation)
        rows += found
    _mark_hits(ax, rows, "members", "seconds")
    ax.set(xscale="log", yscale="log", xlabel="members", ylabel="time for a whole analysis (s)")
    ax.set_title("both bounds on the tip displacement of a cross-braced cantilever")
    ax.grid()
    one_legend(figure, 3)
    unsolved = [
        f"the {row['formulation']} formulation did not solve {row['members']:,} members"
        for row in rows
        if row["status"] != "optimal" and not (row["formulation"] == "paper" and row["hit_limit"])
    ]
    return Drawing(figure, rows, unsolved)
