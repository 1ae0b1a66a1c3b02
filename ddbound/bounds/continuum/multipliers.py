"""The multipliers of the certificate, by L-BFGS on a smoothed bound. No bound rests on this being right."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.terms import RadialTerms, Softened
from ddbound.bounds.mechanics.stiffness import Stiffness
from ddbound.bounds.relaxation.certificate import Multipliers

MEMORY = 12
SUFFICIENT = 1e-4  # of the fall that the slope promises
MOST_TRIALS = 25
WORK_PER_TRIAL = 0.1  # in factorisations


class Trial(NamedTuple):
    """x holds v, b and μ. `value` is the smoothed excess over the centre's value, and `excess` the one unsmoothed."""

    x: Floats
    value: float
    excess: float
    gradient: Floats
    states: Softened


class SmoothedBound:
    """Σ V term as a convex function of (v, b, μ), where N b is fixed. `temperatures` say how much it is smoothed."""

    def __init__(
        self, terms: RadialTerms, objective: BodyObjective, stiffness: Stiffness, temperatures: Floats
    ) -> None:
        self.terms, self.stiffness, self.temperatures = terms, stiffness, temperatures
        self.structure = s = stiffness.structure
        self._on_stresses, self._volumes = objective.on_stresses / s.volumes, s.volumes[:: terms.layout.width]

    def multipliers(self, x: Floats) -> Multipliers:
        count = len(self.structure.f)
        return Multipliers(x[:count], x[count:-1], float(x[-1]))

    def at(self, x: Floats) -> Trial:
        s, (v, b, mu) = self.structure, self.multipliers(x)
        found = self.terms.softened(self._on_stresses + s.L @ v, b, mu, self.temperatures)
        gradient = np.concatenate([s.N @ found.stresses, s.volumes * found.strains, [-self._volumes @ found.work]])
        return Trial(x, float(self._volumes @ found.values), float(self._volumes @ found.greatest), gradient, found)

    def with_best_mu(self, x: Floats) -> Trial:
        """Multiplied or divided by three for as long as that lowers the bound."""
        best = self.at(x)
        for factor in (3.0, 1 / 3):
            for _ in range(2 * MOST_TRIALS):
                if not (other := self.at(np.append(best.x[:-1], factor * best.x[-1]))).excess < best.excess:
                    break
                best = other
            if best.x[-1] != x[-1]:
                break
        return best

    def precondition(self, gradient: Floats, mu: float, on_work: float) -> Floats:
        """The inverse of the Hessian that narrow bands with the moduli of `stiffness` would give. It keeps N b.

        `on_work` is that of μ.
        """
        s, stiffness = self.structure, self.stiffness
        on_v, on_b, on_mu = self.multipliers(gradient)
        stresses = stiffness.stresses(on_b / s.volumes)
        stresses -= stiffness.stresses(s.L @ stiffness.roughly(s.N @ stresses))
        return np.concatenate([2 * mu * stiffness.roughly(on_v), 2 * mu * stresses, [on_work * on_mu]])


def descend(bound: SmoothedBound, start: Floats, steps: int, enough: float, budget: Budget) -> tuple[float, Trial]:
    """The excess at the start, and the trial with the least. It ends once that is at most `enough`."""
    first = best = trial = bound.at(start)
    history: deque[tuple[Floats, Floats, Floats, float]] = deque(maxlen=MEMORY)
    scales = start[-1], start[-1] ** 2 / (abs(trial.value) or 1.0)
    scaled = bound.precondition(trial.gradient, *scales)
    for _ in range(steps):
        if best.excess <= enough or budget.exhausted:
            break
        direction = _direction(trial.gradient, scaled, history)
        if (moved := _line_search(bound, trial, direction, budget)) is None:
            if not history:
                break
            history.clear()
            continue
        now_scaled = bound.precondition(moved.gradient, *scales)
        step, change = moved.x - trial.x, moved.gradient - trial.gradient
        if (curvature := float(step @ change)) > 0 and change @ (now_scaled - scaled) > 0:
            history.append((step, change, now_scaled - scaled, curvature))
        trial, scaled = moved, now_scaled
        best = min(best, trial, key=lambda one: one.excess)
    return first.excess, best


def _direction(gradient: Floats, scaled: Floats, history: deque[tuple[Floats, Floats, Floats, float]]) -> Floats:
    """The two-loop recursion. The preconditioner is linear, so it has been applied to each vector already."""
    direction, on_steps = scaled.copy(), []
    remainder = gradient.copy()
    for step, change, scaled_change, curvature in reversed(history):
        on_steps.append(step @ remainder / curvature)
        remainder -= on_steps[-1] * change
        direction -= on_steps[-1] * scaled_change
    if history:
        _, change, scaled_change, curvature = history[-1]
        direction *= curvature / (change @ scaled_change)
    for (step, change, _, curvature), on_step in zip(history, reversed(on_steps), strict=True):
        direction += (on_step - change @ direction / curvature) * step
    return -direction


def _line_search(bound: SmoothedBound, trial: Trial, direction: Floats, budget: Budget) -> Trial | None:
    slope = float(trial.gradient @ direction)
    length = min(1.0, -0.5 * trial.x[-1] / direction[-1]) if direction[-1] < 0 else 1.0
    for _ in range(MOST_TRIALS if slope < 0 else 0):
        budget.spend(WORK_PER_TRIAL)
        moved = bound.at(trial.x + length * direction)
        if moved.value <= trial.value + SUFFICIENT * length * slope:
            return moved
        above = moved.value - trial.value - length * slope
        length *= min(max(-slope * length / (2 * above), 0.1), 0.5) if above < np.inf else 0.1
    return None
