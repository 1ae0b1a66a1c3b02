"""How far along their tensile curves the points of a body can get under one load."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.plateaus import MOST_STEPS, Plateaus
from ddbound.bounds.continuum.reach import stays_within
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.mechanics.stiffness import Matrices, Singular
from ddbound.bounds.problem import Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search.local_search import Incumbent, local_search

ROUGHLY = 0.02  # the tolerance of the searches


class StrainReach:
    """The bands are continued beyond any end, so that a state which runs against one shows it."""

    def __init__(self, structure: Matrices, sets: VonMisesSets, reference: State | None) -> None:
        self.sets = VonMisesSets(sets.layout, [replace(band, end=math.inf) for band in sets.bands])
        self.problem = Problem.of_sets(structure, self.sets, self.sets.reference)
        self._reference = None if reference is None else reference.solution
        self.found = np.zeros(len(sets.layout.materials))
        self.add([reference])

    def add(self, states: Iterable[State | None]) -> None:
        for state in filter(None, states):
            self.found = np.maximum(self.found, self.sets.tensile_strains(state.strains, state.stresses))

    @cached_property
    def weakest(self) -> State | None:
        """With the lowest curve and the least modulus at every point. It is None if that body collapses."""
        s, budget = self.problem.structure, Budget.of(steps=MOST_STEPS)
        solution = newton(s, self.sets.laws_at(0 * s.volumes), 1.0, self._reference, budget)
        return None if solution is None else self.problem.check(1.0, *solution)

    def search(self, share: float) -> None:
        """Raise `found` by a search for the greatest strain where each material has this share of its peak or more."""
        s, layout = self.problem.structure, self.sets.layout
        self.add([self.weakest])
        for material in range(len(self.sets.bands)) if self.weakest is not None else ():
            own = np.where(layout.materials == material, self.found, -1)
            on_lengths = np.outer([1, 0], s.volumes[:: layout.width] * (own >= share * own.max()))
            strain = BodyObjective(0 * s.f, 0 * s.volumes, on_lengths=on_lengths, layout=layout, structure=s)
            best = Incumbent(self.problem, 1.0, strain, tolerance=ROUGHLY)
            best.take(self.weakest)
            local_search(best, Budget.of(steps=MOST_STEPS), self.weakest)
            self.add([best.state])

    def proved_within(self, strains: Sequence[float]) -> Bools:
        """For each point, whether no state takes it to the strain of its material."""
        proved = np.array(strains)[self.sets.layout.materials] == math.inf
        for state in () if proved.all() else self._centres():
            with contextlib.suppress(Singular):
                proved |= stays_within(Centre(self.problem, 1.0, state), self.sets, strains)
            if proved.all():
                break
        return proved

    def greatest(self) -> Floats:
        """What was found in each material. Nothing limits the strains of a body that may collapse."""
        materials = self.sets.layout.materials
        found = np.array([self.found[materials == kind].max() for kind in range(len(self.sets.bands))])
        return found if self.weakest is not None else np.full(len(found), math.inf)

    def _centres(self) -> Iterable[Solution]:
        yield from filter(None, (self._reference, self.weakest and self.weakest.solution))
        if any(band.plateau < math.inf for band in self.sets.bands):
            yield from Plateaus(self.problem.structure, self.sets, self._reference).safe_states
