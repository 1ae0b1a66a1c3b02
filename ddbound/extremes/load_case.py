"""What all quantities at one load share."""

import time
from dataclasses import dataclass

from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.presolve.enclosure import Enclosure, enclose
from ddbound.bounds.problem import Problem, State


@dataclass(frozen=True, eq=False)
class LoadCase:
    """`reference` is the state with the fitted laws. `seconds` and `steps` are what it took to get this far."""

    load_factor: float
    reference: State | None
    enclosure: Enclosure
    seconds: float
    steps: float


def load_case(problem: Problem, load_factor: float, budget: Budget) -> LoadCase:
    started = time.monotonic()
    solution = newton(problem.structure, problem.laws, load_factor, budget=budget)
    reference = None if solution is None else problem.check(load_factor, *solution)
    enclosure = enclose(problem, load_factor, solution, budget)
    return LoadCase(load_factor, reference, enclosure, time.monotonic() - started, budget.counter.steps)
