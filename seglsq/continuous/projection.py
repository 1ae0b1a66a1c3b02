"""A lower bound for data that run against a limit on the slopes.

Take the least slope m, and write z = y − m x for the data and g = f − m x for a fit, which must then rise. Choose any
forces F[t] ≥ 0 at the cuts, zero at both ends, and move each point by r[i] = (F[i + 1] − F[i]) / w[i] to z − r.
Summing by parts gives, for the points from cut t on,

    Σ w (z − g)²  ≥  Σ w (z − r − g)²  +  Σ w r (2 z − r)  +  2 F[t] g[t].

The forces of the best rising function make this nearly sharp, and no rounding in them can make it false. The first
sum on the right is the error of a fit to the moved points. The greatest slope works alike, with z = m x − y.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from seglsq.samples import Floats, Points


@dataclass(frozen=True, eq=False)
class Projection:
    """From cut t on, a fit f costs at least its error on `points`, plus rest[t] + multiplier[t] × f(x[t])."""

    points: Points
    rest: Floats
    multiplier: Floats


def project(points: Points, least: float, most: float) -> Projection | None:
    """For the limit that costs more, if there is any."""
    limits = [(sign, limit) for sign, limit in ((1, least), (-1, most)) if math.isfinite(limit)]
    return max((_project(points, *limit) for limit in limits), key=lambda found: found.rest[0], default=None)


def _project(points: Points, sign: int, limit: float) -> Projection:
    from seglsq.continuous import compiled

    z, weight = sign * (points.y - limit * points.x), points.weight
    means, sizes = np.empty(len(z)), np.empty(len(z), dtype=np.int64)
    pools = compiled.pool(z, weight, means, np.empty(len(z)), sizes)
    loads = weight * (z - np.repeat(means[:pools], sizes[:pools]))
    # The load of the point to pass through is lost in rounding, so sum towards it from both ends.
    middle = points.through[0] if points.through else len(z) - 1
    forces = np.concatenate([[0], np.cumsum(loads[:middle]), -np.cumsum(loads[:middle:-1])[::-1], [0]]).clip(min=0)
    forces[np.cumsum(sizes[:pools])] = 0.0
    loads = np.diff(forces)
    moves = loads / weight
    rest = np.append(np.cumsum((loads * (2 * z - moves))[::-1])[::-1], 0.0)
    multiplier = 2 * sign * forces
    rest[:-1] -= multiplier[:-1] * limit * points.x
    return Projection(replace(points, y=points.y - sign * moves), rest, multiplier)
