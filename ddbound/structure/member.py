"""One bar or beam, as the user describes it."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ddbound.checks import check_keys, identifier, is_list, listed, number, positive, suggest, words, wrong
from ddbound.errors import InputError

ENDS = ("start", "end")
ROTATIONS = ("rx", "ry", "rz")
SPACE_KEYS = ("torsion_constant", "shear_material", "torsion_fibre", "orientation")


@dataclass(frozen=True)
class Member:
    """A bar, or with `inertia` a beam, from nodes[0] (its start) to nodes[1] (its end).

    `initial_strain` is the axial strain before the nodes move: positive for a pretensioned cable.
    `inertia` and `fibre` are one number, or in 3D a pair for bending about local y and about local z.
    `hinges` lists the ends that carry no moment at all, ["start", "end"], or maps an end to the local
    rotations that are free there, {"end": ["rz"]}. A 3D beam that carries torque needs `torsion_constant`
    and `shear_material`. Its local z lies in the plane of its axis and `orientation`.
    """

    nodes: Sequence[Any]
    material: str
    area: float
    initial_strain: float = 0.0
    inertia: float | Sequence[float] | None = None
    fibre: float | Sequence[float] | None = None
    hinges: Sequence[str] | Mapping[str, Sequence[str]] = ()
    torsion_constant: float | None = None
    shear_material: str | None = None
    torsion_fibre: float | None = None
    orientation: Sequence[float] | None = None

    def __post_init__(self) -> None:
        for key, check in _CHECKS.items():
            value = getattr(self, key)
            if value is not None or key in _REQUIRED or key in ("initial_strain", "hinges"):
                object.__setattr__(self, key, check(value, key))
        if self.inertia is None:
            for key in ("fibre", "hinges", *SPACE_KEYS):
                if getattr(self, key):
                    raise InputError(f"{key} is for beams. Give inertia too, or remove {key} to keep a bar.")

    @property
    def is_beam(self) -> bool:
        return self.inertia is not None

    def released(self, end: str) -> Sequence[str]:
        """The local rotations in which this end does not follow its node."""
        if isinstance(self.hinges, Mapping):
            return self.hinges.get(end, ())
        return ROTATIONS if end in self.hinges else ()

    @property
    def twists(self) -> bool:
        """Whether, in 3D, the member can carry torque."""
        return self.is_beam and not any("rx" in self.released(end) for end in ENDS)


def member_from_table(table: Any, where: str) -> Member:
    check_keys(table, _KEYS, where)
    for key in _REQUIRED:
        if key not in table:
            raise InputError(f"{key} is missing. Every member needs nodes, material and area.")
    return Member(**table)


def _two_nodes(value: object, where: str) -> tuple[str, ...]:
    return tuple(identifier(node, "each of its nodes") for node in listed(value, where, "two node ids", [2]))


def _for_each_axis(value: object, where: str) -> float | tuple[float, ...]:
    if is_list(value) or isinstance(value, Mapping):
        return tuple(positive(item, where) for item in listed(value, where, "a number, or [about y, about z]", [2]))
    return positive(value, where)


def _direction(value: object, where: str) -> tuple[float, ...]:
    vector = tuple(number(item, where) for item in listed(value, where, "a vector [x, y, z]", [3]))
    if not any(vector):
        raise wrong(where, "a vector with a direction", value)
    return vector


def _chosen(value: object, choices: Sequence[str], where: str) -> tuple[str, ...]:
    found = words(value, where, f"a list with any of {', '.join(map(repr, choices))}")
    for word in found:
        if word not in choices:
            raise InputError(f"{where}: {word!r} is unknown. {suggest(word, choices)}")
    return tuple(choice for choice in choices if choice in found)


def _hinges(value: object, where: str) -> tuple[str, ...] | dict[str, tuple[str, ...]]:
    if isinstance(value, Mapping):
        check_keys(value, ENDS, where)
        return {end: _chosen(free, ROTATIONS, f"{where}.{end}") for end, free in value.items()}
    return () if isinstance(value, tuple) and not value else _chosen(value, ENDS, where)


_KEYS = tuple(field.name for field in dataclasses.fields(Member))
_REQUIRED = ("nodes", "material", "area")
_CHECKS = {
    "nodes": _two_nodes,
    "material": identifier,
    "area": positive,
    "initial_strain": number,
    "inertia": _for_each_axis,
    "fibre": _for_each_axis,
    "hinges": _hinges,
    "torsion_constant": positive,
    "shear_material": identifier,
    "torsion_fibre": positive,
    "orientation": _direction,
}
