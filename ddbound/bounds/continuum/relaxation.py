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
from ddbound.bounds.tolerances import FEASIBLE, NEGLIGIBLE, ROUNDING

STEPS = 25  # of L-BFGS in a round
SMOOTHING = 0.2  # at first, the temperatures add up to this share of the gap
SLOPE = 0.01  # of the modulus: what flat parts are given at first
EASING = 0.3  # either is multiplied by this when it is what holds the bound back
SLOW = 0.03  # a round is slow if it closes less than this share of the gap
LEAST_WORK = 0.01  # of the mean: a point that carries nothing is smoothed too


class Relaxation:
    """`bound` always holds. `value` is the quantity at the centre, and `size` what it could be, were nothing to cancel.

    The optimiser sees a smoothed bound whose flat parts rise, because the true one has kinks and, on a flat end, jumps
    to infinity. `slow_rounds` counts how often it has gained little on a problem that is already close to the true one.
    """

    def __init__(self, centre: Centre, objective: BodyObjective, plateaus: Plateaus) -> None:
        self.centre, self.objective, self.plateaus, self.sets = centre, objective, plateaus, plateaus.sets
        layout, volumes = self.sets.layout, centre.problem.structure.volumes
        terms = self.sets.terms(self.sets.domain, (centre.strain, centre.stress), centre.reserve)
        self._terms = replace(terms, weights=objective.on_lengths / volumes[:: layout.width])
        self._smoothing, self._slope, self.slow_rounds = SMOOTHING, SLOPE, 0
        # Across its band, a point's term varies by about μ times this work.
        works = layout.by_point(centre.widths**2 / centre.stiffness.moduli)[:, :2].sum(axis=1)
        works += LEAST_WORK * np.average(works, weights=volumes[:: layout.width]) or 1.0
        self._profile = works / (volumes[:: layout.width] @ works)

        v, b, mu = adjoint_multipliers(centre, centre.stiffness, objective.near(centre.strain, centre.stress))
        # A body at rest has no scale of its own, and borrows that of a small strain.
        at_rest = NEGLIGIBLE * float(volumes @ (abs(b) + abs(objective.on_stresses / volumes * self.sets.modulus)))
        self.size = objective.terms(centre.u, centre.stress) or at_rest or 1.0
        work = float(volumes @ abs(centre.strain * centre.stress) or NEGLIGIBLE**2 * volumes @ self.sets.modulus)
        # The terms themselves supply what b does for the equivalent strains in the linear quantity.
        b = b - layout.directions(centre.strain) * np.repeat(self._terms.weights[0], layout.width)
        start = np.concatenate([v, b, [max(mu, FEASIBLE * self.size / work)]])
        self.value, self._trial = objective(centre.u, centre.stress), self._smoothed(0.0).with_best_mu(start)
        self.bound = self._certified()

    @property
    def shares(self) -> Floats:
        """Of the relaxed state, from which a local search may start."""
        states = self._trial.states
        return self.sets.shares(self.centre.strain + states.strains, self.centre.stress + states.stresses)

    def round(self, enough: float, slight: float, budget: Budget) -> None:
        """It ends early once the bound is down to `enough`. It is slow if it gains no more than `slight`."""
        smoothed = self._smoothed(self._smoothing * abs(self._trial.excess))
        before, self._trial = descend(smoothed, self._trial.x, STEPS, enough - self.value, budget)
        bound, excess = self._certified(), self._trial.excess
        self.bound = min(self.bound, bound)
        is_slow = not before - excess > max(SLOW * abs(excess), slight)
        if (
            abs(bound - self.value - excess) > max((SLOW if is_slow else 1) * abs(excess), slight)
            and self._slope > FEASIBLE
        ):
            self._slope *= EASING
        elif is_slow:
            self._smoothing, self.slow_rounds = EASING * self._smoothing, self.slow_rounds + 1

    def _smoothed(self, heat: float) -> SmoothedBound:
        slopes = self._slope * np.array([band.modulus for band in self.sets.bands])
        terms = replace(self._terms, edges=self._terms.edges.rising(slopes))
        temperatures = max(heat, ROUNDING * self.size) * self._profile
        return SmoothedBound(terms, self.objective, self.centre.stiffness, temperatures)

    def _certified(self) -> float:
        found = self._smoothed(0.0).multipliers(self._trial.x)
        candidates = found, *self.plateaus.mended(self.centre, found, self._terms.weights[0])
        return min(certify(self.centre, self._terms, self.objective, one).bound for one in candidates)
