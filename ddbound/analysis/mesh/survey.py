"""How much wider the bounds would be if each elastic fibre beam had a very fine mesh."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from ddbound.analysis.mesh.meshed import Asked, Meshed
from ddbound.analysis.mesh.meshes import Mesh, mesh_of, much_finer
from ddbound.analysis.mesh.resampling import Resampler
from ddbound.analysis.mesh.widths import Estimate, linearised
from ddbound.arrays import Floats
from ddbound.structure import Role, resolve_quantities

CONVERGED = Mesh(99, 16)  # the error of an elastic member falls with the square of both


class Survey:
    """Arrays have a row for each loading and a column for each quantity, and hold 0 where there is no estimate.

    `yielding` names the members to leave out at each loading.
    """

    def __init__(self, meshed: Meshed, asked: Asked, yielding: Sequence[Collection[str]]) -> None:
        self.meshed, self.model, self._yielding = meshed, meshed.model, yielding
        beams = meshed.structure.members_with(Role.FIBRE)
        self.members = [name for name in beams if not all(name in members for members in yielding)]
        self._resampler = Resampler(meshed, self.members)
        quantities, to_planes = resolve_quantities(self.model, meshed.structure, asked), self._resampler.to_planes
        self.names = quantities.names
        self.widths, self.rounding = np.zeros((2, len(yielding), len(self.names)))
        self._planes: dict[int, tuple[Floats, Floats]] = {}
        for load, loading in enumerate(self.model.loadings()):
            if (linear := linearised(meshed, quantities, loading)) is not None:
                planes = np.empty((to_planes.shape[0], len(self.names)))
                for row in range(len(self.names)):
                    (self.widths[load, row], self.rounding[load, row]), derivatives = linear.estimate(row)
                    planes[:, row] = to_planes @ derivatives
                self._planes[load] = to_planes @ (meshed.structure.volumes * linear.strains), planes
        self._converged = {name: self._part(name, self.converged_mesh(name)) for name in self.members}

    def converged_mesh(self, member: str) -> Mesh:
        return much_finer(self.model.members[member], CONVERGED)

    def shortfall(self, member: str, mesh: Mesh) -> Floats:
        """By how much this mesh on one member makes the bounds too narrow."""
        return self._converged[member] - self._part(member, mesh)

    def converged_widths(self) -> list[dict[str, Estimate]]:
        """At each loading, with very fine meshes on all `members`."""
        widths = sum((self.shortfall(name, mesh_of(self.model.members[name])) for name in self.members), self.widths)
        return [
            dict(zip(self.names, map(Estimate, ours, rounding), strict=True)) if load in self._planes else {}
            for load, (ours, rounding) in enumerate(zip(widths.tolist(), self.rounding.tolist(), strict=True))
        ]

    def _part(self, member: str, mesh: Mesh) -> Floats:
        part = np.zeros(self.widths.shape)
        for load, planes in self._planes.items():
            if member not in self._yielding[load]:
                part[load] = self._resampler.widths(member, mesh, *planes)
        return part
