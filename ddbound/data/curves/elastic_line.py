"""The straight part at the start of a curve whose strain and stress run in the positive direction."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.curves.noise import NOISE_WIDTH, noise

# Shares of the peak stress in which the straight part is sought: above the seating, below most yield points.
_WINDOWS = ((0.1, 0.3), (0.15, 0.35), (0.2, 0.4), (0.25, 0.45), (0.3, 0.5), (0.35, 0.55), (0.4, 0.6))
_SCALES = (1, 0.5, 0.25)  # of those windows: a material that hardens much yields below the usual ones
_MOST_STUCK = 0.3  # of the peak stress: seating is over by then
_STIFFER = 1.1  # ratio of slopes that noise does not explain
_BENT = 1.5  # ratio of the slopes of two parts that are not one straight line


@dataclass(frozen=True)
class ElasticLine:
    """strain = `offset` + `compliance` * stress, fitted from row `start` on, to within `scatter` in strain."""

    offset: float
    compliance: float
    start: int
    scatter: float


def straight_part(strain: Floats, stress: Floats) -> ElasticLine | None:
    """The steepest straight part of the rise, or None if the rows are too few to show one."""
    highest = np.maximum.accumulate(stress)
    floor = _stuck_until(strain, stress)

    def fit(low: float, high: float) -> ElasticLine | None:
        levels = floor + np.array([low, high]) * (highest[-1] - floor)
        return _fit_rows(strain, stress, *np.searchsorted(highest, levels).tolist())

    best = None
    for scale in _SCALES:
        fitted = (fit(scale * low, scale * high) for low, high in _WINDOWS)
        lines = [line for line in fitted if line and line.compliance > 0]
        best = min(lines, key=lambda line: line.compliance, default=best)
        lower, upper = fit(scale * 0.1, scale * 0.2), fit(scale * 0.2, scale * 0.3)
        yields_early = lower and upper and upper.compliance > _BENT * lower.compliance > 0
        if not (yields_early and lines and best is lines[0]):
            break
    return best


def _stuck_until(strain: Floats, stress: Floats) -> float:
    """The stress up to which the gauge shows no advance. That part is the steepest of all, but it is seating."""
    unmoved = strain[1:] <= strain[0] + NOISE_WIDTH / 2 * noise(strain)
    early = np.maximum.accumulate(stress[1:]) < _MOST_STUCK * stress.max()
    return float(stress[1:][unmoved & early].max(initial=0))


def _fit_rows(strain: Floats, stress: Floats, start: int, stop: int) -> ElasticLine | None:
    if stop - start < 2:  # a sparse record: take the step that crosses the window
        if stop == start or start == 0:
            stop += 1
        start = max(start - 1, 0)
    x, y = stress[start:stop], strain[start:stop]
    if len(x) < 2 or np.ptp(x) == 0:
        return None
    compliance = float((x - x.mean()) @ (y - y.mean()) / np.sum((x - x.mean()) ** 2))
    offset = float(y.mean() - compliance * x.mean())
    return ElasticLine(offset, compliance, start, float(np.abs(y - offset - compliance * x).max()))


def keeps_stiffening(strain: Floats, stress: Floats, line: ElasticLine) -> bool:
    """Whether the curve grows steeper to its end, like rubber or tissue, so that its soft start is no toe."""
    low, high = np.searchsorted(np.maximum.accumulate(stress), [0.6 * stress.max(), 0.9 * stress.max()])
    return bool(_STIFFER * (strain[high] - strain[low]) < line.compliance * (stress[high] - stress[low]))
