"""How far each line moves, along the stress axis, for a unit of τ."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.fit.segments import Segments
from ddbound.material.samples.rows import Samples

# A spread from few points is unsure, and an unsure spread widens the band. Each line's variance is therefore
# averaged with the common variance, which counts as this many points, or specimens.
PRIOR_POINTS, PRIOR_SPECIMENS = 30.0, 6.0
SPECIMEN_SCATTER = 0.01  # of the largest stress: specimens differ by this much, though a single one cannot show it
# Residuals below this share of the largest stress are rounding. The lines then get the same, nominal spread.
NOISE_FREE, NOMINAL_SPREAD = 1e-12, 0.01


def euclidean_widths(segments: Segments, scale: tuple[float, float]) -> Floats:
    """The paper's: a unit of distance in the plane of strain / scale[0] and stress / scale[1]."""
    return np.hypot(scale[1], segments.slopes * scale[0])


def residual_widths(segments: Segments, samples: Samples, mirror: bool) -> Floats:
    """The root mean square, for each line, of the points' residuals or of each specimen's largest residual."""
    count, largest = len(segments.slopes), np.abs(samples.stress).max() or 1.0
    signs = np.array([1, -1] if mirror else [1])
    squares, seen = np.zeros(count), np.zeros(count)
    for strain, stress in [(samples.strain, samples.stress)] if samples.starts is None else samples.curves():
        owners, residuals = segments.residuals(np.outer(signs, strain).ravel(), np.outer(signs, stress).ravel())
        if samples.starts is None:
            squares += np.bincount(owners, residuals**2, count)
            seen += np.bincount(owners, minlength=count)
        else:
            worst = np.zeros(count)
            np.maximum.at(worst, owners, residuals**2)
            squares += worst
            seen[np.unique(owners)] += 1
    common = squares.sum() / seen.sum()
    if np.sqrt(common) <= NOISE_FREE * largest:
        return np.full(count, NOMINAL_SPREAD * largest)
    if samples.starts is None:
        return np.sqrt((squares + PRIOR_POINTS * common) / (seen + PRIOR_POINTS))
    return np.sqrt((squares + PRIOR_SPECIMENS * common) / (seen + PRIOR_SPECIMENS) + (SPECIMEN_SCATTER * largest) ** 2)
