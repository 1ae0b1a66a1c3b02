"""What an elastic fibre beam would add to the width of the bounds on another mesh, found without solving again.

Its strains, and the derivatives of a quantity for each unit of volume, are plane across each section and smooth along
each stretch, and a coarse mesh has them exactly. The width integrates their product without its sign. That has kinks
where a moment passes through zero, and they are what a coarse mesh misses.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import cache

import numpy as np
from scipy import sparse

from ddbound.analysis.mesh.meshed import Meshed
from ddbound.analysis.mesh.meshes import Mesh
from ddbound.arrays import Floats, Ints
from ddbound.structure import Role
from ddbound.structure.elements.fibre_beam import FibreBeam
from ddbound.structure.elements.stations import stations_between
from ddbound.structure.model.fibres import Fibres, divide


class Resampler:
    """`to_planes` takes a volume times a field, at each point, to the field's plane at each station of `members`.

    A plane is the value on the axis, and its rate of change upwards and, in 3D, across.
    """

    def __init__(self, meshed: Meshed, members: Collection[str]) -> None:
        self.model, self.regions, structure = meshed.model, meshed.regions, meshed.structure
        self.beams = {name: FibreBeam(self.model, name) for name in members}
        self._fibres = cache(self._divided)
        self._rows: dict[str, slice] = {}
        blocks, first = [sparse.csr_array((0, len(structure.points)))], 0
        for name, beam in self.beams.items():
            own = structure.member_points[name]
            points = own.start + np.flatnonzero(structure.roles[own] == Role.FIBRE).reshape(len(beam.lengths), -1)
            blocks.append(_by_station(self._fit(beam), points, structure.volumes))
            self._rows[name] = slice(first, first := first + blocks[-1].shape[0])
        self.to_planes = sparse.csr_array(sparse.vstack(blocks, format="csr"))

    def widths(self, name: str, mesh: Mesh, strains: Floats, derivatives: Floats) -> Floats:
        """The member's part in the width of each quantity. `derivatives` has a column of planes for each."""
        beam, rows = self.beams[name], self._rows[name]
        stations = stations_between(beam.breaks, mesh.stations)
        fibres = self._fibres(beam.member.section, mesh.layers)
        along, levers = beam.stations.resampling(stations), self._levers(fibres)
        at_fibres = along @ strains[rows].reshape(along.shape[1], -1) @ levers.T
        materials, heights = np.array(beam.materials_of(fibres)), np.empty(at_fibres.shape)
        for material in set(materials.tolist()):
            region, own = self.regions[material], at_fibres[:, materials == material]
            heights[:, materials == material] = region.upper(own) - region.lower(own)
        volumes = np.outer(stations.weights * beam.axes.length, fibres.areas) * self.model.units.force_per_stress_area
        planes = (along @ derivatives[rows].reshape(along.shape[1], -1)).reshape(len(along), levers.shape[1], -1)
        return (volumes * heights).ravel() @ abs(levers @ planes).reshape(heights.size, -1)

    def _fit(self, beam: FibreBeam) -> Floats:
        """Least squares, weighted by stiffness, so that stresses without a resultant do not tilt the plane."""
        moduli = [self.regions[material].modulus for material in beam.materials_of(beam.fibres)]
        roots = np.sqrt(beam.fibres.areas * moduli)
        return np.linalg.pinv(roots[:, None] * self._levers(beam.fibres)) * roots

    def _levers(self, fibres: Fibres) -> Floats:
        return np.column_stack([np.ones(len(fibres.up)), fibres.up, fibres.across])[:, : self.model.dimension]

    def _divided(self, section: str, layers: int) -> Fibres:
        return divide(self.model.sections[section], layers, self.model.dimension)


def _by_station(fit: Floats, points: Ints, volumes: Floats) -> sparse.csr_array:
    """`fit` at each station in turn. `points` has a row for each."""
    columns = np.repeat(points, len(fit), axis=0)
    values = np.tile(fit, (len(points), 1)) / volumes[columns]
    starts = np.arange(len(columns) + 1) * columns.shape[1]
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(columns), len(volumes)))
