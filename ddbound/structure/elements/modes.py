"""The modes of deformation and the planes of bending that members share. Each mode is one material point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.structure.elements.element import Role
from ddbound.structure.model import Model
from ddbound.structure.model.axes import NODE_ROTATIONS, TRANSLATIONS, MemberAxes, Row, Vector, unit
from ddbound.structure.model.member import ENDS, Member


@dataclass(frozen=True)
class Mode:
    """A point with strain = `strain` · u + `initial_strain`, which does the virtual work volume · σ · δε.

    `forces` holds the section forces that a unit stress gives, in stress times area (times length).
    """

    name: str
    role: Role
    material: str
    volume: float
    strain: Row
    forces: dict[str, float]
    initial_strain: float = 0.0


@dataclass(frozen=True)
class Plane:
    """One plane of bending. A shift of the end along `sway` turns the chord positively about `axis`."""

    suffix: str
    rotation: str
    axis: Vector
    sway: Vector
    shear: str
    shear_sign: float

    @property
    def moment(self) -> str:
        return f"moment{self.suffix}"


def chord_slope(member: Member, plane: Plane, length: float) -> Row:
    return difference(member, TRANSLATIONS[len(plane.sway)], plane.sway, 1 / length)


def bending_planes(axes: MemberAxes, dimension: int) -> list[Plane]:
    """About local y and about local z; in 2D only the second."""
    if dimension == 2:
        return [Plane("", "rz", (1.0,), axes.y[:2], "shear", -1.0)]
    return [
        Plane("_y", "ry", axes.y, tuple(-item for item in axes.z), "shear_z", 1.0),
        Plane("_z", "rz", axes.z, axes.y, "shear_y", -1.0),
    ]


def axial_mode(model: Model, name: str, role: Role = Role.AXIAL) -> Mode:
    member, area, length = model.members[name], model.area(name), model.length(name)
    start, end = (model.nodes[node] for node in member.nodes)
    along = unit([b - a for a, b in zip(start, end, strict=True)])
    stretch = difference(member, TRANSLATIONS[len(along)], along, 1 / length)
    return Mode("axial", role, member.material, area * length, stretch, {"force": area}, member.initial_strain)


def end_rotations(name: str, member: Member, plane: Plane, scale: float) -> list[Row]:
    """`scale` times the rotation of each end in this plane.

    A hinged end turns by a degree of freedom of its own, so that it behaves exactly like an unhinged end on a
    node that is free to turn, under a nonlinear law too.
    """
    parts = NODE_ROTATIONS[len(plane.sway)]
    return [
        {(node, f"{plane.rotation} of the hinge of member {name}"): scale}
        if plane.rotation in member.released(end)
        else {(node, part): scale * share for part, share in zip(parts, plane.axis, strict=True)}
        for node, end in zip(member.nodes, ENDS, strict=True)
    ]


def torsion_modes(model: Model, name: str) -> list[Mode]:
    """The mode of a 3D beam that twists. With the twist φ of the end against the start: γ = r φ / l, V = J l / r²."""
    member = model.members[name]
    if model.dimension == 2 or not member.twists:
        return []
    constant = member.torsion_constant or model.sections[member.section or ""].torsion_constant
    assert constant is not None and member.shear_material is not None  # the model has checked
    axes = model.axes(name)
    radius = member.torsion_fibre or math.sqrt(constant / model.area(name))
    modulus = constant / radius
    twist = difference(member, NODE_ROTATIONS[3], axes.x, radius / axes.length)
    volume = modulus * axes.length / radius
    return [Mode("torsion", Role.TORSION, member.shear_material, volume, twist, {"torque": modulus})]


def difference(member: Member, components: Sequence[str], direction: Vector, scale: float) -> Row:
    """scale · direction · (motion of the end − motion of the start)."""
    row = {}
    for component, share in zip(components, direction, strict=True):
        row[member.nodes[0], component] = -scale * share
        row[member.nodes[1], component] = scale * share
    return row
