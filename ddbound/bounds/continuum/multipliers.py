"""The multipliers of the certificate, by L-BFGS on a smoothed bound. No bound rests on this being right."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.terms import RadialTerms, Softened
from ddbound.bounds.mechanics.stiffness import Stiffness
from ddbound.bounds.relaxation.certificate import Multipliers

MEMORY = 8
SUFFICIENT = 1e-4  # of the fall that the slope promises
MOST_TRIALS = 25
WORK_PER_TRIAL = 0.1  # in factorisations


class Trial(NamedTuple):
    """x holds v, b and μ. `value` is the smoothed excess over the centre's value, and `excess` the one unsmoothed."""

    x: Floats
    value: float
    excess: float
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
        return Trial(x, float(self._volumes @ found.values), float(self._volumes @ found.greatest), found)

    def gradient(self, trial: Trial) -> Floats:
        s, found = self.structure, trial.states
        return np.concatenate([s.N @ found.stresses, s.volumes * found.strains, [-self._volumes @ found.work]])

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
        strains = on_b / s.volumes
        v, compatible = stiffness.roughly(np.column_stack([on_v, s.N @ stiffness.stresses(strains)])).T
        b = stiffness.stresses(strains - s.L @ compatible)
        return np.concatenate([2 * mu * v, 2 * mu * b, [on_work * on_mu]])


class _Memory:
    """The latest steps, and the changes of the gradient along them, both plain and preconditioned.

    The two-loop recursion runs on their inner products, so that the long vectors are only read by BLAS.
    """

    def __init__(self, size: int) -> None:
        self.steps, self.changes, self.scaled = np.zeros((3, MEMORY, size))
        self.curvatures, self.count = np.zeros((MEMORY, MEMORY)), 0

    def add(self, step: Floats, change: Floats, scaled: Floats) -> None:
        if step @ change > 0 and scaled @ change > 0:
            k, self.count = self.count % MEMORY, self.count + 1
            self.steps[k], self.changes[k], self.scaled[k] = step, change, scaled
            self.curvatures[: self.count, k] = self.steps[: self.count] @ change

    def direction(self, gradient: Floats, scaled: Floats) -> Floats:
        if not self.count:
            return -scaled
        kept = min(self.count, MEMORY)
        order, steps = np.arange(self.count - kept, self.count) % MEMORY, self.steps[:kept]
        triangle, last, weights = np.triu(self.curvatures[np.ix_(order, order)]), order[-1], np.empty(kept)
        weights[order] = first = solve_triangular(triangle, (steps @ gradient)[order], check_finite=False)
        direction = (scaled - weights @ self.scaled[:kept]) * (
            triangle[-1, -1] / (self.changes[last] @ self.scaled[last])
        )
        remainder = np.diag(triangle) * first - (self.changes[:kept] @ direction)[order]
        weights[order] = solve_triangular(triangle, remainder, trans="T", check_finite=False)
        return -(direction + weights @ steps)


def descend(bound: SmoothedBound, start: Floats, steps: int, enough: float, budget: Budget) -> tuple[float, Trial]:
    """The excess at the start, and the trial with the least. It ends once that is at most `enough`."""
    first = best = trial = bound.at(start)
    memory, scales = _Memory(len(start)), (start[-1], start[-1] ** 2 / (abs(trial.value) or 1.0))
    scaled = bound.precondition(gradient := bound.gradient(trial), *scales)
    for _ in range(steps):
        if best.excess <= enough or budget.exhausted:
            break
        direction = memory.direction(gradient, scaled)
        if (moved := _line_search(bound, trial, direction, float(gradient @ direction), budget)) is None:
            break
        now_scaled = bound.precondition(now := bound.gradient(moved), *scales)
        memory.add(moved.x - trial.x, now - gradient, now_scaled - scaled)
        trial, gradient, scaled = moved, now, now_scaled
        best = min(best, trial, key=lambda one: one.excess)
    return first.excess, best


def _line_search(bound: SmoothedBound, trial: Trial, direction: Floats, slope: float, budget: Budget) -> Trial | None:
    length = min(1.0, -0.5 * trial.x[-1] / direction[-1]) if direction[-1] < 0 else 1.0
    for _ in range(MOST_TRIALS if slope < 0 else 0):
        budget.spend(WORK_PER_TRIAL)
        moved = bound.at(trial.x + length * direction)
        if moved.value <= trial.value + SUFFICIENT * length * slope:
            return moved
        above = moved.value - trial.value - length * slope
        length *= min(max(-slope * length / (2 * above), 0.1), 0.5) if above < np.inf else 0.1
    return None
