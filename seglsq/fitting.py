"""The entry point."""

from numpy.typing import ArrayLike

from seglsq.penalty import automatic_penalty
from seglsq.result import Fit, fit_partition
from seglsq.samples import check_samples, reduce_to_points
from seglsq.search import Search


def fit(
    x: ArrayLike,
    y: ArrayLike,
    penalty: float | None = None,
    max_segments: int | None = None,
    min_size: int = 2,
    weights: ArrayLike | None = None,
) -> Fit:
    """The lines that minimise Σ weight × residual² + penalty × number of lines."""
    samples = check_samples(x, y, weights)
    points = reduce_to_points(samples)
    if penalty is None:
        penalty = automatic_penalty(points) * points.cost_unit
    search = Search(points, points.last_starts(min(min_size, points.sample_count)), prune=False)
    return fit_partition(samples, points, search.best_cuts(penalty / points.cost_unit, max_segments), float(penalty))
