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


@dataclass(frozen=True)
class Picture:
    file_name: str
    caption: str
    png: bytes


def pictures(result: ResultRecord) -> list[Picture]:
    drawn = []
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, and still stands in the caption.
        warnings.filterwarnings("ignore", message=r"Glyph \d+|Matplotlib currently does not support")
        for name, caption, draw in _plan(result):
            spatial = name == "structure" and result.model is not None and result.model.dimension == 3
            figure = style.new_figure((6.4, 5.6) if spatial else style.FIGURE_SIZE)
            draw(ax=figure.add_subplot(projection="3d" if spatial else None))
            drawn.append(Picture(f"plot-{name}.png", caption, style.render(figure)))
    return drawn


def _plan(result: ResultRecord) -> Iterator[tuple[str, str, Callable[..., Axes]]]:
    loads = Counter(bound.quantity for bound in result.bounds)
    siblings = Counter(map(family, loads))
    # Those asked for by name go before the many that a `*` brings.
    swept = sorted((name for name, count in loads.items() if count > 1), key=lambda name: siblings[family(name)])
    for number, name, remark in _first(swept, "quantities"):
        yield f"load-{number}", f"Bounds on {name} against the load{remark}.", partial(plot_load_bounds, result, name)
    patterns = [pattern for pattern, count in siblings.most_common() if count > 1 or not swept]
    for number, pattern, remark in _first(patterns, "kinds of quantity"):
        name = pattern if siblings[pattern] > 1 else next(name for name in loads if family(name) == pattern)
        yield f"members-{number}", f"Bounds on {name}{remark}.", partial(plot_member_bounds, result, name)

    solved = bool(result.bounds) and result.model is not None
    if result.model is not None:
        caption = "The structure, with supports and loads" + (", and its extreme shapes." if solved else ".")
        yield "structure", caption, partial(plot_structure, result if solved else result.model)
    for number, name, remark in _first(list(result.bands), "materials"):
        caption = f"Data and band of {name}{remark}."
        if solved:
            caption += " Each triangle is one material point in one of the two states."
        draw = partial(plot_states, result, material=name) if solved else partial(plot_band, result.bands[name])
        yield f"band-{number}", caption, draw


def _first(names: Sequence[str], plural: str) -> Iterator[tuple[int, str, str]]:
    remark = f" (one of {len(names):,} {plural}; {MOST_OF_A_KIND} are drawn)" if len(names) > MOST_OF_A_KIND else ""
    for number, name in enumerate(names[:MOST_OF_A_KIND], start=1):
        yield number, name, remark
