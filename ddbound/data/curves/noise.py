"""The noise of a record, which every judgement of its shape must allow for."""

import numpy as np

from ddbound.arrays import Floats

NOISE_WIDTH = 6.0  # standard deviations: a change this large is not noise
MIN_ROWS = 12  # fewer rows show neither their noise nor their order
STRAIN_ROUNDING = 1e-12  # far below any gauge, and above the error of arithmetic
SMOOTH = 0.002  # of the peak stress: noise that hides nothing, and less than specimens ever scatter
_LONGEST_WINDOW = 101  # rows of a running median; more would only cost time
_NORMAL_MEDIAN = 0.6745  # the median size of a standard normal variable


def noise(values: Floats) -> float:
    """Estimate the noise of a record from its second differences, whose median ignores the bends of a curve.

    Parameters
    ----------
    values : ndarray
        The readings of one channel, in the order of the test.

    Returns
    -------
    float
        The standard deviation of the noise, or 0 for fewer than 12 readings.

    Examples
    --------
    >>> readings = np.linspace(0, 400, 5000) + np.random.default_rng(0).normal(0, 2, 5000)
    >>> round(noise(readings))
    2
    """
    if len(values) < MIN_ROWS:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 2))) / (_NORMAL_MEDIAN * np.sqrt(6)))


def noise_range(values: Floats) -> float:
    """How far noise alone can set two of these values apart. The more there are, the further."""
    return noise(values) * max(NOISE_WIDTH, 2 * np.sqrt(2 * np.log(len(values))) + 1)


def smoothed(stress: Floats) -> tuple[Floats, int]:
    """A running median that brings out the shape of a noisy record, and its window. A quiet one stays as it is."""
    needed = (noise(stress) / (SMOOTH * np.abs(stress).max())) ** 2 if stress.any() else 0
    window = int(min(needed, len(stress) / 10, _LONGEST_WINDOW)) // 2 * 2 + 1
    if window == 1:
        return stress, window
    from scipy.ndimage import median_filter

    return median_filter(stress, window, mode="nearest"), window
