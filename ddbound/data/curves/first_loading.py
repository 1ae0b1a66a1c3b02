"""The first loading of a test curve: without its unloadings, and up to its end.

Every function takes a curve in time order whose strain and stress run in the positive direction.
"""

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.data.curves.elastic_line import straight_part
from ddbound.data.curves.extensometer import CARRIES, FROZEN_RISE
from ddbound.data.curves.noise import NOISE_WIDTH, noise, noise_range, smoothed
from ddbound.data.curves.row_order import UNLOADED

_LOOP = 0.05  # of the peak stress: a smaller dip while the strain goes back stays in the data
_SLIP = 0.1  # of the largest strain: going back this far under load, the extensometer slipped or was taken off
_UNDONE = 0.5  # of the strain so far: likewise
FAILED = 0.15  # of the peak stress: a record that stays this far below it has necked or broken
_STILL_ELASTIC = 1.25  # of the elastic strain: an upper yield point ends the straight part, and a neck forms later
_FAR_BEYOND = 1.5  # ratio of strains: the top of a curve that necks is not as long as this


def excursions(strain: Floats, stress: Floats) -> Bools:
    """The rows that leave the curve of first loading: loops of unloading, and slips of the extensometer."""
    furthest = np.maximum.accumulate(strain)
    behind = strain < furthest
    anchor = np.maximum.accumulate(np.where(behind, 0, np.arange(len(strain))))
    unloaded = stress[anchor] - stress > max(_LOOP * stress.max(), noise_range(stress))
    # Early in a long test, a slip that is small beside the whole range can undo all the strain so far.
    so_far = np.where(stress > UNLOADED * stress.max(), _UNDONE * (furthest - strain[0]), np.inf)
    slipped = furthest - strain > np.maximum(
        np.minimum(_SLIP * (furthest[-1] - strain[0]), so_far), noise_range(strain)
    )
    return behind & np.isin(anchor, anchor[behind & (unloaded | slipped)])


def last_useful_row(strain: Floats, stress: Floats) -> int:
    """The peak; or, where that is an upper yield point or a blip on a plateau, the end of what follows it."""
    smooth, window = smoothed(stress)
    # A median has less noise, and fewer independent values among which an extreme one could be.
    slack = NOISE_WIDTH * noise(stress) if window == 1 else NOISE_WIDTH / 2 * noise(stress) / np.sqrt(window)
    end = _end_of_hardening(strain, smooth, slack)
    end += _last_argmax(stress[end : end + window // 2 + 1])  # the median rounds off a sharp peak
    repeats = int(np.argmax(strain[end::-1] != strain[end]))  # rows that end with the very same strain
    moved = end - repeats + 1
    frozen = moved < end and stress[end] - stress[moved] > FROZEN_RISE * stress.max()
    return moved if frozen else end


def first_peak(strain: Floats, stress: Floats) -> int | None:
    """The row of a rounded peak after which the stress falls as in a neck, although it then rises above it."""
    smooth, _ = smoothed(stress)
    highest = np.maximum.accumulate(smooth)
    falls = highest - smooth > np.maximum(FAILED * highest, noise_range(stress))
    falls &= highest > UNLOADED / 2 * highest[-1]
    row = int(smooth[: falls.argmax() + 1].argmax())
    return row if falls.any() and not _is_elastic_up_to(strain, smooth, row) else None


def _end_of_hardening(strain: Floats, stress: Floats, slack: float) -> int:
    peak = _last_argmax(stress)
    reach = np.maximum.accumulate(strain - strain[0])
    # A polymer that necks is then drawn at a steady stress, which looks like the plateau of a steel.
    least = CARRIES if _is_elastic_up_to(strain, stress, peak) else 1 - FAILED
    for multiple in (1, 2, 4, 8):
        # Necking only falls. So if the stress far beyond the peak holds or rises again, that was no necking.
        start = max(peak, int(np.searchsorted(reach, multiple * reach[peak])))
        later = stress[start:]
        if not len(later) or later.max() < least * stress[peak]:
            break
        highest, last_as_high = later.argmax(), np.flatnonzero(later >= later.max() - slack)[-1]
        for row in (start + int(highest), start + int(last_as_high)):
            if reach[row] > _FAR_BEYOND * reach[start] > 0:
                return row
    return peak


def _is_elastic_up_to(strain: Floats, stress: Floats, row: int) -> bool:
    line = straight_part(strain[: row + 1], stress[: row + 1])
    return line is None or bool(strain[row] - line.offset <= _STILL_ELASTIC * line.compliance * stress[row])


def _last_argmax(stress: Floats) -> int:
    return len(stress) - 1 - int(stress[::-1].argmax())
