"""The regions of the undecided points in the coordinates (z, x): their hulls, and the bounds that they prove.

A `shape` has one row for each point, holding z, the lower x and the upper x of its corners from left to right.
`ranges` holds the least and the greatest z that each point may still take.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, compiled_in_place
from ddbound.bounds.tolerances import ROUNDING

LADDER = (1.0, 4.0, 16.0, 64.0, 256.0, 2048.0, 32768.0)  # weights of the objective tried when narrowing a range


@compiled_in_place
def edge_at(shape: Floats, i: int, edge: int, z: float) -> float:
    """The lower (1) or upper (2) edge of point i."""
    for v in range(1, shape.shape[2]):
        if z < shape[i, 0, v]:
            if z <= shape[i, 0, v - 1]:
                return shape[i, edge, v - 1]
            share = (z - shape[i, 0, v - 1]) / (shape[i, 0, v] - shape[i, 0, v - 1])
            return shape[i, edge, v - 1] + share * (shape[i, edge, v] - shape[i, edge, v - 1])
    return shape[i, edge, -1]


@compiled
def clip(shape: Floats, ranges: Floats) -> tuple[Floats, Floats]:
    """The shapes within their ranges, and the sides of their convex hulls as cuts (i, a, b, c): a z + b x <= c."""
    n, _, corners = shape.shape
    clipped, cuts = np.zeros(shape.shape), np.zeros((n * (2 * corners + 2), 4))
    hull, count = np.zeros(corners, np.intp), 0
    for i in range(n):
        z = clipped[i, 0]
        for v in range(corners):
            z[v] = min(max(shape[i, 0, v], ranges[i, 0]), ranges[i, 1])
            clipped[i, 1, v], clipped[i, 2, v] = edge_at(shape, i, 1, z[v]), edge_at(shape, i, 2, z[v])
        for edge in range(1, 3):
            sign, x, size = 2.0 * edge - 3, clipped[i, edge], 1
            hull[0] = 0
            for v in range(1, corners):
                if z[v] > z[hull[size - 1]] + ROUNDING:
                    while size > 1:
                        p, q = hull[size - 2], hull[size - 1]
                        if sign * ((x[q] - x[p]) * (z[v] - z[p]) - (x[v] - x[p]) * (z[q] - z[p])) > 0:
                            break
                        size -= 1
                    hull[size] = v
                    size += 1
            for side in range(max(size - 1, 1)):
                p, q = hull[side], hull[min(side + 1, size - 1)]
                slope = (x[q] - x[p]) / (z[q] - z[p]) if q > p else 0.0
                b = sign / np.sqrt(1 + slope * slope)
                cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = i, -slope * b, b, -np.inf
                for v in range(corners):
                    cuts[count, 3] = max(cuts[count, 3], b * (x[v] - slope * z[v]))
                count += 1
            cuts[count, 0], cuts[count, 1], cuts[count, 3] = i, sign, sign * ranges[i, edge - 1]
            count += 1
    return clipped, cuts[:count]


@compiled_in_place
def _support(shape: Floats, i: int, on_z: float, on_x: float) -> float:
    edge, best = 2 if on_x > 0 else 1, -np.inf
    for v in range(shape.shape[2]):
        best = max(best, on_z * shape[i, 0, v] + on_x * shape[i, edge, v])
    return best


@compiled
def dual_bound(g: Floats, A: Floats, points: Ints, shape: Floats, noise: Floats, eta: Floats) -> tuple[float, Floats]:
    """A bound on g·x that holds for any multipliers: g·x = d·x + η·z with d = g - Aᵀη, maximised point by point."""
    d, bound = g.copy(), 0.0
    for i in range(len(points)):
        weight = eta[i]
        if weight != 0:
            for j in range(len(d)):
                d[j] -= weight * A[i, j]
    for j in range(len(d)):
        bound += abs(d[j])
    for i in range(len(points)):
        bound += _support(shape, i, eta[i], d[points[i]]) - abs(d[points[i]]) + abs(eta[i]) * noise[i]
    return bound, d


@compiled_in_place
def narrow(
    A: Floats,
    points: Ints,
    shape: Floats,
    noise: Floats,
    eta: Floats,
    d: Floats,
    cutoff: float,
    reflex: Floats,
    ranges: Floats,
) -> bool:
    """Cut from the ranges what no state with g·x >= cutoff can reach. False if a range becomes empty.

    For any weight ν >= 0, such a state has ±(A x - z)_i + ν (d·x + η·z - cutoff) >= 0. With every other point at
    its maximum, that is a half-plane for point i.
    """
    n, m = A.shape
    size, slack = ROUNDING, 0.0
    for j in range(m):
        size += abs(d[j])
    for i in range(n):
        slack += abs(eta[i]) * noise[i]
    for i in range(n):
        if nearest_reflex(reflex, ranges, i, 0.0) == np.inf:
            continue
        for sign in (-1.0, 1.0):
            for weight in LADDER:
                nu = weight / size
                rest = noise[i] + nu * (slack - cutoff) + ROUNDING * weight
                for j in range(m):
                    rest += abs(sign * A[i, j] + nu * d[j])
                for e in range(n):
                    on_x = sign * A[i, points[e]] + nu * d[points[e]]
                    rest += (_support(shape, e, nu * eta[e], on_x) if e != i else 0.0) - abs(on_x)
                if not _keep(shape, ranges, i, nu * eta[i] - sign, sign * A[i, points[i]] + nu * d[points[i]], rest):
                    return False
    return True


@compiled_in_place
def _keep(shape: Floats, ranges: Floats, i: int, on_z: float, on_x: float, rest: float) -> bool:
    """Narrow the range of point i to where on_z z + on_x x + rest >= 0 can hold."""
    edge, first, last = 2 if on_x > 0 else 1, np.inf, -np.inf
    z, before = shape[i, 0], 0.0
    for v in range(len(z)):
        value = on_z * z[v] + on_x * shape[i, edge, v] + rest
        if value >= 0:
            first, last = min(first, z[v]), max(last, z[v])
        if v > 0 and (value >= 0) != (before >= 0):
            crossing = z[v - 1] + (z[v] - z[v - 1]) * before / (before - value)
            first, last = min(first, crossing), max(last, crossing)
        before = value
    ranges[i, 0], ranges[i, 1] = max(ranges[i, 0], first - ROUNDING), min(ranges[i, 1], last + ROUNDING)
    return ranges[i, 0] <= ranges[i, 1]


@compiled_in_place
def nearest_reflex(reflex: Floats, ranges: Floats, i: int, z: float) -> float:
    """The reflex knot inside the range of point i that is nearest to z; infinity if the region is convex there."""
    nearest = np.inf
    for knot in reflex[i]:
        if ranges[i, 0] < knot < ranges[i, 1] and abs(knot - z) < abs(nearest - z):
            nearest = knot
    return nearest


@compiled_in_place
def worst_point(
    shape: Floats, reflex: Floats, ranges: Floats, z: Floats, x: Floats, d: Floats, tolerance: float
) -> tuple[int, float]:
    """The point whose place outside its region gains the most, and the knot to split it at; -1 if none is outside."""
    worst, split, most = -1, 0.0, 0.0
    for i in range(len(z)):
        outside = max(edge_at(shape, i, 1, z[i]) - x[i], x[i] - edge_at(shape, i, 2, z[i]))
        knot = nearest_reflex(reflex, ranges, i, z[i])
        if outside > tolerance and knot < np.inf and outside * (abs(d[i]) + ROUNDING) > most:
            worst, split, most = i, knot, outside * (abs(d[i]) + ROUNDING)
    return worst, split
