"""Bars and beams as sets of deformation modes. Each mode is one material point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.structure.axes import NODE_ROTATIONS, TRANSLATIONS, Dof, Vector, section_axes, unit
from ddbound.structure.member import ENDS, Member
from ddbound.structure.model import Model

Row = dict[Dof, float]


@dataclass(frozen=True)
class Mode:
    """A point with strain = `strain` · u + `initial_strain`, which does the virtual work volume · σ · δε.

    `forces` holds the section forces that a unit stress gives, in stress times area (times length).
    """

    name: str
    material: str
    volume: float
    strain: Row
    forces: dict[str, float]
    initial_strain: float = 0.0


@dataclass(frozen=True)
class _Plane:
    """One plane of bending. A shift of the end along `sway` turns the chord positively about `axis`."""

    suffix: str
    rotation: str
    axis: Vector
    sway: Vector
    shear: str
    shear_sign: float
    inertia: float
    fibre: float


def member_modes(model: Model, name: str) -> list[Mode]:
    """The modes of one member, the axial one first."""
    member = model.members[name]
    start, end = (model.nodes[node] for node in member.nodes)
    length = math.dist(start, end)
    along = unit([b - a for a, b in zip(start, end, strict=True)])
    stretch = _difference(member, TRANSLATIONS[len(along)], along, 1 / length)
    modes = [
        Mode("axial", member.material, member.area * length, stretch, {"force": member.area}, member.initial_strain)
    ]
    if member.is_beam:
        for plane in _planes(member, along):
            modes += _bending(name, member, plane, length)
        if len(along) == 3 and member.twists:
            modes.append(_torsion(member, along, length))
    return modes


def section_forces(member: Member, dimension: int) -> tuple[str, ...]:
    """The names of a member's section forces, those that a hinge keeps at zero included."""
    if not member.is_beam:
        return ("force",)
    if dimension == 2:
        return ("force", "shear", "moment_start", "moment_end")
    return ("force", "shear_y", "shear_z", "torque", *(f"moment_{axis}_{end}" for axis in "yz" for end in ENDS))


def _planes(member: Member, along: Vector) -> list[_Plane]:
    inertia_y, inertia_z = _pair(member.inertia)
    fibre_y, fibre_z = _pair(member.fibre or [math.sqrt(inertia / member.area) for inertia in (inertia_y, inertia_z)])
    if len(along) == 2:
        return [_Plane("", "rz", (1.0,), (-along[1], along[0]), "shear", -1.0, inertia_z, fibre_z)]
    y, z = section_axes(along, member.orientation)
    return [
        _Plane("_y", "ry", y, tuple(-item for item in z), "shear_z", 1.0, inertia_y, fibre_y),
        _Plane("_z", "rz", z, y, "shear_y", -1.0, inertia_z, fibre_z),
    ]


def _bending(name: str, member: Member, plane: _Plane, length: float) -> list[Mode]:
    """With end rotations θ₁, θ₂ from the chord: ε = c (θ₁ + θ₂) / l, V = 3 I l / c²; ε = c (θ₂ − θ₁) / l, V = I l / c².

    A hinged end turns by a degree of freedom of its own, so that it behaves exactly like an unhinged end on a
    node that is free to turn, under a nonlinear law too.
    """
    hinged = [plane.rotation in member.released(end) for end in ENDS]
    if all(hinged):
        return []
    dimension = len(plane.sway)
    scale = plane.fibre / length
    first, second = (
        {(node, f"{plane.rotation} of the hinge of member {name}"): scale}
        if free
        else {(node, part): scale * share for part, share in zip(NODE_ROTATIONS[dimension], plane.axis, strict=True)}
        for node, free in zip(member.nodes, hinged, strict=True)
    )
    chord = _difference(member, TRANSLATIONS[dimension], plane.sway, -2 * scale / length)
    modulus = plane.inertia / plane.fibre
    volume = modulus / scale

    def moments(*at_ends: float) -> dict[str, float]:
        ends = zip(ENDS, at_ends, hinged, strict=True)
        return {f"moment{plane.suffix}_{end}": factor * modulus for end, factor, free in ends if not free}

    shear = {plane.shear: plane.shear_sign * 6 * modulus / length}
    backwards = {dof: -value for dof, value in first.items()}
    return [
        Mode(
            f"antisymmetric{plane.suffix}", member.material, 3 * volume, first | second | chord, moments(-3, 3) | shear
        ),
        Mode(f"symmetric{plane.suffix}", member.material, volume, backwards | second, moments(1, 1)),
    ]


def _torsion(member: Member, along: Vector, length: float) -> Mode:
    """With the twist φ of the end against the start: γ = r φ / l, V = J l / r²."""
    assert member.torsion_constant is not None and member.shear_material is not None  # the model has checked
    radius = member.torsion_fibre or math.sqrt(member.torsion_constant / member.area)
    modulus = member.torsion_constant / radius
    twist = _difference(member, NODE_ROTATIONS[3], along, radius / length)
    return Mode("torsion", member.shear_material, modulus * length / radius, twist, {"torque": modulus})


def _difference(member: Member, components: Sequence[str], direction: Vector, scale: float) -> Row:
    """scale · direction · (motion of the end − motion of the start)."""
    row = {}
    for component, share in zip(components, direction, strict=True):
        row[member.nodes[0], component] = -scale * share
        row[member.nodes[1], component] = scale * share
    return row


def _pair(value: float | Sequence[float] | None) -> Sequence[float]:
    assert value is not None
    return value if isinstance(value, Sequence) else (value, value)
