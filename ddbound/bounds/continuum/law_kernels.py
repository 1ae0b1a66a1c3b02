"""The law of each point, for a curve that lies a share of the way between two tensile curves.

Material m has the knots from first[m] to first[m + 1]. The last part of each curve goes on for ever.
"""

from typing import Any

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled

STRAIN, LOWER, UPPER = range(3)
SECANT, SLOPE, WIDTH = range(3)


@compiled
def follow(curves: Any, materials: Ints, shares: Floats, compliances: Floats, strains: Floats) -> Floats:
    """For each point: t / r and dt / dr, and how far apart the two curves are."""
    first, knots = curves
    found = np.empty((3, len(materials)))
    for point in range(len(materials)):
        share, compliance, square = shares[point], compliances[point], 0.0
        for i in range(1, strains.shape[1]):
            square += strains[point, i] ** 2
        r, low, high = np.sqrt(square), first[materials[point]], first[materials[point] + 1] - 1
        while high - low > 1:
            k = (low + high) // 2
            if knots[k, STRAIN] - compliance * (knots[k, LOWER] + share * (knots[k, UPPER] - knots[k, LOWER])) <= r:
                low = k
            else:
                high = k
        width_0, width_1 = knots[low, UPPER] - knots[low, LOWER], knots[high, UPPER] - knots[high, LOWER]
        t_0, t_1 = knots[low, LOWER] + share * width_0, knots[high, LOWER] + share * width_1
        r_0, r_1 = knots[low, STRAIN] - compliance * t_0, knots[high, STRAIN] - compliance * t_1
        slope = (t_1 - t_0) / (r_1 - r_0)
        found[SECANT, point] = (t_0 + slope * (r - r_0)) / r if r_0 > 0 else slope
        found[SLOPE, point] = slope
        found[WIDTH, point] = width_0 + (width_1 - width_0) * (r - r_0) / (r_1 - r_0)
    return found


@compiled
def radial_axes(strains: Floats) -> Floats:
    """The dilatation, the direction of the deviator, and directions across that: the columns of a reflection."""
    count, width = strains.shape
    axes, w = np.zeros((count, width, width)), np.empty(width)
    for point in range(count):
        square = 0.0
        for i in range(1, width):
            w[i] = strains[point, i]
            square += w[i] ** 2
        size = np.sqrt(square)
        w[1] += size if w[1] >= 0 else -size
        scale = 1 / (size * abs(w[1])) if square > 1e-280 else 0.0
        axes[point, 0, 0] = 1.0
        for i in range(1, width):
            for j in range(1, width):
                axes[point, i, j] = (i == j) - scale * w[i] * w[j]
    return axes
