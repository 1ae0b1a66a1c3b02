"""Good admissible states by local search. They give `attained`, and never a bound."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.tolerances import FLAT

MOST_MOVES = 8


@dataclass(eq=False)
class Incumbent:
    """The best checked state so far."""

    problem: Problem
    load_factor: float
    objective: Objective
    state: State | None = None
    value: float = -np.inf

    def take(self, state: State | None) -> None:
        if state is not None and state.admissible and (value := self.objective.at(state)) > self.value:
            self.state, self.value = state, value

    def offer(self, solution: Solution) -> State | None:
        """Check a candidate, mending what a solver's tolerances left. None if it is not admissible."""
        state = self.problem.check(self.load_factor, *solution)
        if not state.admissible and all(np.isfinite(part).all() for part in solution):
            mended = self.settle(self.problem.regions.shares(*solution[1:]), solution)
            state = state if mended is None else self.problem.check(self.load_factor, *mended)
        self.take(state)
        return state if state.admissible else None

    def settle(self, shares: Floats, start: Solution | None, budget: Budget | None = None) -> Solution | None:
        """The equilibrium with each point held at the given share of the way across its band."""
        regions, structure = self.problem.regions, self.problem.structure
        if start is not None:
            start = start[0], structure.L @ start[0] + structure.initial_strain, start[2]
        return newton(structure, regions.lower.blend(regions.upper, shares), self.load_factor, start, budget)


def local_search(best: Incumbent, budget: Budget) -> None:
    """Move every point to the edge that the adjoint solution picks, for as long as the objective rises."""
    if best.state is None and (middle := best.settle(np.full(len(best.problem.kinds), 0.5), None, budget)) is not None:
        best.offer(middle)
    step = 1.0
    for moves in range(MOST_MOVES):
        if best.state is None or (moves and budget.exhausted):  # the first gains nearly all there is
            return
        state, before = best.state, best.value
        try:
            sensitivity = tangent_stiffness(best.problem, state).sensitivity(
                best.objective.on_displacements, best.objective.on_stresses
            )
        except Singular:
            return
        shares = best.problem.regions.shares(state.strains, state.stresses)
        move = np.where(sensitivity == 0, 0, (sensitivity > 0) - shares)
        if abs(move).max() < FLAT:
            return
        moved = best.settle(shares + step * move, (state.displacements, state.strains, state.stresses), budget)
        if moved is not None:
            best.take(best.problem.check(best.load_factor, *moved))
        if best.value <= before:
            step /= 2


def tangent_stiffness(problem: Problem, state: State) -> Stiffness:
    regions = problem.regions
    laws = regions.lower.blend(regions.upper, regions.shares(state.strains, state.stresses))
    return Stiffness(problem.structure, np.maximum(laws.slope(state.strains), FLAT * regions.modulus))
