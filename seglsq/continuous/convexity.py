"""A lower bound for data that run against a shape.

Write z = y for a convex fit g, and turn both over for a concave one. Choose any moments M[i] ≥ 0 at the points, zero
at both ends, and let w r be the loads that cause them in a beam. Then Σ w r g = −Σ M × (bend of g) ≤ 0, and so

    Σ w (z − g)²  ≥  Σ w (z − r − g)²  +  Σ w r (2 z − r).

The moments of the best convex function with any number of knots make this sharp, and no error in them can make it
false. The first sum on the right is the error of a fit to the moved points.
"""

from dataclasses import replace

import numpy as np

from seglsq.samples import Floats, Ints, Points

# The regression ends after so many solves, or at so many knots. Noisy data need a few dozen of each.
MOST_SOLVES, MOST_KNOTS = 200, 400
# A negative moment of less than this share of the total weight is rounding.
NO_MOMENT = 1e-14


def moved_to_shape(points: Points, sign: float) -> tuple[Points, float]:
    """The moved points, and what a fit of this shape costs beyond its error on them."""
    z = sign * points.y
    moments = _moments(points, z - _convex_regression(points, z)).clip(min=0)
    loads = -np.diff(np.diff(moments) / np.diff(points.x), prepend=0, append=0)
    moves = loads / points.weight
    return replace(points, y=points.y - sign * moves), float(loads @ (2 * z - moves))


def _moments(points: Points, residuals: Floats) -> Floats:
    # The load of a point to pass through is lost in rounding, so sum towards it from both ends.
    loads, gaps = points.weight * residuals, np.diff(points.x)
    from_left = np.append(0, -np.cumsum(np.cumsum(loads[:-1]) * gaps))
    from_right = np.append(0, -np.cumsum(np.cumsum(loads[:0:-1]) * gaps[::-1]))[::-1]
    middle = min(points.through[0] if points.through else len(points) // 2, len(points) - 2)
    return np.concatenate([from_left[: middle + 1], from_right[middle + 1 :]])


def _convex_regression(points: Points, z: Floats) -> Floats:
    """By support reduction (Groeneboom, Jongbloed and Wellner, 2008).

    A knot is added where the moment is most negative. The fit then moves towards the best one for these knots, and
    drops each knot that straightens out on the way.
    """
    x, knots = points.x, np.array([0, len(points) - 1])
    fitted = np.interp(x, x[knots], _heights(points, z, knots))
    least, settled = -NO_MOMENT * float(np.median(points.weight)) * len(points), True
    for _ in range(MOST_SOLVES):
        if settled:
            moments = _moments(points, z - fitted)
            moments[knots] = 0.0
            if moments.min() >= least or len(knots) >= MOST_KNOTS:
                break
            knots = np.union1d(knots, [moments.argmin()])
        now, best = fitted[knots], _heights(points, z, knots)
        bends, wanted = (np.diff(np.diff(heights) / np.diff(x[knots])) for heights in (now, best))
        wrong = np.flatnonzero(wanted < 0)
        shares = bends[wrong].clip(min=0) / (bends[wrong].clip(min=0) - wanted[wrong])
        fitted = np.interp(x, x[knots], now + shares.min(initial=1) * (best - now))
        if not (settled := len(wrong) == 0):
            knots = np.delete(knots, wrong[shares.argmin()] + 1)
    return fitted


def _heights(points: Points, z: Floats, knots: Ints) -> Floats:
    """At the knots, of the least-squares curve that bends only there."""
    x, count = points.x, len(knots)
    line = np.append(np.repeat(np.arange(count - 1), np.diff(knots)), count - 2)
    right = (x - x[knots][line]) / np.diff(x[knots])[line]
    left = 1 - right

    def sums(on_left: Floats, on_right: Floats) -> Floats:
        total = np.zeros(count)
        total[:-1] += np.add.reduceat(points.weight * on_left, knots[:-1])
        total[1:] += np.add.reduceat(points.weight * on_right, knots[:-1])
        return total

    coupling = np.diag(np.bincount(line, points.weight * left * right), 1)
    normal = np.diag(sums(left**2, right**2)) + coupling + coupling.T
    try:
        return np.linalg.solve(normal, sums(left * z, right * z)).astype(float)
    except np.linalg.LinAlgError:  # weights that differ by more than the precision
        return z[knots]
