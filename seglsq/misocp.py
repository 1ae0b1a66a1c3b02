"""The cross-check: run the mixed-integer program in another process, and judge what comes back."""

import importlib.util
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seglsq.arguments import check_amount
from seglsq.errors import SolverError, SolverWarning
from seglsq.result import Fit, Status
from seglsq.samples import Floats, Points, sorted_columns
from seglsq.ties import EPSILON

SOLVER_SCRIPT = Path(__file__).with_name("misocp_solver.py")
DEFAULT_TIME_LIMIT = 60.0
# Seconds beyond the time limit for the solver to write its answer; then it is stopped.
GRACE = 2.0
# A larger program takes gigabytes to build, and SCIP stalls at a hundredth of this size.
MOST_BINARIES = 200_000
# The default M in squared ranges of y. The paper's M = 1,000 is about this for its data.
DEFAULT_BIG_M = 20.0
# SCIP meets each cone only to its tolerance, so its bound falls short of a true optimum by up to this share.
PROOF_TOLERANCE = 1e-4
# Two fits differ by rounding alone if their residuals do by less than this share of the largest y.
RELATIVE_ERROR = 1e-13
# SCIP's tolerances are absolute. It sees y in units of the typical cost of a sample, but no finer than this share
# of the range of y, below which M would dwarf all else.
FINEST_UNIT = 0.03


def solve_misocp(
    exact: Fit,
    points: Points,
    refit: Callable[[list[int]], Fit],
    lines: int,
    exactly: bool,
    min_size: int,
    big_m: float | None,
    time_limit: float | None,
) -> Fit:
    """The least-squares lines of the solver's partition, which `refit` makes from its cuts.

    `exact`, the dynamic program's fit, sets the scale and shows what M is enough: the solver cannot tell that a
    small M has cut off the optimum. The solver gets neither its partition nor a bound from it. It also gives
    the gap of a fit that is not proved, so nothing rests on the bound of a solver that was stopped.
    """
    time_limit = DEFAULT_TIME_LIMIT if time_limit is None else check_amount("time_limit", time_limit, False)
    x, y, weights = sorted_columns(exact.samples)
    if len(x) * lines > MOST_BINARIES:
        raise ValueError(
            f"method='misocp' needs a 0-1 variable for each of {len(x):,} samples and {lines:,} lines, and takes at "
            f"most {MOST_BINARIES:,}; set max_segments, or use fewer samples or the default method"
        )
    height = float(np.ptp(y)) or 1.0
    needed = _needed_big_m(exact, x, y)
    big_m = max(DEFAULT_BIG_M * height**2, 2 * needed) if big_m is None else check_amount("big_m", big_m, False)

    # Any penalty above the error of a flat line gives the same fit, and a huge one would drown the errors.
    penalty = 0.0 if exactly else min(exact.penalty, float(weights.sum()) * height**2)
    y_unit = max(float(np.sqrt((exact.sse + penalty) / weights.sum())), FINEST_UNIT * height)
    cost_unit = y_unit**2 * float(weights.mean())
    answer = _run_solver(
        {
            "x": ((x - x.mean()) / (x.std() or 1.0)).tolist(),
            "y": ((y - y.mean()) / y_unit).tolist(),
            "weights": (weights / weights.mean()).tolist(),
            "tied_to_previous": np.setdiff1d(np.arange(len(x)), points.samples_before).tolist(),
            "penalty": penalty / cost_unit,
            "big_m": big_m / y_unit**2,
            "lines": lines,
            "exactly": exactly,
            "min_size": min_size,
            "continuous": exact.continuous,
            "stop_at": time.time() + time_limit,
        }
    )
    if answer["labels"] is None:
        raise SolverError(f"SCIP found no fit: {_cause(answer['status'], time_limit)}")
    labels = np.array(answer["labels"])[points.samples_before[:-1]]
    cuts = [0, *(np.flatnonzero(np.diff(labels)) + 1).tolist(), len(points)]
    found = refit(cuts)

    cost = found.sse + penalty * found.n_segments
    tolerance = PROOF_TOLERANCE * max(cost, cost_unit)
    proved = answer["status"] == "optimal" and abs(cost - max(answer["bound"] * cost_unit, 0.0)) <= tolerance
    excess = found.objective - exact.objective
    if big_m < needed and (excess > tolerance or not proved):
        advice = f"big_m = {big_m:g} is too small and can cut off the optimum; {2 * needed:.2g} is enough"
        return _unproved(found, "big_m_too_small", exact, advice)
    if not proved:
        advice = f"optimality was not proved: {_cause(answer['status'], time_limit)}"
        return _unproved(found, "not_proved", exact, advice)
    if excess > PROOF_TOLERANCE * found.objective + weights.sum() * (RELATIVE_ERROR * np.abs(y).max()) ** 2:
        advice = "optimality was not proved: the costs are too small for the solver's tolerances; raise the penalty"
        return _unproved(found, "not_proved", exact, advice)
    return found


def _needed_big_m(exact: Fit, x: Floats, y: Floats) -> float:
    """An M that lets the optimum keep its cost: no line is charged for another line's samples."""
    squares = (y[:, None] - exact.anchors[1] - exact.slopes * (x[:, None] - exact.anchors[0])) ** 2
    if not exact.continuous:  # the rows that make lines meet hold a line's own samples within √M too
        squares[np.arange(len(x)), np.searchsorted(exact.breakpoints, x)] = 0.0
    # An unused line must be within √M of every sample too. A flat one is, at half their range.
    return max(float(squares.max()), float(np.ptp(y) / 2) ** 2)


def _cause(status: str, time_limit: float) -> str:
    if status == "timelimit":
        return f"the time limit of {time_limit:g} s ran out; raise time_limit or lower max_segments"
    if status == "optimal":
        return "its bound and its fit disagree by more than its tolerances allow; a smaller big_m may help"
    return f"the solver ended with {status}"


def _unproved(found: Fit, status: Status, exact: Fit, message: str) -> Fit:
    warnings.warn(message, SolverWarning, stacklevel=4)
    gap = max(found.objective - exact.lower_bound, 0.0) + 2 * EPSILON * found.objective  # rounded upwards
    return replace(found, status=status, gap=gap)


def _run_solver(problem: dict[str, Any]) -> dict[str, Any]:
    """A fresh interpreter runs the script: unlike multiprocessing, that never imports the caller's main module."""
    if importlib.util.find_spec("pyscipopt") is None:
        raise SolverError("method='misocp' needs PySCIPOpt: pip install 'ddbound[misocp]'")
    with tempfile.TemporaryDirectory(prefix="seglsq-") as folder:
        question, reply = Path(folder, "problem.json"), Path(folder, "answer.json")
        question.write_text(json.dumps(problem))
        try:
            ended = subprocess.run(
                [sys.executable, "-P", SOLVER_SCRIPT, question, reply],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=min(problem["stop_at"] - time.time() + GRACE, 1e6),
            )
            last_words = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            killed = signal.strsignal(-ended.returncode) if ended.returncode < 0 else None
            cause = ": ".join(filter(None, [killed, last_words])) or "no message"
            failure = f"exit code {ended.returncode} ({cause})" if ended.returncode else None
        except subprocess.TimeoutExpired:
            failure = "timelimit"
        answer = json.loads(reply.read_text()) if reply.exists() else {"status": "no answer", "labels": None}
    return answer | {"status": failure or answer["status"]}
