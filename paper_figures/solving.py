"""Analyses whose results do not depend on how fast or how busy the machine is."""

from collections.abc import Iterable
from typing import Any

import ddbound
from paper_figures.canvas import Row

# Steps for a pair of bounds. The hardest that a figure needs finished, the paper's MILP of the unloaded cable-strut
# structure, takes about 3,000.
WORK_LIMIT = 40_000


def solve(model: ddbound.Model, **options: Any) -> ddbound.Result:
    """To the exact extremes, with a limit on work and none on time."""
    return ddbound.analyze(model, **{"work_limit": WORK_LIMIT, "gap": 0.0, **options})


def not_optimal(bounds: Iterable[ddbound.Bound]) -> list[str]:
    """For `Drawing.unfinished`."""
    return [
        f"{bound.quantity} at load factor {bound.load_factor:g} is {bound.status}"
        for bound in bounds
        if bound.status != "optimal"
    ]


def bound_row(bound: ddbound.Bound) -> Row:
    keys = ("quantity", "unit", "load_factor", "lower", "reference", "upper", "status", "extrapolated")
    return {key: getattr(bound, key) for key in keys}
