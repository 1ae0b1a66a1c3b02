"""Kernels for the lines of runs of points. These functions are only ever run compiled."""

from seglsq.candidates import ERROR, line_at, store
from seglsq.moments import NO_POINTS, TINY, join
from seglsq.samples import Floats, Ints


def summarise(x: Floats, y: Floats, weight: Floats, cuts: Ints, lines: Floats) -> int:
    """Fill each column of `lines` with the line of the points between two neighbouring cuts."""
    for run in range(len(cuts) - 1):
        first, stop = cuts[run], cuts[run + 1]
        if first == stop:
            store(lines, run, NO_POINTS)
            continue
        # Measuring from the heaviest point keeps the digits of the others.
        origin, total, mean_x, mean_y = first, 0.0, 0.0, 0.0
        for i in range(first, stop):
            origin = i if weight[i] > weight[origin] else origin
        for i in range(first, stop):
            total += weight[i]
            mean_x += weight[i] * (x[i] - x[origin])
            mean_y += weight[i] * (y[i] - y[origin])
        mean_x, mean_y, spread, slope, error = mean_x / total, mean_y / total, 0.0, 0.0, 0.0
        for i in range(first, stop):
            dx = x[i] - x[origin] - mean_x
            spread += weight[i] * dx * dx
            slope += weight[i] * dx * (y[i] - y[origin] - mean_y)
        slope /= spread + TINY
        for i in range(first, stop):
            error += weight[i] * (y[i] - y[origin] - mean_y - slope * (x[i] - x[origin] - mean_x)) ** 2
        store(lines, run, (total, x[origin] + mean_x, y[origin] + mean_y, spread, slope, error))
    return 0


def join_all(lines: Floats, growing: Floats, errors: Floats) -> int:
    """Set errors[j, i] to the error of one line from run 2 i to run 2 j, for i ≤ j. No even run is empty."""
    for j in range(len(errors)):
        own = line_at(lines, 2 * j)
        added = join(line_at(lines, 2 * j - 1), own) if j else own
        for i in range(j):
            store(growing, i, join(line_at(growing, i), added))
        store(growing, j, own)
        for i in range(j + 1):
            errors[j, i] = growing[ERROR, i]
    return 0
