"""Loops over the straight parts of the bands' edges. Every bound from the relaxation rests on these.

Strains and stresses are measured from a centre state. A row of `parts` stands for
Δσ = gap + slope Δε on start <= Δε <= end, and point e has those from first[e] to first[e + 1]. A point's term is
a Δσ + b Δε - μ Δε Δτ. At a given strain that is linear in the stress, so it is greatest on an edge.

Δτ is Δσ less a straight line, the point's reserve. It has a gap and a slope of its own.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, inlined

Pair = tuple[Floats, Floats]

START, END, GAP, SLOPE, WORK_GAP, WORK_SLOPE = range(6)  # the columns of `parts`
A, B, A_ERROR, B_ERROR, STRESS_ERROR = range(5)  # the rows of `fields`; the last is the error of a stress on an edge


def exact_fields(a: Floats, b: Floats) -> Floats:
    """Without errors, for a bound that only guides a search."""
    fields = np.zeros((5, len(a)))
    fields[A], fields[B] = a, b
    return fields


@compiled
def cut_edges(knots: Floats, edges: Pair, slopes: Pair, box: Pair, centre: Pair, reserve: Pair) -> tuple[Ints, Floats]:
    """`first` and `parts` for the lower and upper edges within a box. `centre` holds strains and stresses."""
    count, width = knots.shape
    first, parts, at = np.zeros(count + 1, np.intp), np.empty((0, 6)), 0
    for counting in (True, False):
        parts, at = np.empty((at, 6)), 0
        for e in range(count):
            low, high = box[0][e], box[1][e]
            for k in range(width + 1):
                start = max(knots[e, k - 1], low) if k > 0 else low
                end = min(knots[e, k], high) if k < width else high
                if start < end or (start == end and low == high):
                    anchor = max(k - 1, 0)
                    for side in range(0 if counting else 2):
                        slope = slopes[side][e, k]
                        parts[at + side, START], parts[at + side, END] = start - centre[0][e], end - centre[0][e]
                        parts[at + side, GAP] = edges[side][e, anchor] + slope * (centre[0][e] - knots[e, anchor])
                        parts[at + side, GAP] -= centre[1][e]
                        parts[at + side, SLOPE], parts[at + side, WORK_SLOPE] = slope, slope - reserve[1][e]
                        parts[at + side, WORK_GAP] = parts[at + side, GAP] - reserve[0][e]
                    at += 2
            first[e + 1] = at
    return first, parts


@inlined
def _parabola(parts: Floats, k: int, fields: Floats, e: int, mu: float) -> tuple[float, float, float, float]:
    """Along part k, the term is at most level + rise Δε + error |Δε| - bend Δε²."""
    gap, slope = parts[k, GAP], parts[k, SLOPE]
    a, b, a_error, b_error, stress_error = (
        fields[A, e],
        fields[B, e],
        fields[A_ERROR, e],
        fields[B_ERROR, e],
        fields[STRESS_ERROR, e],
    )
    level = a * gap + a_error * abs(gap) + abs(a) * stress_error
    rise, bend = a * slope + b - mu * parts[k, WORK_GAP], mu * parts[k, WORK_SLOPE]
    return level, rise, b_error + a_error * abs(slope) + mu * stress_error, bend


@inlined
def _peak(rise: float, bend: float, start: float, end: float) -> float:
    """The greatest value of rise x - bend x² for start <= x <= end."""
    if bend > 0:
        x = min(max(rise / (2 * bend), start), end)
        return x * (rise - bend * x)
    if bend == 0:
        return 0.0 if rise == 0 else max(rise * start, rise * end)
    return max(start * (rise - bend * start), end * (rise - bend * end))


@compiled
def greatest_terms(first: Ints, parts: Floats, fields: Floats, mu: float) -> Floats:
    """The greatest term of each point."""
    terms = np.empty(fields.shape[1])
    for e in range(fields.shape[1]):
        greatest = -np.inf
        for k in range(first[e], first[e + 1]):
            level, rise, error, bend = _parabola(parts, k, fields, e, mu)
            start, end = parts[k, START], parts[k, END]
            if not end <= 0:  # error |Δε| has one sign on each side of zero
                greatest = max(greatest, level + _peak(rise + error, bend, start, end))
            if start < 0 or end <= 0:
                greatest = max(greatest, level + _peak(rise - error, bend, start, end))
        terms[e] = greatest
    return terms


@compiled
def _last_reaching(level: float, rise: float, bend: float, start: float, end: float) -> float:
    """The greatest x in [start, end] with level + rise x - bend x² >= 0, or more; -inf if there is none."""
    if level + _peak(rise, bend, start, end) < 0:
        return -np.inf
    if (bend < 0 and not level + end * (rise - bend * end) < 0) or (bend == 0 and rise >= 0):
        return end
    discriminant = rise * rise + 4 * bend * level
    if not abs(discriminant) < np.inf:  # as when the level is infinite, because no state is known
        return end
    root = np.sqrt(max(discriminant, 0.0))  # where the term falls through zero, whichever way it bends
    last = (rise + root) / (2 * bend) if rise >= 0 else 2 * level / (root - rise)
    return min(max(last, start), end)


@compiled
def strains_reaching(first: Ints, parts: Floats, fields: Floats, mu: float, levels: Floats) -> Floats:
    """For each point, the least and the greatest Δε at which its term can reach its level."""
    ranges = np.empty((2, fields.shape[1]))
    for e in range(fields.shape[1]):
        least, most = np.inf, -np.inf
        # From each end inwards, so that few parts are left that could widen the range.
        for k in range(first[e + 1] - 1, first[e] - 1, -1):
            start, end = parts[k, START], parts[k, END]
            if end > most:
                level, rise, error, bend = _parabola(parts, k, fields, e, mu)
                for sign in (-1.0, 1.0):
                    most = max(most, _last_reaching(level - levels[e], rise + sign * error, bend, start, end))
        for k in range(first[e], first[e + 1]):
            start, end = parts[k, START], parts[k, END]
            if start < least:
                level, rise, error, bend = _parabola(parts, k, fields, e, mu)
                for sign in (-1.0, 1.0):
                    least = min(least, -_last_reaching(level - levels[e], sign * error - rise, bend, -end, -start))
        ranges[0, e], ranges[1, e] = least, most
    return ranges
