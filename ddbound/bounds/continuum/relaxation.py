"""An upper bound on one quantity of a body, from the certificate at a good state."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.continuum.multipliers import SmoothedBound, descend
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.plateaus import Plateaus
from ddbound.bounds.relaxation.certificate import Centre, adjoint_multipliers, certify
from ddbound.bounds.tolerances import FEASIBLE, NEGLIGIBLE

STEPS = 25  # of L-BFGS in a round
SMOOTHING = 0.3  # the temperatures of the first round add up to this share of the gap
COOLING = 0.6  # from round to round
LEAST_WORK = 0.01  # of the mean: a point that carries nothing is smoothed too
import os
STEPS=int(os.environ.get("ST",25)); COOLING=float(os.environ.get("CO",.6)); SMOOTHING=float(os.environ.get("SM",.3)); FL=float(os.environ.get("FL",.3)); H0=float(os.environ.get("H0",1e-3))

class Relaxation:
    """`bound` always holds. `excess` is how far the multipliers' own estimate of it is above the centre's value."""

    def __init__(self, centre: Centre, objective: BodyObjective, plateaus: Plateaus) -> None:
        self.centre, self.objective, self.plateaus, self.sets = centre, objective, plateaus, plateaus.sets
        layout, volumes = self.sets.layout, centre.problem.structure.volumes[:: self.sets.layout.width]
        terms = self.sets.terms(self.sets.domain, (centre.strain, centre.stress), centre.reserve)
        self._terms, self._rounds = replace(terms, weights=objective.on_lengths / volumes), 0
        # Across its band, a point's term varies by about μ times this work.
        works = layout.by_point(centre.widths**2 / centre.stiffness.moduli)[:, :2].sum(axis=1)
        works += LEAST_WORK * np.average(works, weights=volumes) or 1.0
        self._profile = works / (volumes @ works)

        v, b, mu = adjoint_multipliers(centre, centre.stiffness, objective.near(centre.strain, centre.stress))
        self._size = objective.terms(centre.u, centre.stress) or 1.0
        mu = max(mu, FEASIBLE * self._size / (float(centre.problem.structure.volumes @ abs(centre.strain * centre.stress)) or 1.0))
        self._trial = self._smoothed(0.0).with_best_mu(np.concatenate([v, b, [mu]]))
        self.bound = np.inf
        self._certify()

    @property
    def excess(self) -> float:
        return self._trial.excess

    @property
    def shares(self) -> Floats:
        """Of the relaxed state, from which a local search may start."""
        states = self._trial.states
        return self.sets.shares(self.centre.strain + states.strains, self.centre.stress + states.stresses)

    def round(self, enough: float, budget: Budget) -> None:
        """It ends early once the excess is down to `enough`."""
        self._rounds += 1
        smoothed = self._smoothed(SMOOTHING * COOLING ** (self._rounds - 1) * abs(self.excess))
        self._trial = descend(smoothed, self._trial.x, STEPS, enough, budget)
        self._certify()

    def _smoothed(self, heat: float) -> SmoothedBound:
        """On a flat end the bound jumps to infinity, so the ends are made to rise, by less in each round."""
        slopes = H0 * FL**self._rounds * np.array([band.modulus for band in self.sets.bands])
        terms = replace(self._terms, edges=self._terms.edges.rising(slopes))
        temperatures = max(heat, FEASIBLE**2 * self._size) * self._profile
        return SmoothedBound(terms, self.objective, self.centre.stiffness, temperatures)

    def _certify(self) -> None:
        found = self._smoothed(0.0).multipliers(self._trial.x)
        for multipliers in (found, *self.plateaus.mended(self.centre, found, self._terms.weights[0])):
            self.bound = min(self.bound, certify(self.centre, self._terms, self.objective, multipliers).bound)
