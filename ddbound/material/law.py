"""The default law: a few continuous lines, which rise unless the material really softens."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.lines import Chain
from ddbound.material.samples import Samples, sorted_by_strain
from ddbound.material.spline import Spline, SplineSearch, progress

# Stresses below are shares of the stress range, and slopes are shares of stress range over strain range.
MOST_LINES, MOST_MIRRORED_LINES = 8, 5  # the latter on each side of the origin
LEAST_GAIN = 0.05  # a further line must cut the residual spread by this share, however many points there are
FINE_ENOUGH = 2e-3  # a misfit below the accuracy of a load cell is not worth a line
EXACT = 1e-6  # data that lines fit this well are free of noise, but for their printed digits
LEAST_SLOPE = 5e-3  # tilts a plateau too little to see, and keeps every bound finite
SOFTENING_DIP, SOFTENING_END = 0.15, 0.02  # the least fall that counts: on the way (not a yield drop), and at an end
PATIENCE = 2  # lines added in vain before the search ends
MOST_POINTS, POINTS_ON_A_CURVE = 4000, 150  # enough to place a few lines


def default_law(samples: Samples, max_segments: int | None, mirror: bool) -> Chain:
    """With `mirror` the law is odd, and one line runs through the origin."""
    strain, stress = _representative_points(samples, mirror)
    start, base = (0.0, 0.0) if mirror else (strain[0], stress.min())
    width, height = strain[-1] - start, np.abs(stress - base).max() or 1.0
    most = max_segments or MOST_LINES
    if mirror:
        most = (max_segments + 1) // 2 if max_segments else MOST_MIRRORED_LINES
    search = SplineSearch((strain - start) / width, (stress - base) / height, anchored=mirror)
    spline = _best(search, most, -np.inf)
    if spline.slopes.min() < LEAST_SLOPE:
        rising = _best(search, most, LEAST_SLOPE)
        if not (_cost(spline) < _cost(rising) and _softens(spline) and _curves_soften(samples)):
            spline = rising

    bends = np.diff(spline.slopes) != 0  # neighbours held at the least slope are one line
    slopes = spline.slopes[np.append(True, bends)] * height / width
    knees = start + width * spline.knees[bends]
    intercepts = base + height * spline.level - slopes[0] * start - np.append(0, np.cumsum(np.diff(slopes) * knees))
    if mirror:
        slopes, intercepts = np.append(slopes[:0:-1], slopes), np.append(-intercepts[:0:-1], intercepts)
        knees = np.append(-knees[::-1], knees)
    return Chain(slopes, intercepts, knees, np.arange(len(slopes)))


def _representative_points(samples: Samples, mirror: bool) -> tuple[Floats, Floats]:
    """Sorted points, on the side of tension if `mirror`. Specimens count alike, whatever their sampling rates."""
    strain, stress = samples.strain, samples.stress
    if samples.starts is not None:
        width, height = np.ptp(strain) or 1.0, np.ptp(stress) or 1.0
        spread_out = []
        for x, y in samples.curves():
            length = progress(x / width, y / height)
            steps = np.linspace(0, length[-1], POINTS_ON_A_CURVE)
            spread_out.append((np.interp(steps, length, x), np.interp(steps, length, y)))
        strain, stress = np.concatenate(spread_out, axis=1)
    if mirror:
        strain, stress = np.abs(strain), np.where(strain < 0, -stress, stress)
    strain, stress = sorted_by_strain(strain, stress)
    kept = np.linspace(0, len(strain) - 1, min(len(strain), MOST_POINTS)).round().astype(int)
    return strain[kept], stress[kept]


def _best(search: SplineSearch, most: int, least_slope: float) -> Spline:
    fits: list[Spline] = []
    for spline in search.grow(most, least_slope):
        fits.append(spline)
        if np.abs(spline.residuals).max() < EXACT and len(spline.residuals) > 2 * len(spline.slopes):
            return spline
        if len(spline.slopes) >= len(min(fits, key=_cost).slopes) + PATIENCE:
            break
    return min(fits, key=_cost)


def _cost(spline: Spline) -> float:
    """Log spread, plus a price for each line: Schwarz's for its two parameters, or the least gain."""
    count = len(spline.residuals)
    squares = np.sort(spline.residuals**2)[
        : count - count // 20 if count < 40 else count - 2
    ]  # spare no outlier a line
    price = max(LEAST_GAIN, np.log(count) / count)
    return float(np.log(squares.mean() + FINE_ENOUGH**2) / 2 + price * len(spline.slopes))


def _softens(spline: Spline) -> bool:
    values = np.append(0, np.cumsum(spline.slopes * np.diff([0, *spline.knees, 1])))
    falls = np.maximum.accumulate(values) - values
    return bool(falls.max() > SOFTENING_DIP or max(falls[-1], -values.min()) > SOFTENING_END)


def _curves_soften(samples: Samples) -> bool:
    """False if most specimens end at their peak: a mean curve falls as well where the strong specimens end."""
    if samples.starts is None:
        return True
    ends = [1 - abs(y[np.abs(x).argmax()]) / (np.abs(y).max() or 1.0) for x, y in samples.curves()]
    return bool(np.median(ends) > SOFTENING_END)
