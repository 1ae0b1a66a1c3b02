"""Load cases and their combinations, as the user describes them."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ddbound.checks import by_id, check_keys, is_list, listed, not_negative, number, one_of, suggest
from ddbound.errors import InputError
from ddbound.structure.model.axes import MOTION_UNDER, NODE_ROTATIONS, TRANSLATIONS

MAIN = "main"  # the case of the loads that the model holds itself
SPREAD_KEYS = ("wx", "wy", "wz")
POINT_KEYS = tuple(MOTION_UNDER)
ROUNDED_LENGTH = 1e-4  # a distance may pass the end by this share of the length, as when it was typed with few digits


@dataclass(frozen=True)
class LoadCase:
    """Loads that act together. A `Model` checks them against its nodes, members and materials.

    Parameters
    ----------
    loads : mapping, optional
        The forces and moments at each node, such as ``{"top": {"fx": 10}}``. With a mesh, the total force
        on each group.
    member_loads : mapping, optional
        One load or a list of loads for each member. ``{"wy": -4}`` is a force per length of member, and
        ``{"fy": -10, "at": 1500}`` a force at a distance from its start. ``from`` and ``to`` limit a
        distributed load to a part of the span, a pair of values makes it vary linearly, and
        ``"axes": "local"`` replaces the global axes by the member's.
    self_weight : float or mapping, optional
        The weight per volume of each material, or one number for all.
    scaled : bool, default True
        Whether the load factor multiplies the case.
    surface_loads : mapping, optional
        For each group of a mesh, in stress units: the tractions ``tx``, ``ty`` and ``tz`` in the global axes, and
        ``pressure``, which pushes on the surface.

    Examples
    --------
    >>> LoadCase(member_loads={"beam": {"wy": -4}}, scaled=False).scaled
    False
    """

    loads: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)
    member_loads: Mapping[Any, Any] = field(default_factory=dict)
    self_weight: Any = field(default_factory=dict)
    scaled: bool = True
    surface_loads: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Loading:
    """One combination at one load factor. `factors` holds the resulting multiplier of each load case."""

    load_factor: float
    combination: str | None
    factors: Mapping[str, float]

    @property
    def label(self) -> str:
        return f"load factor {self.load_factor:g}" + ("" if self.combination is None else f" of {self.combination}")


def case_from_table(table: Any, where: str) -> LoadCase:
    check_keys(table, [key.name for key in dataclasses.fields(LoadCase)], where)
    return LoadCase(**table)


def components(table: Any, motions: Mapping[str, str], dimension: int, where: str) -> dict[str, float]:
    """The numbers in `table`; `motions` gives the degree of freedom that each of its possible keys acts on."""
    allowed = _keys_in(table, motions, dimension, where)
    check_keys(table, allowed, where)
    return {key: number(value, f"{where}.{key}") for key, value in table.items()}


def _keys_in(table: Any, motions: Mapping[str, str], dimension: int, where: str) -> list[str]:
    """The keys of `motions` that exist in this dimension. One of the others in `table` is an error."""
    present = TRANSLATIONS[dimension] + NODE_ROTATIONS[dimension]
    allowed = [key for key, motion in motions.items() if motion in present]
    for key in motions.keys() - allowed if isinstance(table, Mapping) else ():
        if key in table:
            raise InputError(f"{where}: a 2D model has no {key}. Use {', '.join(allowed)}, or give 3 coordinates.")
    return allowed


def checked_member_loads(given: Any, length: float, dimension: int, where: str) -> tuple[dict[str, Any], ...]:
    """The loads on one member, as a tuple even if there is one."""
    return tuple(_member_load(load, length, dimension, where) for load in (given if is_list(given) else [given]))


def _member_load(table: Any, length: float, dimension: int, where: str) -> dict[str, Any]:
    motions = dict(zip(SPREAD_KEYS, TRANSLATIONS[3], strict=True)) | MOTION_UNDER
    check_keys(table, [*_keys_in(table, motions, dimension, where), "at", "from", "to", "axes"], where)
    spread, point = (any(key in table for key in keys) for keys in (SPREAD_KEYS, POINT_KEYS))
    if spread == point or ("at" in table) != point or (point and ("from" in table or "to" in table)):
        raise InputError(
            f"{where}: a load is either distributed, as {{ wy = -4 }}, or at a distance from the start, as "
            "{ fy = -10, at = 1500 }. Give several as a list."
        )
    load: dict[str, Any] = {}
    for key, value in table.items():
        here = f"{where}.{key}"
        if key == "axes":
            load[key] = one_of(value, here, ("global", "local"))
        elif key in SPREAD_KEYS and is_list(value):
            load[key] = tuple(number(item, here) for item in listed(value, here, "a number, or [first, last]", [2]))
        else:
            load[key] = number(value, here)
        if key in ("at", "from", "to") and not 0 <= load[key] <= length * (1 + ROUNDED_LENGTH):
            raise InputError(f"{here} = {value:g} is off the member. Give a distance from 0 to its length, {length:g}.")
    if load.get("from", 0) >= min(load.get("to", length), length):
        raise InputError(f"{where}: the load covers no length. Make from less than to, and less than {length:g}.")
    return load


def checked_self_weight(given: Any, materials: Collection[str], where: str) -> dict[str, float]:
    if not isinstance(given, Mapping):
        return dict.fromkeys(materials, not_negative(given, where))
    weights = by_id(given, where)
    for name in weights:
        if name not in materials:
            raise InputError(f"{where}: unknown material {name!r}. {suggest(name, materials)}")
    return {name: not_negative(weight, f"{where}.{name}") for name, weight in weights.items()}


def checked_combinations(given: Any, cases: Collection[str]) -> dict[str, dict[str, float]]:
    combinations = {}
    for name, table in by_id(given, "combinations").items():
        where = f"combinations.{name}"
        factors = by_id(table, where)
        if not factors:
            raise InputError(f"{where} is empty. Give a factor for each load case, as in {{ dead = 1.35 }}.")
        for case in factors:
            if case not in cases:
                raise InputError(f"{where}: unknown load case {case!r}. {suggest(case, cases)}")
        combinations[name] = {case: number(factor, f"{where}.{case}") for case, factor in factors.items()}
    return combinations
