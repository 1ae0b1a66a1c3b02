"""The plots that go with a result, chosen so that there are few of them however large it is."""

from __future__ import annotations

import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from ddbound.plot import style
from ddbound.plot.bands import plot_band
from ddbound.plot.bounds import plot_combination_bounds, plot_load_bounds, plot_member_bounds
from ddbound.plot.moments import bounded_moments, plot_moment_envelope
from ddbound.plot.states import plot_states
from ddbound.plot.structures import plot_structure
from ddbound.records.lookup import at_load, combinations_of, family, featured
from ddbound.records.record import ResultRecord
from ddbound.structure import split_quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_OF_A_KIND = 6
SPATIAL_SIZE = (6.4, 5.6)  # inches


@dataclass(frozen=True)
class Picture:
    """`section` is the part of the report that shows it. A `wide` one takes the whole width of the page."""

    file_name: str
    section: str
    caption: str
    png: bytes
    wide: bool = False


@dataclass(frozen=True)
class _Plan:
    """A picture yet to be drawn. Each of its `panels` draws on the axes that it is given as `ax`."""

    name: str
    section: str
    caption: str
    panels: Sequence[Callable[..., Axes]]
    spatial: bool = False


def pictures(result: ResultRecord) -> list[Picture]:
    plans = [*_bound_plans(result), *_structure_plans(result), *_material_plans(result)]
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, and still stands in the caption.
        warnings.filterwarnings("ignore", message=r"Glyph \d+|Matplotlib currently does not support")
        return [_drawn(plan) for plan in plans]


def _drawn(plan: _Plan) -> Picture:
    count = len(plan.panels)
    width, height = SPATIAL_SIZE if plan.spatial else style.FIGURE_SIZE
    figure = style.new_figure((count * width, height))
    for number, draw in enumerate(plan.panels, start=1):
        draw(ax=figure.add_subplot(1, count, number, projection="3d" if plan.spatial else None))
    return Picture(f"plot-{plan.name}.png", plan.section, plan.caption, style.render(figure), wide=count > 1)


def _bound_plans(result: ResultRecord) -> Iterator[_Plan]:
    yield from _moment_plans(result)
    if not result.complete and len(combinations_of(result.bounds)) > 1:
        return  # the plots below would need an envelope, which an unfinished run lacks
    factors = defaultdict(set)
    for bound in result.bounds:
        factors[bound.quantity].add(bound.load_factor)
    siblings = Counter(map(family, factors))
    # Those that govern a limit go first, and those asked for by name before the many that a `*` brings.
    governing = {verdict.quantity for verdict in result.verdicts}
    names = sorted(factors, key=lambda name: (name not in governing, siblings[family(name)]))

    swept = [name for name in names if len(factors[name]) > 1]
    for number, name, remark in _first(swept, "quantities"):
        caption = f"Bounds on {name} against the load{remark}."
        yield _Plan(f"load-{number}", "bounds", caption, [partial(plot_load_bounds, result, name)])
    combined = len(combinations_of(result.bounds)) > 1
    singled_out = [name for name in names if name in governing or not _is_along_a_beam(name)]
    for number, name, remark in _first(singled_out if combined else [], "quantities"):
        caption = f"Bounds on {name} in each combination{remark}."
        yield _Plan(f"combinations-{number}", "bounds", caption, [partial(plot_combination_bounds, result, name)])

    patterns = [pattern for pattern, count in siblings.most_common() if count > 1 or not (swept or combined)]
    patterns = [pattern for pattern in patterns if not _is_along_a_beam(pattern)]
    for number, pattern, remark in _first(patterns, "kinds of quantity"):
        name = pattern if siblings[pattern] > 1 else next(name for name in names if family(name) == pattern)
        caption = f"Bounds on {name}{remark}."
        yield _Plan(f"members-{number}", "bounds", caption, [partial(plot_member_bounds, result, name)])


def _is_along_a_beam(quantity: str) -> bool:
    """A name such as member.b.moment@0.3 is one of a long series, and no subject for a plot of its own."""
    parts = split_quantity(quantity)
    return parts is not None and "@" in parts[2]


def _moment_plans(result: ResultRecord) -> Iterator[_Plan]:
    if result.model is None or not result.bounds:
        return
    spatial = result.model.dimension == 3
    for number, component in enumerate(bounded_moments(result.model, at_load(result.bounds, None)), start=1):
        caption = "The least and the greatest bending moment at every place, drawn on the side that is in tension."
        draw = partial(plot_moment_envelope, result, component=component)
        yield _Plan(f"moments-{number}", "bounds", caption, [draw], spatial)


def _structure_plans(result: ResultRecord) -> Iterator[_Plan]:
    model = result.model
    if model is None:
        return
    spatial = model.dimension == 3
    caption, panels = "The structure, with its supports and loads.", [partial(plot_structure, model)]
    if result.bounds:
        caption = "Left: the structure, with its supports and loads. Right: its shape in two extreme states."
        combination = featured(result.bounds).combination
        panels = [partial(plot_structure, model, combination=combination), partial(plot_structure, result)]
    yield _Plan("structure", "structure", caption, panels, spatial)
    cases = list(model.all_cases) if len(model.all_cases) > 1 else []
    for number, case, remark in _first(cases, "load cases"):
        fixed = "" if model.all_cases[case].scaled else " The load factor leaves it alone."
        draw = partial(plot_structure, model, case=case, labels=False)
        yield _Plan(f"case-{number}", "loads", f"The load case {case}{remark}.{fixed}", [draw], spatial)


def _material_plans(result: ResultRecord) -> Iterator[_Plan]:
    for number, name, remark in _first(list(result.bands), "materials"):
        caption, panels = f"The band of {name}{remark}.", [partial(plot_band, result.bands[name])]
        if result.bounds and result.model is not None:
            caption += " On the right, each triangle is one material point in one of two extreme states."
            panels.append(partial(plot_states, result, material=name))
        yield _Plan(f"band-{number}", "materials", caption, panels)


def _first(names: Sequence[str], plural: str) -> Iterator[tuple[int, str, str]]:
    remark = f" (one of {len(names):,} {plural}; {MOST_OF_A_KIND} are drawn)" if len(names) > MOST_OF_A_KIND else ""
    for number, name in enumerate(names[:MOST_OF_A_KIND], start=1):
        yield number, name, remark
