"""Figures 11 and 12: the member stresses of the truss, and how their bounds grow with the guarantee."""

import dataclasses

import ddbound
from ddbound.plot import plot_member_bounds
from paper_figures.canvas import BLACK, BLUE, VERMILION, Drawing, letter, one_legend, panels
from paper_figures.solving import bound_row, not_optimal, solve

SWEEPS = {
    "confidence": (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99, 0.999),
    "reliability": (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.97, 0.985),  # 200 points support up to 0.988
}


def all_members() -> Drawing:
    """The bounds on every member stress at full load"""
    result = solve(ddbound.example_model("truss"), quantities=["member.*.stress"], load_factors=[1.0])
    figure, [ax] = panels(size=(7.5, 5.4))
    plot_member_bounds(result, ax=ax)
    return Drawing(figure, [bound_row(bound) for bound in result.bounds], not_optimal(result.bounds))


def sweeps() -> Drawing:
    """The bounds on the stress of member 1, against the confidence and against the reliability"""
    model = ddbound.example_model("truss")
    figure, axes = panels(2, sharey=True)
    rows, unfinished = [], []
    for ax, (varied, levels) in zip(axes, SWEEPS.items(), strict=True):
        bounds: list[ddbound.Bound] = []
        for level in levels:
            guarantee = dataclasses.replace(model.guarantee, **{varied: level})  # type: ignore[arg-type]
            asked = dataclasses.replace(model, guarantee=guarantee)
            bounds += solve(asked, quantities=["member.1.stress"], load_factors=[1.0]).bounds
            target = {"varied": varied, "confidence": guarantee.confidence, "reliability": guarantee.reliability}
            rows.append(target | bound_row(bounds[-1]))
        for key, marker, colour, name in (
            ("upper", "v", VERMILION, "upper bound"),
            ("lower", "^", BLUE, "lower bound"),
            ("reference", "s", BLACK, "reference"),
        ):
            values = [getattr(bound, key) for bound in bounds]
            ax.plot(levels, values, marker=marker, markersize=5, linewidth=0.7, color=colour, label=name)
        ax.set(xlabel=varied, ylabel="stress of member 1 (MPa)")
        ax.grid()
        unfinished += not_optimal(bounds)
    letter(axes, f"reliability {model.guarantee.reliability}", f"confidence {model.guarantee.confidence}")
    one_legend(figure)
    return Drawing(figure, rows, unfinished)
