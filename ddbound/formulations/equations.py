"""Compatibility and equilibrium as the rows of a program, to which an encoding adds the bands."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.problem import Objective
from ddbound.solvers.program import Builder, Program

LARGEST_GAIN = 1e5  # in the scaled objective; more would spoil the solver's arithmetic


class NamedBuilder(Builder):
    """Keeps a name for each row."""

    def __init__(self) -> None:
        super().__init__()
        self.row_names: list[str] = []

    def row(
        self, columns: ArrayLike, entries: ArrayLike, low: float = -np.inf, high: float = np.inf, name: str = ""
    ) -> None:
        super().row(columns, entries, low, high)
        self.row_names.append(name)


@dataclass(frozen=True, eq=False)
class Equations:
    """The first variables are u, ε and σ in that order, each divided by its unit."""

    structure: Matrices
    strain_unit: Floats
    stress_unit: Floats

    @cached_property
    def units(self) -> Floats:
        by_dof = _rows(sparse.csr_array(self.structure.L.T))
        u_unit = [1 / abs(entries / self.strain_unit[points]).max() for points, entries in by_dof]
        return np.concatenate([u_unit, self.strain_unit, self.stress_unit])

    def point(self, e: int) -> tuple[int, int]:
        """The variables for the strain and the stress of a material point."""
        strain = len(self.structure.f) + e
        return strain, strain + len(self.strain_unit)

    def builder(self, load_factor: float, strains: Box, stresses: Box | None = None) -> NamedBuilder:
        """The variables, within the given ranges, and the equations."""
        s, units, builder = self.structure, self.units, NamedBuilder()
        for j in range(len(s.f)):
            builder.variable(f"u{j + 1}")
        endless = np.full(len(self.stress_unit), np.inf)
        ranges = {"strain": (strains, self.strain_unit), "stress": (stresses or (-endless, endless), self.stress_unit)}
        for name, ((low, high), unit) in ranges.items():
            for e, ends in enumerate(zip(low / unit, high / unit, strict=True)):
                builder.variable(f"{name}{e + 1}", *ends)
        for e, (dofs, entries) in enumerate(_rows(s.L)):
            side = -s.initial_strain[e] / self.strain_unit[e]
            scaled = entries * units[dofs] / self.strain_unit[e]
            builder.row([*dofs, self.point(e)[0]], [*scaled, -1], side, side, f"compatibility{e + 1}")
        for j, (load, (points, entries)) in enumerate(zip(load_factor * s.f, _rows(s.N), strict=True)):
            scaled = entries * self.stress_unit[points]
            size = abs(scaled).max()
            builder.row(self.point(0)[1] + points, scaled / size, load / size, load / size, f"equilibrium{j + 1}")
        return builder

    def program(self, builder: Builder, objective: Objective, objective_scale: float) -> Program:
        on_strains = np.zeros(len(self.strain_unit))
        gains = np.concatenate([objective.on_displacements, on_strains, objective.on_stresses]) * self.units
        scale = max(objective_scale, float(abs(gains).max()) / LARGEST_GAIN)
        return builder.program(np.arange(len(gains)), gains, scale, objective.constant)

    def solution(self, x: Floats) -> Solution:
        u, strain, stress = np.split(x[: len(self.units)] * self.units, self.point(0))
        return u, strain, stress


def _rows(matrix: sparse.csr_array) -> list[tuple[Ints, Floats]]:
    return [(matrix.indices[a:b], matrix.data[a:b]) for a, b in pairwise(matrix.indptr)]
