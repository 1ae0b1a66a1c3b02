"""Three ways to run the recurrence in `plain` to its end. They agree to rounding."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from seglsq import candidates, pruned, trace
from seglsq.moments import NO_POINTS, join, single
from seglsq.samples import Floats, Ints, Points

# (points, last_start, before, after, penalty); fills `after`.
Sweep = Callable[[Points, Ints, Floats, Floats, float], None]

# Loading Numba takes as long as NumPy needs for about this many ends of small fits. A process stays with NumPy
# until it has spent that much, so a few small fits start at once and many lose at most that time.
NUMPY_ENDS = 8000
SMALL = 500
_numpy_ends_spent = 0


def default_sweep(points: Points, last_start: Ints, before: Floats, after: Floats, penalty: float) -> None:
    global _numpy_ends_spent
    if len(points) < SMALL and _numpy_ends_spent < NUMPY_ENDS and not _numba_loaded():
        _numpy_ends_spent += len(points)
        numpy_sweep(points, last_start, before, after, penalty)
    else:
        pruned_sweep(points, last_start, before, after, penalty)


def tracer(points: Points) -> Callable[..., int]:
    """`trace.best_start`, compiled unless that would load Numba for a small fit."""
    if len(points) < SMALL and not _numba_loaded():
        return trace.best_start
    from seglsq import compiled

    return compiled.best_start


def _numba_loaded() -> bool:
    return "seglsq.compiled" in sys.modules


def numpy_sweep(points: Points, last_start: Ints, before: Floats, after: Floats, penalty: float) -> None:
    """A block of ends at a time, since a call of NumPy costs more than its arithmetic. `join` takes arrays too."""
    count, size = len(points), math.isqrt(len(points))
    short = _short_runs(points, size)
    lines: Any = np.zeros((len(NO_POINTS), count))  # from each start up to the block
    for first in range(0, count, size):
        stop = min(first + size, count)
        lengths = np.arange(1, stop - first + 1)[:, None] - np.arange(stop - first)
        runs: Any = short[:, 1 : stop - first + 1, first, None]
        across: Any = join(lines[:, None, :first], runs)
        within = short[:, lengths.clip(0), np.arange(first, stop)]
        for end, errors in enumerate(np.hstack([across[-1], within[-1]]), start=first + 1):
            if (usable := last_start[end] + 1) > 0:
                after[end] = (before[:usable] + errors[:usable]).min() + penalty
        lines[:, :first], lines[:, first:stop] = [part[-1] for part in across], within[:, -1]


def _short_runs(points: Points, longest: int) -> Floats:
    """The line through the run of each length from each start. A run that passes the last point is of no use."""
    runs: Any = np.zeros((len(NO_POINTS), longest + 1, len(points)))
    for done in range(longest):
        added: Any = points.x[done:], points.y[done:], points.weight[done:]
        runs[:, done + 1, : len(points) - done] = join(runs[:, done, : len(points) - done], single(*added))
    return np.asarray(runs)


def plain_sweep(points: Points, last_start: Ints, before: Floats, after: Floats, penalty: float) -> None:
    from seglsq import compiled

    done = 0
    while done < len(points):
        done = compiled.plain_sweep(points.x, points.y, points.weight, last_start, before, after, penalty, done)


def pruned_sweep(points: Points, last_start: Ints, before: Floats, after: Floats, penalty: float) -> None:
    from seglsq import compiled

    if before is not after and before[1:].min() == np.inf:
        compiled.first_line(points.x, points.y, points.weight, last_start, after, before[0] + penalty)
        return
    spans = np.array(pruned.block_spans(len(points)), dtype=np.int64)
    firsts, runs = np.zeros_like(spans), np.zeros((len(NO_POINTS), len(spans)))
    table, expiry = np.empty((candidates.ROWS, len(points))), np.full(len(points), candidates.NEVER)
    problem = points.x, points.y, points.weight, last_start, before, after, penalty
    done = 0
    while done < len(points):
        done = compiled.pruned_sweep(*problem, done, spans, firsts, runs, table, expiry)
