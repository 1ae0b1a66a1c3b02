"""From the two extremes of a quantity to its Bound."""

from __future__ import annotations

import math
from dataclasses import replace

from ddbound.bounds.problem import Objective
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.sweep import Finished
from ddbound.result import Bound


def bound_of(finished: Finished, objective: Objective, name: str, load_factor: float, extrapolated: bool) -> Bound:
    lowest, highest, reference = finished.lowest, finished.highest, finished.case.reference
    status = _status(lowest, highest)
    bound = Bound(
        name,
        load_factor,
        status,
        None if status == "infeasible" else _finite(-lowest.bound),
        None if status == "infeasible" else _finite(highest.bound),
        (None if lowest.value is None else 0.0 - lowest.value, highest.value),
        None if reference is None else objective.at(reference),
        extrapolated,
        seconds=(lowest.seconds, highest.seconds),
        nodes=(lowest.nodes, highest.nodes),
        binaries=(lowest.binaries, highest.binaries),
        states=(lowest.state, highest.state),
        stopped=(lowest.stopped, highest.stopped),
        collapse=_collapse(lowest, load_factor),
    )
    return replace(bound, gap=_gap(bound))


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None


def _collapse(extreme: Extreme, load_factor: float) -> tuple[float | None, float] | None:
    if (collapse := extreme.collapse) is None:
        return None
    return None if collapse.weakest is None else load_factor * collapse.weakest, load_factor * collapse.strongest


def _status(lowest: Extreme, highest: Extreme) -> str:
    statuses = {lowest.status, highest.status}
    if "infeasible" in statuses and lowest.state is None and highest.state is None:
        return "infeasible"
    if "unbounded" in statuses:
        return "unbounded"
    return "optimal" if statuses == {"optimal"} else "bounded"


def _gap(bound: Bound) -> float | None:
    least, most = bound.attained
    if bound.status == "optimal":
        return 0.0
    if bound.lower is None or bound.upper is None or least is None or most is None or most <= least:
        return None
    return (bound.upper - bound.lower) / (most - least) - 1
