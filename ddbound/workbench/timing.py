"""One solve by one back end, measured and limited in processor time, so that a busy machine does not distort it."""

from __future__ import annotations

import importlib
import math
import signal
import time

from ddbound.solvers.program import Answer, Program
from ddbound.solvers.workers import Worker, WorkerLost

HAS_TIMER = hasattr(signal, "setitimer")  # Windows has none, and the limit is then on the clock
PATIENCE = 20  # times the limit, on the clock, after which a process that gets no processor time is given up


def timed_solve(worker: Worker, program: Program, back_end: str, seconds: float, nodes: float) -> tuple[Answer, float]:
    """The answer as the back end gives it, with no second attempt, and the seconds that it took."""
    try:
        worker.call(_load, back_end)
        timeout = PATIENCE * seconds + 1 if HAS_TIMER else seconds
        return worker.call(_solve, program, back_end, seconds, nodes, timeout=timeout)
    except TimeoutError:
        return Answer("stopped"), seconds
    except WorkerLost as error:
        if HAS_TIMER and f"signal {signal.SIGPROF.value} " in str(error):
            return Answer("stopped"), seconds
        return Answer("failed", cause=str(error)), math.nan
    except Exception as error:  # a back end that is missing or broken
        return Answer("failed", cause=f"{type(error).__name__}: {error}"), math.nan


def _load(back_end: str) -> None:
    importlib.import_module(f"ddbound.solvers.{back_end}")


def _solve(program: Program, back_end: str, seconds: float, nodes: float) -> tuple[Answer, float]:
    solve = importlib.import_module(f"ddbound.solvers.{back_end}").solve
    _end_process_after(seconds)
    try:
        started = time.process_time()
        answer = solve(program, math.inf, nodes, False)
        return answer, time.process_time() - started
    finally:
        _end_process_after(0)


def _end_process_after(seconds: float) -> None:
    """Of processor time; 0 cancels. Nothing handles the signal, so it works while the solver is in compiled code."""
    if HAS_TIMER and seconds < math.inf:
        signal.setitimer(signal.ITIMER_PROF, seconds)
