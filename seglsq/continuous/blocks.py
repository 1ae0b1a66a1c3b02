"""A close lower bound for data too long for a proof: each knot is placed only to within a block of points.

The points of a block with a knot are left out, and the two lines must cross somewhere in it. A line that lies wholly
inside a block frees its neighbours of each other. No true fit costs less than that, and the dynamic program solves
it as it does the true problem, with blocks for gaps. Blocks are small near good knots, where their loss matters.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seglsq.continuous import partials, sweep
from seglsq.continuous.block_errors import errors_between, least_after
from seglsq.continuous.curve import Curve
from seglsq.continuous.problem import Problem
from seglsq.continuous.program import UNLIMITED, Tables
from seglsq.continuous.relaxation import Relaxation
from seglsq.samples import Floats, Ints, Points

# The gap at which the bound is close enough.
CLOSE_ENOUGH = 5e-4
# Each round has about this many even blocks, and as many again for each knot, which shrink towards it.
FINENESS = 40, 80, 160, 320, 640
# The errors between all pairs of blocks take 100 MB at this number.
MOST_BLOCKS = 3500


@dataclass(frozen=True, eq=False)
class _Solution:
    bound: float
    knots: list[int] | None  # the cuts at which the blocks with knots end; None if no fit was found
    work: int


def bounds(problem: Problem, relaxation: Relaxation, best: Curve, max_work: int) -> Iterator[tuple[float, int]]:
    """Lower bounds from ever finer blocks, each with its work."""
    knots = best.cuts[1:-1]
    for fineness in FINENESS:
        borders = _borders(problem.points, knots, fineness)
        if len(borders) > MOST_BLOCKS or len(borders) ** 2 > max_work:
            return
        solution = solve(problem, relaxation, borders, problem.tied_up_to(best.cost), max_work)
        yield solution.bound, solution.work
        max_work -= solution.work
        if not solution.knots or solution.bound >= (1 - CLOSE_ENOUGH) * best.cost:
            return
        knots = np.concatenate([knots, solution.knots])


def _borders(points: Points, knots: Ints, fineness: int) -> Ints:
    """The points that part the blocks. They are never left out, so the points to pass through are among them."""
    count = len(points)
    even = np.linspace(0, count - 1, fineness)
    # An error grows with the square of a knot's distance from its best place, and so may the blocks.
    steps = count / fineness * np.tan(np.linspace(-1.5, 1.5, fineness))
    knots = np.unique(knots)
    knots = knots[np.diff(knots, prepend=-count) > count / fineness]  # close knots share their blocks
    near = (knots[:, None] + steps).ravel()
    borders = np.concatenate([even, near.clip(0, count - 1), points.through])
    return np.unique(borders.round().astype(np.int64))


def solve(problem: Problem, relaxation: Relaxation, borders: Ints, cutoff: float, max_work: int) -> _Solution:
    """Block i holds the cuts from borders[i] + 1 to borders[i + 1]. The bound is 0 if the work runs out."""
    points, penalty = problem.points, relaxation.penalty
    count, firsts = len(points), borders[:-1] + 1
    resume = np.arange(count + 1)
    resume[firsts] = borders[1:]
    rests = least_after(errors_between(points, firsts, borders[1:]), len(relaxation.after), penalty)
    wanted = np.minimum.reduceat(relaxation.total[:, :-1], firsts, axis=1) <= cutoff
    tables = Tables(2 * wanted.size + len(wanted))
    given = points.x, points.y, points.weight, np.arange(count + 1), resume
    best, best_cost, first, stop = -1, math.inf, 0, 1
    for line, rest in enumerate(rests):
        room = np.full(count + 1, -1.0)
        room[firsts] = np.where(wanted[line], cutoff - rest, -1.0)
        room[-1] = cutoff - relaxation.after[line, -1]
        rules = penalty, (*problem.slope_limits(line), 0.0, problem.limits[3]), True, UNLIMITED
        if not tables.fill(given, (room, room, np.zeros(count + 1)), rules, first, stop, max_work):
            return _Solution(0.0, None, tables.work)
        if (whole := tables.whole) >= 0 and tables.table[whole, partials.COST] < best_cost:
            best, best_cost = whole, float(tables.table[whole, partials.COST])
        if line:
            room_at_end = np.full(count + 1, -1.0)
            room_at_end[borders[1:]] = room[firsts]
            _add_jumps(tables, first, stop, room_at_end, penalty)
        first, stop = stop, tables.group_count
    # The best curve is one of these fits. If rounding has lost it, nothing is proved.
    if best < 0:
        return _Solution(0.0, None, tables.work)
    return _Solution(best_cost, _knots(tables.table, best), tables.work)


def _add_jumps(tables: Tables, first: int, stop: int, room: Floats, penalty: float) -> None:
    """Add to the new groups a line inside the block of each old group, after which the next line is free."""
    old = tables.groups[:, first:stop]
    old = old[:, old[sweep.CHEAPEST].argsort(kind="stable")]
    jumps = old[:, np.unique(old[sweep.GROUP_CUT], return_index=True)[1]]  # the cheapest in each block
    jumps[sweep.CHEAPEST] += penalty
    jumps = jumps[:, jumps[sweep.CHEAPEST] <= room[jumps[sweep.GROUP_CUT].astype(np.int64)]]
    rows = np.zeros((jumps.shape[1], partials.COLUMNS))
    rows[:, partials.COST] = rows[:, partials.LEAST] = jumps[sweep.CHEAPEST]
    rows[:, partials.CURVATURE], rows[:, partials.CUT] = partials.FREE, jumps[sweep.GROUP_CUT]
    ranges = jumps[[sweep.FIRST_ROW, sweep.STOP_ROW]].T.astype(np.int64)
    rows[:, partials.PARENT] = [low + tables.table[low:high, partials.LEAST].argmin() for low, high in ranges]
    jumps[sweep.FIRST_ROW] = tables.add_rows(rows) + np.arange(len(rows))
    jumps[sweep.STOP_ROW] = jumps[sweep.FIRST_ROW] + 1
    tables.add_groups(jumps, stop)


def _knots(table: Floats, row: int) -> list[int]:
    knots = []
    while (row := int(table[row, partials.PARENT])) > 0:
        knots.append(int(table[row, partials.CUT]))
    return knots
