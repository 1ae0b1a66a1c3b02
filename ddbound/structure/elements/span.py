"""The loads on a member's span, and the section forces that they cause if it is simply supported.

Places are shares of the length. Six columns hold three forces and three moments, along x, y and z. A section force
is what the part towards the end exerts on the part towards the start, in the local axes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.structure.elements.stations import CUBIC, SAME_PLACE, stations_between
from ddbound.structure.model.axes import MemberAxes
from ddbound.structure.model.loads import POINT_KEYS, SPREAD_KEYS, LoadCase
from ddbound.structure.model.member import ENDS
from ddbound.structure.model.model import Model, weight_per_length

COLUMN = {"force": 0, "shear": 1, "shear_y": 1, "shear_z": 2, "torque": 3, "moment_y": 4, "moment": 5, "moment_z": 5}
SHORTEST_STRETCH = 1e-4  # of the length; closer breaks become one, for a shorter stretch would be too stiff to solve
NEAR_STATION = 0.005  # of the length; a station this close to a place stands for it
GAUSS = (1 + np.array([-1, 1]) / math.sqrt(3)) / 2  # exact for the moment of a linearly varying load


@dataclass(frozen=True, eq=False)
class Span:
    """Loads in the global axes: at k places, and spread over m ranges, given at both ends of each."""

    axes: MemberAxes
    point_places: Floats  # k
    point_loads: Floats  # k × 6
    spread_places: Floats  # m × 2
    spread_loads: Floats  # m × 2 × 3
    twist_held_at: float | None = None  # the place of the one end that takes torque, if the other is free to twist

    @cached_property
    def breaks(self) -> list[float]:
        """The places between the ends where a load acts, begins or ends."""
        places = np.concatenate([self.point_places, self.spread_places.ravel()])
        return np.unique(places[_inside(places)]).tolist()

    def forces(self, places: ArrayLike, after: ArrayLike = False) -> Floats:
        """The section forces with no moment at either end, no axial force on average, and no torque unless
        statics demands it.

        At a point load they are those just before it, or with `after` just after it.
        """
        at = np.atleast_1d(np.asarray(places, dtype=float))
        of_reaction = np.tile(self._end_reaction, (len(at), 1))
        of_reaction[:, 3:] += _about_axis(self._end_reaction[:3], self.axes.length * (1 - at))
        return self._beyond(at, np.broadcast_to(after, at.shape)) + of_reaction

    @cached_property
    def nodal_loads(self) -> Floats:
        """What the span then hands to its two nodes, in the global axes: 2 × 6."""
        passed_on = np.array([self.forces(0.0)[0], -self._end_reaction])
        passed_on[:, 4:] = 0.0
        direct = [self.point_loads[abs(self.point_places - end) <= SAME_PLACE].sum(axis=0) for end in (0, 1)]
        return passed_on @ self._to_local + direct

    @cached_property
    def straight_line(self) -> tuple[Floats, Floats]:
        """The least-squares line through each of `forces`: its mean, and its rise from the middle to the end."""
        stations = stations_between(self.breaks, CUBIC)
        forces = self.forces(stations.places, stations.after)
        return stations.weights @ forces, 3 * stations.weights * (2 * stations.places - 1) @ forces

    def beyond_straight_line(self, places: Floats, after: ArrayLike = False) -> Floats:
        """`forces` less their `straight_line`. The moments are those of an elastic beam with clamped ends."""
        means, rises = self.straight_line
        return self.forces(places, after) - means - np.outer(2 * places - 1, rises)

    @cached_property
    def local_points(self) -> tuple[Floats, Floats]:
        """The point loads between the ends, in the local axes. Those at an end act on its node."""
        inside = _inside(self.point_places)
        return self.point_places[inside], self.point_loads[inside] @ self._to_local.T

    @cached_property
    def _to_local(self) -> Floats:
        return np.asarray(np.kron(np.eye(2), [self.axes.x, self.axes.y, self.axes.z]), dtype=float)

    def _beyond(self, at: Floats, after: Any) -> Floats:
        """The resultant, about each place, of the loads between it and the end."""
        places, loads = self.local_points
        ahead = places - at[:, None]
        counted = ahead > np.where(after, SAME_PLACE, -SAME_PLACE)[:, None]
        total = counted @ loads
        total[:, 3:] += _about_axis((counted * ahead) @ loads[:, :3], self.axes.length)
        for low, high, first, last in self._local_spread:
            begin = np.clip(at, low, high)
            for place in begin + np.outer(GAUSS, high - begin):
                intensity = first + np.outer((place - low) / (high - low), last - first)
                force = intensity * (self.axes.length * (high - begin) / 2)[:, None]
                total += np.hstack([force, _about_axis(force, self.axes.length * (place - at))])
        return total

    @cached_property
    def _local_spread(self) -> list[tuple[float, float, Floats, Floats]]:
        local = self.spread_loads @ self._to_local[:3, :3].T
        return [(low, high, first, last) for (low, high), (first, last) in zip(self.spread_places, local, strict=True)]

    @cached_property
    def _end_reaction(self) -> Floats:
        """By the lever rule, which shares out axial force and torque too."""
        places, loads = self.local_points
        axial, torque = places @ loads[:, [0, 3]]
        if self.twist_held_at is not None:
            torque = self.twist_held_at * loads[:, 3].sum()
        for low, high, first, last in self._local_spread:
            intensity = first[0] + GAUSS * (last[0] - first[0])
            axial += intensity @ (low + GAUSS * (high - low)) * self.axes.length * (high - low) / 2
        about_y, about_z = self._beyond(np.zeros(1), [True])[0, 4:] / self.axes.length
        return np.array([-axial, -about_z, about_y, -torque, 0.0, 0.0])


def span_of(model: Model, member: str, factors: Mapping[str, float]) -> Span:
    """The loads on a member when each case is multiplied by its factor."""
    axes = model.axes(member)
    rotations = {"global": np.eye(3), "local": np.array([axes.x, axes.y, axes.z])}
    point_places, point_loads, spread_places, spread_loads = [], [], [], []
    for name, factor in factors.items():
        for load in _loads_of(model, member, model.all_cases[name]):
            to_global = factor * rotations[load.get("axes", "global")]
            if "at" in load:
                point_places.append(load["at"])
                point_loads.append(np.reshape([load.get(key, 0.0) for key in POINT_KEYS], (2, 3)) @ to_global)
            else:
                spread_places.append([load.get("from", 0.0), load.get("to", axes.length)])
                at_ends = np.transpose([np.broadcast_to(load.get(key, 0.0), 2) for key in SPREAD_KEYS])
                spread_loads.append(at_ends @ to_global)
    held = [float(end == "end") for end in ENDS if "rx" not in model.members[member].released(end)]
    return Span(
        axes,
        np.minimum(np.array(point_places) / axes.length, 1),
        np.reshape(point_loads, (-1, 6)),
        np.minimum(np.reshape(spread_places, (-1, 2)) / axes.length, 1),
        np.reshape(spread_loads, (-1, 2, 3)),
        held[0] if len(held) == 1 else None,
    )


def spans_by_case(model: Model, member: str) -> dict[str, Span]:
    """The span under each load case that loads it."""
    loading = [name for name, case in model.all_cases.items() if _loads_of(model, member, case)]
    return {name: span_of(model, member, {name: 1.0}) for name in loading}


def spaced_breaks(model: Model, member: str) -> list[float]:
    """The breaks of all cases, with one at midspan so that a station stands there, and one for each close run."""
    breaks = [place for span in spans_by_case(model, member).values() for place in span.breaks]
    places = np.unique([place for place in breaks if SHORTEST_STRETCH <= place <= 1 - SHORTEST_STRETCH])
    if not len(places):
        return []
    if abs(places - 0.5).min() >= NEAR_STATION:
        places = np.sort(np.append(places, 0.5))
    runs = np.split(places, np.flatnonzero(np.diff(places) >= SHORTEST_STRETCH) + 1)
    return [float(run.mean()) for run in runs]


def _loads_of(model: Model, member: str, case: LoadCase) -> tuple[Mapping[str, Any], ...]:
    loads = case.member_loads.get(member, ())
    weight = weight_per_length(model, member, case.self_weight) if case.self_weight else 0.0
    if not weight:
        return loads
    return (*loads, {key: weight * share for key, share in zip(SPREAD_KEYS, model.down, strict=False)})


def _inside(places: Floats) -> Any:
    return (places > SAME_PLACE) & (places < 1 - SAME_PLACE)


def _about_axis(forces: Floats, arms: ArrayLike) -> Floats:
    """The moments of forces that act at these distances along local x."""
    return np.asarray(arms)[..., None] * (forces[..., [0, 2, 1]] * [0, -1, 1])
