"""Good admissible states by local search. They give `attained`, and never a bound."""

import contextlib
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.mechanics.moduli import at_least, principal, with_principal
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.tolerances import FLAT, OPTIMAL

MOST_FULL_MOVES = 15
SHORT_MOVES = (0.5, 0.25, 0.1)  # shares of the way to the other edge, for when full moves go round in a circle


@dataclass(eq=False)
class Incumbent:
    """The best checked state so far. A move is worth trying if it may gain `tolerance` of the width of the bounds."""

    problem: Problem
    load_factor: float
    objective: Objective
    state: State | None = None
    value: float = -np.inf
    tolerance: float = OPTIMAL

    def take(self, state: State | None) -> None:
        if state is not None and state.admissible and (value := self.objective.at(state)) > self.value:
            self.state, self.value = state, value

    def offer(self, solution: Solution) -> State | None:
        """Check a candidate, mending what a solver's tolerances left. None if it is not admissible."""
        state = self.problem.check(self.load_factor, *solution)
        if not state.admissible and all(np.isfinite(part).all() for part in solution):
            state = self.settle(self.problem.points.shares(*solution[1:]), solution[0]) or state
        self.take(state)
        return state if state.admissible else None

    def settle(self, shares: Floats, start: Floats | None, budget: Budget | None = None) -> State | None:
        """Offer the equilibrium with each point held at the given share of the way across its band.

        Newton's method starts from the displacements `start`. The state that is returned may not be admissible.
        """
        points, structure = self.problem.points, self.problem.structure
        origin = None if start is None else (start, structure.L @ start + structure.initial_strain)
        solution = newton(structure, points.laws_at(shares), self.load_factor, origin, budget)
        state = None if solution is None else self.problem.check(self.load_factor, *solution)
        self.take(state)
        return state


def local_search(best: Incumbent, budget: Budget, start: State | None = None) -> None:
    """Move every point to the edge that the adjoint solution picks, from `start` or from the best state."""
    state = start or best.state or _first_state(best, budget)
    stationary = _full_moves(best, state, budget, falling=True)
    if best.problem.dips and not budget.exhausted:
        # The true tangent leads to the nearest local maximum. Taking dips for plateaus often leads to another.
        _full_moves(best, state, budget, falling=False)
    for length in SHORT_MOVES:
        if (
            best.state is None
            or best.state is stationary
            or budget.exhausted
            or (ascent := _ascent(best, best.state)) is None
        ):
            return
        best.settle(ascent[0] + length * (ascent[1] - ascent[0]), best.state.displacements, budget)


def _first_state(best: Incumbent, budget: Budget) -> State | None:
    """An equilibrium to start from, which may not be admissible."""
    middle = np.full(len(best.problem.kinds), 0.5)
    if state := best.settle(middle, None, budget):
        return state
    try:
        linear = Stiffness(best.problem.structure, best.problem.points.modulus)
    except Singular:
        return None
    # At rest, initial strains may put points beyond a peak. Near collapse, only the stronger edges carry the load.
    u, strain, stress = linear.respond(best.load_factor, np.zeros(len(middle)))
    return best.settle((best.problem.points.gains(stress, middle, strain) > 0).astype(float), u, budget)


def _full_moves(best: Incumbent, state: State | None, budget: Budget, falling: bool) -> State | None:
    """Returns the last state if no move would improve on it."""
    # A full move may lose at first and gain later, as when it takes a member over a dip.
    visited: set[bytes] = set()
    while state is not None and len(visited) < MOST_FULL_MOVES:
        ascent = _ascent(best, state, falling)
        if ascent is None:
            return state
        move = (ascent[1] > 0.5).tobytes()
        if best.problem.dips and best.problem.scalar:  # then the same edges may lead elsewhere from other segments
            move += best.problem.regions.lower.part(state.strains).tobytes()
        if move in visited or (visited and budget.exhausted):  # the first move gains nearly all there is
            break
        visited.add(move)
        moved = best.settle(ascent[1], state.displacements, budget)
        if not best.problem.scalar and moved is not best.state:  # among thousands of points, some always swing back
            break
        if moved is None:  # the move may have weakened a mechanism, so points on plateaus stay where they are
            points = best.problem.points
            flat = abs(principal(points.tangent(0 * ascent[0], state.strains))) < FLAT * points.modulus
            moved = best.settle(np.where(flat, *ascent), state.displacements, budget) if flat.any() else None
        state = moved
    return None


def _ascent(best: Incumbent, state: State, falling: bool = True) -> tuple[Floats, Floats] | None:
    """Each point's share of the way across its band, and the share that would raise the objective, if any would."""
    points = best.problem.points
    try:
        stiffness = tangent_stiffness(best.problem, state, falling)
    except Singular:
        return None
    linear = best.objective.near(state.strains, state.stresses)
    sensitivity = stiffness.sensitivity(linear.on_displacements, linear.on_stresses)
    shares = points.shares(state.strains, state.stresses)
    gains = points.gains(sensitivity, shares, state.strains)
    aims = np.where(gains == 0, shares, gains > 0)
    return (shares, aims) if abs(gains) @ abs(aims - shares) > best.tolerance * abs(gains).sum() else None


def tangent_stiffness(problem: Problem, state: State, falling: bool = True) -> Stiffness:
    """With `falling`, such slopes are kept if the matrix can be solved with them."""
    points = problem.points
    moduli, least = points.tangent(points.shares(state.strains, state.stresses), state.strains), FLAT * points.modulus
    if falling and ((slopes := principal(moduli)) < -least).any():
        with contextlib.suppress(Singular):
            return Stiffness(problem.structure, with_principal(moduli, np.where(abs(slopes) < least, least, slopes)))
    return Stiffness(problem.structure, at_least(moduli, least))
