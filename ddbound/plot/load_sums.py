"""The loads of one loading, summed where they share a place and a direction.

Loads in different directions stay apart: in their resultant, a small one would vanish beside a large one.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot.centre_lines import points_along
from ddbound.structure import Loading, Model, loads_along
from ddbound.structure.model.axes import Vector
from ddbound.structure.model.loads import POINT_KEYS, SPREAD_KEYS

CANCELLED = 1e-10  # a sum below this share of its terms is their rounding error
DIRECTION_DIGITS = 12  # directions that agree to these decimals are one


class PointLoad(NamedTuple):
    """A force or a moment, as a global vector of three components. `node` is None on a member's span."""

    place: Floats
    vector: Floats
    node: str | None


class Stretch(NamedTuple):
    """A part of a member on which a distributed load is linear: its two ends, and the load's vector at each."""

    ends: Floats
    vectors: Floats


def point_loads(model: Model, loading: Loading, moments: bool = False) -> list[PointLoad]:
    """The forces, or the moments, at nodes and at points of members."""
    keys = POINT_KEYS[3:] if moments else POINT_KEYS[:3]
    terms: dict[tuple[Vector, Vector, str | None], list[float]] = defaultdict(list)
    for case, factor in loading.factors.items():
        for node, load in model.all_cases[case].loads.items():
            for direction, value in _components(load, keys, np.eye(3)):
                terms[model.nodes[node], direction, node].append(factor * value)
    for member, load, axes, factor in _member_loads(model, loading):
        for direction, value in _components(load, keys, axes):
            [place] = points_along(model, member, np.array([min(load["at"] / model.length(member), 1)]))
            terms[tuple(place), direction, None].append(factor * value)
    return [
        PointLoad(np.array(place), total * np.array(direction), node)
        for (place, direction, node), values in terms.items()
        if (total := _sum(values))
    ]


def stretches(model: Model, loading: Loading) -> list[Stretch]:
    """The distributed loads but self-weight."""
    terms: dict[tuple[str, Vector], list[tuple[Floats, Floats]]] = defaultdict(list)
    for member, load, axes, factor in _member_loads(model, loading):
        length = model.length(member)
        reach = np.minimum(np.array([load.get("from", 0.0), load.get("to", length)]) / length, 1)
        for direction, value in _components(load, SPREAD_KEYS, axes):
            terms[member, direction].append((reach, factor * np.broadcast_to(value, 2)))
    found = []
    for (member, direction), loads in terms.items():
        for start, end in pairwise(np.unique([reach for reach, _ in loads])):
            acting = [(reach, values) for reach, values in loads if reach[0] <= start and end <= reach[1]]
            totals = [_sum([float(np.interp(place, *load)) for load in acting]) for place in (start, end)]
            if any(totals):
                found.append(Stretch(points_along(model, member, np.array([start, end])), np.outer(totals, direction)))
    return found


def weight(model: Model, loading: Loading) -> Floats:
    """The self-weight of all members, as a global vector."""
    factors = {case: factor for case, factor in loading.factors.items() if model.all_cases[case].self_weight}
    if not factors:
        return np.zeros(3)
    weighing = Loading(loading.load_factor, loading.combination, factors)
    spans = (loads_along(model, member, weighing) for member in model.members)
    spread = sum(one.axes.length * np.diff(one.spread_places)[:, 0] @ one.spread_loads.mean(axis=1) for one in spans)
    down = np.array([*model.down, 0.0][:3])
    others = [-float(down @ _resultant(stretch)) for stretch in stretches(model, weighing)]
    return _sum([float(down @ spread), *others]) * down


def applied_force(model: Model, loading: Loading) -> Floats:
    """The sum of all forces but self-weight."""
    forces = [np.zeros(3), *(load.vector for load in point_loads(model, loading))]
    forces += map(_resultant, stretches(model, loading))
    return np.array([_sum(column) for column in np.transpose(forces)])


def _resultant(stretch: Stretch) -> Floats:
    return np.linalg.norm(stretch.ends[1] - stretch.ends[0]) * stretch.vectors.mean(axis=0)


def _member_loads(model: Model, loading: Loading) -> Iterator[tuple[str, Mapping[str, Any], Floats, float]]:
    """Each with its member, the axes in which it is given, and its factor."""
    for case, factor in loading.factors.items():
        for member, loads in model.all_cases[case].member_loads.items():
            local = model.axes(member)
            for load in loads:
                axes = np.array([local.x, local.y, local.z]) if load.get("axes") == "local" else np.eye(3)
                yield member, load, axes, factor


def _components(load: Mapping[str, Any], keys: Sequence[str], axes: Floats) -> Iterator[tuple[Vector, Any]]:
    """Opposite directions are given as one, so that their loads add up."""
    for key, axis in zip(keys, axes, strict=True):
        if key in load:
            rounded = axis.round(DIRECTION_DIGITS)
            sign = np.sign(rounded[rounded != 0][0])
            yield tuple(sign * rounded), sign * np.asarray(load[key])


def _sum(terms: Sequence[float]) -> float:
    total = float(sum(terms))
    return total if abs(total) > CANCELLED * sum(map(abs, terms)) else 0.0
