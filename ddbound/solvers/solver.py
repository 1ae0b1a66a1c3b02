"""The back ends behind a process boundary, so that a crash or a hang costs one answer and nothing else."""

from __future__ import annotations

import importlib
import math
import time
from dataclasses import replace
from typing import NamedTuple

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import BACK_END_NAMES, BACK_ENDS
from ddbound.solvers.workers import Worker, WorkerLost

SOLVER_SHARE = 0.8  # of the time left, so that a back end that watches the clock can still hand over its state


class Attempt(NamedTuple):
    """A back end and its settings. `plain` does without presolve and without our own tolerances."""

    back_end: str
    plain: bool = False


class Solver:
    """`attempts` lists what to try, in order. The worker starts with the first program, and again after a failure."""

    def __init__(self, back_end: str) -> None:
        (other,) = set(BACK_ENDS) - {back_end}
        self.attempts = (Attempt(back_end), Attempt(other), Attempt(back_end, plain=True), Attempt(other, plain=True))
        self._worker = Worker()

    def solve(self, program: Program, attempt: Attempt, deadline: float, most_nodes: float = math.inf) -> Answer:
        """Returns by the deadline, which is on the clock of time.monotonic."""
        seconds = deadline - time.monotonic()
        if seconds <= 0 or most_nodes <= 0:
            return Answer("stopped")
        stop_at = time.time() + SOLVER_SHARE * seconds
        try:
            answer = self._worker.call(solve_here, program, attempt, stop_at, most_nodes, timeout=seconds)
        except TimeoutError:
            return Answer("stopped")
        except WorkerLost as error:
            answer = Answer("failed", cause=str(error))
        if answer.status == "failed":
            return replace(answer, cause=f"{BACK_END_NAMES[attempt.back_end]}: {answer.cause}")
        return answer

    def close(self) -> None:
        self._worker.stop()


def solve_here(program: Program, attempt: Attempt, stop_at: float, most_nodes: float) -> Answer:
    try:
        solve = importlib.import_module(f"ddbound.solvers.{attempt.back_end}").solve
        answer: Answer = solve(program, stop_at, most_nodes, attempt.plain)
        if answer.x is not None and program.discrete:
            # Integers are so only within a tolerance. Solving again with them fixed gives a clean state.
            clean = solve(program.with_integers_at(answer.x), max(stop_at, time.time() + 1), math.inf, attempt.plain)
            answer = replace(answer, x=clean.x) if clean.status == "optimal" else answer
    except Exception as error:  # a back end that is missing or broken is one more attempt that failed
        return Answer("failed", cause=f"{type(error).__name__}: {error}")
    return answer
