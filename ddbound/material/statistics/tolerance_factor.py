"""The two-sided tolerance factor of a normal distribution, as in ISO 16269-6."""

from functools import cache

import numpy as np
from scipy.special import chdtrc, chndtrix

NODES = 40  # of the Gauss-Hermite rule; half as many give the same six digits


@cache
def tolerance_factor(count: int, reliability: float, confidence: float) -> float:
    """The k for which mean ± k s of `count` samples holds a share `reliability`, with this confidence.

    If the mean is off by z standard deviations, the interval needs a half-width r, where r² is that quantile of the
    noncentral χ² with one degree of freedom and noncentrality z². So the confidence is the mean over z of
    P(χ² with count − 1 degrees of freedom ≥ (count − 1) r² / k²).

    >>> round(tolerance_factor(10, 0.9, 0.95), 3)
    2.856
    """
    from scipy.optimize import brentq

    nodes, weights = np.polynomial.hermite_e.hermegauss(NODES)
    squares = chndtrix(reliability, 1, nodes**2 / count)

    def excess(log_factor: float) -> float:
        reached = chdtrc(count - 1, (count - 1) * squares * np.exp(-2 * log_factor))
        return float(np.average(reached, weights=weights)) - confidence

    return float(np.exp(brentq(excess, -50, 50)))
