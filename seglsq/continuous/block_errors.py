"""The least errors of lines that need not meet, when each knot is placed only to within a block of cuts.

The points inside a block that has a knot are left out, so no fit with its knots in those blocks costs less.
"""

import math

import numpy as np

from seglsq.moments import NO_POINTS
from seglsq.samples import Floats, Ints, Points


def lines_between(points: Points, cuts: Ints) -> Floats:
    """A column for each run of points between neighbouring cuts, with the rows of `moments.Line`."""
    from seglsq.continuous import compiled

    lines = np.empty((len(NO_POINTS), len(cuts) - 1))
    compiled.summarise(points.x, points.y, points.weight, cuts, lines)
    return lines


def errors_between(points: Points, firsts: Ints, lasts: Ints) -> Floats:
    """Block i holds the cuts from firsts[i] to lasts[i].

    Entry (i, j) is the error of one line from the end of block i − 1 to the start of block j, and infinite for j < i.
    The first row starts at the first point, and the last column ends at the last.
    """
    from seglsq.continuous import compiled

    cuts = np.empty(2 * len(firsts) + 2, dtype=np.int64)
    cuts[0], cuts[1:-1:2], cuts[2:-1:2], cuts[-1] = 0, firsts, lasts, len(points)
    errors = np.full((len(firsts) + 1,) * 2, math.inf)
    compiled.join_all(lines_between(points, cuts), np.empty((len(NO_POINTS), len(errors))), errors)
    return errors.T


def least_after(errors: Floats, lines: int, penalty: float) -> Floats:
    """For each line and each block in which it ends, the least cost of the later lines."""
    between = errors[1:, 1:]
    rests = np.full((lines, len(between)), math.inf)
    rests[lines - 2 : lines - 1] = penalty + between[:, -1]
    for line in range(lines - 3, -1, -1):
        later = rests[line + 1]  # which a line that lies inside the block leads on to at no error
        rests[line] = penalty + np.minimum((between + np.append(later[1:], 0.0)).min(axis=1), later)
    return rests
