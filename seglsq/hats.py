"""Continuous lines with fixed knots, as linear functions of their heights at the knots."""

from dataclasses import dataclass

import numpy as np

from seglsq.moments import TINY
from seglsq.samples import Floats

# A direction in which the heights change the fit by less than this share of the most is not determined.
UNDETERMINED = 1e-10


@dataclass(frozen=True, eq=False)
class Hats:
    """`places` has the knots between the least and the greatest x. Each method gives rows that multiply the heights."""

    places: Floats

    def heights(self, x: Floats) -> Floats:
        lines = np.searchsorted(self.places[1:-1], x)
        return np.eye(len(self.places))[lines] + (x - self.places[lines])[:, None] * self.slopes()[lines]

    def slopes(self) -> Floats:
        return np.diff(np.eye(len(self.places)), axis=0) / np.diff(self.places)[:, None]

    def condensed(self, x: Floats, y: Floats, weight: Floats) -> tuple[Floats, Floats]:
        """A and b for which the weighted error is |A v − b|² plus a constant: each line's mean, and its slope."""
        count, lines = len(self.places) - 1, np.searchsorted(self.places[1:-1], x)
        total, run = np.bincount(lines, weight, count), x - self.places[lines]
        mean_run, mean_y = (np.bincount(lines, weight * values, count) / (total + TINY) for values in (run, y))
        run -= mean_run[lines]
        spread = np.bincount(lines, weight * run * run, count)
        slope = np.bincount(lines, weight * run * (y - mean_y[lines]), count) / (spread + TINY)
        rows = np.vstack([np.eye(count, count + 1) + mean_run[:, None] * self.slopes(), self.slopes()])
        roots = np.sqrt(np.concatenate([total, spread]))
        return roots[:, None] * rows, roots * np.concatenate([mean_y, slope])


def free_directions(design: Floats, equations: Floats) -> Floats:
    """Columns F that span the changes which keep the equations, scaled so that the columns of A F are orthonormal.

    F Fᵀ is then the covariance of the heights, for noise of unit variance.
    """
    _, sizes, turn = np.linalg.svd(equations / np.linalg.norm(equations, axis=1, keepdims=True))
    free = turn[np.count_nonzero(sizes > UNDETERMINED) :].T
    _, sizes, turn = np.linalg.svd(design @ free, full_matrices=False)
    if np.any(sizes <= UNDETERMINED * np.linalg.norm(design)):
        raise ValueError("the samples between these knots do not determine every line; move or drop a knot")
    return free @ turn.T / sizes
