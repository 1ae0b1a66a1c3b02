"""The first loading of a test curve: without its unloadings, and up to its end.

Every function takes a curve in time order whose strain and stress run in the positive direction.
"""

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.data.curves.row_order import NOISE_WIDTH, noise

_LOOP = 0.05  # of the peak stress: a smaller dip while the strain goes back stays in the data
_SLIP = 0.1  # of the largest strain: going back this far under load, the extensometer slipped or was taken off
_FROZEN = 0.02  # of the peak stress: a rise this large with no change of strain is an extensometer taken off
_CARRIES = 0.5  # of the peak stress: a later plateau below this is residual strength


def excursions(strain: Floats, stress: Floats) -> Bools:
    """The rows that leave the curve of first loading: loops of unloading, and slips of the extensometer."""
    furthest = np.maximum.accumulate(strain)
    behind = strain < furthest
    anchor = np.maximum.accumulate(np.where(behind, 0, np.arange(len(strain))))
    unloaded = stress[anchor] - stress > max(_LOOP * stress.max(), NOISE_WIDTH * noise(stress))
    slipped = furthest - strain > max(_SLIP * (furthest[-1] - strain[0]), NOISE_WIDTH * noise(strain))
    return behind & np.isin(anchor, anchor[behind & (unloaded | slipped)])


def last_useful_row(strain: Floats, stress: Floats) -> int:
    """The peak; or, where that is an upper yield point or a blip on a plateau, the end of what follows it."""
    peak = end = len(stress) - 1 - int(stress[::-1].argmax())
    reach = np.maximum.accumulate(strain - strain[0])
    slack = NOISE_WIDTH * noise(stress)
    for multiple in (1, 2, 4, 8):
        # Necking only falls. So if the stress far beyond the peak holds or rises again, that was no necking.
        start = max(peak, int(np.searchsorted(reach, multiple * reach[peak])))
        if start == len(stress) or stress[start:].max() < _CARRIES * stress[peak]:
            break
        later = stress[start:]
        for row in (start + int(later.argmax()), start + int(np.flatnonzero(later >= later.max() - slack)[-1])):
            if reach[row] > 1.5 * reach[start] > 0:
                end = max(end, row)
                break
        if end > peak:
            break
    moved = end - int(np.argmax(strain[end::-1] != strain[end])) + 1
    return moved if moved < end and stress[end] - stress[moved] > _FROZEN * stress[peak] else end
