"""What the order of the rows says: one test curve, several, or independent points."""

import numpy as np

from ddbound.arrays import Floats

NOISE_WIDTH = 6.0  # standard deviations: a change this large is not noise
UNLOADED = 0.25  # of the peak stress: a test starts below this, preload included
_LOADED = 0.5  # of the peak stress: a second test reaches this
MIN_ROWS = 12  # fewer rows say nothing about their order
_FAR = 0.4  # mean step between rows over that between any two: shuffling gives 1, a record nearly 0
_SMOOTH, _STEADY = 0.002, 0.03  # noise over peak stress: no scatter between specimens; the most in one record
_EVEN_STEPS = 0.25  # neighbouring steps differ by this share at most in a record, by 0.5 in a random sample


def noise(values: Floats) -> float:
    """The standard deviation of what changes from row to row, robust to the corners of a curve."""
    if len(values) < MIN_ROWS:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 2))) / (0.6745 * np.sqrt(6)))


def is_monotonic(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def is_shuffled(strain: Floats) -> bool:
    """Whether neighbouring rows are about as far apart as any two rows."""
    count = len(strain)
    if count < 3 or is_monotonic(strain):
        return False
    any_two = 2 * np.sort(strain) @ (2 * np.arange(count) - count + 1) / (count * (count - 1))
    steps = np.diff(strain)
    # A coarse record of cycles takes long steps too, but each tends to go the same way as the last.
    return bool(np.abs(steps).mean() > _FAR * any_two and steps[1:] @ steps[:-1] < 0.2 * steps @ steps)


def is_sorted_in_batches(strain: Floats) -> bool:
    """Whether the strain only ever goes back in single long jumps."""
    steps = np.diff(strain)
    steps = steps[steps != 0]
    back = steps < 0 if np.sign(steps).sum() > 0 else steps > 0
    return bool(not (back[1:] & back[:-1]).any() and (np.abs(steps[back]) > _FAR / 2 * np.ptp(strain)).all())


def looks_like_curve(strain: Floats, stress: Floats) -> bool:
    """Whether the rows look like the record of one test, as opposed to independent points in any order."""
    if len(strain) < MIN_ROWS or np.ptp(strain) == 0 or is_shuffled(strain):
        return False
    peak = np.abs(stress).max()
    starts_at_rest = abs(stress[0]) < UNLOADED * peak and not (is_monotonic(strain) and _straddles_zero(strain))
    if not starts_at_rest or max(noise(stress) / peak, noise(strain) / np.ptp(strain)) > _STEADY:
        return False
    steps = np.abs(np.diff(strain))
    uneven = np.median(np.abs(np.diff(steps)) / np.maximum(steps[1:] + steps[:-1], np.finfo(float).tiny))
    return bool(
        noise(stress) < _SMOOTH * peak or uneven < _EVEN_STEPS or (np.diff(strain) * _trend(strain) < 0).mean() > 0.05
    )


def _trend(strain: Floats) -> float:
    return float(np.sign(strain[len(strain) // 2] - strain[0]))


def _straddles_zero(strain: Floats) -> bool:
    return bool(min(strain.max(), -strain.min()) > 0.1 * np.ptp(strain))


def restart_row(strain: Floats, stress: Floats) -> int | None:
    """The row at which a second test seems to begin, if there is one."""
    if is_shuffled(strain):
        return None
    travel, load = np.abs(strain - strain[0]), np.abs(stress) / np.abs(stress).max()
    jumps = (travel[1:] < _FAR * travel[:-1]) & (travel[:-1] > _FAR / 2 * travel.max()) & (load[1:] < UNLOADED)
    for row in (np.flatnonzero(jumps) + 1).tolist():
        loaded = travel[row:][load[row:] > _LOADED]
        if len(loaded) > 2 and np.ptp(loaded) > _FAR / 4 * travel.max():
            return row
    return None
