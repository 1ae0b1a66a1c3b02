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
from ddbound.plot.continuum.fields import FieldDrawing
from ddbound.plot.moments import bounded_moments, plot_moment_envelope
from ddbound.plot.states import plot_states
from ddbound.plot.structures import plot_structure
from ddbound.records.fields import IN_BAND, states_of
from ddbound.records.lookup import at_load, combinations_of, family, featured, governs
from ddbound.records.record import ResultRecord
from ddbound.report.field_pictures import field_figure
from ddbound.structure import Model, split_quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_OF_A_KIND = 6
MOST_FIELDS = 3  # quantities whose states are drawn on a body
FIELD_DPI = 110
STRUCTURE_HEIGHT = 5.6  # inches; what a planar structure does not need is cropped
SPATIAL_HEIGHT = 6.4
AT_NODES = "It is extrapolated to the nodes. Its peak is that of the state shown, and is no bound."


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
    model: Model | None = None  # if the panels show it in its own space


def pictures(result: ResultRecord) -> list[Picture]:
    plans = [*_bound_plans(result), *_structure_plans(result), *_material_plans(result)]
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, and still stands in the caption.
        warnings.filterwarnings("ignore", message=r"Glyph \d+|Matplotlib currently does not support")
        return [*map(_drawn, plans), *_field_pictures(result)]


def _field_pictures(result: ResultRecord) -> Iterator[Picture]:
    """Of the quantities that govern a limit, where they govern, and then of the others."""
    having = [bound for bound in result.bounds if result.has_mesh and states_of(bound)]
    chosen = {bound.quantity: bound for bound in having if governs(result, bound)}
    names = list(dict.fromkeys([*chosen, *(bound.quantity for bound in having)]))
    for number, name, remark in _first(names, "quantities", MOST_FIELDS):
        bound = chosen.get(name) or featured(having, name)
        drawing, sides = FieldDrawing(result, bound), list(states_of(bound))
        caption = f"The {drawing.name} in the states of {name}{remark}, on one scale. {AT_NODES}"
        png = style.render(field_figure(drawing, sides), dpi=FIELD_DPI, cropped=True)
        yield Picture(f"plot-fields-{number}.png", "fields", caption, png, wide=True)
        if extreme := [side for side in sides if side != "reference"]:
            figure = field_figure(FieldDrawing(result, bound, IN_BAND, magnify=0), extreme)
            caption = f"Where the material is weak and where it is strong, in the extreme states of {name}."
            png = style.render(figure, dpi=FIELD_DPI, cropped=True)
            yield Picture(f"plot-edges-{number}.png", "fields", caption, png, wide=True)


def _drawn(plan: _Plan) -> Picture:
    count = len(plan.panels)
    width, height = style.FIGURE_SIZE
    spatial = plan.model is not None and plan.model.dimension == 3 and plan.model.mesh is None
    if plan.model is not None:
        height = SPATIAL_HEIGHT if spatial else STRUCTURE_HEIGHT
    figure = style.new_figure((count * width, height))
    for number, draw in enumerate(plan.panels, start=1):
        draw(ax=figure.add_subplot(1, count, number, projection="3d" if spatial else None))
    png = style.render(figure, cropped=plan.model is not None and not spatial)
    return Picture(f"plot-{plan.name}.png", plan.section, plan.caption, png, wide=count > 1)


def _bound_plans(result: ResultRecord) -> Iterator[_Plan]:
    diagrams = []
    if result.model and result.bounds and not result.has_mesh:
        diagrams = bounded_moments(result.model, at_load(result.bounds, None))
    for number, component in enumerate(diagrams, start=1):
        places = "the places that are bounded" if result.model and result.model.second_order else "every place"
        caption = f"The least and the greatest bending moment at {places}, drawn on the side that is in tension."
        draw = partial(plot_moment_envelope, result, component=component)
        yield _Plan(f"moments-{number}", "bounds", caption, [draw], result.model)
    if not result.complete and len(combinations_of(result.bounds)) > 1:
        return  # the plots below would need an envelope, which an unfinished run lacks
    factors = defaultdict(set)
    for bound in result.bounds:
        factors[bound.quantity].add(bound.load_factor)
    siblings = Counter(map(family, factors))
    # Those that govern a limit go first, and those asked for by name before the many that a `*` brings.
    governing = {verdict.quantity for verdict in result.verdicts}
    names = sorted(factors, key=lambda name: (name not in governing, siblings[family(name)]))
    names = [name for name in names if name in governing or not _is_along_a_beam(name, diagrams)]

    swept = [name for name in names if len(factors[name]) > 1]
    for number, name, remark in _first(swept, "quantities"):
        caption = f"Bounds on {name} against the load{remark}."
        yield _Plan(f"load-{number}", "bounds", caption, [partial(plot_load_bounds, result, name)])
    combined = len(combinations_of(result.bounds)) > 1
    alone = [name for name in names if siblings[family(name)] == 1]
    singled_out = [name for name in names if name in governing] or [name for name in alone if name not in swept]
    for number, name, remark in _first(singled_out if combined else [], "quantities"):
        caption = f"Bounds on {name} in each combination{remark}."
        yield _Plan(f"combinations-{number}", "bounds", caption, [partial(plot_combination_bounds, result, name)])

    patterns = [pattern for pattern, count in siblings.most_common() if count > 1 or not (swept or combined)]
    patterns = [pattern for pattern in patterns if not _is_along_a_beam(pattern, diagrams)]
    for number, pattern, remark in _first(patterns, "kinds of quantity"):
        name = pattern if siblings[pattern] > 1 else next(name for name in names if family(name) == pattern)
        caption = f"Bounds on {name}{remark}."
        yield _Plan(f"members-{number}", "bounds", caption, [partial(plot_member_bounds, result, name)])


def _is_along_a_beam(quantity: str, diagrams: Sequence[str]) -> bool:
    """Whether it needs no plot of its own: a diagram shows it, or it is one of a series like member.b.uy@0.3."""
    _, _, component = split_quantity(quantity) or ("", "", "")
    return "@" in component or component.rpartition("_")[0] in diagrams


def _structure_plans(result: ResultRecord) -> Iterator[_Plan]:
    model = result.model
    if model is None:
        return
    given, scale = "structure, with its supports and its loads at load factor 1", "Small loads are drawn longer than"
    if result.has_mesh:
        given, scale = (
            "mesh, with its supports, its loads at load factor 1 and the bounded groups",
            "Loads are not drawn",
        )
    caption, panels = f"The {given}.", [partial(plot_structure, model)]
    if _has_states(result):
        caption = f"Left: the {given}. Right: its shape in two extreme states."
        combination = featured(result.bounds).combination
        panels = [partial(plot_structure, model, combination=combination), partial(plot_structure, result)]
    yield _Plan("structure", "structure", f"{caption} {scale} to scale.", panels, model)
    cases = list(model.all_cases) if len(model.all_cases) > 1 else []
    for number, case, remark in _first(cases, "load cases"):
        fixed = "" if model.all_cases[case].scaled else " The load factor leaves it alone."
        draw = partial(plot_structure, model, case=case, labels=False)
        yield _Plan(f"case-{number}", "loads", f"The load case {case}{remark}.{fixed}", [draw], model)


def _material_plans(result: ResultRecord) -> Iterator[_Plan]:
    for number, name, remark in _first(list(result.bands), "materials"):
        caption, panels = f"The band of {name}{remark}.", [partial(plot_band, result.bands[name])]
        if _has_states(result) and result.model is not None:
            caption += " On the right, each triangle is one material point in one of two extreme states."
            caption += " Its stress is the von Mises stress, and its strain that of a tensile test." * result.has_mesh
            panels.append(partial(plot_states, result, material=name))
        yield _Plan(f"band-{number}", "materials", caption, panels)


def _has_states(result: ResultRecord) -> bool:
    """A structure is drawn with the remark that they are missing. A large body seldom has them once it is loaded."""
    return any(any(bound.states) for bound in result.bounds) if result.has_mesh else bool(result.bounds)


def _first(names: Sequence[str], plural: str, most: int = MOST_OF_A_KIND) -> Iterator[tuple[int, str, str]]:
    remark = f" (one of {len(names):,} {plural}; {most} are drawn)" if len(names) > most else ""
    for number, name in enumerate(names[:most], start=1):
        yield number, name, remark
