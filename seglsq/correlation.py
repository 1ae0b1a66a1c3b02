"""Whether neighbouring residuals resemble each other, as they do under filtered noise or a bend that the lines miss."""

import math

import numpy as np

from seglsq.samples import Floats, Ints


def correlation_score(residuals: Floats) -> float:
    """The correlation of neighbours, in standard errors of that of independent residuals.

    The residuals are in order of x, and scaled by the roots of their weights.
    """
    return float(residuals[1:] @ residuals[:-1]) * math.sqrt(len(residuals)) / (float(residuals @ residuals) or 1.0)


def score_about_lines(residuals: Floats, sizes: Ints) -> float:
    """As `correlation_score`, but measured from the negative correlation that fitting lines of these sizes leaves.

    A line through m evenly spaced samples takes (2 − 4 / m) σ² from the sum of the products of neighbours.
    """
    taken = float(np.sum(2 - 4 / sizes[sizes > 1]))
    return correlation_score(residuals) + taken * math.sqrt(len(residuals)) / max(len(residuals) - 2 * len(sizes), 1)


def correlation_length(residuals: Floats) -> float:
    """How many residuals are worth one independent one: the sum of their autocorrelations while these are positive."""
    size = 1 << (2 * len(residuals)).bit_length()
    covariances = np.fft.irfft(np.abs(np.fft.rfft(residuals, size)) ** 2)[: len(residuals) + 1]
    if covariances[0] == 0:
        return 1.0
    covariances[-1] = 0.0
    return float(2 * covariances[: np.argmax(covariances <= 0)].sum() / covariances[0] - 1)
