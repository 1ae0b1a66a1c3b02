"""Bounds that multipliers prove, whoever proposed them. docs/proofs.md has the proof.

Measured from one centre state, every state in equilibrium has

    Δq = Σ V (a Δσ + b Δε - μ Δε Δσ),

for any a = d / V + L v, any b with N b = c, and any μ, where q = c·u + d·σ. The last term sums to zero by virtual
work. Letting each point take its greatest term within its band gives an upper bound on q. With μ >= 0, it is still one
after adding μ Σ V Δε (c + κ Δε), for a reserve (c, κ) whose sum is never negative.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry import edge_kernels
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import EdgeParts
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.moduli import Moduli, at_least
from ddbound.bounds.mechanics.stiffness import Stiffness
from ddbound.bounds.points import Terms
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.tolerances import LAST_DIGITS, NEGLIGIBLE, ROUNDING


class Multipliers(NamedTuple):
    """A virtual displacement v, a virtual stress b, and the weight μ >= 0 of the virtual work."""

    displacements: Floats
    stresses: Floats
    mu: float


class Reserve(NamedTuple):
    """c and κ. In first order both are zero."""

    stresses: Floats
    moduli: Floats


class Centre:
    """The state from which strains and stresses are measured. It need not lie in the bands.

    Any `moduli` will do for the solves that go with it. By default they are the law's.
    """

    def __init__(
        self,
        problem: Problem,
        load_factor: float,
        state: Solution | None,
        reserve: Reserve | None = None,
        moduli: Moduli | None = None,
    ) -> None:
        s, points = problem.structure, problem.points
        self.reserve = reserve or Reserve(*np.zeros((2, len(s.volumes))))
        if moduli is None:
            moduli = points.modulus if state is None else problem.laws.tangent(state[1])
        self.problem, self.stiffness = problem, Stiffness(s, at_least(moduli, NEGLIGIBLE * points.modulus))
        self._solve_error = self.stiffness.error
        self.state = state or self.stiffness.respond(load_factor, np.zeros(len(s.volumes)))
        self.u, self.strain, self.stress = self.state
        # How far the state is from one that is exactly compatible and in equilibrium.
        self.strain_error = abs(s.L @ self.u + s.initial_strain - self.strain) + self.stiffness.lost_strains(self.u)
        self.strain_error += LAST_DIGITS * abs(s.initial_strain)
        self.stress_error = 2 * abs(self.carry(load_factor * s.f - s.N @ self.stress)) + self.solve_error(self.stress)

    def carry(self, forces: Floats) -> Floats:
        """Stresses in equilibrium with these forces."""
        return self.stiffness.stresses(self.stiffness.solve(forces)[1])

    def solve_error(self, stresses: Floats) -> Floats:
        """The error of stresses that a solve has balanced. Small ones pick up the rounding of large ones."""
        size, moduli = abs(stresses), self.stiffness.moduli
        return self._solve_error * (size + np.minimum(size.max(), (size / moduli).max() * moduli))

    def terms(self, box: Box) -> Terms:
        return self.problem.points.terms(box, (self.strain, self.stress), (*self.reserve,))

    def edges(self, box: Box) -> EdgeParts:
        """The same for scalar points, with the parts of their edges."""
        return self.problem.regions.terms(box, (self.strain, self.stress), (*self.reserve,))

    @cached_property
    def widths(self) -> Floats:
        """Of the bands, at the centre. They only give a scale, which a band without width needs too."""
        return np.maximum(self.problem.points.widths(self.strain), NEGLIGIBLE * abs(self.stress))


@dataclass(frozen=True, eq=False)
class Certificate:
    """q <= base + Σ V term for every admissible state within the box of `edges`."""

    centre: Centre
    edges: Terms
    fields: Floats
    mu: float
    base: float

    @cached_property
    def terms(self) -> Floats:
        return self.edges.greatest(self.fields, self.mu)

    @cached_property
    def bound(self) -> float:
        volumes = self.centre.problem.structure.volumes
        with np.errstate(invalid="ignore", over="ignore"):
            bound = self.base + volumes @ self.terms + ROUNDING * (volumes @ abs(self.terms))
        return np.inf if np.isnan(bound) else float(bound)

    def narrowed(self, cutoff: float) -> Box:
        """A box that holds every admissible state of the certificate's box that has q >= cutoff.

        No point of such a state can fall short of its greatest term by more than the bound exceeds the cutoff.
        """
        centre, box = self.centre, self.edges.box
        if not np.isfinite(self.bound) or not isinstance(self.edges, EdgeParts):
            return box
        slack = self.bound - cutoff + ROUNDING * (abs(self.bound) + abs(cutoff))
        levels = self.terms - slack / centre.problem.structure.volumes
        low, high = edge_kernels.strains_reaching(self.edges.first, self.edges.parts, self.fields, self.mu, levels)
        with np.errstate(invalid="ignore"):
            margin = np.where(np.isfinite(high - low), ROUNDING * (abs(centre.strain) + abs(low) + abs(high)), 0)
        return box.meet(Box(centre.strain + low - margin, centre.strain + high + margin))


def certify(centre: Centre, edges: Terms, objective: Objective, multipliers: Multipliers) -> Certificate:
    """Make the multipliers fit the objective exactly, and allow for every rounding error that is left."""
    s, stiffness = centre.problem.structure, centre.stiffness
    v, proposed, mu = multipliers.displacements, multipliers.stresses, max(multipliers.mu, 0.0)
    virtual_strain = s.L @ v
    a = objective.on_stresses / s.volumes + virtual_strain
    correction = centre.carry(objective.on_displacements - s.N @ proposed)
    b = proposed + correction

    a_error = stiffness.lost_strains(v) + LAST_DIGITS * abs(a) + mu * centre.strain_error
    b_error = centre.solve_error(abs(proposed) + abs(correction)) + mu * centre.stress_error
    edge_error = centre.problem.points.rounding + LAST_DIGITS * abs(centre.stress)
    of_centre = (abs(virtual_strain) + mu * centre.strain_error) * centre.stress_error + abs(b) * centre.strain_error
    of_value = LAST_DIGITS * objective.terms(centre.u, centre.stress)
    base = objective(centre.u, centre.stress) + float(s.volumes @ of_centre) + of_value
    return Certificate(centre, edges, np.array([a, b, a_error, b_error, edge_error]), mu, base)


def adjoint_multipliers(centre: Centre, stiffness: Stiffness, objective: Objective) -> Multipliers:
    """The multipliers that are best if the bands are straight strips with these moduli, with a likely μ."""
    volumes = centre.problem.structure.volumes
    u, strain = stiffness.solve(objective.on_displacements, -objective.on_stresses / volumes)
    moduli = np.where(stiffness.moduli == 0, np.inf, abs(stiffness.moduli))  # as of a slope without axial force
    gain, work = volumes @ (abs(strain) * centre.widths), volumes @ (centre.widths**2 / moduli)
    return Multipliers(-u, stiffness.stresses(strain), float(gain / work) if work > 0 else 0.0)
