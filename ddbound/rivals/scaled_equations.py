"""Compatibility, equilibrium and the quantities, in the scaled coordinates of the clouds."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.rivals.data_cloud import Cloud
from ddbound.structure import Quantities, Structure


@dataclass(frozen=True, eq=False)
class Equations:
    """on_motion @ v + on_state @ z = right_side, with rows and columns of size about 1.

    The displacements are `motion_scale` * v. z is (strain, stress) of each point in turn, over `state_scale`.
    `clouds` holds the data of each point.
    """

    on_motion: sparse.csr_array
    on_state: sparse.csr_array
    right_side: Floats
    motion_scale: Floats
    state_scale: Floats
    clouds: tuple[Cloud, ...]
    structure: Structure


@dataclass(frozen=True, eq=False)
class ScaledQuantity:
    """A quantity is offset + size * (on_motion @ v + on_state @ z). The largest coefficient is 1, for the solvers."""

    on_motion: Floats
    on_state: Floats
    size: float
    offset: float

    def value(self, scaled: float | Floats) -> float:
        return float(self.offset + self.size * scaled)


def scaled_equations(structure: Structure, clouds: Mapping[str, Cloud]) -> Equations:
    """`structure.f` must be the whole load."""
    by_point = tuple(clouds[name] for name in structure.point_materials)
    scale = np.array([cloud.scale for cloud in by_point])
    points, dofs = structure.L.shape
    strains = sparse.diags_array(1 / scale[:, 0]) @ structure.L
    forces = structure.N @ sparse.diags_array(scale[:, 1])
    motion_scale = 1 / np.sqrt(strains.power(2).sum(axis=0))
    force_scale = np.sqrt(forces.power(2).sum(axis=1))
    pairs = sparse.eye_array(2 * points, format="csr")
    return Equations(
        on_motion=sparse.csr_array(sparse.vstack([-strains * motion_scale, sparse.csr_array((dofs, dofs))])),
        on_state=sparse.csr_array(sparse.vstack([pairs[::2], (forces / force_scale[:, None]) @ pairs[1::2]])),
        right_side=np.concatenate([structure.initial_strain / scale[:, 0], structure.f / force_scale]),
        motion_scale=motion_scale,
        state_scale=scale,
        clouds=by_point,
        structure=structure,
    )


def scaled_quantity(equations: Equations, quantities: Quantities, row: int) -> ScaledQuantity:
    """`quantities` must be those under the same load as `equations`."""
    on_motion = quantities.on_displacements[[row]].toarray()[0] * equations.motion_scale
    on_state = np.zeros(equations.state_scale.size)
    on_state[1::2] = quantities.on_stresses[[row]].toarray()[0] * equations.state_scale[:, 1]
    size = float(np.abs(np.concatenate([on_motion, on_state])).max())
    return ScaledQuantity(on_motion / (size or 1), on_state / (size or 1), size, quantities.constant[row])
