"""Partial fits: the first few lines of a continuous fit, up to a cut, and how one more line extends them.

By Hudson (1966), each knot of an optimal fit is of one of two kinds, and so a partial fit ends in one of two ways.

- *Pinned*: the knot lies on a sample, at `PLACE`. Its height v is still open, and may be from `LOW` to `HIGH`. The
  lines so far cost COST + CURVATURE (v − CENTRE)², and the last has the slope SLOPE + TURN (v − CENTRE).
- *Crossing*: the knot lies inside the gap at the cut. The lines on its two sides then are fitted separately, so
  the last line is settled. It has the height `CENTRE` at `PLACE`, and the next line must cross it in that gap.

Partial fits are rows of one table. These functions are only ever run compiled.
"""

import math

from seglsq.moments import TINY, Line, join, single
from seglsq.samples import Floats

COLUMNS = 11
COST, CENTRE, CURVATURE, SLOPE, TURN, LOW, HIGH, PLACE, CUT, PARENT, LEAST = range(COLUMNS)
# The first seven columns. LEAST is the least cost from LOW to HIGH, and PARENT is the row that this one extends.
Partial = tuple[float, float, float, float, float, float, float]
# The values of CURVATURE that mark a crossing, and a partial fit that asks nothing of the next line.
CROSSING, FREE = -1.0, -2.0

# The least and the greatest slope; the sign of each change of slope, or 0 for any; and the curvature that
# stands for a fixed height.
Limits = tuple[float, float, float, float]

# Ranges of heights overlap by this share, so that rounding cannot open a hole between two of them.
OVERLAP = 1e-13
# A slope is held at its limit a little before it must be, by this share.
HOLD_EARLY = 1e-9
# Stands for an unlimited height. Its square is finite.
FAR = 1e100


def write(table: Floats, row: int, partial: Partial, place: float, cut: int, parent: int) -> None:
    for column in range(len(partial)):
        table[row, column] = partial[column]
    table[row, PLACE], table[row, CUT], table[row, PARENT] = place, cut, parent


def copy(source: Floats, row: int, target: Floats, to_row: int) -> None:
    for column in range(min(source.shape[1], target.shape[1])):
        target[to_row, column] = source[row, column]


def cost_at(table: Floats, row: int, height: float) -> float:
    return table[row, COST] + table[row, CURVATURE] * (height - table[row, CENTRE]) ** 2


def least_cost(table: Floats, row: int) -> float:
    return cost_at(table, row, min(max(table[row, CENTRE], table[row, LOW]), table[row, HIGH]))


def next_line(table: Floats, parent: int, run: Line) -> Line:
    """The line through `run`. A pinned parent acts on it just as a sample at its knot would."""
    if table[parent, CURVATURE] < 0:
        return run
    return join(run, single(table[parent, PLACE], table[parent, CENTRE], table[parent, CURVATURE]))


def pin(line: Line, place: float, before: float, room: float, limits: Limits, held: int) -> Partial:
    """The partial fit that ends `line` at `place`, over the heights at which it costs at most `room`.

    `before` is its cost without the line's error. The slope is free if `held` is 0, and is held at the least slope
    if it is −1 or at the greatest if it is 1. Here the range of heights is still measured from the centre.
    """
    weight, mean_x, mean_y, spread, slope, error = line
    arm = place - mean_x
    give = arm / (spread + TINY)
    cost, centre, curvature = before + error, mean_y + slope * arm, weight / (1 + weight * (arm * give))
    if spread == 0 and arm != 0:  # the line turns freely about its one x
        curvature, turn = 0.0, 1 / arm
    else:
        turn = give * curvature
    if held == 0:
        low, high = narrow(-FAR, FAR, slope, turn, limits[0], limits[1])
    else:
        limit = limits[0] if held < 0 else limits[1]
        cost += spread * (slope - limit) ** 2
        # A slope is held only at heights where the free one would pass the limit.
        beyond = held * (slope + turn * (limit - slope) * arm - limit)
        low, high = narrow(-FAR, FAR, beyond, held * turn, -HOLD_EARLY * (1 + abs(limit)), math.inf)
        centre, curvature, slope, turn = mean_y + limit * arm, weight, limit, 0.0
    reach = math.sqrt((room - cost) / (curvature + TINY)) + OVERLAP if cost <= room else -FAR
    return cost, centre, curvature, slope, turn, max(low, -reach), min(high, reach)


def attach(partial: Partial, place: float, table: Floats, parent: int, gap: float, limits: Limits) -> Partial:
    """Keep the heights at which the new line meets its parent. `gap` is the width of the gap at the parent's cut."""
    cost, centre, curvature, slope, turn, low, high = partial
    if table[parent, CURVATURE] == FREE:
        return partial
    back = table[parent, PLACE] - place
    # The new line's height at the parent's place is `start`, plus `gain` for each unit that its end is raised.
    start, gain = centre + slope * back, 1 + turn * back
    if turn > 0:
        gain = min(gain, 0.0)  # a free line tilts about a point among its samples, whatever rounding says
    step, bend = start - table[parent, CENTRE], slope - table[parent, SLOPE]
    if table[parent, CURVATURE] == CROSSING:
        low, high = crossing_range(low, high, step, gain, step - bend * gap, gain - turn * gap)
    else:
        overlap = OVERLAP * (1 + abs(start))
        low, high = narrow(low, high, start, gain, table[parent, LOW] - overlap, table[parent, HIGH] + overlap)
    sign = limits[2]
    if sign != 0:
        follows = table[parent, TURN]
        low, high = narrow(low, high, sign * (bend - follows * step), sign * (turn - follows * gain), 0.0, math.inf)
    return cost, centre, curvature, slope, turn, low, high


def crossing_range(
    low: float, high: float, right: float, right_gain: float, left: float, left_gain: float
) -> tuple[float, float]:
    """The part of a range of d where right + right_gain d and left + left_gain d differ in sign.

    The gains never differ in sign, so that part is one range.
    """
    up_low, up_high = narrow(low, high, right, right_gain, 0.0, math.inf)
    up_low, up_high = narrow(up_low, up_high, left, left_gain, -math.inf, 0.0)
    down_low, down_high = narrow(low, high, right, right_gain, -math.inf, 0.0)
    down_low, down_high = narrow(down_low, down_high, left, left_gain, 0.0, math.inf)
    if up_low > up_high:
        return down_low, down_high
    if down_low > down_high:
        return up_low, up_high
    return min(up_low, down_low), max(up_high, down_high)


def within_tilt(low: float, high: float, curvature: float, gradient: float, room: float) -> tuple[float, float]:
    """The part of a range of d where curvature d² + gradient d ≤ room."""
    discriminant = gradient * gradient + 4 * curvature * room
    if discriminant < 0:
        return FAR, -FAR
    q = -(gradient + math.copysign(math.sqrt(discriminant), gradient)) / 2
    one, other = q / curvature, -room / q
    return max(low, min(one, other) - OVERLAP), min(high, max(one, other) + OVERLAP)


def narrow(low: float, high: float, value: float, gain: float, least: float, most: float) -> tuple[float, float]:
    """The part of a range of d where least ≤ value + gain d ≤ most. An empty range has low > high."""
    if abs(gain) < TINY:
        return (low, high) if least <= value <= most else (FAR, -FAR)
    inverse = 1 / gain
    one, other = (least - value) * inverse, (most - value) * inverse
    return max(low, min(one, other)), min(high, max(one, other))
