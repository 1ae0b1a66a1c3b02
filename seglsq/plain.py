"""The plain O(r²) dynamic program of Kleinberg and Tardos. It is the reference for the other sweeps.

    after[t] = penalty + min over s ≤ last_start[t] of before[s] + error(points s … t − 1)

With `before` and `after` the same array, this is the best cost of the first t points with any number of lines.
With two arrays, it adds one line to the fits in `before`.
"""

import math

from seglsq.moments import NO_POINTS, join, single
from seglsq.samples import Floats, Ints

# Pairs of start and end between returns to Python, which is where Ctrl-C is noticed: some tens of milliseconds.
WORK_PER_CALL = 10_000_000


def sweep(
    x: Floats, y: Floats, weight: Floats, last_start: Ints, before: Floats, after: Floats, penalty: float, done: int
) -> int:
    """Fill `after` from cut `done` + 1 on, for a while. Returns the last cut filled."""
    work = 0
    for end in range(done + 1, len(x) + 1):
        best = math.inf
        line = NO_POINTS
        for start in range(end - 1, -1, -1):
            line = join(line, single(x[start], y[start], weight[start]))
            if start <= last_start[end] and before[start] + line[-1] < best:
                best = before[start] + line[-1]
        after[end] = best + penalty
        work += end
        if work > WORK_PER_CALL:
            return end
    return len(x)
