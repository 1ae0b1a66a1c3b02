"""The sweep of `plain`, with the same result, over only the starts that can still win.

The ends are divided into blocks, those into smaller blocks, and so on. A block takes its parent's candidates, less
those that provably win at none of its ends. Typically a few times its own length are left, so that a level of the
tree costs O(r). The starts so far fill the first columns of one table, and the open block at each level has those
from `firsts[level]` on. What a block sets aside catches up in one step when it closes, since it may win later.
"""

import math

from seglsq.candidates import (
    BEFORE,
    START,
    cheapest,
    cost_at,
    extend,
    find_leader,
    largest_gradient,
    line_at,
    most_gain,
    store,
    swap,
)
from seglsq.moments import NO_POINTS, join, single
from seglsq.plain import WORK_PER_CALL
from seglsq.samples import Floats, Ints

# The shape of the tree, by measurement. Half or twice either makes little difference.
LEAF = 16
BRANCHES = 4


def block_spans(count: int) -> list[int]:
    """The length of a block at each level, from the root, which holds all `count` ends, to the leaves."""
    spans = [LEAF * BRANCHES, LEAF]
    while spans[0] < count:
        spans.insert(0, spans[0] * BRANCHES)
    return spans


def sweep(
    x: Floats,
    y: Floats,
    weight: Floats,
    last_start: Ints,
    before: Floats,
    after: Floats,
    penalty: float,
    done: int,
    spans: Ints,
    firsts: Ints,
    runs: Floats,
    table: Floats,
    expiry: Ints,
) -> int:
    """Fill `after` from cut `done` + 1 on, for a while. Returns the last cut filled.

    Column `level` of `runs` is the line through the points so far of that level's open block.
    """
    leaf = len(spans) - 1
    work = 0
    while done < len(x) and work < WORK_PER_CALL:
        for level in range(1, leaf + 1):
            if done % spans[level] == 0:
                first, last = firsts[level - 1], min(done + spans[level], len(x))
                firsts[level] = set_aside(x, y, weight, last_start, before, table, expiry, first, done, last)
                store(runs, level, NO_POINTS)
                work += done - first

        first, last = firsts[leaf], min(done + LEAF, len(x))
        for start in range(done, last):
            store(table, start, NO_POINTS)
            table[BEFORE, start], table[START, start] = before[start], start
            extend(table, first, start + 1, single(x[start], y[start], weight[start]))
            after[start + 1] = cheapest(table, first, start + 1, last_start[start + 1]) + penalty
            work += start - first

        level, run = leaf, line_at(table, done)
        done = last
        while level > 0 and done % spans[level] == 0:
            extend(table, firsts[level - 1], firsts[level], run)
            level -= 1
            run = join(line_at(runs, level), run)
            store(runs, level, run)
    return done


def first_line(x: Floats, y: Floats, weight: Floats, last_start: Ints, after: Floats, price: float) -> int:
    """The sweep in which only the first start is possible, at `price`. Returns the last cut filled."""
    batch = int(math.sqrt(len(x)))  # as in `trace`, batches keep a running mean from drifting
    settled = NO_POINTS
    for first in range(0, len(x), batch):
        recent = NO_POINTS
        for i in range(first, min(first + batch, len(x))):
            recent = join(recent, single(x[i], y[i], weight[i]))
            if last_start[i + 1] >= 0:
                after[i + 1] = join(settled, recent)[-1] + price
        settled = join(settled, recent)
    return len(x)


def set_aside(
    x: Floats,
    y: Floats,
    weight: Floats,
    last_start: Ints,
    before: Floats,
    table: Floats,
    expiry: Ints,
    first: int,
    cut: int,
    last: int,
) -> int:
    """Move the candidates that may win at an end in (cut, last] behind the others. Returns where they begin."""
    usable_at_once, usable_at_all = last_start[cut + 1], last_start[last]
    # A leader much shorter than the block would predict its points badly, and rule out little.
    latest = min(usable_at_once, cut - (last - cut) // 2)
    leader = find_leader(table, first, cut, latest, expiry, before[cut], usable_at_all)
    line, lead, force, moment = NO_POINTS, math.inf, 0.0, 0.0
    if leader >= 0:
        line, lead = line_at(table, leader), cost_at(table, leader)
        force, moment = largest_gradient(x, y, weight, cut, last, line)
    kept = cut
    for i in range(cut - 1, first - 1, -1):
        start = int(table[START, i])
        if expiry[start] <= usable_at_once or start > usable_at_all:
            continue
        beaten = cost_at(table, i) - most_gain(line_at(table, i), line, x[cut], force, moment) >= lead
        if i == leader or not beaten:
            kept -= 1
            if i < kept:
                swap(table, i, kept)
    return kept
