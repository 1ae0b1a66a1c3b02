"""The multipliers that give the least bound, by a primal-dual interior-point method with Mehrotra's corrector.

The primal problem lets each point be a mixture of states on its edges. Their means must be compatible and in
equilibrium, and their virtual work must not be positive. Each step factorises one matrix with the pattern of the
stiffness matrix and two unknowns for each degree of freedom. No bound rests on this method: see certificate.py.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.problem import Objective
from ddbound.bounds.relaxation import barrier_kernels, edge_kernels
from ddbound.bounds.relaxation.certificate import Centre, Edges, Multipliers
from ddbound.bounds.tolerances import ROUNDING

MOST_STEPS = 60
FIRST_BARRIER = 10.0  # times the gap at the start; with less, the first steps are short
LEAST_ROOM = 0.01  # for each strain, as a share of the elastic strain across the widest band
TO_THE_BOUNDARY = 0.9
LEAST_CENTRING, MOST_CENTRING = 0.02, 0.15  # the share of the duality gap that a step aims to keep


class Relaxed(NamedTuple):
    """The best multipliers, and the last mean state, which may lie outside the bands."""

    multipliers: Multipliers
    strains: Floats
    stresses: Floats


def relax(
    centre: Centre,
    edges: Edges,
    objective: Objective,
    start: Multipliers,
    budget: Budget,
    attained: float,
    enough: float,
    accuracy: float,
) -> Relaxed:
    """Lower the bound until it is `enough`, or until at most the share `accuracy` of its gap could still be gained.

    The gap is what the bound has above `attained`. The box of `edges` must be finite.
    """
    if not start.mu > 0:  # the path runs through positive μ only
        return Relaxed(start, centre.strain, centre.stress)
    at_centre = objective(centre.u, centre.stress)
    with np.errstate(all="ignore"):
        path = _CentralPath(centre, _with_room(centre, edges), objective, start, attained - at_centre)
        best, least = start, path.bound
        for _ in range(MOST_STEPS):
            gap = at_centre + least - attained
            if at_centre + least <= enough or not path.duality_gap > accuracy * gap or budget.exhausted:
                break
            budget.spend()
            try:
                path.step()
            except Singular:
                break
            if path.bound < least:
                best, least = path.multipliers, path.bound
    return Relaxed(best, centre.strain + path.means[0], centre.stress + path.means[1])


def _with_room(centre: Centre, edges: Edges) -> Edges:
    """A point with next to no room, as one that carries nothing, would get multipliers that swamp all others."""
    low, high = edges.box
    lacking = np.maximum(LEAST_ROOM * centre.widths.max() / centre.problem.regions.modulus - (high - low), 0) / 2
    return centre.edges(Box(low - lacking, high + lacking)) if lacking.any() else edges


class _Direction(NamedTuple):
    displacements: Floats
    fields: Floats
    mu: float
    spare_work: float
    primal_length: float
    dual_length: float


class _CentralPath:
    """The iterate. `bound` is measured from the centre, and leaves out the allowances for rounding."""

    def __init__(self, centre: Centre, edges: Edges, objective: Objective, start: Multipliers, attained: float) -> None:
        self.structure = s = centre.problem.structure
        self.edges, self.forces = (edges.first, edges.parts), objective.on_displacements
        self.displacements, self.mu = start.displacements, start.mu
        self.fields = np.zeros((5, len(s.volumes)))
        self.fields[:2] = objective.on_stresses / s.volumes + s.L @ start.displacements, start.stresses
        self.bound = self._bound()
        self.duality_gap = FIRST_BARRIER * (self.bound - attained)
        self.count = 2 * len(edges.parts) + 1
        barrier = self.duality_gap / self.count
        self.spare_work = np.divide(barrier, self.mu)
        self.pairs, self.levels = barrier_kernels.start(*self.edges, self.fields, self.mu, barrier / s.volumes)
        self.ends = np.empty((len(edges.parts), 9))
        self.means, self.spread = np.zeros((3, len(s.volumes))), np.empty((10, len(s.volumes)))
        self.blocks, self.pulled = np.empty((len(s.volumes), 2, 2)), np.empty((4, len(s.volumes)))

    @property
    def multipliers(self) -> Multipliers:
        return Multipliers(self.displacements, self.fields[1].copy(), self.mu)

    def step(self) -> None:
        volumes, first = self.structure.volumes, self.edges[0]
        barrier_kernels.linearise(
            *self.edges, volumes, self.pairs, self.mu, self.ends, self.means, self.spread, self.blocks
        )
        self._factors = Factors(self.structure.L, self.blocks)
        self._by_mu = self._solve(self.spread[7], self.spread[8], np.zeros(len(self.forces)))

        guess = self._direction(0.0, 0.0)
        lengths = min(guess.primal_length, 1.0), min(guess.dual_length, 1.0)
        now, then = barrier_kernels.complementarity(first, volumes, self.pairs, *lengths)
        barrier = (
            np.clip(np.divide(then, now) ** 2, LEAST_CENTRING, MOST_CENTRING)
            * (now + self.spare_work * self.mu)
            / self.count
        )
        # The second-order term is trusted only as far as the guess could be followed.
        trust = lengths[0] * lengths[1]
        barrier_kernels.advance(self.pairs, 0.0, 0.0, trust)
        move = self._direction(barrier, trust * guess.spare_work * guess.mu)

        primal, dual = (min(TO_THE_BOUNDARY * length, 1.0) for length in (move.primal_length, move.dual_length))
        self.duality_gap = barrier_kernels.complementarity(first, volumes, self.pairs, primal, dual)[1]
        barrier_kernels.advance(self.pairs, primal, dual, 0.0)
        self.spare_work += primal * move.spare_work
        self.levels += dual * move.fields[2]
        self.fields[:2] += dual * move.fields[:2]
        self.displacements = self.displacements + dual * move.displacements
        self.mu += dual * move.mu
        self.bound = self._bound()

    def _direction(self, barrier: float, second_order: float) -> _Direction:
        """Newton's step towards the point of the central path with this barrier."""
        volumes, first = self.structure.volumes, self.edges[0]
        state = self.ends, self.spread, self.fields, self.mu, self.levels
        barrier_kernels.pull(first, barrier / volumes, self.pairs, *state, self.pulled)
        stiffness, modulus, on_strain, on_stress, on_work = self.spread[5:]
        strain = self.means[0] + self.pulled[0]
        stress = self.means[1] + self.pulled[1]
        held = self._solve(stiffness * strain - self.fields[1], stress - modulus * strain, self.forces)

        # The row of the virtual work fixes the change of μ.
        spare = (barrier - second_order) / self.mu
        work = self.means[2] - self.pulled[2] - on_strain * (held[0] - strain) - on_stress * held[1]
        by_mu = on_strain * self._by_mu[0] + on_stress * self._by_mu[1] + on_work
        mu = (volumes @ work + spare) / (volumes @ by_mu + self.spare_work / self.mu)
        spare -= self.spare_work * (1 + mu / self.mu)

        new_strain, a, v = (part + mu * change for part, change in zip(held, self._by_mu, strict=True))
        b = stiffness * (new_strain - strain) - modulus * a - on_strain * mu
        level = self.pulled[3] + self.spread[0] * b + self.spread[1] * a + self.spread[2] * mu
        fields = np.array([a, b, level])
        primal, dual = barrier_kernels.step_pairs(first, self.ends, self.pulled, fields, mu, self.pairs)
        primal, dual = max(primal, -spare / self.spare_work, ROUNDING), max(dual, -mu / self.mu, ROUNDING)
        return _Direction(v, fields, mu, spare, 1 / primal, 1 / dual)

    def _solve(self, first: Floats, second: Floats, forces: Floats) -> tuple[Floats, Floats, Floats]:
        """The mean strains, and the changes of a and v, for right-hand sides given as stresses."""
        s = self.structure
        L = s.L.indptr, s.L.indices, s.L.data
        both = self._factors.solve(barrier_kernels.to_forces(L, s.volumes, first, second, forces))
        strains = barrier_kernels.to_strains(L, both)
        return strains[0], strains[1], both[1::2]

    def _bound(self) -> float:
        return float(self.structure.volumes @ edge_kernels.greatest_terms(*self.edges, self.fields, self.mu))
