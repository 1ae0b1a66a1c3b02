"""Bars and the paper's beams, as sets of deformation modes. Each mode is one material point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from ddbound.arrays import Floats, Ints
from ddbound.structure.elements.span import COLUMN, Span, spaced_breaks
from ddbound.structure.elements.stations import stations_between
from ddbound.structure.model import Model
from ddbound.structure.model.axes import NODE_ROTATIONS, TRANSLATIONS, MemberAxes, Row, Vector, unit
from ddbound.structure.model.fibres import divide
from ddbound.structure.model.member import ENDS, Member

# In second order, the curvature has these Legendre polynomials beside its straight line. The Euler load of one member
# is then within 0.1 % with any ends. With the straight line alone it is 22 % too high if they are pinned.
BOWING_DEGREES = (2, 3, 4)
SLOPE_STATIONS = 7  # they integrate the square of such a slope exactly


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


class BeamSlopes(NamedTuple):
    """Slope k is `shares[k]` · `rows`. It stretches the points of `sites[k]` by `weights[k]` times half its square.

    `point_sites` has the site of each point, or -1. Row k of `span_forces` is for the slopes of a member whose points
    do not carry the axial loads on its span: the place, whether it is just after a load, and the length it stands for.
    """

    rows: list[Row]
    shares: Floats
    sites: Ints
    weights: Floats
    point_sites: Ints
    span_forces: Floats


class ModeElement:
    """A bar or a beam given by its inertia. A fibre beam has one too, which is its equal under a linear law.

    The modes carry the straight-line part of the moment. The rest is that of an elastic beam with clamped ends.
    In second order, further modes let the beam bow.
    """

    def __init__(self, model: Model, name: str) -> None:
        self.model, self.name, self.member = model, name, model.members[name]
        self.modes = [axial_mode(model, name)]
        self.bending: list[tuple[Plane, float, int]] = []  # each with its c, and the index of its first mode
        self._bows: dict[Plane, int] = {}  # the index of the first of a plane's bowing modes
        if self.member.is_beam:
            axes = model.axes(name)
            inertias = second_moments(model, name)
            fibres = _pair(self.member.fibre or [math.sqrt(inertia / model.area(name)) for inertia in inertias])
            planes = bending_planes(axes, model.dimension)
            sections = list(zip(planes, inertias[-len(planes) :], fibres[-len(planes) :], strict=True))
            for plane, inertia, fibre in sections if model.second_order and self.member.section is None else ():
                self._bows[plane] = len(self.modes)
                self.modes += _bowing_modes(name, self.member, plane, axes.length, inertia, fibre)
            for plane, inertia, fibre in sections:
                if self._bows or any(plane.rotation not in self.member.released(end) for end in ENDS):
                    self.bending.append((plane, fibre, len(self.modes)))
                    self.modes += _bending(name, self.member, plane, axes.length, inertia, fibre)
            self.modes += torsion_modes(model, name)
        self.deformations = [mode.strain for mode in self.modes]
        self.points = [mode.name for mode in self.modes]
        self.materials = [mode.material for mode in self.modes]
        self.volumes = [mode.volume for mode in self.modes]
        self.initial_strains = [mode.initial_strain for mode in self.modes]
        self.strains = None  # each deformation is the strain of one point

    def from_stresses(self, force: str) -> dict[int, float]:
        """What a unit stress at each point adds to a mean force or an end moment."""
        return {point: mode.forces[force] for point, mode in enumerate(self.modes) if force in mode.forces}

    def from_span(self, span: Span) -> dict[str, float]:
        """What the load on the span adds to the mean forces and end moments: those of a clamped beam."""
        means, rises = span.straight_line
        added = {}
        for plane, _, _ in self.bending:
            mean, rise = means[COLUMN[plane.moment]], rises[COLUMN[plane.moment]]
            added[plane.shear] = -2 * plane.shear_sign * rise / span.axes.length
            for end, moment in zip(ENDS, (rise - mean, -rise - mean), strict=True):
                if plane.rotation not in self.member.released(end):
                    added[f"{plane.moment}_{end}"] = moment
        return added

    def span_work(self, span: Span) -> Floats:
        """The work of the simply supported span's section forces, for a unit of each deformation."""
        work = np.zeros(len(self.modes))
        for plane, fibre, first in self.bending:
            mean, rise = (line[COLUMN[plane.moment]] for line in span.straight_line)
            work[first : first + 2] = np.array([rise, mean]) * span.axes.length / fibre
            if self._bows:
                stations, bows = stations_between(span.breaks, SLOPE_STATIONS, least=SLOPE_STATIONS), self._bows[plane]
                moments = stations.weights * span.forces(stations.places, stations.after)[:, COLUMN[plane.moment]]
                for index, degree in enumerate(BOWING_DEGREES, bows):
                    work[index] = moments @ _legendre(degree)(stations.places) * span.axes.length / fibre
        return work

    def bowing(self, places: Floats) -> Floats:
        """The global displacement from the chord for a unit of each deformation: places × dimension × deformations."""
        shapes = np.zeros((len(places), self.model.dimension, len(self.modes)))
        for plane, _, _ in self.bending:
            for index, degree, size in self._curvatures(plane):
                deflections = self.model.length(self.name) ** 2 * size * _deflection(degree)(places)
                shapes[:, :, index] = np.outer(deflections, plane.sway)
        return shapes

    def moment_shares(self, plane: Plane, place: float, after: bool, derivative: int) -> tuple[Floats, Floats]:
        """The moment at a place, or its derivative by the place: for a unit stress at each point, and for a unit of
        work on each deformation.
        """
        of_work = np.zeros(len(self.modes))
        for index, degree, size in self._curvatures(plane):
            of_work[index] = (2 * degree + 1) / size * _legendre(degree).deriv(derivative)(place)
        of_work /= self.model.length(self.name)
        return of_work * self.volumes, of_work

    def slopes(self) -> BeamSlopes:
        """They all stretch the axial mode."""
        length, count = self.model.length(self.name), len(self.bending)
        stations = stations_between(spaced_breaks(self.model, self.name), SLOPE_STATIONS)
        shares = np.zeros((count, len(stations.places), count + len(self.modes)))
        for k, (plane, _, _) in enumerate(self.bending):
            shares[k, :, k] = 1.0
            for index, degree, size in self._curvatures(plane):
                shares[k, :, count + index] = length * size * _slope(degree)(stations.places)
        weights = np.tile(stations.weights, count)
        return BeamSlopes(
            [*(chord_slope(self.member, plane, length) for plane, _, _ in self.bending), *self.deformations],
            shares.reshape(len(weights), -1),
            np.zeros(len(weights), np.intp),
            weights,
            np.where(np.arange(len(self.modes)) == 0, 0, -1),
            np.tile(np.column_stack([stations.places, stations.after, length * stations.weights]), (count, 1)),
        )

    def _curvatures(self, plane: Plane) -> list[tuple[int, int, float]]:
        """The index of each mode, and the degree and the factor of the Legendre polynomial that is its curvature."""
        fibre, first = next((fibre, first) for bent, fibre, first in self.bending if bent == plane)
        bows = enumerate(BOWING_DEGREES, self._bows[plane]) if self._bows else ()
        return [(first, 1, 3 / fibre), (first + 1, 0, 1 / fibre), *((i, degree, 1 / fibre) for i, degree in bows)]


@cache
def _legendre(degree: int) -> Legendre:
    return Legendre.basis(degree, domain=[0, 1])


@cache
def _deflection(degree: int) -> Legendre:
    """From the chord, for a curvature of this Legendre polynomial."""
    twice = _legendre(degree).integ(2, lbnd=0)
    return twice - twice(1.0) * Legendre.identity(domain=[0, 1])


@cache
def _slope(degree: int) -> Legendre:
    return _deflection(degree).deriv()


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


def second_moments(model: Model, name: str) -> Sequence[float]:
    """Of a beam, about local y and about local z. In 2D both are the one in the plane."""
    member = model.members[name]
    if member.section is None:
        return _pair(member.inertia)
    upright, sideways = np.diag(divide(model.sections[member.section], 2, model.dimension).second_moments).tolist()
    return upright, sideways if model.dimension == 3 else upright


def axial_mode(model: Model, name: str) -> Mode:
    member, area, length = model.members[name], model.area(name), model.length(name)
    start, end = (model.nodes[node] for node in member.nodes)
    along = unit([b - a for a, b in zip(start, end, strict=True)])
    stretch = difference(member, TRANSLATIONS[len(along)], along, 1 / length)
    return Mode("axial", member.material, area * length, stretch, {"force": area}, member.initial_strain)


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


def _bending(name: str, member: Member, plane: Plane, length: float, inertia: float, fibre: float) -> list[Mode]:
    """With θ₁, θ₂ from the chord: ε = c (θ₁ + θ₂) / l, V = 3 I l / c²; and ε = c (θ₂ − θ₁) / l, V = I l / c²."""
    hinged = [plane.rotation in member.released(end) for end in ENDS]
    scale = fibre / length
    first, second = end_rotations(name, member, plane, scale)
    chord = difference(member, TRANSLATIONS[len(plane.sway)], plane.sway, -2 * scale / length)
    modulus = inertia / fibre
    volume = modulus / scale

    def moments(*at_ends: float) -> dict[str, float]:
        ends = zip(ENDS, at_ends, hinged, strict=True)
        return {f"{plane.moment}_{end}": factor * modulus for end, factor, free in ends if not free}

    shear = {plane.shear: plane.shear_sign * 6 * modulus / length}
    backwards = {dof: -value for dof, value in first.items()}
    return [
        Mode(
            f"antisymmetric{plane.suffix}", member.material, 3 * volume, first | second | chord, moments(-3, 3) | shear
        ),
        Mode(f"symmetric{plane.suffix}", member.material, volume, backwards | second, moments(1, 1)),
    ]


def _bowing_modes(name: str, member: Member, plane: Plane, length: float, inertia: float, fibre: float) -> list[Mode]:
    """Each has an unknown of its own, since it leaves the ends of the beam as they are."""
    return [
        Mode(
            f"bowing{plane.suffix} of degree {degree}",
            member.material,
            inertia * length / (fibre**2 * (2 * degree + 1)),
            {(name, f"bowing{plane.suffix} of degree {degree} of the member"): fibre / length},
            {},
        )
        for degree in BOWING_DEGREES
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
    return [Mode("torsion", member.shear_material, modulus * axes.length / radius, twist, {"torque": modulus})]


def difference(member: Member, components: Sequence[str], direction: Vector, scale: float) -> Row:
    """scale · direction · (motion of the end − motion of the start)."""
    row = {}
    for component, share in zip(components, direction, strict=True):
        row[member.nodes[0], component] = -scale * share
        row[member.nodes[1], component] = scale * share
    return row


def _pair(value: float | Sequence[float] | None) -> Sequence[float]:
    assert value is not None
    return value if isinstance(value, Sequence) else (value, value)
