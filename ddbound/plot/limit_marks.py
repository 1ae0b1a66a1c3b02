"""The limits of a model, drawn beside the bounds that they apply to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style
from ddbound.records.record import Bound, ResultRecord
from ddbound.structure import Limit, Model, limited_quantities
from ddbound.structure.continuum.quantities import resolve_on_body

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_limits(ax: Axes, x: Floats, result: ResultRecord, bounds: Sequence[Bound]) -> None:
    """A level line at each x. An envelope gets only the limits that apply in every combination."""
    model = result.model
    if model is None or not model.limits:
        return
    limits: dict[str, list[Limit]] = defaultdict(list)
    for name, quantities in _limited(result, model).items():
        for quantity in quantities:
            limits[quantity].append(model.limits[name])
    marks = []
    for place, bound in zip(x, bounds, strict=True):
        shown = set(model.combinations) if bound.combination is None else {bound.combination}
        applying = [one for one in limits[bound.quantity] if not one.combinations or shown <= set(one.combinations)]
        marks += [(place, level) for limit in applying for level in _levels_that_matter(limit, bound)]
    if marks:
        places, levels = np.transpose(marks)
        reach = 0.5 * (np.ptp(x) / (len(x) - 1) if np.ptp(x) else 1.0)
        ax.hlines(levels, places - reach, places + reach, color=style.LIMIT, linewidth=1.6, label="limit", zorder=2.8)


def _limited(result: ResultRecord, model: Model) -> Mapping[str, Sequence[str]]:
    return (
        resolve_on_body(model, result.body).limited if result.has_mesh else limited_quantities(model, result.structure)
    )


def _levels_that_matter(limit: Limit, bound: Bound) -> list[float]:
    """The side with the least room, and any that the bounds go beyond. A far side would only squash the picture."""
    least, greatest = limit.allowed
    lower = -math.inf if bound.lower is None else bound.lower
    upper = math.inf if bound.upper is None else bound.upper
    rooms = {
        level: room for level, room in ((least, lower - least), (greatest, greatest - upper)) if math.isfinite(level)
    }
    return [level for level, room in rooms.items() if room <= max(min(rooms.values()), 0)]
