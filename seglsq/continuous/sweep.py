"""The kernel of the continuous fit: add one line to all partial fits, at every cut where it may end.

The partial fits that end at one cut form a *group*. A column of `groups` holds its rows, and the run of points from
its cut to the cut being filled. These functions are only ever run compiled.
"""

import math

from seglsq.candidates import ERROR, line_at, store
from seglsq.continuous import envelope, fans
from seglsq.continuous.partials import (
    COST,
    CROSSING,
    LEAST,
    Limits,
    attach,
    copy,
    least_cost,
    next_line,
    pin,
    within_tilt,
    write,
)
from seglsq.moments import NO_POINTS, join, single
from seglsq.samples import Floats, Ints

GROUP_ROWS = 11
GROUP_CUT, GAP, FIRST_ROW, STOP_ROW, CHEAPEST = range(len(NO_POINTS), GROUP_ROWS)

# What a sweep remembers between calls: the next cut to fill, the cut that the runs have reached, the range of groups
# to extend, how many groups and rows are in use, the steps of work so far, and the row of the best whole fit or −1.
STATE_SIZE = 8
NEXT_CUT, REACHED, FIRST_SOURCE, STOP_SOURCE, GROUPS, ROWS, WORK, WHOLE = range(STATE_SIZE)
# The x, y and weight of the points. Then, for a line that ends at each cut, the last cut at which it may start, and the
# cut at which the next line starts: the same, unless `blocks` leaves points out.
Given = tuple[Floats, Floats, Floats, Ints, Ints]
# For each cut, the most that a partial fit may cost, or −1 if none may end there; the most that its cost plus
# multiplier × its height at the next point may be; and that multiplier.
Rooms = tuple[Floats, Floats, Floats]
# The penalty, the limits, whether partial fits may displace each other, and how many groups back a line may start.
Rules = tuple[float, Limits, bool, int]
# The state, the groups, the table of partial fits, and working space for the envelope and the fans of one cut.
Memory = tuple[Ints, Floats, Floats, Floats, Floats]
DONE, PAUSED, FULL = range(3)
# Trying a line takes about as long as this many of the simplest steps.
STEPS_FOR_A_LINE = 4


def sweep(given: Given, rooms: Rooms, rules: Rules, pause_at: int, memory: Memory) -> int:
    """Fill the cuts from state[NEXT_CUT] on with the partial fits that keep within `rooms`.

    Returns PAUSED once the work passes `pause_at`, and FULL if the tables must grow; the next call goes on from
    there.
    """
    x, y, weight, last_start, resume = given
    lookback, (state, groups, table, _, _) = rules[3], memory
    for cut in range(state[NEXT_CUT], len(x) + 1):
        if rooms[0][cut] < 0:
            continue
        state[NEXT_CUT] = cut
        if state[WORK] > pause_at:
            return PAUSED
        stop = state[FIRST_SOURCE]
        while stop < min(state[STOP_SOURCE], state[GROUPS]) and groups[GROUP_CUT, stop] < cut:
            stop += 1
        first = state[FIRST_SOURCE] = max(state[FIRST_SOURCE], stop - lookback)
        extend_runs(x, y, weight, groups, first, stop, state[REACHED], cut)
        state[REACHED] = cut
        state[WORK] += stop - first

        while stop > first and groups[GROUP_CUT, stop - 1] > last_start[cut]:
            stop -= 1
        top = state[ROWS]
        for sample in (resume[cut], cut - 1):
            if sample < len(x):
                top = end_lines(x, cut, resume[cut], sample, first, stop, rooms, rules, memory, top)
            if top < 0:
                return FULL
            # A knot on the sample before the cut belongs to the cut before, unless the line needs that sample.
            # Blocks share no knots, and say so by letting a line start anywhere.
            shared = last_start[cut - 1] if last_start[cut] < cut < len(x) else -1
            while first < stop and groups[GROUP_CUT, first] <= shared:
                first += 1
        if top > state[ROWS]:
            close_group(groups, table, state, resume[cut], x[min(resume[cut], len(x) - 1)] - x[cut - 1], top)
            if cut == len(x):
                state[WHOLE] = top - 1
    return DONE


def extend_runs(
    x: Floats, y: Floats, weight: Floats, groups: Floats, first: int, stop: int, reached: int, cut: int
) -> None:
    """Bring the runs of these groups from `reached`, or from their own cut if that is later, up to `cut`."""
    run, start = NO_POINTS, cut
    for group in range(stop - 1, first - 1, -1):
        own_cut = int(groups[GROUP_CUT, group])
        while start > max(own_cut, reached):
            start -= 1
            run = join(run, single(x[start], y[start], weight[start]))
        store(groups, group, run if own_cut >= reached else join(line_at(groups, group), run))


def end_lines(
    x: Floats,
    cut: int,
    resume: int,
    sample: int,
    first: int,
    stop: int,
    rooms: Rooms,
    rules: Rules,
    memory: Memory,
    top: int,
) -> int:
    """Write from row `top` on the partial fits that are pinned at `sample`, and with the cut's own sample those that
    end in a crossing. At the last cut, write only the cheapest whole fit. Returns the new top, or −1 if out of rows.
    """
    penalty, limits, prune, _ = rules
    state, groups, table, spare, crossings = memory
    place, is_last = x[sample], cut == len(x)
    room, tilted, multiplier = rooms[0][cut], rooms[1][cut], rooms[2][cut]
    # A limit on the slope bounds the height at the next point by that at `place`, or at the point before the cut.
    limit = 0.0 if multiplier == 0 else limits[0 if multiplier > 0 else 1]
    end_gap = x[min(resume, len(x) - 1)] - x[cut - 1]
    if sample < cut:
        tilted -= multiplier * limit * end_gap
    bottom, crossing_count, work = top, 0, 0
    for group in range(first, stop):
        affordable = room - penalty - groups[ERROR, group]
        if groups[CHEAPEST, group] > affordable:
            continue
        run, gap = line_at(groups, group), groups[GAP, group]
        for parent in range(int(groups[FIRST_ROW, group]), int(groups[STOP_ROW, group])):
            work += 1
            if table[parent, LEAST] > affordable:
                continue
            line, before = next_line(table, parent, run), table[parent, COST] + penalty
            if before + line[-1] > room:
                continue
            for held in range(0 if limits[0] == -math.inf else -1, 1 if limits[1] == math.inf else 2):
                work += STEPS_FOR_A_LINE
                partial = pin(line, place, before, room, limits, held)
                if partial[-2] > partial[-1]:
                    continue
                cost, centre, curvature, slope, turn, low, high = attach(partial, place, table, parent, gap, limits)
                if low > high:
                    continue
                # One newcomer can cut each row of the envelope in two, and fill each hole between rows.
                needed = 4 * (top - bottom + 1) if prune else 1
                if max(needed, crossing_count + 1) > len(spare) or top + needed + crossing_count + 1 > len(table):
                    return -1

                crosses = sample == resume and cost + multiplier * (centre + (limit - slope) * end_gap) <= tilted
                if low <= 0 <= high and (is_last or crosses):
                    if is_last and crossing_count and cost >= crossings[0, COST]:
                        continue
                    row = 0 if is_last else crossing_count
                    write(crossings, row, (cost, centre, CROSSING, slope, 0.0, centre, centre), place, resume, parent)
                    crossing_count = row + 1
                    if prune and not is_last:
                        crossing_count = fans.admit(crossings, row, table, run, (gap, end_gap), limits)
                        work += row
                if multiplier != 0:
                    low, high = within_tilt(low, high, curvature, multiplier, tilted - cost - multiplier * centre)
                if low <= high and not is_last:
                    pinned = cost, centre, curvature, slope, turn, centre + low, centre + high
                    write(table, top, pinned, place, resume, parent)
                    top, visited = envelope.insert(table, bottom, top, spare) if prune else (top + 1, 0)
                    work += visited + STEPS_FOR_A_LINE
    if top + 2 * (top - bottom) + crossing_count > len(table):
        return -1
    if prune:
        top = envelope.add_kinks(table, bottom, top, (room, tilted, multiplier), limits[3])
    for row in range(crossing_count):
        copy(crossings, row, table, top + row)
    state[WORK] += work
    return top + crossing_count


def close_group(groups: Floats, table: Floats, state: Ints, cut: int, gap: float, top: int) -> None:
    cheapest = math.inf
    for row in range(state[ROWS], top):
        table[row, LEAST] = least_cost(table, row)
        cheapest = min(cheapest, table[row, LEAST])
    group = state[GROUPS]
    groups[GROUP_CUT, group], groups[GAP, group], groups[CHEAPEST, group] = cut, gap, cheapest
    groups[FIRST_ROW, group], groups[STOP_ROW, group] = state[ROWS], top
    state[GROUPS], state[ROWS] = group + 1, top
