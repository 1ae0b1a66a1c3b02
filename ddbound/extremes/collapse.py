"""Limit analysis, for bands whose stresses are limited. docs/proofs.md has the proofs.

A solver only proposes mechanisms and fields of stress. What each one proves is worked out here.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.mechanics.memo import magnitudes
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.tolerances import ADMISSIBLE, DISAGREEMENT, NEGLIGIBLE, ROUNDING
from ddbound.solvers.program import Program
from ddbound.solvers.solver import Solver

STATIC_ERROR = 1e3 * ROUNDING  # of the terms of a static bound: it covers the strains that are taken for zero
STATIC_MARGIN = 1e-6  # a proposed field of stresses keeps this share clear of its limits, to leave room for mending it
RIGID = 1e5  # times the strength of a typical point
RAMP_LENGTHS = (1e2, 1e4)  # in strains of the outermost knot; the longer, the nearer to the weakest collapse load


@dataclass(frozen=True)
class Collapse:
    """Multiples of the part of the load that grows.

    No state in the bands carries more than `strongest`. With every point at its weakest, the structure still
    carries `weakest`, which is None if a band falls. Both are proved.
    """

    weakest: float | None
    strongest: float

    @property
    def exceeded(self) -> bool:
        return self.strongest < 1


def analyse_collapse(problem: Problem, load: Floats, fixed: Floats, solver: Solver, budget: Budget) -> Collapse | None:
    """None if no mechanism limits the load."""
    regions, growing = problem.regions, load - fixed
    strong = _stress_limits(regions, regions.lower, regions.upper)
    if not growing.any() or not np.isfinite(strong).any():
        return None
    strongest = _collapse_load(problem.structure, *strong, growing, fixed, solver, budget)
    if strongest == np.inf:
        return None
    weak = _stress_limits(regions, regions.upper, regions.lower)
    if problem.dips or (weak[0] > weak[1]).any():
        return Collapse(None, strongest)
    return Collapse(_carried_load(problem.structure, *weak, growing, fixed, solver, budget), strongest)


def driven_mechanism(problem: Problem, load_factor: float, solver: Solver, budget: Budget) -> Floats | None:
    """The strains of a mechanism that the load drives, or all but drives, with its points on their weakest plateaus.

    It strains only points whose two edges are flat for ever in that direction.
    """
    s, regions, load = problem.structure, problem.regions, load_factor * problem.structure.f
    lower, upper, domain = regions.lower, regions.upper, regions.domain
    may_shorten = (lower.slopes[:, 0] == 0) & (upper.slopes[:, 0] == 0) & (domain.low == -np.inf)
    may_stretch = (lower.slopes[:, -1] == 0) & (upper.slopes[:, -1] == 0) & (domain.high == np.inf)
    least, most = np.where(may_shorten, upper.y[:, 0], -np.inf), np.where(may_stretch, lower.y[:, -1], np.inf)
    for v in _mechanisms(s, least, most, load, 0 * load, solver, budget) if load.any() else ():
        strain = _cleaned(s, v)
        dissipated = _most_work(s, strain, least, most).sum()
        if np.isfinite(dissipated) and strain.any():
            return strain if dissipated < (1 + NEGLIGIBLE) * (load @ v) else None
    return None


def states_on_plateaus(problem: Problem, load_factor: float, budget: Budget) -> list[State]:
    """Equilibria with laws that harden ever so slowly from the weakest plateau to the strongest.

    Between the two collapse loads, the points of a mechanism then lie far out on their plateaus.
    """
    states, start = [], None
    for length in RAMP_LENGTHS:
        if (start := newton(problem.structure, _ramps(problem.regions, length), load_factor, start, budget)) is None:
            break
        states.append(problem.check(load_factor, *start))
    return [state for state in states if state.admissible]


def runs_away(problem: Problem, state: State, objective: Objective, solver: Solver, budget: Budget) -> bool:
    """Whether a mechanism raises the objective and strains only points that keep their stress along a flat end."""
    s, regions = problem.structure, problem.regions
    lower, upper, domain = regions.lower, regions.upper, regions.domain
    may_stretch = (lower.slopes[:, -1] <= 0) & (upper.slopes[:, -1] >= 0)
    may_stretch &= (state.strains >= lower.x[:, -1]) & (domain.high == np.inf)
    may_shorten = (lower.slopes[:, 0] >= 0) & (upper.slopes[:, 0] <= 0)
    may_shorten &= (state.strains <= lower.x[:, 0]) & (domain.low == -np.inf)
    if not objective.on_displacements.any() or not (may_stretch | may_shorten).any():
        return False
    rows, unit = _scaled(s), _units(s)[0]
    gains = objective.on_displacements * unit
    limits = np.where(may_shorten, -np.inf, 0.0), np.where(may_stretch, np.inf, 0.0)
    program = Program.linear(gains / abs(gains).max(), rows, limits, (-np.ones(len(unit)), np.ones(len(unit))))
    for motion in _proposals(solver, program, budget):
        v = motion * unit
        strain = _cleaned(s, v)
        stays = (may_stretch | (strain <= 0)) & (may_shorten | (strain >= 0))
        if stays.all():
            return bool(objective.on_displacements @ v > DISAGREEMENT * abs(gains).max())
    return False


def static_bound(problem: Problem, load_factor: float, objective: Objective, solver: Solver, budget: Budget) -> float:
    """An upper bound on a sum of stresses, from equilibrium and the limits of the stresses alone."""
    if objective.on_displacements.any() or not objective.on_stresses.any():
        return np.inf
    s, regions = problem.structure, problem.regions
    least, most = _stress_limits(regions, regions.lower, regions.upper)
    if not np.isfinite([least, most]).any():
        return np.inf
    load, wanted, (unit, row_sizes) = load_factor * s.f, objective.on_stresses / s.volumes, _units(s)
    matrix, gains, limits = _plastic_work(s, least, most, load)
    sides = -np.divide(wanted, row_sizes, out=np.zeros_like(wanted), where=row_sizes > 0)
    size = abs(sides).max() or 1.0
    program = Program.linear(gains, matrix, (sides / size, sides / size), limits)
    for x in _proposals(solver, program, budget):
        v = size * x[: len(unit)] * unit
        work = _most_work(s, _cleaned(s, v, wanted), least, most)
        if np.isfinite(work).all():
            terms = abs(work).sum() + abs(load) @ abs(v) + abs(objective.constant)
            return float(work.sum() - load @ v + objective.constant + STATIC_ERROR * terms)
    return np.inf


def _plastic_work(
    structure: Matrices, least: Floats, most: Floats, load: Floats
) -> tuple[Any, Floats, tuple[Floats, Floats]]:
    """The parts of a linear program for the least work of the stresses, less that of the load.

    Its variables are the motion, and the stretching and the shortening of each point. Its rows tie them together.
    Returns the rows, the gains and the limits of the variables.
    """
    count, (unit, row_sizes) = len(structure.volumes), _units(structure)
    limited = np.isfinite(np.concatenate([most, least]))
    work = np.where(limited, np.concatenate([most, -least]), 0) * np.tile(structure.volumes * row_sizes, 2)
    # Beside the work of a rigid link, that of all other points would be below the solvers' tolerances.
    limited &= work <= RIGID * _typical(work.reshape(2, -1))
    gains = np.concatenate([load * unit, -np.where(limited, work, 0)])
    one = sparse.csr_array(sparse.identity(count))
    low = np.concatenate([np.full(len(unit), -np.inf), np.zeros(2 * count)])
    high = np.concatenate([np.full(len(unit), np.inf), np.where(limited, np.inf, 0.0)])
    return sparse.hstack([_scaled(structure), -one, one]), gains / (abs(gains).max() or 1), (low, high)


def _most_work(structure: Matrices, strain: Floats, least: Floats, most: Floats) -> Floats:
    return structure.volumes * strain * np.where(strain > 0, most, np.where(strain < 0, least, 0))


def _mechanisms(
    structure: Matrices, least: Floats, most: Floats, growing: Floats, fixed: Floats, solver: Solver, budget: Budget
) -> Iterator[Floats]:
    """Proposals for the motion with the least work of the stresses, on which the growing load does unit work."""
    matrix, gains, limits = _plastic_work(structure, least, most, fixed)
    unit, row_sizes = _units(structure)
    load = np.append(growing * unit, np.zeros(2 * len(row_sizes)))
    sides = np.append(np.zeros(len(row_sizes)), 1.0)
    matrix = sparse.vstack([matrix, sparse.csr_array(load[None] / abs(load).max())])
    for x in _proposals(solver, Program.linear(gains, matrix, (sides, sides), limits), budget):
        yield x[: len(unit)] * unit


def _collapse_load(
    structure: Matrices, least: Floats, most: Floats, growing: Floats, fixed: Floats, solver: Solver, budget: Budget
) -> float:
    """The kinematic theorem: a multiple of the growing load that no stresses within the limits exceed."""
    for v in _mechanisms(structure, least, most, growing, fixed, solver, budget):
        dissipated = _most_work(structure, _cleaned(structure, v), least, most)
        if np.isfinite(dissipated).all() and growing @ v > 0:
            terms = abs(dissipated).sum() + abs(fixed) @ abs(v) + abs(growing) @ abs(v)
            return float((dissipated.sum() - fixed @ v + ADMISSIBLE * terms) / (growing @ v))
    return np.inf


def _carried_load(
    structure: Matrices, least: Floats, most: Floats, growing: Floats, fixed: Floats, solver: Solver, budget: Budget
) -> float | None:
    """The static theorem: a multiple of the growing load that a checked field of stresses within the limits carries.

    The unknowns are forces, which are of one size even where a link is rigid.
    """
    unit, row_sizes = _units(structure)
    per_stress, moves = structure.volumes * row_sizes, row_sizes > 0
    limits = np.array([least, most]) * np.where(moves, per_stress, 1.0)
    size, rows = _typical(limits[:, moves]), sparse.csr_array(_scaled(structure).T)
    limits = limits / size
    margin = STATIC_MARGIN * np.where(np.isfinite(limits), abs(limits), 0).max(axis=0).clip(max=1)
    load, sides = growing * unit / abs(growing * unit).max(), fixed * unit / size
    matrix = sparse.hstack([rows, sparse.csr_array(-load[:, None])])
    inside = (
        np.append((limits[0] + margin).clip(-RIGID), -np.inf),
        np.append((limits[1] - margin).clip(max=RIGID), np.inf),
    )
    program = Program.linear(np.append(np.zeros(len(least)), 1.0), matrix, (sides, sides), inside)
    for x in _proposals(solver, program, budget):
        with contextlib.suppress(Singular):
            forces, wanted = x[:-1], sides + x[-1] * load
            forces = forces + rows.T @ Factors(sparse.csr_array(rows.T), np.ones(len(forces))).solve(
                wanted - rows @ forces
            )
            balanced = abs(rows @ forces - wanted).max() <= ROUNDING * abs(forces).max()
            if balanced and ((limits[0] <= forces) & (forces <= limits[1])).all():
                return float(x[-1] * size / abs(growing * unit).max())
    return None


def _typical(values: Floats) -> float:
    """The median, over the points, of the greatest finite size in each column. It ignores rigid links."""
    sizes = np.where(np.isfinite(values), abs(values), 0).max(axis=0)
    return float(np.quantile(sizes[sizes > 0], 0.5, method="lower")) if sizes.any() else 1.0


def _proposals(solver: Solver, program: Program, budget: Budget) -> Iterator[Floats]:
    for attempt in solver.attempts:
        answer = solver.solve(program, attempt, budget.deadline)
        if answer.status in ("infeasible", "stopped"):
            return
        if answer.x is not None and np.isfinite(answer.x).all():
            yield answer.x


def _units(structure: Matrices) -> tuple[Floats, Floats]:
    """The unit of each displacement, and the size of each row of L in those units."""
    size = magnitudes(structure.L)
    unit = 1 / (size.T @ np.ones(size.shape[0]))
    return unit, size @ unit


def _scaled(structure: Matrices) -> Any:
    """L with entries of order one."""
    unit, row_sizes = _units(structure)
    scale = np.divide(1, row_sizes, out=np.zeros_like(row_sizes), where=row_sizes > 0)
    return sparse.csr_array(structure.L.multiply(scale[:, None]).multiply(unit[None]))


def _cleaned(structure: Matrices, motion: Floats, imposed: Floats | float = 0.0) -> Floats:
    """The strains of a motion, with those that are only its rounding error set to zero."""
    strain, (unit, row_sizes) = structure.L @ motion + imposed, _units(structure)
    rounding = ROUNDING * abs(motion / unit).max() * row_sizes
    return np.where(abs(strain) <= rounding, 0, strain)


def _stress_limits(regions: Regions, in_compression: Polylines, in_tension: Polylines) -> tuple[Floats, Floats]:
    """The least stress on one edge and the greatest on another. Rounding must not give a slack cable a tension."""
    least = -_highest(in_compression.turned(), regions.domain.turned())
    return least - regions.rounding, _highest(in_tension, regions.domain) + regions.rounding


def _highest(edge: Polylines, domain: Box) -> Floats:
    """The least upper bound of each curve within its domain."""
    finite = domain.with_ends_at(edge.x)
    strains = np.column_stack([finite.low, np.clip(edge.x, finite.low[:, None], finite.high[:, None]), finite.high])
    endless = ((domain.low == -np.inf) & (edge.slopes[:, 0] < 0)) | ((domain.high == np.inf) & (edge.slopes[:, -1] > 0))
    return np.where(endless, np.inf, edge(strains).max(axis=1))


def _ramps(regions: Regions, length: float) -> Polylines:
    knots = regions.lower.x
    reach = abs(knots).max(axis=1, keepdims=True)
    reach = np.where(reach > 0, reach, reach.max() or 1.0)
    outside = reach * np.array([1, length])
    x = np.hstack([knots[:, :1] - outside[:, ::-1], knots, knots[:, -1:] + outside])
    low, high = regions.lower(x), regions.upper(x)
    weak = np.clip(0, low, high)
    y = np.column_stack([low[:, 0], high[:, 1], weak[:, 2:-2], low[:, -2], high[:, -1]])
    inner = np.divide(np.diff(y), np.diff(x), out=np.zeros_like(x[:, 1:]), where=np.diff(x) > 0)
    return Polylines(x, y, np.column_stack([regions.lower.slopes[:, 0], inner, regions.upper.slopes[:, -1]]))
