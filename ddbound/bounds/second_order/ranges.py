"""Ranges that hold every state connected to the reference. docs/proofs.md has the proof.

Within trial ranges, the tangent problem bounds each strain, each slope and each axial force. If all those bounds lie
strictly inside the trial, no state lies on its border, so none that is connected to the reference lies beyond.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, dense_row
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import EdgeParts
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.presolve.enclosure import ROWS_PER_STEP, OutOfBudget
from ddbound.bounds.problem import Objective
from ddbound.bounds.relaxation.certificate import Centre, adjoint_multipliers, certify
from ddbound.bounds.relaxation.interior_point import relax
from ddbound.bounds.second_order.tangent_problem import Linearised, Ranges
from ddbound.bounds.tolerances import LAST_DIGITS, NEGLIGIBLE, ROUNDING

BLOCK = 64  # quantities that are bounded together
STEEPEST = 0.5  # rad: a range of slope beyond this will not come to rest, and is outside the theory
FIRST_MU_STEPS, MU_STEPS = (4.0, 1.7), (1.5,)  # factors by which μ is varied: at first, and in later rounds
ACCURACY = 0.1  # the share of its gap that a bound from the interior-point method may keep
MOST_REFINED = 2e5  # reaches that a round gives to that method, times the number of points
MORE_ROOM = 1.6
MOST_MU_MOVES = 5
INSIDE = 0.99  # of the trial: what a refined reach aims at
WORTH_A_ROUND = 0.03  # shrinking goes on while it gains this share
MOST_SHRINKING = 3e7  # rounds times the square of the number of points; one round is always made


class Growth(NamedTuple):
    """A way to grow the trial. It leaves this much room around the bounds on strains, and on the others.

    The moduli follow the trial for `first_rounds`. Later trials are far wider than the true ranges, so secants over
    them would make the structure too soft, and the trials wider still. `softness` is that of `Linearised.moduli`.
    """

    rounds: int
    first_rounds: int
    strain_room: float
    other_room: float
    with_work: bool = True
    softness: float = 0.25


# Strips are cheap, and suffice if few points yield. Near instability only small steps get through.
ATTEMPTS = (Growth(4, 4, 0.15, 0.15, False, 0.0), Growth(16, 3, 0.3, 0.2), Growth(40, 4, 0.08, 0.04))


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The tangent problem within some ranges. `moduli` are those of the lines that its bands are measured from."""

    linearised: Linearised
    ranges: Ranges
    moduli: Floats

    @cached_property
    def stiffness(self) -> Stiffness:
        return Stiffness(self.linearised.matrices, self.moduli)

    @cached_property
    def box(self) -> Box:
        return self.linearised.box(self.ranges)

    @cached_property
    def centre(self) -> Centre:
        linearised = self.linearised
        return Centre(linearised.within(self.ranges), 1.0, linearised.centre, linearised.reserve(self.ranges))

    @cached_property
    def edges(self) -> EdgeParts:
        return self.centre.edges(self.box)

    @cached_property
    def offsets(self) -> tuple[Floats, Floats]:
        """The centre and the radius of each point's Δσ - E Δε, times its volume."""
        _, strains, stresses = self.linearised.centre
        corners, low, high = self.linearised.within(self.ranges).regions.corners(self.box)
        lines = stresses[:, None] + self.moduli[:, None] * (corners - strains[:, None])
        least, most, volumes = (low - lines).min(axis=1), (high - lines).max(axis=1), self.linearised.matrices.volumes
        return volumes * (most + least) / 2, volumes * (most - least) / 2

    def by_strips(self, adjoints: Floats) -> Floats:
        """Upper bounds on -Δq and on Δq, for each column a of `adjoints`, where Δq = Σ V a (Δσ - E Δε)."""
        middle, radius = self.offsets[0] @ adjoints, self.offsets[1] @ abs(adjoints)
        return np.array([radius - middle, radius + middle])

    def by_work(self, adjoints: Floats, mu: Floats, enough: Floats, steps: Sequence[float]) -> tuple[Floats, Floats]:
        """Upper bounds on Δq by virtual work, and the μ that gave them.

        The search for each starts from `mu`, and goes by factors of `steps` until the bound is `enough`.
        """
        from ddbound.bounds.second_order.row_kernels import sums_of_terms

        given = *self.edges[1:], self.moduli, self.linearised.matrices.volumes
        bounds, mu = sums_of_terms(*given, np.ascontiguousarray(adjoints), mu), mu.copy()
        for step in steps:
            gained = np.zeros(len(mu), dtype=bool)
            for factor in (step, 1 / step):
                moving = np.flatnonzero((bounds > enough) & ~gained)
                for _ in range(MOST_MU_MOVES):
                    if not len(moving):
                        break
                    found = sums_of_terms(*given, np.ascontiguousarray(adjoints[:, moving]), factor * mu[moving])
                    better = found < bounds[moving]
                    moving, found = moving[better], found[better]
                    bounds[moving], mu[moving], gained[moving] = found, factor * mu[moving], True
                    moving = moving[found > enough[moving]]
        return bounds, mu

    def likely_mu(self, adjoints: Floats) -> Floats:
        count, volumes = len(self.linearised.reference.strains), self.linearised.matrices.volumes
        widths = self.centre.widths[:count]
        if not widths.any():  # at rest, on bands that close at the origin
            widths = self.offsets[1][:count] / volumes[:count]
        gain, work = (
            (volumes[:count] * widths) @ abs(adjoints[:count]),
            volumes[:count] @ (widths**2 / self.moduli[:count]),
        )
        return np.maximum(gain / work, np.finfo(float).tiny ** 0.25)

    def work_bound(self, objective: Objective, attained: float, enough: float, budget: Budget) -> float:
        """By the certificate, with multipliers from the interior-point method."""
        centre, start = self.centre, adjoint_multipliers(self.centre, self.stiffness, objective)
        attained = max(attained, objective(centre.u, centre.stress))
        multipliers = relax(centre, self.edges, objective, start, budget, attained, enough, ACCURACY).multipliers
        return certify(centre, self.edges, objective, multipliers).bound

    def size_at_rest(self, objective: Objective) -> float:
        """What small strains at all points would cause. It gives a size where there is no load."""
        sensitivity = self.stiffness.sensitivity(objective.on_displacements, objective.on_stresses)
        stresses = NEGLIGIBLE * self.linearised.problem.regions.modulus
        return float(abs(sensitivity[: len(stresses)]) @ stresses)

    def strip_bound(self, objective: Objective) -> float:
        (u, _, stresses), volumes = self.linearised.centre, self.linearised.matrices.volumes
        adjoint = self.stiffness.sensitivity(objective.on_displacements, objective.on_stresses) / volumes
        reaches = self.by_strips(adjoint)
        rounding = self.stiffness.error * abs(reaches).sum() + LAST_DIGITS * objective.terms(u, stresses)
        return float(objective(u, stresses) + reaches[1] + rounding)


def prove_ranges(linearised: Linearised, budget: Budget) -> Relaxation | None:
    """None if no attempt gets through. OutOfBudget is raised if there is no time to tell."""
    rows = _Rows(linearised, budget)
    for attempt in ATTEMPTS:
        with contextlib.suppress(Singular):
            if (grown := _grow(rows, attempt)) is not None:
                return _shrink(rows, *grown, attempt.with_work)
    return None


class _Rows:
    """The quantities that the ranges are of. Their reaches are upper bounds on -Δq and on Δq, in two rows."""

    def __init__(self, linearised: Linearised, budget: Budget) -> None:
        self.linearised, self.budget = linearised, budget
        reference, s = linearised.reference, linearised.matrices
        self.points, self.strains = len(reference.strains), len(reference.strains) + len(reference.slopes)
        members, others = linearised.mean_axial.shape[0], len(s.volumes) - self.points
        axial = sparse.hstack([linearised.mean_axial, sparse.csr_array((members, others))])
        self._on_stresses = sparse.csr_array(axial @ sparse.diags_array(1 / s.volumes))
        laws = linearised.laws
        stress = abs(reference.stresses).max() + NEGLIGIBLE * laws.sizes[0].max() or 1.0
        strain = abs(reference.strains).max() + stress / linearised.problem.regions.modulus.max()
        # A strain or a force that cannot change still needs a range with an inside.
        self.least = ROUNDING * np.append(np.full(self.strains, strain), np.full(members, stress))
        self._mu = np.zeros((2, len(self.least)))

    def ranges(self, reaches: Floats) -> Ranges:
        return Ranges(*(Box(-part[0], part[1]) for part in np.split(reaches, [self.points, self.strains], axis=1)))

    def image(self, relaxation: Relaxation, enough: Floats | None) -> Floats:
        """The reaches within the relaxation. Virtual work is tried where the strips give more than is `enough`."""
        reaches = np.empty(self._mu.shape)
        if self.budget.steps_left < (steps := len(self.least) / ROWS_PER_STEP):
            raise OutOfBudget
        self.budget.spend(steps)
        starts = [*range(0, self.strains, BLOCK), *range(self.strains, len(self.least), BLOCK)]
        for first, last in zip(starts, [*starts[1:], len(self.least)], strict=True):
            if self.budget.seconds_left <= 0:
                raise OutOfBudget
            adjoints = self._adjoints(relaxation, first, last)
            block = reaches[:, first:last]
            block[:] = relaxation.by_strips(adjoints)
            for side in range(2):
                if enough is not None and len(wanted := np.flatnonzero(block[side] > enough[side, first:last])):
                    rows, signed = first + wanted, (2 * side - 1) * adjoints[:, wanted]
                    factors = MU_STEPS if self._mu[side, rows].all() else FIRST_MU_STEPS
                    mu = np.where(self._mu[side, rows] > 0, self._mu[side, rows], relaxation.likely_mu(signed))
                    bounds, self._mu[side, rows] = relaxation.by_work(signed, mu, enough[side, rows], factors)
                    block[side, wanted] = np.minimum(block[side, wanted], bounds)
        for part in np.split(reaches, [self.strains], axis=1):  # small ones pick up the rounding of large ones
            part += relaxation.stiffness.error * abs(part).max()
        return np.maximum(reaches, 0) + self.least

    def refine(self, relaxation: Relaxation, image: Floats, trial: Floats) -> None:
        """Bring the reaches that pass the trial inside it with the best multipliers, until one will not go."""
        s, outside = self.linearised.matrices, np.argwhere(image >= trial)
        for side, row in outside[np.argsort(-(image / trial)[image >= trial])].tolist():
            sign, on_u, on_stresses = 2.0 * side - 1, np.zeros(len(s.f)), np.zeros(len(s.volumes))
            if row < self.strains:
                on_u = sign * dense_row(s.L, row)
            else:
                on_stresses = sign * s.volumes * dense_row(self._on_stresses, row - self.strains)
            change = Objective(on_u, on_stresses, -float(on_stresses @ self.linearised.centre[2]))
            bound = relaxation.work_bound(change, 0.0, INSIDE * trial[side, row], self.budget)
            image[side, row] = min(image[side, row], max(bound, 0) + self.least[row])
            if image[side, row] >= trial[side, row]:
                return

    def _adjoints(self, relaxation: Relaxation, first: int, last: int) -> Floats:
        s, stiffness = self.linearised.matrices, relaxation.stiffness
        if first < self.strains:
            return stiffness.solve(-s.L[first:last].toarray().T)[1]
        own = self._on_stresses[first - self.strains : last - self.strains].toarray().T
        return own - stiffness.solve(s.N @ (stiffness.moduli[:, None] * own))[1]


def _grow(rows: _Rows, attempt: Growth) -> tuple[Floats, Floats] | None:
    """Reaches that lie strictly inside the trial from which they came, and the moduli that gave them."""
    linearised = rows.linearised
    trial = np.tile(rows.least / ROUNDING**0.5, (2, 1))
    of_points = np.broadcast_to(np.arange(trial.shape[1]) < rows.points, trial.shape)
    room = np.where(of_points, attempt.strain_room, attempt.other_room)
    moduli = linearised.moduli(rows.ranges(trial), attempt.softness)
    for done in range(attempt.rounds):
        enough = trial / (1 + room) if attempt.with_work and done else None
        relaxation = Relaxation(linearised, rows.ranges(trial), moduli)
        image = rows.image(relaxation, enough)
        if enough is not None and (image >= trial).sum() * len(moduli) <= MOST_REFINED:
            rows.refine(relaxation, image, trial)
        if (image < trial).all():
            return image, moduli
        if not image[:, rows.points : rows.strains].max() < STEEPEST:
            return None
        if done < attempt.first_rounds:
            moduli = linearised.moduli(rows.ranges(image * (1 + attempt.other_room)), attempt.softness)
        else:  # a strain that keeps passing its trial is running along a plateau, and would take many short steps
            room[of_points & (image >= trial)] *= MORE_ROOM
        trial = np.where(image * (1 + room / 2) > trial, image * (1 + room), trial)
    return None


def _shrink(rows: _Rows, reaches: Floats, moduli: Floats, with_work: bool) -> Relaxation:
    """Apply the same map to ranges that are known to be valid, for as long as that pays."""
    linearised = rows.linearised
    with contextlib.suppress(OutOfBudget, Singular):
        for _ in range(int(MOST_SHRINKING / len(moduli) ** 2 * (1 if with_work else 0.1)) + with_work):
            relaxation = Relaxation(linearised, rows.ranges(reaches), moduli)
            before, reaches = reaches, np.minimum(reaches, rows.image(relaxation, 0 * reaches))
            if np.mean(reaches / before) > 1 - WORTH_A_ROUND:
                break
    return Relaxation(linearised, rows.ranges(reaches), moduli)
