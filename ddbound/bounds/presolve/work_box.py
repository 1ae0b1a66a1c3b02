"""Bounds from virtual work: any two states that are compatible and in equilibrium have Σ V Δε Δσ = 0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Box, Regions
from ddbound.bounds.mechanics.stiffness import Stiffness
from ddbound.bounds.problem import Objective, State
from ddbound.bounds.tolerances import ADMISSIBLE, NEGLIGIBLE, ROUNDING

SMOOTHING = (0.1, 0.03, 0.01, 0.003)  # of a point's mean share of the bound, for one stage of descent after another
STEPS_PER_STAGE = 60


@dataclass(frozen=True, eq=False)
class _Parts:
    """The straight parts of some curves, seen from a state: Δσ = gap + slope Δε for start <= Δε <= end."""

    start: Floats
    end: Floats
    gap: Floats
    slope: Floats
    absent: Floats

    @staticmethod
    def of(edges: tuple[Polylines, ...], box: Box, strain: Floats, stress: Floats) -> _Parts:
        columns = []
        for edge in edges:
            (start, end), (x, y) = edge.parts(*box), edge.anchors()
            gap = y + edge.slopes * (strain[:, None] - x) - stress[:, None]
            start, end = start - strain[:, None], end - strain[:, None]
            columns.append((start, np.maximum(start, end), gap, edge.slopes, np.where(start > end, -np.inf, 0)))
        return _Parts(*(np.hstack(column) for column in zip(*columns, strict=True)))


def work_box(volumes: Floats, envelope: Regions, strain: Floats, stress: Floats) -> Box:
    """A box for the states of regions whose edges never fall, given any compatible strains and balanced stresses.

    No point can do more positive work than all the points together can do negative work.
    """
    # The given stresses are accurate only so far, and a flat ray that passes just above one must not bound anything.
    doubt = ADMISSIBLE * abs(stress).max() + 10 * envelope.rounding
    endless = np.full(len(strain), np.inf)
    sides = [
        _Parts.of((edge,), Box(sign * strain, endless), sign * strain, sign * stress + doubt)
        for edge, sign in ((envelope.lower, 1), (envelope.upper.turned(), -1))
    ]
    with np.errstate(divide="ignore", invalid="ignore"):
        least = np.zeros(len(strain))
        for side in sides:
            at = np.where(side.slope > 0, -side.gap / (2 * side.slope), np.where(side.gap < 0, np.inf, 0))
            at = np.clip(at, side.start, side.end)
            work = at * (side.gap + np.where(side.slope > 0, side.slope * at, 0))
            least = np.minimum(least, np.where(side.absent < 0, 0, work).min(axis=1))
        allowed = (volumes @ (ADMISSIBLE * abs(strain * stress) - least) / volumes)[:, None]
        if not np.isfinite(allowed).all():
            return envelope.domain
        reaches = []
        for side in sides:
            root = np.sqrt(side.gap**2 + 4 * side.slope * allowed)
            last = np.where(side.gap > 0, 2 * allowed / (root + side.gap), (root - side.gap) / (2 * side.slope))
            last = np.minimum(np.nan_to_num(last, nan=np.inf, posinf=np.inf), side.end)
            reaches.append(np.where((last >= side.start) & (side.absent == 0), last, 0).max(axis=1) * (1 + ADMISSIBLE))
    return Box(strain - reaches[1], strain + reaches[0])


def off_plateaus(envelope: Regions) -> Polylines:
    """Laws whose stresses stay short of the flat rays. An equilibrium with them gives a finite `work_box`."""
    low, high = envelope.lower, envelope.upper
    middle = (low.y + high.y) / 2
    margin = (high.y - low.y).max(axis=1) / 4 + NEGLIGIBLE * abs(middle).max(axis=1)
    floor = np.where(high.slopes[:, 0] > 0, -np.inf, high.y[:, 0] + margin)
    ceiling = np.where(low.slopes[:, -1] > 0, np.inf, low.y[:, -1] - margin)
    y = np.clip(middle, floor[:, None], ceiling[:, None])
    run = np.diff(low.x)
    inner = np.divide(np.diff(y), run, out=np.zeros_like(run), where=run > 0)
    return Polylines(low.x, y, np.column_stack([high.slopes[:, 0], inner, low.slopes[:, -1]]))


def work_bound(
    stiffness: Stiffness, regions: Regions, box: Box, objective: Objective, state: State, budget: Budget
) -> float:
    """An upper bound on the objective that stays sharp when the box is loose.

    If Δq = Σ V (a Δσ + b Δε) for all states, then Δq <= Σ V max (a Δσ + b Δε - μ Δε Δσ) for any μ, each point
    ranging over its own region. The adjoint solution gives one such (a, b). Adding a compatible field to a and a
    self-equilibrated one to b gives all others, and descent on a smoothed maximum looks for the best.
    """
    from scipy.optimize import minimize

    s, moduli = stiffness.structure, stiffness.moduli
    parts = _Parts.of((regions.lower, regions.upper), box, state.strains, state.stresses)
    adjoint = stiffness.sensitivity(objective.on_displacements, objective.on_stresses) / s.volumes
    width = regions.upper(state.strains) - regions.lower(state.strains)
    size = float(s.volumes @ (abs(adjoint) * width))
    if not size > 0:
        return np.inf
    unit_of_mu = 0.3 * size / float(s.volumes @ (width**2 / moduli))
    unit_of_field = np.sqrt(size * unit_of_mu / (s.volumes * moduli))
    smoothing_unit = size / s.volumes.sum()
    best = np.inf

    def compatible(field: Floats) -> Floats:
        return stiffness.solve(s.N @ (moduli * field))[1]

    def smoothed(point: Floats, smoothing: float) -> tuple[float, Floats]:
        nonlocal best
        field, mu = point[:-1] * unit_of_field, unit_of_mu * np.exp(point[-1])
        part = compatible(field)
        a, b = (adjoint + part)[:, None], (moduli * (field - part - adjoint))[:, None]
        rise, bend = a * parts.slope + b - mu * parts.gap, mu * parts.slope
        far_end = np.where(rise > bend * (parts.start + parts.end), parts.end, parts.start)
        strain = np.clip(np.divide(rise, 2 * bend, out=far_end, where=bend > 0), parts.start, parts.end)
        stress = parts.gap + parts.slope * strain
        values = a * stress + b * strain - mu * strain * stress + parts.absent
        top = values.max(axis=1)
        weights = np.exp((values - top[:, None]) / (smoothing * smoothing_unit))
        total = weights.sum(axis=1)
        weights /= total[:, None]
        terms = abs(a[:, 0]) * stress_reach + abs(b[:, 0]) * strain_reach
        best = min(best, float(s.volumes @ (top + stiffness.error * terms + state_error * mu * work_reach)))
        budget.spend()
        if budget.exhausted:
            raise TimeoutError
        mean_strain, mean_stress = (weights * strain).sum(axis=1), (weights * stress).sum(axis=1)
        by_field = moduli * s.volumes * (mean_strain + compatible(mean_stress / moduli - mean_strain)) * unit_of_field
        by_mu = -mu * s.volumes @ (weights * strain * stress).sum(axis=1)
        value = s.volumes @ (top + smoothing * smoothing_unit * np.log(total))
        return value / size, np.append(by_field, by_mu) / size

    strain_reach = np.maximum(box.high - state.strains, state.strains - box.low)
    stress_reach = width + abs(parts.slope).max(axis=1) * strain_reach
    state_error = state.residuals.equilibrium + state.residuals.compatibility + ROUNDING
    work_reach = strain_reach * abs(state.stresses).max() + stress_reach * abs(state.strains)
    point = np.zeros(len(moduli) + 1)
    limits = [(None, None)] * len(moduli) + [(-20, 20)]
    try:
        for smoothing in SMOOTHING:
            options = {"maxfun": STEPS_PER_STAGE, "maxiter": STEPS_PER_STAGE, "gtol": 0}
            point = minimize(smoothed, point, (smoothing,), "L-BFGS-B", True, bounds=limits, options=options).x
    except TimeoutError:
        pass
    return objective.at(state) + best
