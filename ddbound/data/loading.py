"""The parts of one test curve: its straight start, its unloadings and its end.

Every function takes a curve in time order whose strain and stress run in the positive direction.
"""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.data.curves import NOISE_WIDTH, noise

_LOOP = 0.05  # of the peak stress: a smaller dip while the strain goes back stays in the data
_SLIP = 0.1  # of the largest strain: going back this far under load, the extensometer slipped or was taken off
_FROZEN = 0.02  # of the peak stress: a rise this large with no change of strain is an extensometer taken off
_CARRIES = 0.5  # of the peak stress: a later plateau below this is residual strength
# Shares of the peak stress in which the straight part is sought: above the seating, below most yield points.
_WINDOWS = ((0.1, 0.3), (0.15, 0.35), (0.2, 0.4), (0.25, 0.45), (0.3, 0.5), (0.35, 0.55), (0.4, 0.6))
_BENT = 1.5  # ratio of the slopes of two parts that are not one straight line


@dataclass(frozen=True)
class Line:
    """strain = `offset` + `compliance` * stress, fitted from row `start` on, to within `scatter` in strain."""

    offset: float
    compliance: float
    start: int
    scatter: float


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


def straight_part(strain: Floats, stress: Floats) -> Line | None:
    """The steepest straight part of the rise, or None if the rows are too few to show one."""
    highest = np.maximum.accumulate(stress)

    def fit(low: float, high: float) -> Line | None:
        start, stop = np.searchsorted(highest, [low * highest[-1], high * highest[-1]]).tolist()
        if stop - start < 2:
            start, stop = max(start - 1, 0), stop + (stop == start or start == 0)
        x, y = stress[start:stop], strain[start:stop]
        if len(x) < 2 or np.ptp(x) == 0:
            return None
        compliance = float((x - x.mean()) @ (y - y.mean()) / np.sum((x - x.mean()) ** 2))
        offset = float(y.mean() - compliance * x.mean())
        return Line(offset, compliance, start, float(np.abs(y - offset - compliance * x).max()))

    best = None
    for scale in (1, 0.5, 0.25):  # a material that hardens much yields below the usual windows
        lines = [line for low, high in _WINDOWS if (line := fit(scale * low, scale * high)) and line.compliance > 0]
        best = min(lines, key=lambda line: line.compliance, default=best)
        lower, upper = fit(scale * 0.1, scale * 0.2), fit(scale * 0.2, scale * 0.3)
        yields_early = lower and upper and upper.compliance > _BENT * lower.compliance > 0
        if not (yields_early and lines and best is lines[0]):
            break
    return best


def keeps_stiffening(strain: Floats, stress: Floats, line: Line) -> bool:
    """Whether the curve grows steeper to its end, like rubber or tissue, so that its soft start is no toe."""
    low, high = np.searchsorted(np.maximum.accumulate(stress), [0.6 * stress.max(), 0.9 * stress.max()])
    return bool(1.1 * (strain[high] - strain[low]) < line.compliance * (stress[high] - stress[low]))
