"""A bound on one objective from the relaxation, with no more work than its gap calls for."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry import edge_kernels
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.points import Terms
from ddbound.bounds.relaxation.certificate import Centre, Certificate, Multipliers, adjoint_multipliers, certify
from ddbound.bounds.relaxation.interior_point import relax
from ddbound.bounds.search.local_search import Incumbent, local_search, tangent_stiffness

ACCURACY = 0.25  # the share of its gap that a bound may keep
FAR = 1e3  # where rays are cut off, in sizes of the strains
MU_STEPS = (10.0, 3.0, 1.7, 1.3, 1.1)  # factors by which μ is varied, one after another
MOST_MU_MOVES = 8  # with each factor


class RelaxedBound(NamedTuple):
    """`influence` says how much the objective depends on each point's stress.

    `box` holds every state of the given box that is better than the best one. `state` holds the relaxed strains and
    stresses, and `multipliers` those of the interior-point method, if it came to them.
    """

    bound: float
    influence: Floats
    box: Box
    state: tuple[Floats, Floats] | None = None
    multipliers: Multipliers | None = None


def relaxed_bound(
    centre: Centre, box: Box, best: Incumbent, allowed_gap: float, budget: Budget, warm: Multipliers | None = None
) -> RelaxedBound:
    """No admissible state within the box exceeds both this bound and the best state, which it may improve.

    `warm` are multipliers that did well on a larger box. The interior-point method needs scalar points.
    """
    objective, s, enough, known = best.objective, centre.problem.structure, best.value + allowed_gap, np.inf
    if np.count_nonzero(objective.on_stresses) and not objective.on_displacements.any() and best.state is not None:
        # A better state must have these very stresses high, which keeps their points off most of their bands.
        own = certify(centre, centre.terms(box), objective, Multipliers(np.zeros(len(s.f)), 0 * s.volumes, 0.0))
        if own.bound <= enough:
            return RelaxedBound(own.bound, abs(objective.on_stresses), box)
        box, known = own.narrowed(best.value), own.bound
    terms = centre.terms(box)
    start = warm or _at_best_state(centre, terms, best)
    certificate = certify(centre, terms, objective, start)
    if min(known, certificate.bound) <= enough or not start.mu > 0 or budget.exhausted or not centre.problem.scalar:
        return RelaxedBound(min(known, certificate.bound), s.volumes * abs(certificate.fields[edge_kernels.A]), box)

    edges = centre.edges(certificate.narrowed(best.value))
    attained = best.value if best.state is not None else objective(centre.u, centre.stress)
    finite = edges if edges.box.finite else centre.edges(_cut_off_rays(centre, edges.box))
    is_warm = warm is not None
    relaxed = relax(centre, finite, objective, start, budget, attained, enough, ACCURACY, warm=is_warm, coarse=is_warm)
    certificate = min(certificate, certify(centre, edges, objective, relaxed.multipliers), key=_bound)
    box = edges.box.meet(certificate.narrowed(best.value))
    influence, state = s.volumes * abs(certificate.fields[edge_kernels.A]), (relaxed.strains, relaxed.stresses)
    found = RelaxedBound(min(known, certificate.bound), influence, box, state, relaxed.multipliers)
    if (best.state is None or centre.problem.dips) and certificate.bound > enough and not budget.exhausted:
        search_from(centre, best, found, budget)
    return found


def search_from(centre: Centre, best: Incumbent, relaxed: RelaxedBound, budget: Budget) -> None:
    """The relaxed state can lead to states that a search from the reference does not reach."""
    assert relaxed.state is not None and relaxed.multipliers is not None
    s, change, (v, _, mu) = centre.problem.structure, relaxed.state[0] - centre.strain, relaxed.multipliers
    u = centre.u + centre.stiffness.solve(s.N @ centre.stiffness.stresses(change))[0]
    on_stresses = best.objective.on_stresses / s.volumes + s.L @ v - mu * change
    if np.isfinite(u).all() and (state := best.settle((on_stresses > 0).astype(float), u, budget)):
        local_search(best, budget, state)


def _bound(certificate: Certificate) -> float:
    return certificate.bound


def _at_best_state(centre: Centre, edges: Terms, best: Incumbent) -> Multipliers:
    """The multipliers under which the best state is stationary, with the μ that makes their bound least.

    They prove that state optimal, or nearly, if the quantity depends on the points much as the work of the load does.
    """
    s, stiffness = centre.problem.structure, centre.stiffness
    u, strain, stress = np.zeros(len(s.f)), 0 * centre.strain, 0 * centre.stress
    if best.state is not None:
        u, strain, stress = (
            best.state.displacements - centre.u,
            best.state.strains - centre.strain,
            best.state.stresses - centre.stress,
        )
        with contextlib.suppress(Singular):
            stiffness = tangent_stiffness(centre.problem, best.state)
    v, b, mu = adjoint_multipliers(centre, stiffness, best.objective)
    a = best.objective.on_stresses / s.volumes + s.L @ v

    def bound_with(mu: float) -> float:
        fields = edge_kernels.exact_fields(a + mu * strain, b + mu * stress)
        return float(s.volumes @ edges.greatest(fields, mu))

    least = bound_with(mu)  # convex in μ
    for factor in MU_STEPS:
        for direction in (factor, 1 / factor):
            for _ in range(MOST_MU_MOVES):
                if not (bound := bound_with(mu * direction)) < least - 1e-5 * abs(bound):
                    break
                mu, least = mu * direction, bound
    return Multipliers(v + mu * u, b + mu * stress, mu)


def _cut_off_rays(centre: Centre, box: Box) -> Box:
    """A finite box for the interior-point method. Its multipliers are then judged on the true one."""
    knots = centre.problem.regions.lower.x
    far = FAR * (abs(knots).max(axis=1) + abs(centre.strain).max())
    return Box(
        np.where(box.low == -np.inf, np.minimum(box.high, 0) - far, box.low),
        np.where(box.high == np.inf, np.maximum(box.low, 0) + far, box.high),
    )
