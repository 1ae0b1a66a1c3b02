"""Multipliers that give a finite bound although a band ends flat.

Along a plateau of stress t, a point's term grows without limit unless |b + μ σ₀| <= μ t. That is the static theorem:
σ₀ + b / μ must be a safe field of stress. Adding a multiple of the virtual work about a state that is safe with a
margin mends any excess, and keeps the multipliers valid.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.relaxation.certificate import Centre, Multipliers
from ddbound.bounds.tolerances import ADMISSIBLE

MARGINS = (0.003, 0.02, 0.1)  # of the weak curve. The best one depends on how near the load is to collapse
MOST_STEPS = 40  # of Newton's method, which goes on and on beyond collapse


class Plateaus:
    """`stresses` has that of the weak edge for each point, or infinity."""

    def __init__(self, structure: Matrices, sets: VonMisesSets, start: Solution | None) -> None:
        self.structure, self.sets, self._start = structure, sets, start
        self.stresses = np.array([band.plateau for band in sets.bands])[sets.layout.materials]

    @cached_property
    def safe_states(self) -> list[Solution]:
        """None is found if the weakest body is at its collapse load, or beyond."""
        sets, states, start = self.sets, [], self._start
        for margin in MARGINS:
            curves = [band.extreme_curves[0].scaled(1 - margin) for band in sets.bands]
            laws = sets.following(curves, [band.moduli[0] for band in sets.bands])
            # Its steps are not counted, or a result would depend on which quantity came first.
            start = newton(self.structure, laws, 1.0, start, Budget.of(steps=MOST_STEPS))
            if start is None or (sets.layout.lengths(start[2]) >= self.stresses).any():
                break
            states.append(start)
        return states

    def give_way(self, bound: float) -> bool:
        """Whether the bound is infinite, and nothing can mend it."""
        return bound == np.inf and not self.safe_states

    def mended(self, centre: Centre, multipliers: Multipliers, on_strains: Floats) -> list[Multipliers]:
        """One for each safe state, if these need mending. `on_strains` is what each term gains with r."""
        (v, b, mu), layout = multipliers, self.sets.layout
        flat = self.stresses < np.inf
        excess = (layout.lengths(b + mu * centre.stress) + on_strains - (1 - ADMISSIBLE) * mu * self.stresses)[flat]
        if not (excess > 0).any():
            return []
        found = []
        for u, _, stress in self.safe_states:
            more = float((excess / (self.stresses - layout.lengths(stress))[flat]).max())
            found.append(Multipliers(v + more * (u - centre.u), b + more * (stress - centre.stress), mu + more))
        return found
