"""The plots that go with a result, chosen so that there are few of them however large it is."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from ddbound.plot import style
from ddbound.plot.bands import plot_band
from ddbound.plot.bounds import plot_load_bounds, plot_member_bounds
from ddbound.plot.states import plot_states
from ddbound.plot.structures import plot_structure
from ddbound.records.lookup import family
from ddbound.records.record import ResultRecord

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
    loads = Counter(bound.quantity for bound in result.bounds)
    siblings = Counter(map(family, loads))
    # Those asked for by name go before the many that a `*` brings.
    swept = sorted((name for name, count in loads.items() if count > 1), key=lambda name: siblings[family(name)])
    for number, name, remark in _first(swept, "quantities"):
        caption = f"Bounds on {name} against the load{remark}."
        yield _Plan(f"load-{number}", "bounds", caption, [partial(plot_load_bounds, result, name)])
    patterns = [pattern for pattern, count in siblings.most_common() if count > 1 or not swept]
    for number, pattern, remark in _first(patterns, "kinds of quantity"):
        name = pattern if siblings[pattern] > 1 else next(name for name in loads if family(name) == pattern)
        caption = f"Bounds on {name}{remark}."
        yield _Plan(f"members-{number}", "bounds", caption, [partial(plot_member_bounds, result, name)])


def _structure_plans(result: ResultRecord) -> Iterator[_Plan]:
    if result.model is None:
        return
    caption, panels = "The structure, with its supports and loads.", [partial(plot_structure, result.model)]
    if result.bounds:
        caption = "Left: the structure, with its supports and loads. Right: its shape in two extreme states."
        panels.append(partial(plot_structure, result))
    yield _Plan("structure", "structure", caption, panels, spatial=result.model.dimension == 3)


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
