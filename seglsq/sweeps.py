"""Three ways to run the recurrence in `plain` to its end. They agree to rounding."""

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
    lines = np.zeros((len(NO_POINTS), len(points)))
    for end, point in enumerate(zip(points.x, points.y, points.weight, strict=True), start=1):
        so_far: Any = lines[:, :end]  # `join` is plain arithmetic, so it takes rows as well as numbers
        lines[:, :end] = join(so_far, single(*point))
        if (usable := last_start[end] + 1) > 0:
            after[end] = (before[:usable] + lines[-1, :usable]).min() + penalty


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
