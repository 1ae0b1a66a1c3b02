"""Lists of candidate starts, and the two rules that prove a candidate cannot win.

A list is a range of columns of one table. A column holds the line from its start up to the
current cut, so that one vectorised loop extends them all. These functions are only ever run compiled.
"""

import math

import numpy as np

from seglsq.moments import TINY, Line, join
from seglsq.samples import Floats, Ints

ROWS = 8
WEIGHT, MEAN_X, MEAN_Y, SPREAD, SLOPE, ERROR, BEFORE, START = range(ROWS)
INFINITY_BITS = np.float64(math.inf).view(np.int64)
NEVER = np.iinfo(np.int64).max


def columns(first: int, stop: int) -> range:
    # Unsigned indices spare Numba the test for negative ones, which would keep the loop from being vectorised.
    return range(np.uint64(first), np.uint64(stop))


def line_at(table: Floats, i: int) -> Line:
    return table[WEIGHT, i], table[MEAN_X, i], table[MEAN_Y, i], table[SPREAD, i], table[SLOPE, i], table[ERROR, i]


def store(table: Floats, i: int, line: Line) -> None:
    table[WEIGHT, i], table[MEAN_X, i], table[MEAN_Y, i], table[SPREAD, i], table[SLOPE, i], table[ERROR, i] = line


def cost_at(table: Floats, i: int) -> float:
    return table[BEFORE, i] + table[ERROR, i]


def swap(table: Floats, i: int, j: int) -> None:
    for row in range(ROWS):
        table[row, i], table[row, j] = table[row, j], table[row, i]


def extend(table: Floats, first: int, stop: int, run: Line) -> None:
    """Add the same run of points to every candidate."""
    for i in columns(first, stop):
        store(table, i, join(line_at(table, i), run))


def cheapest(table: Floats, first: int, stop: int, last_start: int) -> float:
    """The least cost among the candidates up to `last_start`."""
    # Costs are not negative, so their bits order as they do; and a minimum of integers is vectorised.
    best = INFINITY_BITS
    for i in columns(first, stop):
        bits = np.float64(cost_at(table, i)).view(np.int64)
        best = min(best, bits if table[START, i] <= last_start else INFINITY_BITS)
    return np.int64(best).view(np.float64)


def find_leader(table: Floats, first: int, cut: int, last_start: int, expiry: Ints, restart: float, until: int) -> int:
    """The cheapest candidate up to `last_start` that does not expire by the start `until`, or -1.

    On the way this applies the first rule (PELT). Splitting a line never raises its error, so a candidate that
    costs as much as `restart`, the cost of starting anew at `cut`, expires once a line may start there. An expired
    candidate must not lead: in a tie it could displace the very start that it gave way to.
    """
    leader, best = -1, math.inf
    for i in range(first, cut):
        start, cost = int(table[START, i]), cost_at(table, i)
        if cost >= restart:
            expiry[start] = min(expiry[start], cut)
        if cost < best and start <= last_start and expiry[start] > until:
            leader, best = i, cost
    return leader


def largest_gradient(x: Floats, y: Floats, weight: Floats, first: int, stop: int, line: Line) -> tuple[float, float]:
    """The largest |Σ w e| and |Σ w e (x − x[first])| over the runs from `first`; e is the residual from `line`."""
    _, mean_x, mean_y, _, slope, _ = line
    force = moment = most_force = most_moment = 0.0
    origin = x[first]
    for i in columns(first, stop):
        weighted = weight[i] * (y[i] - mean_y - slope * (x[i] - mean_x))
        force += weighted
        moment += weighted * (x[i] - origin)
        most_force, most_moment = max(most_force, abs(force)), max(most_moment, abs(moment))
    return most_force, most_moment


def most_gain(line: Line, leader: Line, origin: float, force: float, moment: float) -> float:
    """The second rule: the most that a candidate can gain on the leader while both take the same further points.

    Write a line as θ = (height at `origin`, slope). The error of the further points is convex in θ, so it lies
    above its tangent at the leader's θ*, whose gradient is −2g with |g| ≤ (force, moment). The candidate's own
    error is its least plus a quadratic form Q about its θ°. Minimising the sum over θ, it gains at most
    2 g·(θ° − θ*) + g·Q⁻¹g on a leader that does not even refit.
    """
    weight, mean_x, mean_y, spread, slope, _ = line
    _, leader_x, leader_y, _, leader_slope, _ = leader
    arm = origin - mean_x
    apart = mean_y - leader_y + slope * arm - leader_slope * (origin - leader_x)
    turn = moment + force * abs(arm)
    refit = force * force / weight + turn * turn / (spread + TINY)
    return 2 * (force * abs(apart) + moment * abs(slope - leader_slope)) + refit
