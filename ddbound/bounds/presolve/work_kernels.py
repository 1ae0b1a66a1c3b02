"""The loops of `work_box`, for one edge that never falls. The other edge is turned to look the same.

Seen from a state, each straight part to its right is Δσ = gap + slope Δε for start <= Δε <= end. Its work
is Δε Δσ.
"""

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.compiled import compiled, inlined


@inlined
def _part(x: Floats, y: Floats, slope: float, k: int, strain: float, stress: float) -> tuple[float, float, float]:
    """Its start, its end and its gap. A part to the left of the state starts after its end."""
    knot = max(k - 1, 0)
    start = max(x[knot] - strain, 0.0) if k > 0 else 0.0
    return start, x[k] - strain if k < len(x) else np.inf, y[knot] + slope * (strain - x[knot]) - stress


@compiled
def least_work(x: Floats, y: Floats, slopes: Floats, strain: Floats, stress: Floats) -> Floats:
    least = np.zeros(len(x))
    for e in range(len(x)):
        for k in range(slopes.shape[1]):
            slope = slopes[e, k]
            start, end, gap = _part(x[e], y[e], slope, k, strain[e], stress[e])
            if start <= end and slope > 0:
                at = min(max(-gap / (2 * slope), start), end)
                least[e] = min(least[e], at * (gap + slope * at))
            elif start <= end and gap < 0:
                least[e] = min(least[e], end * gap)
    return least


@compiled
def furthest(x: Floats, y: Floats, slopes: Floats, strain: Floats, stress: Floats, allowed: Floats) -> Floats:
    """The greatest Δε at which the work is at most `allowed`."""
    reach = np.zeros(len(x))
    for e in range(len(x)):
        for k in range(slopes.shape[1]):
            slope = slopes[e, k]
            start, end, gap = _part(x[e], y[e], slope, k, strain[e], stress[e])
            if start <= end:
                root = np.sqrt(gap * gap + 4 * slope * allowed[e])
                last = 2 * allowed[e] / (root + gap) if gap > 0 else (root - gap) / (2 * slope) if slope > 0 else np.inf
                if not last < start:
                    reach[e] = max(reach[e], last if last < end else end)
    return reach
