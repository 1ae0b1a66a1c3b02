"""The matrices of a structure, and what their rows and columns stand for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.structure.elements.element import Role
from ddbound.structure.elements.springs import SPRING_MODULUS
from ddbound.structure.model.axes import TRANSLATIONS, Dof
from ddbound.structure.model.loads import Loading


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """The matrices of ``strain = L @ u + initial_strain`` and ``N @ stress = load_factor * f``.

    Attributes
    ----------
    L, N : sparse arrays
        ``N = L.T @ diag(volumes)``. Each row of `L` is a material point, and each column one of `dofs`.
    volumes : array
        The volume of each material point, scaled so that volume × stress is a force times a length.
    f : array
        The sum of the scaled load cases. With fixed cases or combinations, `under` gives the whole load.
    initial_strain : array
        It includes what the prescribed displacements cause.
    point_materials : tuple of str
        The material of each point. That of a spring is ``"*"``: it is linear, with `spring_modulus`.
    points : tuple of (str, str)
        The member and the mode or fibre of each point; for a spring, the node and the direction.
    dofs, fixed_dofs : tuple of (str, str)
        The node and the component of each free and each held degree of freedom. Those of hinges and those within
        fibre beams follow the nodes' own.
    prescribed : array
        The values of `fixed_dofs`.
    N_fixed, f_fixed : arrays
        The reactions are ``N_fixed @ stress - load_factor * f_fixed``.
    case_loads : dict of str to array
        The load of each case on `dofs`, followed by that on `fixed_dofs`.
    members : tuple of str
        The members, in the order of their points.
    owners, roles : arrays of int
        For each point: the index of its member, or -1 for a spring; and its `ddbound.structure.Role`.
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
    case_loads: Mapping[str, Floats] = field(default_factory=dict)
    spring_modulus: float = SPRING_MODULUS
    members: tuple[str, ...] = ()
    owners: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    roles: Ints = field(default_factory=lambda: np.zeros(0, np.intp))

    @cached_property
    def dof_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.dofs)}

    @cached_property
    def fixed_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.fixed_dofs)}

    @cached_property
    def point_index(self) -> dict[tuple[str, str], int]:
        return {point: index for index, point in enumerate(self.points)}

    @cached_property
    def member_points(self) -> dict[str, slice]:
        """The points of each member."""
        ends = np.cumsum(np.bincount(self.owners[self.owners >= 0], minlength=len(self.members))).tolist()
        return dict(zip(self.members, map(slice, [0, *ends], ends), strict=False))

    @cached_property
    def beams(self) -> frozenset[str]:
        """The members that bend."""
        return frozenset(self.members) - set(self.members_with(Role.BAR))

    def members_with(self, role: Role) -> list[str]:
        """The members that have a point in this role."""
        return [self.members[owner] for owner in np.unique(self.owners[self.roles == role]).tolist() if owner >= 0]

    def under(self, loading: Loading) -> Structure:
        """The structure with the whole load of one of `Model.loadings` as its `f`, to be solved at load factor 1."""
        nothing = np.zeros(len(self.dofs) + len(self.fixed_dofs))
        total = sum((factor * self.case_loads[case] for case, factor in loading.factors.items()), nothing)
        return replace(self, f=total[: len(self.dofs)], f_fixed=total[len(self.dofs) :])

    def nodal_displacements(self, u: ArrayLike) -> dict[str, Floats]:
        """The translation of every node, supported ones included."""
        values = dict(zip(self.dofs + self.fixed_dofs, np.concatenate([u, self.prescribed]), strict=True))
        return {node: np.array([values[node, part] for part in TRANSLATIONS[self.dimension]]) for node in self.nodes}

    def __repr__(self) -> str:
        return f"<Structure: {len(self.points)} material points, {len(self.dofs)} degrees of freedom>"
