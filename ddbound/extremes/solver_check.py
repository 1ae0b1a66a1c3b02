"""A MILP solver's answer counts only after it has been checked outside the solver."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.presolve.condensation import CondensedObjective
from ddbound.bounds.problem import State
from ddbound.bounds.search.local_search import Incumbent, local_search
from ddbound.bounds.tolerances import DISAGREEMENT, SOLVER_ERROR, closed
from ddbound.solvers.program import Program
from ddbound.solvers.solver import Solver


@dataclass(frozen=True, eq=False)
class CheckedAnswer:
    """`bound` is what the accepted answers prove, and `state` the best of the solvers' own.

    `refuted` is set if both back ends gave a sound answer that a known admissible state contradicts, which
    points at the program and not at a solver.
    """

    bound: float
    state: State | None
    nodes: int | None
    failures: int
    refuted: bool


def solve_checked(
    solver: Solver,
    program: Program,
    decode: Callable[[Floats], Solution],
    best: Incumbent,
    objective: CondensedObjective,
    ceiling: float,
    deadline: float,
    second_opinion: bool = False,
) -> CheckedAnswer:
    """Try one way of solving after another until an answer holds up. `ceiling` is a bound that is known already.

    With `second_opinion`, another way gets the time that is left to find a state beyond that answer's bound.
    """
    own = Incumbent(best.problem, best.load_factor, best.objective)
    claims: list[float] = []
    said_infeasible, contradicted = set(), set()
    nodes, failures = None, 0
    for attempt in solver.attempts:
        answer = solver.solve(program, attempt, deadline)
        nodes = answer.nodes if nodes is None else nodes
        claim = program.offset + program.scale * answer.bound
        sound = answer.status != "failed" and not np.isnan(claim)
        if answer.status == "infeasible":
            claim = -np.inf
            said_infeasible.add(attempt.back_end)
        elif answer.x is not None:
            state = own.offer(decode(answer.x))
            best.take(state)
            local_search(best, deadline)
            reported = program.offset + program.scale * float(program.objective @ answer.x)
            slack = DISAGREEMENT * max(abs(reported), objective.size) + objective.error
            sound &= state is not None and abs(best.objective.at(state) - reported) <= slack
            sound &= claim >= reported - slack and (
                answer.status == "stopped" or claim <= min(reported, ceiling) + slack
            )
        else:
            sound &= answer.status == "stopped"
        if np.isfinite(claim):
            claim += SOLVER_ERROR * max(abs(claim), objective.size) + objective.error

        if sound and claim < best.value:
            contradicted.add(attempt.back_end)
        elif sound and claim > -np.inf:
            claims.append(claim)
            done = closed(claim, best.value, objective.size, objective.error) and len(claims) > second_opinion
            if done or answer.status == "stopped":
                break
        failures += not sound or claim < best.value
        if len(said_infeasible) > 1 and best.state is None:
            return CheckedAnswer(-np.inf, None, nodes, failures, refuted=False)
        if len(contradicted) > 1:
            break
    bound = min([ceiling, *(claim for claim in claims if claim >= best.value)])
    return CheckedAnswer(bound, own.state, nodes, failures, refuted=len(contradicted) > 1)
