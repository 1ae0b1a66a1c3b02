"""The cheapest pinned partial fit at each height of a knot.

The lines that follow see only the knot's height, so every other partial fit can be dropped. The envelope is a range
of rows of the table, in order of height. These functions are only ever run compiled.
"""

import math

from seglsq.continuous.partials import CENTRE, COST, CURVATURE, FAR, HIGH, LOW, OVERLAP, SLOPE, TURN, copy, cost_at
from seglsq.samples import Floats

# A newcomer must be cheaper by this share. Equal partial fits would otherwise cut each other into crumbs.
MARGIN = 1e-13
# A step in the envelope of less than this share comes from that margin or from rounding.
STEP = 1e-11


def insert(table: Floats, first: int, stop: int, spare: Floats) -> tuple[int, int]:
    """Merge row `stop` into the envelope in the rows from `first`. Returns its new stop, and the rows visited."""
    low, high = table[stop, LOW], table[stop, HIGH]
    begin, end = first, stop
    while begin < end:
        middle = (begin + end) // 2
        if table[middle, HIGH] <= low:
            begin = middle + 1
        else:
            end = middle

    # `spare` takes the new ranges as (row, from, to).
    count, reached = 0, low
    while end < stop and table[end, LOW] < high:
        count = append(spare, count, stop, reached, table[end, LOW])
        count = contest(table, end, stop, spare, count)
        reached = table[end, HIGH]
        end += 1
    count = append(spare, count, stop, reached, high)
    wins = False
    for i in range(count):
        wins |= spare[i, 0] == stop
    if not wins:
        return stop, end - begin

    for i in range(count):
        row, low, high = int(spare[i, 0]), spare[i, 1], spare[i, 2]
        copy(table, row, spare, i)
        spare[i, LOW], spare[i, HIGH] = low, high
    growth = count - (end - begin)
    for i in range(stop - end if growth else 0):
        row = stop - 1 - i if growth > 0 else end + i
        copy(table, row, table, row + growth)
    for i in range(count):
        copy(spare, i, table, begin + i)
    return stop + growth, count + (stop - end) // 2


def contest(table: Floats, old: int, new: int, spare: Floats, count: int) -> int:
    """Share the range of the row `old` between it and the row `new`."""
    low, high = max(table[old, LOW], table[new, LOW]), min(table[old, HIGH], table[new, HIGH])
    # Measured from the centre of the more curved one, the excess of new over old is a d² + 2 b d + c.
    new_curvature, old_curvature = table[new, CURVATURE], table[old, CURVATURE]
    origin = table[new if new_curvature > old_curvature else old, CENTRE]
    from_new, from_old = origin - table[new, CENTRE], origin - table[old, CENTRE]
    a = new_curvature - old_curvature
    b = new_curvature * from_new - old_curvature * from_old
    c = table[new, COST] * (1 + MARGIN) - table[old, COST] + (new_curvature * from_new**2 - old_curvature * from_old**2)
    # Signs decide, and no trial height: that could fall just where the two touch.
    one = other = high
    outside = inside = new if a + c < 0 else old
    discriminant = b * b - a * c
    if discriminant > 0:
        q = -(b + math.copysign(math.sqrt(discriminant), b))
        one, other = min(max(origin + q / a, low), high), min(max(origin + c / q, low), high)
        outside, inside = (new, old) if a < 0 else (old, new)

    count = append(spare, count, old, table[old, LOW], low)
    count = append(spare, count, outside, low, min(one, other))
    count = append(spare, count, inside, min(one, other), max(one, other))
    count = append(spare, count, outside, max(one, other), high)
    return append(spare, count, old, high, table[old, HIGH])


def append(spare: Floats, count: int, row: int, low: float, high: float) -> int:
    if low >= high:
        return count
    if count > 0 and spare[count - 1, 0] == row:
        spare[count - 1, 2] = high
        return count
    spare[count, 0], spare[count, 1], spare[count, 2] = row, low, high
    return count + 1


def add_kinks(table: Floats, first: int, stop: int, budget: tuple[float, float, float], rigid: float) -> int:
    """Append a partial fit of fixed height for each kink of the envelope in which a knot could come to rest.

    A line is attached only where the cost is level in the height of its knot, which misses a least cost in a kink.
    In exact arithmetic no kink points downwards. Held slopes behind a heavy point make bends too sharp to resolve,
    though, and rounding can leave holes. Returns the new stop.
    """
    top, (room, tilted, multiplier) = stop, budget
    for row in range(first, stop):
        for side in (-1, 1):
            height = table[row, LOW] if side < 0 else table[row, HIGH]
            cost, away = cost_at(table, row, height), height - table[row, CENTRE]
            if cost * (1 + STEP) >= min(room, tilted - multiplier * height) or abs(height) > FAR / 2:
                continue
            if first <= row + side < stop and leads_on(table, row, side, height, cost):
                continue
            copy(table, row, table, top)
            table[top, COST], table[top, CENTRE], table[top, CURVATURE] = cost, height, rigid
            table[top, SLOPE], table[top, TURN] = table[row, SLOPE] + table[row, TURN] * away, 0.0
            table[top, LOW], table[top, HIGH] = -FAR, FAR
            top += 1
    return top


def leads_on(table: Floats, row: int, side: int, height: float, cost: float) -> bool:
    """Whether a knot that is pushed to this end of the row's range would move on into the neighbour's."""
    other = row + side
    if abs((table[other, HIGH] if side < 0 else table[other, LOW]) - height) > OVERLAP:
        return False
    step = cost_at(table, other, height) - cost
    if abs(step) > STEP * cost:
        return step < 0
    curvature, other_curvature = table[row, CURVATURE], table[other, CURVATURE]
    steepening = other_curvature * (height - table[other, CENTRE]) - curvature * (height - table[row, CENTRE])
    return side * steepening <= OVERLAP * min(curvature, other_curvature)
