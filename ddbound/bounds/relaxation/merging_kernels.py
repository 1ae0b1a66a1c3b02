"""Fewer parts for the interior-point method, whose steps grow in cost and in number with them.

Most parts of a band are far from giving their point's greatest term. A run of those is replaced by its chord, moved
outwards until it covers the run. The method then sees a wider band, so its multipliers do at least as well on the true
one. No bound rests on this: see certificate.py.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, inlined
from ddbound.bounds.geometry.edge_kernels import END, GAP, SLOPE, START, WORK_GAP, WORK_SLOPE, A, B

KEPT_SHORTFALL = 0.5  # a chord must fall short of the greatest term by this share of what its run does


@compiled
def merge_parts(first: Ints, parts: Floats, fields: Floats, mu: float) -> tuple[Ints, Floats]:
    """Those of `cut_edges` alternate between the lower and the upper edge. The merged ones do not."""
    merged, merged_first, peaks, at = np.empty_like(parts), np.zeros_like(first), np.empty(len(parts)), 0
    chord = np.empty((1, parts.shape[1]))
    for e in range(len(first) - 1):
        a, b, top = fields[A, e], fields[B, e], -np.inf
        for k in range(first[e], first[e + 1]):
            peaks[k] = _greatest_term(parts, k, a, b, mu)
            top = max(top, peaks[k])
        for side in range(2):
            start = first[e] + side
            while start < first[e + 1]:
                _copy(parts, start, merged, at)
                peak, last = peaks[start], start + 2
                while last < first[e + 1]:
                    peak = max(peak, peaks[last])
                    _cover(parts, start, last, 2 * side - 1, chord)
                    if not top - _greatest_term(chord, 0, a, b, mu) >= KEPT_SHORTFALL * (top - peak):
                        break
                    _copy(chord, 0, merged, at)
                    last += 2
                start, at = last, at + 1
        merged_first[e + 1] = at
    return merged_first, merged[:at]


@inlined
def _greatest_term(parts: Floats, k: int, a: float, b: float, mu: float) -> float:
    start, end = parts[k, START], parts[k, END]
    rise, bend = a * parts[k, SLOPE] + b - mu * parts[k, WORK_GAP], mu * parts[k, WORK_SLOPE]
    x = min(max(rise / (2 * bend), start), end) if bend > 0 else end if rise > bend * (start + end) else start
    return a * parts[k, GAP] + x * (rise - bend * x)


@inlined
def _cover(parts: Floats, start: int, last: int, outwards: int, chord: Floats) -> None:
    """The line over every second part from `start` to `last`: above them if `outwards` is 1, and below if -1."""
    low, high = parts[start, START], parts[last, END]
    at_low, at_high = parts[start, GAP] + parts[start, SLOPE] * low, parts[last, GAP] + parts[last, SLOPE] * high
    slope = (at_high - at_low) / (high - low)
    reach = outwards * (at_low - slope * low)
    for k in range(start, last, 2):
        reach = max(reach, outwards * (parts[k, GAP] + (parts[k, SLOPE] - slope) * parts[k, END]))
    chord[0, START], chord[0, END], chord[0, GAP], chord[0, SLOPE] = low, high, outwards * reach, slope
    chord[0, WORK_GAP] = chord[0, GAP] + (parts[start, WORK_GAP] - parts[start, GAP])
    chord[0, WORK_SLOPE] = slope + (parts[start, WORK_SLOPE] - parts[start, SLOPE])


@inlined
def _copy(source: Floats, row: int, target: Floats, to: int) -> None:
    for column in range(source.shape[1]):
        target[to, column] = source[row, column]
