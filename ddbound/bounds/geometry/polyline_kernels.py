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
