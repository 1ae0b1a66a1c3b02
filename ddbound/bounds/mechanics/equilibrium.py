"""Equilibrium with one given law for each material point, by Newton's method."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.polylines import tabulate
from ddbound.bounds.mechanics.memo import magnitudes
from ddbound.bounds.mechanics.moduli import Moduli, at_least, principal
from ddbound.bounds.mechanics.stiffness import Matrices, Singular, Stiffness
from ddbound.bounds.tolerances import CONVERGED, FEASIBLE, FLAT, NEGLIGIBLE
from ddbound.polyline import Polyline

MOST_STEPS = 100
SURE_STEPS = 12  # taken whatever the clock says: they usually suffice, and without a state there is no bound
MOST_HALVINGS = 60
NEARLY_THERE = 1e-5  # from this residual on, the tangent of a mesh changes too little to be worth factorising again
NEARLY_LEVEL = 0.1  # of the slope of the energy at the start of a step

Solution = tuple[Floats, Floats, Floats]


class Laws(Protocol):
    """One law for each point. Strains and stresses have an entry for each row of L."""

    def __call__(self, strain: Floats, /) -> Floats: ...

    def tangent(self, strain: Floats, /) -> Moduli: ...

    def is_linear(self, start: Floats, end: Floats) -> bool: ...

    @property
    def sizes(self) -> tuple[Floats, Floats]:
        """A typical stress and the steepest modulus."""


def solve_laws(structure: Matrices, laws: Sequence[Polyline], load_factor: float) -> Solution | None:
    """Displacements, strains and stresses with laws[e] at point e, or None if no equilibrium is found."""
    return newton(structure, tabulate(laws), load_factor)


def newton(
    structure: Matrices,
    laws: Laws,
    load_factor: float,
    start: Sequence[Floats] | None = None,
    budget: Budget | None = None,
) -> Solution | None:
    """Descend on the potential energy, from the displacements and strains of `start` or from rest."""
    s, budget = structure, budget or Budget()
    u, strain = (np.zeros(len(s.f)), s.initial_strain) if start is None else start[:2]
    stress = laws(strain)
    spread = magnitudes(s.N)
    floor = NEGLIGIBLE * laws.sizes[0]
    stiffness: Stiffness | None = None
    best = np.inf
    for steps in range(MOST_STEPS):
        unbalanced = load_factor * s.f - s.N @ stress
        terms = spread @ (abs(stress) + NEGLIGIBLE * abs(stress).max() + floor) + abs(load_factor * s.f)
        residual = relative(unbalanced, terms)
        if stiffness is not None and (residual < CONVERGED or best / 2 < residual < FEASIBLE):
            return u, strain, stress
        if steps > SURE_STEPS and budget.exhausted:
            return None
        budget.spend()
        if stiffness is not None and stiffness.has_blocks and residual < min(NEARLY_THERE, best / 100):
            du, dstrain = stiffness.solve(unbalanced)
        else:
            try:
                stiffness, du, dstrain = _direction(s, laws, strain, unbalanced, stiffness)
            except Singular:
                return None
        best = min(best, residual)
        # A polyline is met exactly in the end. On a curved law, every full step goes a little too far or too short.
        overshoot = NEARLY_LEVEL if stiffness.has_blocks else FEASIBLE
        step = _step_length(laws, strain, stress, dstrain * s.volumes, dstrain, float(unbalanced @ du), overshoot)
        if step is None:
            return (u, strain, stress) if residual < FEASIBLE else None
        u, strain = u + step * du, strain + step * dstrain
        stress = laws(strain)
    return None


def relative(errors: Floats, sizes: Floats) -> float:
    """The largest error as a share of its size, with 0 / 0 = 0."""
    return float((abs(errors) / np.maximum(sizes, np.finfo(float).tiny ** 0.5)).max(initial=0.0))


def _direction(
    structure: Matrices, laws: Laws, strain: Floats, unbalanced: Floats, last: Stiffness | None
) -> tuple[Stiffness, Floats, Floats]:
    """Newton's step, or where that leads uphill or nowhere, the step with ever safer positive moduli."""
    tangent = laws.tangent(strain)
    steepest = np.where(laws.sizes[1] == 0, 1.0, laws.sizes[1])
    for moduli in (tangent, at_least(tangent, FLAT * steepest), at_least(tangent, NEGLIGIBLE * steepest)):
        try:
            stiffness = last if last is not None and last.has(moduli) else Stiffness(structure, moduli)
        except Singular:
            continue
        du, dstrain = stiffness.solve(unbalanced)
        if unbalanced @ du >= 0 or (principal(moduli) > 0).all():
            return stiffness, du, dstrain
    raise Singular


def _step_length(
    laws: Laws, strain: Floats, stress: Floats, weights: Floats, dstrain: Floats, descent: float, overshoot: float
) -> float | None:
    """A step at which the energy has nearly stopped falling; None if it falls for ever."""
    if descent <= 0 or laws.is_linear(strain, strain + dstrain):
        return 1.0
    short, long, step = 0.0, np.inf, 1.0
    for _ in range(MOST_HALVINGS):
        falling = 1 - weights @ (laws(strain + step * dstrain) - stress) / descent
        if -overshoot <= falling <= NEARLY_LEVEL:
            return step
        short, long = (step, long) if falling > 0 else (short, step)
        step = 2 * step if np.isinf(long) else (short + long) / 2
    return None if np.isinf(long) else step
