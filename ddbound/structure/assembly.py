"""From a model to the matrices of ε = L u + ε₀ and N σ = λ f."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.structure.axes import FORCE_ALONG, MOTION_UNDER, NODE_ROTATIONS, TRANSLATIONS, Dof
from ddbound.structure.elements import Mode, member_modes
from ddbound.structure.mechanism import refuse_mechanism
from ddbound.structure.model import Model


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """strain = L @ u + initial_strain and N @ stress = load_factor * f, with N = L.T @ diag(volumes).

    u holds the free `dofs`, each (node, component); the rotations of hinged beam ends come last. `points` are
    (member, mode). `initial_strain` includes what the `prescribed` values of the `fixed_dofs` cause. The
    reactions are N_fixed @ stress - load_factor * f_fixed.
    """

    L: sparse.csr_array
    N: sparse.csr_array
    volumes: Floats
    f: Floats
    initial_strain: Floats
    point_materials: tuple[str, ...]
    points: tuple[tuple[str, str], ...]
    dofs: tuple[Dof, ...]
    fixed_dofs: tuple[Dof, ...]
    prescribed: Floats
    N_fixed: sparse.csr_array
    f_fixed: Floats
    nodes: tuple[str, ...]
    dimension: int

    @cached_property
    def dof_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.dofs)}

    @cached_property
    def fixed_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.fixed_dofs)}

    @cached_property
    def point_index(self) -> dict[tuple[str, str], int]:
        return {point: index for index, point in enumerate(self.points)}

    def nodal_displacements(self, u: ArrayLike) -> dict[str, Floats]:
        """The translation of every node, supported ones included."""
        values = dict(zip(self.dofs + self.fixed_dofs, np.concatenate([u, self.prescribed]), strict=True))
        return {node: np.array([values[node, part] for part in TRANSLATIONS[self.dimension]]) for node in self.nodes}

    def __repr__(self) -> str:
        return f"<Structure: {len(self.points)} material points, {len(self.dofs)} degrees of freedom>"


def assemble(model: Model) -> Structure:
    """The matrices of a model. A mechanism raises InputError, naming a node and a direction that can move."""
    with located(model.source):
        modes = {(name, mode.name): mode for name in model.members for mode in member_modes(model, name)}
        every_dof = _degrees_of_freedom(model, list(modes.values()))
        held = {(node, part): value for node, parts in model.supports.items() for part, value in parts.items()}
        loads = {(node, MOTION_UNDER[key]): value for node, load in model.loads.items() for key, value in load.items()}
        _refuse_idle_rotations(set(every_dof), held, loads)
        free = tuple(dof for dof in every_dof if dof not in held)
        fixed = tuple(dof for dof in every_dof if dof in held)
        strains = sparse_rows([mode.strain for mode in modes.values()], {d: i for i, d in enumerate(free + fixed)})
        refuse_mechanism(model, strains, free, fixed)

    on_free, on_fixed = strains[:, : len(free)], strains[:, len(free) :]
    volumes = np.array([mode.volume for mode in modes.values()]) * model.units.force_per_stress_area
    prescribed = np.array([held[dof] for dof in fixed], dtype=float)
    return Structure(
        L=on_free,
        N=sparse.csr_array(on_free.T @ sparse.diags_array(volumes)),
        volumes=volumes,
        f=np.array([loads.get(dof, 0.0) for dof in free]),
        initial_strain=np.array([mode.initial_strain for mode in modes.values()]) + on_fixed @ prescribed,
        point_materials=tuple(mode.material for mode in modes.values()),
        points=tuple(modes),
        dofs=free,
        fixed_dofs=fixed,
        prescribed=prescribed,
        N_fixed=sparse.csr_array(on_fixed.T @ sparse.diags_array(volumes)),
        f_fixed=np.array([loads.get(dof, 0.0) for dof in fixed]),
        nodes=tuple(model.nodes),
        dimension=model.dimension,
    )


def sparse_rows(rows: Sequence[Mapping[Any, float]], column: Mapping[Any, int] | range) -> sparse.csr_array:
    """The matrix with these rows; `column` numbers their keys."""
    values = np.array([value for row in rows for value in row.values()], dtype=float)
    columns = np.array([column[key] for row in rows for key in row], dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    matrix = sparse.csr_array((values, columns, starts), shape=(len(rows), len(column)))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def _degrees_of_freedom(model: Model, modes: Sequence[Mode]) -> list[Dof]:
    """Node by node, with rotations only where a beam follows them; then those of the hinges."""
    translations, rotations = TRANSLATIONS[model.dimension], NODE_ROTATIONS[model.dimension]
    used = dict.fromkeys(dof for mode in modes if mode.name != "axial" for dof in mode.strain)
    nodal = [
        (node, part)
        for node in model.nodes
        for part in (translations + rotations if (node, "rz") in used else translations)
    ]
    return nodal + [dof for dof in used if dof[1] not in FORCE_ALONG]


def _refuse_idle_rotations(dofs: set[Dof], held: Mapping[Dof, float], loads: Mapping[Dof, float]) -> None:
    """Holding a pin joint's rotation at zero is harmless. A moment or a turn there would be lost without a word."""
    for table, values in (("supports", held), ("loads", loads)):
        for (node, part), value in values.items():
            if value and (node, part) not in dofs:
                key, action = (part, "a rotation") if table == "supports" else (FORCE_ALONG[part], "a moment")
                raise InputError(
                    f"{table}.{node}.{key}: only bars or hinged beam ends meet at node {node}, so nothing takes "
                    f"{action} there. Remove {key}, or join a beam (a member with inertia) to it without a hinge."
                )
