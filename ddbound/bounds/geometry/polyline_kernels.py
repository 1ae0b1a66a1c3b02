"""The loops that evaluate Polylines."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.compiled import compiled


@compiled
def evaluate(x: Floats, y: Floats, slopes: Floats, at: Floats) -> Floats:
    """The value, the slope and the index of the straight part at each abscissa. `at` has a row for each curve."""
    found = np.empty((3, *at.shape))
    for e in range(len(at)):
        for i in range(at.shape[1]):
            part = 0
            for k in range(x.shape[1]):
                part += at[e, i] > x[e, k]
            knot = max(part - 1, 0)
            found[0, e, i] = y[e, knot] + slopes[e, part] * (at[e, i] - x[e, knot])
            found[1, e, i], found[2, e, i] = slopes[e, part], part
    return found


@compiled
def first_reaching(x: Floats, y: Floats, slopes: Floats, level: Floats, low: Floats, high: Floats) -> Floats:
    found, knots = np.full(len(x), np.inf), x.shape[1]
    for e in range(len(x)):
        for part in range(knots + 1):
            start = max(x[e, part - 1], low[e]) if part > 0 else low[e]
            end = min(x[e, part], high[e]) if part < knots else high[e]
            knot = max(part - 1, 0)
            slope, short = slopes[e, part], level[e] - y[e, knot]
            if slope > 0:
                start = max(start, x[e, knot] + short / slope)
            elif slope < 0:
                end = min(end, x[e, knot] + short / slope)
            if start <= end and (slope != 0 or short <= 0):
                found[e] = start
                break
    return found


@compiled
def common_slopes(x: Floats, lower: Floats, upper: Floats, low: Floats, high: Floats, tolerance: Floats) -> Floats:
    """The slope of two curves with the same knots, where both keep to it from `low` to `high`; elsewhere NaN."""
    found, knots = np.empty(len(x)), x.shape[1]
    for e in range(len(x)):
        first = 0
        while first < knots and x[e, first] <= low[e] and x[e, first] < high[e]:
            first += 1
        found[e] = slope = lower[e, first]
        for part in range(first, knots + 1):
            start = max(x[e, part - 1], low[e]) if part > 0 else low[e]
            end = min(x[e, part], high[e]) if part < knots else high[e]
            if start < end and max(abs(lower[e, part] - slope), abs(upper[e, part] - slope)) > tolerance[e]:
                found[e] = np.nan
                break
    return found
