"""Everything that shapes the band, taken from the fitting part alone."""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.errors import InputError
from ddbound.material.family import Family
from ddbound.material.law import SPECIMEN_SCATTER, default_law
from ddbound.material.lines import Chain, Lines, join
from ddbound.material.material import Material
from ddbound.material.samples import Samples, sorted_by_strain

# A spread from few points is unsure, and an unsure spread widens the band. Each line's variance is therefore
# averaged with the common variance, which counts as this many points, or specimens.
PRIOR_POINTS, PRIOR_SPECIMENS = 30.0, 6.0
# Residuals below this share of the largest stress are rounding. The lines then get the same, nominal spread.
NOISE_FREE, NOMINAL_SPREAD = 1e-12, 0.01


def shape_band(samples: Samples, material: Material, scale: tuple[float, float] | None) -> tuple[Lines, Family]:
    """The lines and the nested sets around them. `scale` holds the units of Euclidean distance, if that is used."""
    strain, stress = samples.strain, samples.stress
    if material.mirror:
        strain, stress = np.append(strain, -strain), np.append(stress, -stress)
    strain, stress = sorted_by_strain(strain, stress)
    if strain[0] == strain[-1]:
        raise InputError(
            f"the samples that fit the lines all have the strain {strain[0]:g}, so they give no slope. "
            "Give data over a range of strains."
        )
    if material.penalty is None:
        chain = default_law(samples, material)
        owners, residuals = _residuals(chain, strain, stress)
        sizes = np.bincount(owners, minlength=len(chain.slopes))
        lines = Lines(chain.slopes, chain.intercepts, sizes, float(residuals @ residuals))
    else:
        lines = _exact_lines(strain, stress, material)
        chain = join(lines, strain)
    if scale is not None:
        return lines, Family(chain, np.hypot(scale[1], chain.slopes * scale[0]))
    return lines, Family(chain, _spreads(chain, samples, material.mirror))


def _exact_lines(strain: Floats, stress: Floats, material: Material) -> Lines:
    import seglsq

    fit = seglsq.fit(strain, stress, penalty=material.penalty, max_segments=material.max_segments)
    return Lines(np.array(fit.slopes), np.array(fit.intercepts), np.array(fit.sizes), float(fit.objective))


def _residuals(chain: Chain, strain: Floats, stress: Floats) -> tuple[Ints, Floats]:
    """The line that each point lies over, and its residual."""
    owners = np.searchsorted(chain.knees, strain)
    return owners, stress - chain.slopes[owners] * strain - chain.intercepts[owners]


def _spreads(chain: Chain, samples: Samples, mirror: bool) -> Floats:
    """The root mean square, for each line, of the points' residuals or of each specimen's largest residual."""
    count, largest = len(chain.slopes), np.abs(samples.stress).max() or 1.0
    signs = np.array([1, -1] if mirror else [1])
    squares, seen = np.zeros(count), np.zeros(count)
    for strain, stress in [(samples.strain, samples.stress)] if samples.starts is None else samples.curves():
        owners, residuals = _residuals(chain, np.outer(signs, strain).ravel(), np.outer(signs, stress).ravel())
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
