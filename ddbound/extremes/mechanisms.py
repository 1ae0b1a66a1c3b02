"""Past the weakest collapse load, strains have no box, but stresses still have bounds. docs/proofs.md has the proof.

A state whose points along a mechanism all lie on their plateaus can move back along it, with the same stresses, until
one of them leaves its plateau. So the search may take it that one has, and branches on which. Once no mechanism is
left that the load can drive, there is a box.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.problem import Problem
from ddbound.bounds.settings import Settings
from ddbound.extremes.collapse import driven_mechanism
from ddbound.extremes.ending import Ending
from ddbound.extremes.prepared_load import PreparedLoad, prepare_load
from ddbound.extremes.side import Side
from ddbound.solvers.solver import Solver

BoundWithin = Callable[[Problem, PreparedLoad, Sequence[Side], Budget], Sequence[float]]

LEAF_SHARE = 0.3  # of what is left, for one box


class MechanismSearch:
    """Depth first, since every leaf is needed. `bound_within` bounds some sides on a problem that has a box."""

    def __init__(
        self, problem: Problem, load_factor: float, solver: Solver, settings: Settings, bound_within: BoundWithin
    ) -> None:
        self.problem, self.load_factor, self.solver = problem, load_factor, solver
        self.settings, self.bound_within = settings, bound_within

    def run(self, sides: Sequence[Side], budget: Budget) -> Ending:
        sides = [side for side in sides if not side.best.objective.on_displacements.any()]
        waiting, bounds = [self.problem.regions.domain], np.full(len(sides), -np.inf)
        while waiting and sides:
            if budget.exhausted:
                return Ending.LIMIT
            budget.spend()
            domain = waiting.pop()
            problem = _within(self.problem, domain)
            if (strains := driven_mechanism(problem, self.load_factor, self.solver, budget)) is not None:
                waiting += _branches(self.problem, domain, strains)
                continue
            bounds = np.maximum(bounds, self._leaf(problem, sides, budget.share(LEAF_SHARE)))
            if (bounds >= [side.bound for side in sides]).all():
                return Ending.STALLED.within(budget)
        for side, bound in zip(sides, bounds.tolist(), strict=True):
            side.lower_bound_to(max(bound, side.best.value))
        return Ending.FINISHED

    def _leaf(self, problem: Problem, sides: Sequence[Side], budget: Budget) -> Sequence[float]:
        case = prepare_load(problem, self.load_factor, budget, settings=self.settings)
        if case.enclosure.box.empty:
            return [-np.inf] * len(sides)
        try:
            return (
                self.bound_within(problem, case, sides, budget) if case.enclosure.box.finite else [np.inf] * len(sides)
            )
        except Singular:
            return [np.inf] * len(sides)


def _branches(problem: Problem, domain: Box, strains: Floats) -> Iterator[Box]:
    """In each, one point of the mechanism is short of its plateau, and all those before it are on theirs."""
    knots, low, high = problem.regions.lower.x, domain.low.copy(), domain.high.copy()
    for point in np.flatnonzero(strains)[np.argsort(abs(strains[strains != 0]), kind="stable")].tolist():
        branch = Box(low.copy(), high.copy())
        if strains[point] > 0:
            branch.high[point] = low[point] = max(knots[point, -1], low[point])
        else:
            branch.low[point] = high[point] = min(knots[point, 0], high[point])
        yield branch


def _within(problem: Problem, domain: Box) -> Problem:
    """The problem in which each point keeps to this range of strain."""
    own = problem.regions.domain
    cut = np.flatnonzero((domain.low != own.low) | (domain.high != own.high))
    bands = [replace(problem.bands[problem.kinds[e]], domain=(domain.low[e], domain.high[e])) for e in cut]
    kinds = problem.kinds.copy()
    kinds[cut] = len(problem.bands) + np.arange(len(cut))
    return Problem(problem.structure, [*problem.bands, *bands], kinds)
