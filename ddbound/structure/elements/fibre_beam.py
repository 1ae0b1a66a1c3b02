"""The force-based beam whose fibres are material points.

Each station has an axial strain and a curvature in each plane. Their weighted sums must give the member's elongation
and its end rotations. That makes the member a chain of rigid links, with a joint at each station that stretches by
weight × strain and kinks by weight × curvature. The motions of the links are degrees of freedom, and
equilibrium in them makes the section forces exactly those of statics. So a fibre beam needs only rows of L.
"""

import itertools
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.structure.elements.element import Element, ElementSlopes, Role
from ddbound.structure.elements.member_element import MemberElement
from ddbound.structure.elements.mode_beam import ModeBeam
from ddbound.structure.elements.modes import (
    Plane,
    axial_mode,
    bending_planes,
    chord_slope,
    end_rotations,
    torsion_modes,
)
from ddbound.structure.elements.span import COLUMN, NEAR_STATION, Span, spaced_breaks
from ddbound.structure.elements.stations import stations_between
from ddbound.structure.model import Model
from ddbound.structure.model.axes import Dof, Row, add_rows, runs_forwards
from ddbound.structure.model.fibres import SIDES, Fibres, divide
from ddbound.structure.model.member import ENDS
from ddbound.structure.sparse_rows import SparseRows

# For `assemble`, of a member that sets neither. `analyze` chooses its own, by the loads and the laws.
STATIONS, LAYERS = 9, 8
SHORT_LINK = 0.002  # of the length


class FibreBeam(MemberElement):
    """Points run through the fibres of each station in turn, and deformations through its strain and curvatures.

    Torsion, if the beam carries any, comes last in both.
    """

    noun, has_mesh = "fibre beam", True

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self.section = model.sections[self.member.section or ""]
        self.axes = model.axes(name)
        self.planes = bending_planes(self.axes, model.dimension)
        self.fibres = divide(self.section, self.member.layers or LAYERS, model.dimension)
        self.breaks = spaced_breaks(model, name)
        self.stations = stations_between(self.breaks, self.member.stations or STATIONS)
        self.lengths = self.stations.weights * self.axes.length
        self.torsion = torsion_modes(model, name)

        # The strain of each fibre for a unit axial strain, and for a unit curvature in each plane.
        offsets = self._offsets()
        self.levers = np.column_stack([np.ones(len(offsets)), *(-offsets @ plane.sway for plane in self.planes)])
        count, size = len(self.lengths), len(offsets)
        by_kind = [self._axial_strains(), *map(self._curvatures, self.planes)]
        self.deformations = [row for rows in zip(*by_kind, strict=True) for row in rows]
        self.points = [(name, f"station {i + 1}, fibre {j + 1}") for i in range(count) for j in range(size)]
        self.roles = [Role.FIBRE] * (count * size)
        self.materials = self.materials_of(self.fibres) * count
        self.volumes = np.outer(self.lengths, self.fibres.areas).ravel().tolist()
        self.initial_strains = [self.member.initial_strain] * (count * size)
        self.add_modes(self.torsion)

    def strains(self, column: Mapping[Dof, int]) -> SparseRows:
        of_stations = sparse.kron(sparse.eye_array(len(self.lengths)), self.levers)
        shares = sparse.block_diag([of_stations, *(np.ones((1, 1)) for _ in self.torsion)], format="csr")
        return SparseRows.of_matrix(sparse.csr_array(shares) @ super().strains(column).matrix(len(column)))

    def skeleton(self) -> Element:
        """Its equal under a linear law."""
        upright, sideways = np.diag(self.fibres.second_moments).tolist()
        return ModeBeam(self.model, self.name, (upright, sideways if self.model.dimension == 3 else upright))

    def materials_of(self, fibres: Fibres) -> list[str]:
        """For any division of its section."""
        parts = [part.get("material", self.member.material) for part in self.section.parts] or [self.member.material]
        return [parts[part] for part in fibres.parts]

    def point(self, station: int, fibre: int) -> int:
        return station * len(self.levers) + fibre

    def from_stresses(self, force: str) -> dict[int, float]:
        if force == "force":
            return self._resultant(0, 0)
        if force == "torque":
            return super().from_stresses(force)
        kind, plane = next(
            (k, p) for k, p in enumerate(self.planes, 1) if force == p.shear or force.startswith(p.moment)
        )
        start, end = (
            {} if plane.rotation in self.member.released(end) else self._resultant(station, kind)
            for end, station in zip(ENDS, (0, len(self.lengths) - 1), strict=True)
        )
        if force != plane.shear:
            return start if force.endswith("start") else end
        rate = plane.shear_sign / self.axes.length
        return {point: -rate * arm for point, arm in start.items()} | {point: rate * arm for point, arm in end.items()}

    def from_span(self, span: Span) -> dict[str, float]:
        """The first station carries the span's own axial force on top of the mean."""
        return {"force": -span.forces(0.0)[0, COLUMN["force"]]}

    def span_work(self, span: Span) -> Floats:
        columns = [COLUMN["force"], *(COLUMN[plane.moment] for plane in self.planes)]
        forces = span.forces(self.stations.places, self.stations.after)[:, columns]
        return np.append(self.lengths[:, None] * forces, [0.0] * len(self.torsion))

    def bowing(self, places: Floats) -> Floats:
        dimension, length = self.model.dimension, self.axes.length
        once, twice = self.stations.integrals(places)
        by_kind = [np.einsum("ps,d->pds", length * once, self.axes.x[:dimension])]
        by_kind += [np.einsum("ps,d->pds", length**2 * twice, plane.sway) for plane in self.planes]
        shapes = np.stack(by_kind, axis=-1).reshape(len(places), dimension, -1)
        return np.pad(shapes, [(0, 0), (0, 0), (0, len(self.torsion))])

    def moment_shares(self, plane: Plane, place: float, after: bool, derivative: int) -> tuple[Floats, Floats]:
        shares, kind = self.stations.interpolation(place, after, derivative), self.planes.index(plane) + 1
        of_stress = np.outer(shares, self.fibres.areas * self.levers[:, kind])
        of_work = np.outer(shares / self.lengths, np.arange(len(self.planes) + 1) == kind)
        torsion = [0.0] * len(self.torsion)
        return np.append(of_stress, torsion), np.append(of_work, torsion)

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        """One at each station in each plane, which stretches that station's fibres.

        It is the slope of the link that follows, corrected by the kinks nearby for the curve that they stand for.
        """
        count = len(self.lengths)
        links = np.eye(count + 1)
        of_links = links[1:] + self.stations.running_sum_errors() / self.stations.weights @ np.diff(links, axis=0)
        rows = [
            row
            for plane in self.planes
            for row in (chord_slope(self.member, plane, self.axes.length), *self._links(plane))
        ]
        shares = np.kron(np.eye(len(self.planes)), np.column_stack([np.ones(count), of_links]))
        return ElementSlopes(
            SparseRows.of(rows, column).combined(np.asarray(shares, dtype=float)),
            np.tile(np.arange(count), len(self.planes)),
            np.ones(count * len(self.planes)),
            np.append(np.repeat(np.arange(count), len(self.levers)), np.full(len(self.torsion), -1)),
            {},
        )

    def stretch_shares(self) -> dict[int, float]:
        return {self.point(station, 0): weight for station, weight in enumerate(self.stations.weights.tolist())}

    @property
    def axial_point(self) -> None:
        return None

    @cached_property
    def outer_fibres(self) -> dict[str, int]:
        sides = list(SIDES)[: 2 if self.model.dimension == 2 else None]
        found = {side: self.fibres.outermost(side) for side in sides}
        for part in range(len(self.section.parts)):
            among = [fibre for fibre, owner in enumerate(self.fibres.parts) if owner == part]
            found |= {f"part{part + 1}_{side}": self.fibres.outermost(side, among) for side in sides}
        return found

    @cached_property
    def peak_sides(self) -> list[str]:
        sides = list(self.outer_fibres)
        if self.model.dimension == 3 and self.section.d is None:  # the strain is linear, so it peaks at a corner
            sides = [side for side in sides if side.endswith(("top_left", "top_right", "bottom_left", "bottom_right"))]
        if self.model.dimension == 2 and len(set(self.materials)) == 1:
            sides = sides[:2]
        return list({self.outer_fibres[side]: side for side in reversed(sides)}.values())[::-1]

    def fibre_places(self) -> Iterable[tuple[float, bool]]:
        places = self.stations.places
        return zip(places.tolist(), (self.stations.after & (places > 0)).tolist(), strict=True)

    def fibre_point(self, side: str, place: float, after: bool) -> int:
        distances = abs(self.stations.places - place)
        if distances.min() > NEAR_STATION:
            raise InputError(
                f"fibres exist only at stations, and member {self.name} has none at {place:g} of its length. "
                "Write _start, _end, _mid (with an odd number of stations) or @* for all, or put a node there."
            )
        station = int(np.flatnonzero(distances == distances.min())[-1 if after else 0])
        return self.point(station, self.outer_fibres[side])

    def _resultant(self, station: int, kind: int) -> dict[int, float]:
        arms = self.fibres.areas * self.levers[:, kind]
        return {self.point(station, fibre): arm for fibre, arm in enumerate(arms.tolist())}

    def _offsets(self) -> Floats:
        """From the axis to each fibre, in the global axes. Reversing the member's nodes does not move them."""
        forwards = 1.0 if runs_forwards(self.axes.x) else -1.0
        if self.model.dimension == 3:
            return np.outer(self.fibres.up, self.axes.z) + np.outer(self.fibres.across, self.axes.y) * forwards
        if self.member.orientation is not None:
            forwards = np.sign(np.dot(self.member.orientation, self.axes.y[:2]))
        return np.outer(self.fibres.up, self.axes.y[:2]) * forwards

    def _own(self, motion: str, station: int) -> Row:
        return {(self.name, f"{motion} after station {station + 1} of the member"): 1.0}

    def _axial_strains(self) -> list[Row]:
        mean = axial_mode(self.model, self.name).strain
        shifts = [{}, *(self._own("axial shift", station) for station in range(len(self.lengths) - 1)), {}]
        return [add_rows((1.0, mean), (1.0, row)) for row in self._differences(shifts)]

    def _curvatures(self, plane: Plane) -> list[Row]:
        return self._differences(self._links(plane))

    def _links(self, plane: Plane) -> list[Row]:
        """The slopes of the two ends and of the links between them, measured from the chord."""
        chord = chord_slope(self.member, plane, self.axes.length)
        first, last = (add_rows((1.0, end), (-1.0, chord)) for end in end_rotations(self.name, self.member, plane, 1.0))
        return [first, *self._slopes(plane), last]

    def _slopes(self, plane: Plane) -> list[Row]:
        """Of the links. The unknown of a long link is the deflection at its end, which keeps every row of L short.

        That of a short link is its slope, since a deflection would make the matrix ill-conditioned.
        """
        gaps = np.diff(self.stations.places) * self.axes.length
        short = gaps < min(SHORT_LINK * self.axes.length, gaps.max())
        slopes = {link: self._own(f"slope{plane.suffix}", link) for link in np.flatnonzero(short).tolist()}
        long_links = np.flatnonzero(~short).tolist()
        closing = add_rows(*((-gaps[link], slopes[link]) for link in range(long_links[-1] + 1, len(gaps))))
        behind = Row()
        for link in range(long_links[-1] + 1):
            if short[link]:
                behind = add_rows((1.0, behind), (gaps[link], slopes[link]))
                continue
            ahead = closing if link == long_links[-1] else self._own(f"deflection{plane.suffix}", link)
            slopes[link], behind = add_rows((1 / gaps[link], ahead), (-1 / gaps[link], behind)), ahead
        return [slopes[link] for link in range(len(gaps))]

    def _differences(self, links: list[Row]) -> list[Row]:
        """The change from link to link at each station, for each unit of the length that the station stands for."""
        pairs = zip(self.lengths, itertools.pairwise(links), strict=True)
        return [add_rows((1 / length, after), (-1 / length, before)) for length, (before, after) in pairs]
