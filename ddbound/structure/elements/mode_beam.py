"""The paper's beam, which is given by its inertia."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.structure.elements.element import ElementSlopes, Role
from ddbound.structure.elements.member_element import MemberElement
from ddbound.structure.elements.modes import (
    Mode,
    Plane,
    axial_mode,
    bending_planes,
    chord_slope,
    difference,
    end_rotations,
    torsion_modes,
)
from ddbound.structure.elements.span import COLUMN, Span, spaced_breaks, spans_by_case
from ddbound.structure.elements.stations import CUBIC, Stations, stations_between
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, Dof
from ddbound.structure.model.member import ENDS, Member
from ddbound.structure.sparse_rows import SparseRows

# In second order, the curvature has these Legendre polynomials beside its straight line. The Euler load of one member
# is then within 0.1 % with any ends. With the straight line alone it is 22 % too high if they are pinned.
BOWING_DEGREES = (2, 3, 4)
SLOPE_STATIONS = 7  # they integrate the square of such a slope exactly


class ModeBeam(MemberElement):
    """The modes carry the straight-line part of the moment. The rest is that of an elastic beam with clamped ends.

    In second order, further modes let the beam bow. `inertias`, about local y and z, make it the skeleton of another
    kind of beam, which has no need of those.
    """

    noun = "beam"

    def __init__(self, model: Model, name: str, inertias: Sequence[float] | None = None) -> None:
        super().__init__(model, name)
        axes, bows = model.axes(name), model.second_order and inertias is None
        self.planes = bending_planes(axes, model.dimension)
        self.inertias = _pair(inertias or self.member.inertia)[-len(self.planes) :]
        fibres = _pair(self.member.fibre or [math.sqrt(inertia / model.area(name)) for inertia in self.inertias])
        sections = list(zip(self.planes, self.inertias, fibres[-len(self.planes) :], strict=True))
        self.bending: list[tuple[Plane, float, int]] = []  # each with its c, and the index of its first mode
        self._bows: dict[Plane, int] = {}  # the index of the first of a plane's bowing modes
        self.add_modes([axial_mode(model, name)])
        for plane, inertia, fibre in sections if bows else ():
            self._bows[plane] = len(self.modes)
            self.add_modes(_bowing_modes(name, self.member, plane, axes.length, inertia, fibre))
        for plane, inertia, fibre in sections:
            if bows or any(plane.rotation not in self.member.released(end) for end in ENDS):
                self.bending.append((plane, fibre, len(self.modes)))
                self.add_modes(_bending(name, self.member, plane, axes.length, inertia, fibre))
        self.add_modes(torsion_modes(model, name))

    def from_span(self, span: Span) -> dict[str, float]:
        """The forces of a clamped beam."""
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
        shapes = np.zeros((len(places), self.model.dimension, len(self.modes)))
        for plane, _, _ in self.bending:
            for index, degree, size in self._curvatures(plane):
                deflections = self.model.length(self.name) ** 2 * size * _deflection(degree)(places)
                shapes[:, :, index] = np.outer(deflections, plane.sway)
        return shapes

    def moment_shares(self, plane: Plane, place: float, after: bool, derivative: int) -> tuple[Floats, Floats]:
        of_work = np.zeros(len(self.modes))
        for index, degree, size in self._curvatures(plane):
            of_work[index] = (2 * degree + 1) / size * _legendre(degree).deriv(derivative)(place)
        of_work /= self.model.length(self.name)
        return of_work * self.volumes, of_work

    def elastic_sag(self, span: Span, places: Floats) -> Floats:
        """It comes from the part of the moment that the modes do not carry. In second order they bow instead."""
        sag, stations = super().elastic_sag(span, places), stations_between(span.breaks, CUBIC)
        deflections = span.axes.length**2 * stations.integrals(places)[1]
        for plane, inertia in () if self._bows else zip(self.planes, self.inertias, strict=True):
            moments = self.moments_beyond_modes(plane, span, stations.places, stations.after)
            sag += np.outer(deflections @ moments / inertia, plane.sway)
        return sag

    def moments_beyond_modes(self, plane: Plane, span: Span, places: Floats, after: ArrayLike = False) -> Floats:
        has_modes = any(plane == bent for bent, _, _ in self.bending)
        return (span.beyond_straight_line if has_modes else span.forces)(places, after)[:, COLUMN[plane.moment]]

    def check_displacement(self, place: float) -> None:
        if 0 < place < 1 and spans_by_case(self.model, self.name):
            raise InputError(
                f"member {self.name} is given by its inertia and has a load on its span, so it has no displacements "
                "between its nodes. Give it a section, or put a node at that place."
            )

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        """They all stretch the axial mode, which does not carry the axial loads on the span."""
        length, count = self.model.length(self.name), len(self.bending)
        stations, shapes = _slope_shapes(tuple(spaced_breaks(self.model, self.name)))
        shares = np.zeros((count, len(stations.places), count + len(self.modes)))
        for k, (plane, _, _) in enumerate(self.bending):
            shares[k, :, k] = 1.0
            for index, degree, size in self._curvatures(plane):
                shares[k, :, count + index] = length * size * shapes[degree]
        weights = np.tile(stations.weights, count)
        rows = [*(chord_slope(self.member, plane, length) for plane, _, _ in self.bending), *self.deformations]
        axial_forces = {
            case: span.forces(stations.places, stations.after)[:, COLUMN["force"]]
            for case, span in spans_by_case(self.model, self.name).items()
        }
        return ElementSlopes(
            SparseRows.of(rows, column).combined(shares.reshape(len(weights), len(rows))),
            np.zeros(len(weights), np.intp),
            weights,
            np.where(np.arange(len(self.modes)) == 0, 0, -1),
            {case: length * weights * np.tile(forces, count) for case, forces in axial_forces.items()},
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


@lru_cache(maxsize=64)
def _slope_shapes(breaks: tuple[float, ...]) -> tuple[Stations, list[Floats]]:
    """The stations of the slopes, and the slopes there for a curvature of each degree. Most beams share them."""
    stations = stations_between(breaks, SLOPE_STATIONS)
    return stations, [_deflection(degree).deriv()(stations.places) for degree in range(max(BOWING_DEGREES) + 1)]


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
    modes = {
        "antisymmetric": (3 * volume, first | second | chord, moments(-3, 3) | shear),
        "symmetric": (volume, backwards | second, moments(1, 1)),
    }
    return [Mode(f"{shape}{plane.suffix}", Role.BENDING, member.material, *mode) for shape, mode in modes.items()]


def _bowing_modes(name: str, member: Member, plane: Plane, length: float, inertia: float, fibre: float) -> list[Mode]:
    """Each has an unknown of its own, since it leaves the ends of the beam as they are."""
    return [
        Mode(
            f"bowing{plane.suffix} of degree {degree}",
            Role.BENDING,
            member.material,
            inertia * length / (fibre**2 * (2 * degree + 1)),
            {(name, f"bowing{plane.suffix} of degree {degree} of the member"): fibre / length},
            {},
        )
        for degree in BOWING_DEGREES
    ]


def _pair(value: float | Sequence[float] | None) -> Sequence[float]:
    assert value is not None
    return value if isinstance(value, Sequence) else (value, value)
