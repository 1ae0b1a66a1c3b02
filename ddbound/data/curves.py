"""What the order of the rows says: one test curve, a cyclic test, or independent points."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError

NOISE_WIDTH = 6.0  # standard deviations: a change this large is not noise
UNLOADED = 0.25  # of the peak stress: a test starts below this, preload included
_MIN_ROWS = 12  # fewer rows say nothing about their order
_FAR = 0.4  # mean step between rows over that between any two: shuffling gives 1, a record nearly 0
_SMOOTH, _STEADY = 0.002, 0.03  # noise over peak stress: no scatter between specimens; the most in one record
_EVEN_STEPS = 0.25  # neighbouring steps differ by this share at most in a record, by 0.5 in a random sample
# A fall in stress counts as an unloading from this share of the peak, which is more than yield drops and serrations.
_UNLOADING = 0.15
# One or two deep unloadings measure the modulus, and a few shallow ones seat the specimen.
_DEEP, _MAX_DEEP, _MAX_SHALLOW = 0.5, 2, 5
_REVERSED = 0.2  # of the peak stress, with the other sign
_RETRACED = 0.6  # of the range of strain: going back this far and loading again is a second cycle


@dataclass(frozen=True)
class _Unloading:
    """`depth` and `low` are shares of the peak stress, and `back` of the range of strain."""

    depth: float
    low: float
    back: float
    traced: bool  # by rows on the way down, as opposed to a jump
    reloaded: bool


def noise(values: Floats) -> float:
    """The standard deviation of what changes from row to row, robust to the corners of a curve."""
    if len(values) < _MIN_ROWS:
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


def _is_sorted_in_batches(strain: Floats) -> bool:
    """Whether the strain only ever goes back in single long jumps."""
    steps = np.diff(strain)
    steps = steps[steps != 0]
    back = steps < 0 if np.sign(steps).sum() > 0 else steps > 0
    return bool(not (back[1:] & back[:-1]).any() and (np.abs(steps[back]) > _FAR / 2 * np.ptp(strain)).all())


def looks_like_curve(strain: Floats, stress: Floats) -> bool:
    """Whether the rows look like the record of one test, as opposed to independent points in any order."""
    if len(strain) < _MIN_ROWS or np.ptp(strain) == 0 or is_shuffled(strain):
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


def cyclic_reason(strain: Floats, stress: Floats) -> str | None:
    """Why the rows are a cyclic test, or None if they are not."""
    unloadings = [unloading for unloading in _unloadings(strain, stress) if unloading.traced]
    if any(unloading.low < -_REVERSED for unloading in unloadings):
        return "the load is reversed between tension and compression"
    cycles = [unloading for unloading in unloadings if unloading.reloaded]
    deep = [cycle for cycle in cycles if cycle.depth > _DEEP]
    if len(deep) > _MAX_DEEP or len(cycles) > _MAX_SHALLOW or any(cycle.back > _RETRACED for cycle in deep):
        return f"it is unloaded and loaded again {'once' if len(cycles) == 1 else f'{len(cycles)} times'}"
    return None


def refuse_cyclic(specimen: Specimen) -> None:
    if reason := cyclic_reason(specimen.strain, specimen.stress):
        raise InputError(
            f"{specimen.name} is a cyclic test: {reason}. Its stress depends on the history of loading (hysteresis), "
            "so no elastic law describes it. Use a monotonic test, or only the first loading."
        )


def restart_row(strain: Floats, stress: Floats) -> int | None:
    """The row at which a second test seems to begin, if there is one."""
    if is_shuffled(strain):
        return None
    travel, load = np.abs(strain - strain[0]), np.abs(stress) / np.abs(stress).max()
    jumps = (travel[1:] < _FAR * travel[:-1]) & (travel[:-1] > _FAR / 2 * travel.max()) & (load[1:] < UNLOADED)
    for row in (np.flatnonzero(jumps) + 1).tolist():
        loaded = travel[row:][load[row:] > _DEEP]
        if len(loaded) > 2 and np.ptp(loaded) > _FAR / 4 * travel.max():
            return row
    return None


def _unloadings(strain: Floats, stress: Floats) -> list[_Unloading]:
    if len(strain) < _MIN_ROWS or is_monotonic(stress) or is_shuffled(strain) or _is_sorted_in_batches(strain):
        return []
    stress = stress / stress[np.abs(stress).argmax()]
    half = int(np.argmax(np.abs(stress) >= 0.5))
    direction = np.sign((strain[half] - strain[0]) * stress[half]) or np.sign(strain[stress.argmax()] - strain.mean())
    strain = strain * direction / np.ptp(strain)
    compliance = abs(strain[half] - strain[0]) / abs(stress[half])
    turns = _turning_points(stress, max(_UNLOADING, NOISE_WIDTH * noise(stress)))
    least_back = NOISE_WIDTH * noise(strain)
    found = []
    for top, bottom in pairwise(turns):
        depth, back = stress[top] - stress[bottom], strain[top:bottom].max() - strain[bottom]
        # Cracking and fracture lower the stress too, but without taking back a part of the elastic strain.
        if depth > 0 and back > max(least_back, min(0.1 * compliance * depth, 0.01)):
            traced = -np.diff(strain[top : bottom + 1]).min() < 0.8 * back
            found.append(_Unloading(depth, stress[bottom], back, bool(traced), bottom != turns[-1]))
    return found


def _turning_points(values: Floats, threshold: float) -> list[int]:
    """The rows of the alternating maxima and minima that differ by more than `threshold`."""
    bends = np.flatnonzero(np.diff(np.sign(np.diff(values)))) + 1
    rows = [*bends.tolist(), len(values) - 1]
    turns: list[int] = []
    low = high = (float(values[0]), 0)
    rising = None
    for point in zip(values[rows].tolist(), rows, strict=True):
        low, high = min(low, point), max(high, point)
        if rising is not True and point[0] - low[0] > threshold:
            turns.append(low[1])
            rising, high = True, point
        elif rising is not False and high[0] - point[0] > threshold:
            turns.append(high[1])
            rising, low = False, point
    return [*turns, high[1] if rising else low[1]]
