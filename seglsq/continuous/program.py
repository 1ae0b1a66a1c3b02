"""One run of the dynamic program over partial fits, from the first line to the last."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seglsq.continuous import fans, partials, sweep
from seglsq.continuous.curve import Curve, trace
from seglsq.continuous.partials import COST, FREE
from seglsq.continuous.problem import Problem
from seglsq.continuous.relaxation import Relaxation
from seglsq.continuous.sweep import CHEAPEST, FIRST_SOURCE, GROUP_CUT, GROUPS, STOP_SOURCE, WHOLE, WORK
from seglsq.plain import WORK_PER_CALL
from seglsq.samples import Floats

Bools = NDArray[np.bool_]

# The table of partial fits starts small and grows to about 350 MB at most.
FIRST_ROWS, GROWTH, MOST_ROWS = 1024, 4, 4**11
# The tables for the partial fits of a single cut have this share of its rows.
SPARE_SHARE = 4
# With fewer groups than this, it is quicker to try a sweep than to count its steps.
MANY_GROUPS = 1000
UNLIMITED = 2**62
LARGEST_COST = 1e200


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best curve found, if any, and the steps taken. No curve within the run's reach costs less than `bound`."""

    curve: Curve | None
    bound: float
    work: int
    finished: bool


def run(
    problem: Problem,
    relaxation: Relaxation,
    cutoff: float,
    bend: float,
    max_work: int | None = None,
    allowed: Bools | bool = True,
    *,
    prune: bool = True,
    lookback: int = UNLIMITED,
) -> Outcome:
    """The best curve that costs at most `cutoff` and whose lines end only where `allowed`.

    `bend` is the sign of each change of slope, or 0 for any.
    """
    max_work = UNLIMITED if max_work is None else max_work
    usable = (relaxation.total <= cutoff) & allowed
    rooms = np.where(usable, cutoff - relaxation.after, -1.0)
    tilted = rooms if relaxation.tilted is None else cutoff - relaxation.tilted
    multiplier = np.zeros(rooms.shape[1]) if relaxation.multiplier is None else relaxation.multiplier
    tables = Tables(int(np.count_nonzero(usable)))
    points = problem.points
    given = points.x, points.y, points.weight, problem.search.last_start, np.arange(len(points) + 1)
    best, best_cost = -1, math.inf
    first, stop = 0, UNLIMITED if relaxation.any_count else 1
    for line, room in enumerate(rooms):
        rules = relaxation.penalty, (*problem.slope_limits(line), bend, problem.limits[3]), prune, lookback
        if not tables.fill(given, (room, tilted[line], multiplier), rules, first, stop, max_work):
            bound = min(tables.least_total(first, stop, relaxation.after[line - 1]), best_cost, cutoff) if line else 0.0
            return Outcome(trace(problem, tables.table, best) if best >= 0 else None, bound, tables.work, False)
        # A further line must earn its place by more than rounding.
        if (whole := tables.whole) >= 0 and problem.tied_up_to(tables.table[whole, COST]) < best_cost:
            best, best_cost = whole, float(tables.table[whole, COST])
        first, stop = stop, tables.group_count
    curve = trace(problem, tables.table, best) if best >= 0 else None
    return Outcome(curve, min(best_cost, cutoff), tables.work, True)


class Tables:
    """The memory of the kernel. It starts with one group, which holds the partial fit of no lines."""

    def __init__(self, most_groups: int) -> None:
        self.state = np.zeros(sweep.STATE_SIZE, dtype=np.int64)
        self.state[GROUPS] = self.state[sweep.ROWS] = 1
        self.groups = np.zeros((sweep.GROUP_ROWS, most_groups + 1))
        self.groups[sweep.STOP_ROW, 0] = 1
        self.table = np.zeros((1, partials.COLUMNS))
        self.table[0, partials.CURVATURE], self.table[0, partials.PARENT] = FREE, -1
        self._resize(FIRST_ROWS)

    @property
    def work(self) -> int:
        return int(self.state[WORK])

    @property
    def group_count(self) -> int:
        return int(self.state[GROUPS])

    @property
    def whole(self) -> int:
        """The row of the best whole fit of the last sweep, or −1."""
        return int(self.state[WHOLE])

    def fill(
        self, given: sweep.Given, rooms: sweep.Rooms, rules: sweep.Rules, first: int, stop: int, max_work: int
    ) -> bool:
        """Add a line to these groups. Returns whether that came to its end within `max_work` and the memory."""
        from seglsq.continuous import compiled

        state = self.state
        state[[sweep.NEXT_CUT, sweep.REACHED, FIRST_SOURCE, STOP_SOURCE, WHOLE]] = 1, 0, first, stop, -1
        if state[WORK] + self._least_work(rooms[0], rules[3]) > max_work:
            return False
        while state[WORK] <= max_work:
            pause_at = min(int(state[WORK]) + WORK_PER_CALL, max_work)
            ended = compiled.continuous_sweep(
                given, rooms, rules, pause_at, (state, self.groups, self.table, *self.spares)
            )
            if ended == sweep.DONE:
                return True
            if ended == sweep.FULL:
                if len(self.table) >= MOST_ROWS:
                    break
                self._resize(GROWTH * len(self.table))
        return False

    def add_rows(self, rows: Floats) -> int:
        """Returns the index of the first."""
        first = int(self.state[sweep.ROWS])
        if first + len(rows) > len(self.table):
            self._resize(len(self.table) + len(rows))
        self.table[first : first + len(rows)] = rows
        self.state[sweep.ROWS] += len(rows)
        return first

    def add_groups(self, groups: Floats, first: int) -> None:
        """Merge them, in order of their cuts, with the groups from `first` on."""
        merged = np.hstack([self.groups[:, first : self.group_count], groups])
        self.state[GROUPS] = first + merged.shape[1]
        self.groups[:, first : self.group_count] = merged[:, np.argsort(merged[GROUP_CUT], kind="stable")]

    def least_total(self, first: int, stop: int, after: Floats) -> float:
        """The least that a fit can cost which goes on from one of these groups."""
        groups = self.groups[:, first:stop]
        return float((groups[CHEAPEST] + after[groups[GROUP_CUT].astype(np.int64)]).min(initial=math.inf))

    def _least_work(self, room: Floats, lookback: int) -> int:
        """A sweep takes a step for each pair of a group and a later cut, which often shows that it cannot finish."""
        starts = self.groups[GROUP_CUT, self.state[FIRST_SOURCE] : self.state[GROUPS]]
        if len(starts) < MANY_GROUPS:
            return 0
        return int(np.searchsorted(starts, np.flatnonzero(room >= 0)).clip(max=lookback).sum())

    def _resize(self, rows: int) -> None:
        used = self.table[: self.state[sweep.ROWS]]
        self.table = np.empty((rows, partials.COLUMNS))
        self.table[: len(used)] = used
        self.spares = np.empty((rows // SPARE_SHARE, partials.COLUMNS)), np.empty((rows // SPARE_SHARE, fans.COLUMNS))
