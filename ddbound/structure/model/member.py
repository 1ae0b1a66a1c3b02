"""One bar or beam, as the user describes it."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ddbound.checks import (
    check_keys,
    identifier,
    is_list,
    listed,
    number,
    positive,
    suggest,
    whole_number,
    words,
    wrong,
)
from ddbound.errors import InputError

ENDS = ("start", "end")
ROTATIONS = ("rx", "ry", "rz")
TORSION_KEYS = ("torsion_constant", "shear_material", "torsion_fibre")
NEEDED = "Every member needs nodes, material, and either area or section."
MOST_DIVISIONS = 200  # stations or layers; one member with as many of both nearly fills the limit on material points


@dataclass(frozen=True)
class Member:
    """A bar, a fibre beam (with `section`), or a beam of the paper's modes (with `inertia`).

    Parameters
    ----------
    nodes : pair of ids
        The start and the end.
    material : str
        A name among the model's materials. Parts of a section may name others.
    area : float, optional
        The area of the cross-section. Give it unless you give `section`.
    initial_strain : float, default 0
        The axial strain before the nodes move: positive for a pretensioned cable.
    inertia : float or pair of float, optional
        The second moment of area. In 3D a pair is for bending about local y and about local z.
    fibre : float or pair of float, optional
        With `inertia`: the distance from the axis at which bending strain is measured. The default is √(I/A).
    hinges : list or mapping, optional
        The ends that carry no moment at all, ``["start", "end"]``, or the local rotations that are free at an
        end, ``{"end": ["rz"]}``.
    torsion_constant : float, optional
        J, for a 3D beam that carries torque. A section of a standard shape supplies its own.
    shear_material : str, optional
        For a 3D beam that carries torque: a material of shear stress against engineering shear strain.
    torsion_fibre : float, optional
        The radius at which shear strain is measured. The default is √(J/A).
    orientation : vector, optional
        The direction that the top of the section faces. In 3D that is local z.
    section : str, optional
        A name among the model's sections. It replaces `area` and `inertia`, and is right past yield.
    stations : int, optional
        With `section`: the number of cross-sections along the member, 3 or more. By default `analyze` chooses.
    layers : int, optional
        With `section`: about how many fibres lie across its depth, 2 or more. By default `analyze` chooses.
    buckling_inertia : float, optional
        For a bar: its least second moment of area. It stays a bar, and is checked as a strut with pinned ends.
    lot : str, optional
        Members of one material and lot follow one curve. Those with no lot form one lot.

    Notes
    -----
    Heating is an `initial_strain` of −α ΔT. In 3D, an end that is hinged as a whole carries no torque either, and a
    torque on the member goes to its other end. Bending with hinges at both ends has no mode, and nor has freed torsion.
    The `torsion_constant` that an I or a box supplies is that of thin walls. A member counts as vertical within 0.001
    rad of global z.

    A point load, or the end of a distributed load, adds stations on both sides of it. If a quantity is the stress or
    strain of a fibre, a member that yields is also refined to bring its outer strains within twice the `mesh_tolerance`
    of the largest.

    Examples
    --------
    >>> Member((1, 2), "steel", area=300).is_beam
    False
    >>> Member(("a", "b"), "steel", section="I200", hinges=["end"]).released("end")
    ('rx', 'ry', 'rz')
    """

    nodes: Sequence[Any]
    material: str
    area: float | None = None
    initial_strain: float = 0.0
    inertia: float | Sequence[float] | None = None
    fibre: float | Sequence[float] | None = None
    hinges: Sequence[str] | Mapping[str, Sequence[str]] = ()
    torsion_constant: float | None = None
    shear_material: str | None = None
    torsion_fibre: float | None = None
    orientation: Sequence[float] | None = None
    section: str | None = None
    stations: int | None = None
    layers: int | None = None
    buckling_inertia: float | None = None
    lot: str | None = None

    def __post_init__(self) -> None:
        for key, check in _CHECKS.items():
            value = getattr(self, key)
            if value is not _DEFAULTS[key]:
                object.__setattr__(self, key, check(value, key))
        if self.is_beam:
            self._refuse(("buckling_inertia",), "is for bars. A beam buckles with its own inertia, so remove {key}.")
        if self.section is not None:
            self._refuse(("area", "inertia", "fibre"), "comes from the section. Remove {key}, or remove section.")
            return
        if self.area is None:
            raise InputError(f"area is missing. {NEEDED}")
        self._refuse(("stations", "layers"), "is for fibre beams. Give section in place of area, or remove {key}.")
        if self.inertia is None:
            remedy = "is for beams. Give section or inertia too, or remove {key} to keep a bar."
            self._refuse(("fibre", "hinges", *TORSION_KEYS, "orientation"), remedy)

    def _refuse(self, keys: Sequence[str], complaint: str) -> None:
        for key in keys:
            if getattr(self, key):
                raise InputError(f"{key} {complaint.format(key=key)}")

    @property
    def is_beam(self) -> bool:
        """Whether the member bends."""
        return self.inertia is not None or self.section is not None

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
    check_keys(table, _DEFAULTS, where)
    for key in _REQUIRED:
        if key not in table:
            raise InputError(f"{key} is missing. {NEEDED}")
    return Member(**table)


def _two_nodes(value: object, where: str) -> tuple[str, ...]:
    return tuple(identifier(node, "each of its nodes") for node in listed(value, where, "two node ids", [2]))


def _for_each_axis(value: object, where: str) -> float | tuple[float, ...]:
    if is_list(value) or isinstance(value, Mapping):
        return tuple(positive(item, where) for item in listed(value, where, "a number, or [about y, about z]", [2]))
    return positive(value, where)


def direction(value: object, where: str) -> tuple[float, ...]:
    vector = tuple(number(item, where) for item in listed(value, where, "a vector [x, y] or [x, y, z]", [2, 3]))
    if not any(vector):
        raise wrong(where, "a vector with a direction", value)
    return vector


def _divisions(value: object, where: str, least: int) -> int:
    count = whole_number(value, where, least)
    if count > MOST_DIVISIONS:
        raise wrong(where, f"at most {MOST_DIVISIONS}", value)
    return count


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


_DEFAULTS = {field.name: field.default for field in dataclasses.fields(Member)}
_REQUIRED = ("nodes", "material")
_CHECKS: dict[str, Callable[[Any, str], Any]] = {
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
    "orientation": direction,
    "section": identifier,
    "stations": partial(_divisions, least=3),
    "layers": partial(_divisions, least=2),
    "buckling_inertia": positive,
    "lot": identifier,
}
