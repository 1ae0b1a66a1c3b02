"""Recognising a cyclic test, which no elastic law describes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.curves.noise import MIN_ROWS, NOISE_WIDTH, noise
from ddbound.data.curves.row_order import is_monotonic, is_shuffled, is_sorted_in_batches
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError

# A fall in stress counts as an unloading from this share of the peak, which is more than yield drops and serrations.
_UNLOADING = 0.15
# One or two deep unloadings measure the modulus, and a few shallow ones seat the specimen.
_DEEP, _MAX_DEEP, _MAX_SHALLOW = 0.5, 2, 5
_REVERSED = 0.2  # of the peak stress, with the other sign
_RECOVERED = 0.1  # of the elastic strain that goes with a fall in stress: a crack takes back less
_CLEARLY_BACK = 0.01  # of the range of strain: enough, however soft the start was
_ONE_JUMP = 0.8  # of the way back: a single step this long is a slip, not an unloading
_RETRACED = 0.6  # of the range of strain: going back this far and loading again is a second cycle


@dataclass(frozen=True)
class _Unloading:
    """`depth` and `low` are shares of the peak stress, and `back` of the range of strain."""

    depth: float
    low: float
    back: float
    traced: bool  # by rows on the way down, as opposed to a jump
    reloaded: bool


def cyclic_reason(strain: Floats, stress: Floats) -> str | None:
    """Say why rows are a cyclic test.

    Parameters
    ----------
    strain, stress : ndarray
        The rows, in the order of the file.

    Returns
    -------
    str or None
        The reason, or None if the test is not cyclic.

    Examples
    --------
    >>> strain = 0.001 * np.sin(np.linspace(0, 7, 100))
    >>> cyclic_reason(strain, 200e3 * strain)
    'the load is reversed between tension and compression'
    """
    unloadings = [unloading for unloading in _unloadings(strain, stress) if unloading.traced]
    if any(unloading.low < -_REVERSED for unloading in unloadings):
        return "the load is reversed between tension and compression"
    cycles = [unloading for unloading in unloadings if unloading.reloaded]
    deep = [cycle for cycle in cycles if cycle.depth > _DEEP]
    if len(deep) > _MAX_DEEP or len(cycles) > _MAX_SHALLOW or any(cycle.back > _RETRACED for cycle in deep):
        return f"it is unloaded and loaded again {'once' if len(cycles) == 1 else f'{len(cycles)} times'}"
    return None


def refuse_cyclic(specimen: Specimen) -> None:
    """Refuse a cyclic test, whose stress depends on the history of loading.

    Parameters
    ----------
    specimen : Specimen
        The rows, in the order of the test.

    Raises
    ------
    InputError
        If `cyclic_reason` finds one.

    Examples
    --------
    >>> strain = 0.001 * np.sin(np.linspace(0, 7, 100))
    >>> refuse_cyclic(Specimen("bar", strain, 200e3 * strain))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ddbound.errors.InputError: bar is a cyclic test: the load is reversed ...
    """
    if reason := cyclic_reason(specimen.strain, specimen.stress):
        raise InputError(
            f"{specimen.name} is a cyclic test: {reason}. Its stress depends on the history of loading (hysteresis), "
            "so no elastic law describes it. Use a monotonic test, or only the first loading."
        )


def _unloadings(strain: Floats, stress: Floats) -> list[_Unloading]:
    if len(strain) < MIN_ROWS or is_monotonic(stress) or is_shuffled(strain) or is_sorted_in_batches(strain):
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
        recovered = min(_RECOVERED * compliance * depth, _CLEARLY_BACK)
        if depth > 0 and back > max(least_back, recovered):
            traced = -np.diff(strain[top : bottom + 1]).min() < _ONE_JUMP * back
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
