"""The back ends behind a process boundary, so that a crash or a hang costs one answer and nothing else."""

from __future__ import annotations

import importlib
import time
from dataclasses import replace
from typing import NamedTuple

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.workers import Worker, WorkerLost

SOLVER_SHARE = 0.8  # of the time left; CBC overruns its own limit by up to a fifth


class Attempt(NamedTuple):
    back_end: str
    plain: bool = False


class Solver:
    """The worker starts with the first program, and again after a failure."""

    def __init__(self, back_end: str) -> None:
        (other,) = set(BACK_ENDS) - {back_end}
        self.attempts = (Attempt(back_end), Attempt(other), Attempt(back_end, plain=True), Attempt(other, plain=True))
        self._worker = Worker()

    def solve(self, program: Program, attempt: Attempt, deadline: float) -> Answer:
        """Returns by the deadline, which is on the clock of time.monotonic."""
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            return Answer("stopped")
        try:
            return self._worker.call(
                solve_here, program, attempt, time.time() + SOLVER_SHARE * seconds, timeout=seconds
            )
        except TimeoutError:
            return Answer("stopped")
        except WorkerLost:
            return Answer("failed")

    def close(self) -> None:
        self._worker.stop()


def solve_here(program: Program, attempt: Attempt, stop_at: float) -> Answer:
    try:
        solve = importlib.import_module(f"ddbound.solvers.{attempt.back_end}").solve
        answer: Answer = solve(program, stop_at, attempt.plain)
        if answer.x is not None and program.integer.any():
            # Integers are so only within a tolerance. Solving again with them fixed gives a clean state.
            clean = solve(program.with_integers_at(answer.x), max(stop_at, time.time() + 1), attempt.plain)
            answer = replace(answer, x=clean.x) if clean.status == "optimal" else answer
    except Exception:  # a back end that is missing or broken is one more way that failed
        return Answer("failed")
    return answer
