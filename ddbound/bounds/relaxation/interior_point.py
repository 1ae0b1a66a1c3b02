"""The multipliers that give the least bound, by a primal-dual interior-point method with Mehrotra's corrector.

The primal problem lets each point be a mixture of states on its edges. Their means must be compatible and in
equilibrium, and their virtual work must not be positive. Each step factorises one matrix with the pattern of the
stiffness matrix and two unknowns for each degree of freedom. No bound rests on this method: see certificate.py.

Newton's system. With the weights of a point eliminated, its mean strain and stress answer to its multipliers through
the covariance of its features. Solved for the change of b, that is

    Δb = k (ε - ε*) - m Δa - g Δμ,    σ = σ* + m (ε - ε*) + s Δa + h Δμ.

Here ε* and σ* are where the means would move with the multipliers held, k is the inverse variance of the strain, m the
regression of stress on strain, and s the variance of the stress about it. With ε = L u and Δa = L Δv, the conditions
N (b + Δb) = c and N σ = 0 become

    [  N k L   -N m L ] [ u  ]   [ c + N (k ε* - b) ]        [ N g ]
    [ -N m L   -N s L ] [ Δv ] = [ N (σ* - m ε*)    ] + Δμ [ N h ].

It is solved for both right-hand sides, and the row of the virtual work then fixes Δμ.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry import edge_kernels
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.edge_kernels import A, B, exact_fields
from ddbound.bounds.geometry.regions import EdgeParts
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.problem import Objective
from ddbound.bounds.relaxation import barrier_kernels
from ddbound.bounds.relaxation.barrier_kernels import (
    END_COLUMNS,
    LEVEL,
    MOMENT_ROWS,
    STIFFNESS,
    STRAIN,
    STRAIN_BY_MU,
    STRESS,
    STRESS_BY_MU,
    WORK,
)
from ddbound.bounds.relaxation.certificate import Centre, Multipliers
from ddbound.bounds.relaxation.merging_kernels import merge_parts
from ddbound.bounds.tolerances import ROUNDING

MOST_STEPS = 60
# The first barrier, as a multiple of the gap at the start. With less, the first steps are short.
COLD_BARRIER, WARM_BARRIER = 10.0, 3.0
LEAST_ROOM = 0.01  # for each strain, as a share of the elastic strain across the widest band
MANY_PARTS = 12  # for each point. With fewer, a step costs little more than its solves, and merging only blunts it
TO_THE_BOUNDARY = 0.9
LEAST_CENTRING, MOST_CENTRING = 0.02, 0.15  # the share of the duality gap that a step aims to keep


class Relaxed(NamedTuple):
    """The best multipliers, and the last mean state, which may lie outside the bands."""

    multipliers: Multipliers
    strains: Floats
    stresses: Floats


def relax(
    centre: Centre,
    edges: EdgeParts,
    objective: Objective,
    start: Multipliers,
    budget: Budget,
    attained: float,
    enough: float,
    accuracy: float,
    warm: bool = False,
    coarse: bool = False,
) -> Relaxed:
    """Lower the bound until it is `enough`, or until at most the share `accuracy` of its gap could still be gained.

    The gap is what the bound has above `attained`. The box of `edges` must be finite. A `warm` start is one that
    solved a similar problem. With `coarse`, distant parts are merged: that is far quicker, but less sharp.
    """
    if not start.mu > 0:  # the path runs through positive μ only
        return Relaxed(start, centre.strain, centre.stress)
    at_centre = objective(centre.u, centre.stress)
    with np.errstate(all="ignore"):
        edges = _with_room(centre, edges)
        if coarse and len(edges.parts) > MANY_PARTS * len(centre.strain):
            fields = _fields(centre, objective, start)
            edges = EdgeParts(edges.box, *merge_parts(edges.first, edges.parts, fields, start.mu))
        path = _CentralPath(centre, edges, objective, start, attained - at_centre, warm)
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
    return Relaxed(best, centre.strain + path.means[STRAIN], centre.stress + path.means[STRESS])


def _fields(centre: Centre, objective: Objective, multipliers: Multipliers) -> Floats:
    s = centre.problem.structure
    return exact_fields(objective.on_stresses / s.volumes + s.L @ multipliers.displacements, multipliers.stresses)


def _with_room(centre: Centre, edges: EdgeParts) -> EdgeParts:
    """A point with next to no room, as one that carries nothing, would get multipliers that swamp all others."""
    low, high = edges.box
    lacking = np.maximum(LEAST_ROOM * centre.widths.max() / centre.problem.regions.modulus - (high - low), 0) / 2
    return centre.edges(Box(low - lacking, high + lacking)) if lacking.any() else edges


class _Solved(NamedTuple):
    """The mean strains, and the changes of a and of v."""

    strains: Floats
    a: Floats
    v: Floats


class _Direction(NamedTuple):
    displacements: Floats
    fields: Floats
    levels: Floats
    mu: float
    spare_work: float
    primal_length: float
    dual_length: float


class _CentralPath:
    """The iterate. `bound` is measured from the centre, and leaves out the allowances for rounding."""

    def __init__(
        self, centre: Centre, edges: EdgeParts, objective: Objective, start: Multipliers, attained: float, warm: bool
    ) -> None:
        self.structure = s = centre.problem.structure
        self.edges, self.forces = (edges.first, edges.parts), objective.on_displacements
        self.displacements, self.mu = start.displacements, start.mu
        self.fields = _fields(centre, objective, start)
        self.bound = self._bound()
        self.duality_gap = (WARM_BARRIER if warm else COLD_BARRIER) * (self.bound - attained)
        self.count = 2 * len(edges.parts) + 1
        barrier = self.duality_gap / self.count
        self.spare_work = np.divide(barrier, self.mu)
        self.pairs, self.levels = barrier_kernels.start(*self.edges, self.fields, self.mu, barrier / s.volumes)
        self.ends = np.empty((len(edges.parts), END_COLUMNS))
        self.means, self.moments = np.zeros((3, len(s.volumes))), np.empty((MOMENT_ROWS, len(s.volumes)))
        self.blocks, self.drift = np.empty((len(s.volumes), 2, 2)), np.empty((4, len(s.volumes)))

    @property
    def multipliers(self) -> Multipliers:
        return Multipliers(self.displacements, self.fields[B].copy(), self.mu)

    def step(self) -> None:
        volumes, first = self.structure.volumes, self.edges[0]
        barrier_kernels.linearise(
            *self.edges, volumes, self.pairs, self.mu, self.ends, self.means, self.moments, self.blocks
        )
        self._factors = Factors(self.structure.L, self.blocks)
        self._by_mu = self._solve(self.moments[STRAIN_BY_MU], self.moments[STRESS_BY_MU], np.zeros(len(self.forces)))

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
        self.levels += dual * move.levels
        self.fields[[A, B]] += dual * move.fields
        self.displacements = self.displacements + dual * move.displacements
        self.mu += dual * move.mu
        self.bound = self._bound()

    def _direction(self, barrier: float, second_order: float) -> _Direction:
        """Newton's step towards the point of the central path with this barrier."""
        volumes, first = self.structure.volumes, self.edges[0]
        state = self.ends, self.moments, self.fields, self.mu, self.levels
        barrier_kernels.held_drift(first, barrier / volumes, self.pairs, *state, self.drift)
        stiffness, modulus, on_strain, on_stress, on_work = self.moments[STIFFNESS:]
        strain = self.means[STRAIN] + self.drift[STRAIN]
        stress = self.means[STRESS] + self.drift[STRESS]
        held = self._solve(stiffness * strain - self.fields[B], stress - modulus * strain, self.forces)

        # The row of the virtual work fixes the change of μ.
        spare = (barrier - second_order) / self.mu
        work = self.means[WORK] - self.drift[WORK] - on_strain * (held.strains - strain) - on_stress * held.a
        by_mu = on_strain * self._by_mu.strains + on_stress * self._by_mu.a + on_work
        mu = (volumes @ work + spare) / (volumes @ by_mu + self.spare_work / self.mu)
        spare -= self.spare_work * (1 + mu / self.mu)

        new_strain, a, v = (part + mu * change for part, change in zip(held, self._by_mu, strict=True))
        b = stiffness * (new_strain - strain) - modulus * a - on_strain * mu
        levels = self.drift[LEVEL] + self.moments[STRAIN] * b + self.moments[STRESS] * a + self.moments[WORK] * mu
        fields = np.array([a, b])
        primal, dual = barrier_kernels.step_pairs(first, self.ends, self.drift, fields, mu, self.pairs)
        primal, dual = max(primal, -spare / self.spare_work, ROUNDING), max(dual, -mu / self.mu, ROUNDING)
        return _Direction(v, fields, levels, mu, spare, 1 / primal, 1 / dual)

    def _solve(self, first: Floats, second: Floats, forces: Floats) -> _Solved:
        """For right-hand sides that are given as stresses."""
        s = self.structure
        L = s.L.indptr, s.L.indices, s.L.data
        both = self._factors.solve(barrier_kernels.to_forces(L, s.volumes, first, second, forces))
        strains = barrier_kernels.to_strains(L, both)
        return _Solved(strains[0], strains[1], both[1::2])

    def _bound(self) -> float:
        return float(self.structure.volumes @ edge_kernels.greatest_terms(*self.edges, self.fields, self.mu))
