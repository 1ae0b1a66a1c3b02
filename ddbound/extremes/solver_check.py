"""A MILP solver's answer counts only after it has been checked outside the solver."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.presolve.condensation import CondensedObjective
from ddbound.bounds.problem import State
from ddbound.bounds.search.local_search import Incumbent, local_search
from ddbound.bounds.tolerances import DISAGREEMENT, SOLVER_ERROR, closed
from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import BACK_END_NAMES, BACK_ENDS
from ddbound.solvers.solver import Attempt, Solver

ROOT_WORK_PER_STEP = 2e4  # entries times 0-1 variables


@dataclass(frozen=True, eq=False)
class CheckedAnswer:
    """`bound` is what the accepted answers prove, and `state` the best of the solvers' own.

    `failures` says why each discarded answer was discarded. `refuted` is set if both back ends gave a sound answer
    that a known admissible state contradicts, which points at the program and not at a solver.
    """

    bound: float
    state: State | None
    nodes: int | None
    failures: tuple[str, ...]
    refuted: bool
    stopped: bool = False


def solve_checked(
    solver: Solver,
    program: Program,
    decode: Callable[[Floats], Solution],
    best: Incumbent,
    objective: CondensedObjective,
    known_bound: float,
    budget: Budget,
    second_opinion: bool = False,
) -> CheckedAnswer:
    """Make one attempt after another until an answer holds up. Only a solver that has finished proves anything.

    With `second_opinion`, another attempt gets what is left of the budget to find a state beyond that answer's bound.
    """
    solvers_best = Incumbent(best.problem, best.load_factor, best.objective)
    claims_wanted = 2 if second_opinion else 1
    claims: list[float] = []
    failures: list[str] = []
    said_infeasible, contradicted = set(), set()
    nodes = None
    for attempt in solver.attempts:
        name = BACK_END_NAMES[attempt.back_end]
        answer = _solve_within(solver, program, attempt, budget)
        nodes = answer.nodes if nodes is None else nodes
        value = None
        if answer.x is not None:
            state = solvers_best.offer(decode(answer.x))
            value = None if state is None else best.objective.at(state)
            best.take(state)
            local_search(best, budget)
        if answer.status == "stopped":
            break
        if fault := _fault(answer, program, value, objective, known_bound):
            failures.append(answer.cause or f"{name}: {fault}")
            continue

        claim = _claim(answer, program, objective)
        if claim < best.value:
            contradicted.add(attempt.back_end)
            failures.append(f"{name}: it missed a state that is known to be admissible")
        elif answer.status == "infeasible":
            said_infeasible.add(attempt.back_end)
        else:
            claims.append(claim)
            if len(claims) >= claims_wanted and closed(claim, best.value, objective.size, objective.error):
                break
        if len(said_infeasible) == len(BACK_ENDS) and best.state is None:
            return CheckedAnswer(-np.inf, None, nodes, tuple(failures), refuted=False)
        if len(contradicted) == len(BACK_ENDS):
            break
    bound = min([known_bound, *(claim for claim in claims if claim >= best.value)])
    refuted, stopped = len(contradicted) == len(BACK_ENDS), answer.status == "stopped" and not claims
    return CheckedAnswer(bound, solvers_best.state, nodes, tuple(failures), refuted, stopped)


def _solve_within(solver: Solver, program: Program, attempt: Attempt, budget: Budget) -> Answer:
    """A solver counts its nodes, but not its work at the root. That is charged by the size of the program."""
    at_root = len(program.entries) * np.count_nonzero(program.integer) / ROOT_WORK_PER_STEP
    if at_root > budget.steps_left:
        return Answer("stopped")
    budget.spend(at_root)
    answer = solver.solve(program, attempt, budget.deadline, budget.steps_left)
    budget.spend(answer.nodes or 0)
    return answer


def _fault(
    answer: Answer, program: Program, value: float | None, objective: CondensedObjective, known_bound: float
) -> str | None:
    """What is wrong with a finished answer in itself. `value` is that of its state, if the state is admissible."""
    if answer.status == "infeasible":
        return None
    if answer.status == "failed" or answer.x is None:
        return "it gave no answer"
    if value is None:
        return "its state is not admissible"
    reported = program.offset + program.scale * float(program.objective @ answer.x)
    bound = program.offset + program.scale * answer.bound
    slack = DISAGREEMENT * max(abs(reported), objective.size) + objective.error
    if not abs(value - reported) <= slack:
        return "its state does not give the value that it reports"
    if not reported - slack <= bound <= min(reported, known_bound) + slack:
        return "it calls its state optimal, but its bound differs from that state's value"
    return None


def _claim(answer: Answer, program: Program, objective: CondensedObjective) -> float:
    """The bound that a sound answer claims, widened by the solver's tolerance."""
    if answer.status == "infeasible":
        return -np.inf
    bound = program.offset + program.scale * answer.bound
    return bound + SOLVER_ERROR * max(abs(bound), objective.size) + objective.error
