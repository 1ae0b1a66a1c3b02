"""The linear springs that tie nodes to the ground."""

import statistics
from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np

from ddbound.structure.elements.element import ElementSlopes, Point, Role
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, Dof, Row
from ddbound.structure.sparse_rows import SparseRows

SPRING = "*"  # stands for the material of a spring; no material can have this name
SPRING_MODULUS = 2e5  # MPa. Any would do; that of steel keeps a spring's stress of the size of the members'


class Springs:
    """One element for them all. A spring's strain is its rotation, or its shift over the length of a typical member."""

    def __init__(self, model: Model) -> None:
        typical = statistics.median(map(model.length, model.members)) if model.springs else 1.0
        modulus = spring_modulus(model) * model.units.force_per_stress_area
        self.points: list[Point] = []
        self.volumes: list[float] = []
        self._strains: list[Row] = []
        for node, stiffnesses in model.springs.items():
            for part, stiffness in stiffnesses.items():
                gauge = typical if part in TRANSLATIONS[3] else 1.0
                self.points.append(spring_point(node, part))
                self.volumes.append(stiffness * gauge**2 / modulus)
                self._strains.append({(node, part): 1 / gauge})
        count = len(self.points)
        self.roles, self.materials, self.initial_strains = [Role.SPRING] * count, [SPRING] * count, [0.0] * count

    def dofs(self) -> Iterable[Dof]:
        """A spring does not give a pin joint a rotation."""
        return ()

    def strains(self, column: Mapping[Dof, int]) -> SparseRows:
        return SparseRows.of(self._strains, column)

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        no_sites = np.full(len(self.points), -1)
        return ElementSlopes(SparseRows.of([], column), np.zeros(0, np.intp), np.zeros(0), no_sites, {})

    def skeleton(self) -> Self:
        return self


def spring_modulus(model: Model) -> float:
    return SPRING_MODULUS / model.units.size("stress")


def spring_point(node: str, part: str) -> Point:
    return node, f"spring in {part}"
