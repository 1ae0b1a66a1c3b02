"""A quantity of a body, which may count von Mises stresses and equivalent strains."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.continuum.laws import Layout
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.problem import Objective


@dataclass(frozen=True, eq=False, kw_only=True)
class BodyObjective(Objective):
    """The linear part, plus on_lengths[0] · r + on_lengths[1] · t over the points."""

    on_lengths: Floats
    layout: Layout
    structure: Matrices

    @property
    def is_constant(self) -> bool:
        return not (self.on_displacements.any() or self.on_stresses.any() or self.on_lengths.any())

    def __call__(self, displacements: Floats, stresses: Floats) -> float:
        return super().__call__(displacements, stresses) + float(self._lengths(displacements, stresses).sum())

    def __neg__(self) -> BodyObjective:
        linear = super().__neg__()
        return replace(self, **vars(linear), on_lengths=-self.on_lengths)

    def terms(self, displacements: Floats, stresses: Floats) -> float:
        return super().terms(displacements, stresses) + float(abs(self._lengths(displacements, stresses)).sum())

    def near(self, strains: Floats, stresses: Floats) -> Objective:
        if not self.on_lengths.any():
            return self
        layout, s = self.layout, self.structure
        on_strains, on_stresses = (
            layout.directions(rows) * np.repeat(own, layout.width)
            for rows, own in zip((strains, stresses), self.on_lengths, strict=True)
        )
        constant = self.constant + float(on_strains @ s.initial_strain)
        return Objective(self.on_displacements + on_strains @ s.L, self.on_stresses + on_stresses, constant)

    def _lengths(self, displacements: Floats, stresses: Floats) -> Floats:
        if not self.on_lengths.any():
            return np.zeros(1)
        strains = self.structure.L @ displacements + self.structure.initial_strain
        return self.on_lengths * [self.layout.lengths(strains), self.layout.lengths(stresses)]
