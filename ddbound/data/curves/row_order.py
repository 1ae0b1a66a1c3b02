"""The order of the rows: sorted, shuffled, or one test after another."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.curves.noise import noise_range

UNLOADED = 0.25  # of the peak stress: a test starts below this, preload included
_LOADED = 0.5  # of the peak stress: a second test reaches this
_FAR = 0.4  # mean step between rows over that between any two: shuffling gives 1, a record nearly 0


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


def restart_row(strain: Floats, stress: Floats) -> int | None:
    """The row at which a second test seems to begin, if there is one."""
    if is_shuffled(strain):
        return None
    travel, load = np.abs(strain - strain[0]), np.abs(stress) / np.abs(stress).max()
    jumps = (travel[1:] < _FAR * travel[:-1]) & (travel[:-1] > _FAR / 2 * travel.max())
    jumps &= travel[:-1] - travel[1:] > noise_range(strain)
    # An extensometer that comes off goes back too, but then the load stays.
    jumps &= load[1:] < np.minimum(UNLOADED, np.maximum.accumulate(load[:-1]) / 2)
    for row in (np.flatnonzero(jumps) + 1).tolist():
        loaded = travel[row:][load[row:] > _LOADED]
        if len(loaded) > 2 and np.ptp(loaded) > _FAR / 4 * travel.max():
            return row
    return None
