"""How the envelope of some test curves widens with τ.

It widens in the ways in which specimens differ: it is stretched from the origin, which changes the strength and
leaves the modulus alone, and it is shifted along the strain, which does the opposite. The constants here affect
only how wide a band is. The guarantee holds for any values.
"""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.sets.brackets import Brackets, never_falling_above, never_falling_below
from ddbound.polyline import SAME_CURVE

# The relative scatter that is expected before any is seen, and how many specimens that belief is worth.
STRENGTH_SCATTER, MODULUS_SCATTER, BELIEF = 0.02, 0.05, 4.0
# Batches differ most in strength. Scatter beyond that of one batch is mostly covered by the envelope itself, so it
# is damped. Each edge has a rate and a power of damping: the lower is slower, since it decides what load is carried.
ONE_BATCH, UPWARDS, DOWNWARDS = 0.05, (1.5, 0.33), (1.2, 0.5)
LONGER = 1.3  # a new specimen is expected to last this many times as long as the longest so far, at most
SEATING = 0.002  # of the stress at the knee: a floor, for what the curves seen so far do not show
SEATING_FROM = 2.3  # the τ up to which there is no floor, so that the band can close at the origin

# The knee is where the tangent first falls to this share of the secant, above this share of the peak stress.
BENT, LOWEST_KNEE = 0.5, 0.25
CHORD = 1.1  # a tangent is the chord from strain / CHORD to strain * CHORD
STRAIGHT = (0.25, 0.3, 0.6)  # shares of the stress at the knee: the start ends, and the modulus is measured between


@dataclass(frozen=True, eq=False)
class Widening:
    """The envelope from `low` to `high` on the `grid`, whose curves begin at the strain `start` or later.

    For each unit of τ it is stretched by the shares `upwards` and `downwards`, shifted by the strain `shift`, and
    widened by the stress `lift`.
    """

    grid: Floats
    low: Floats
    high: Floats
    start: float
    upwards: Floats
    downwards: Floats
    shift: Floats
    lift: Floats
    knee: int
    knee_stress: float
    compliance: float
    rising: bool

    def at(self, tau: float) -> tuple[Floats, Floats, float]:
        """The lower and the upper edge, and the least strain at which a curve may begin."""
        floor = SEATING * self.knee_stress * max(tau - SEATING_FROM, 0)
        shift = tau * self.shift
        up, down = 1 + tau * self.upwards, 1 / (1 + tau * self.downwards)
        if self.rising:  # scatter at the knee must not lift the edge above what it needs further on
            high = np.maximum(self.high[self.knee :], SEATING * self.knee_stress)
            up[self.knee :] = never_falling_below(up[self.knee :] * high) / high
            up[: self.knee] = up[self.knee]
        signs = (1,) if self.rising else (1, -1)
        upper = np.max([self.high, *(self._moved(self.high, up, -sign * shift) for sign in signs)], axis=0)
        lower = np.min([self.low, *(self._moved(self.low, down, sign * shift) for sign in signs)], axis=0)
        if self.rising:
            lower, upper = never_falling_below(lower), never_falling_above(upper)
        start = self.start - float(shift[len(shift) // 2]) - floor * self.compliance
        floors = tau * self.lift + floor / (1 + np.abs(self.grid) / (STRAIGHT[0] * self.knee_stress * self.compliance))
        return lower - floors, upper + floors, start

    def _moved(self, stress: Floats, stretch: Floats, shift: Floats) -> Floats:
        """The shift is stretched too. Otherwise a large stretch would undo it, and never let a stiff specimen in."""
        return np.interp(self.grid, np.maximum.accumulate(stretch * (self.grid + shift)), stretch * stress)


def widening(curves: Brackets, grid: Floats, rising: bool) -> Widening:
    """Measure the scatter of these curves."""
    low, high = curves.completed()
    mean = (low + high).mean(axis=0) / 2
    knee = _knee(grid, mean)
    size = float(max(mean[knee], LOWEST_KNEE * np.abs(mean[curves.runs.any(axis=0)]).max())) or 1.0
    origin = len(grid) // 2
    places = np.searchsorted(never_falling_above(mean), size * np.array(STRAIGHT))
    started, first, last = np.clip(places, origin + 1, knee)
    compliance = float(grid[last] / max(mean[last], STRAIGHT[2] * size))

    spread = (low.var(axis=0) + high.var(axis=0)) / 2 * len(low) / np.maximum(mean, STRAIGHT[0] * size) ** 2
    modulus = _blend(spread[first : last + 1].mean(), len(low), MODULUS_SCATTER)
    spread[:knee] = spread[knee]
    strength = _blend(spread, len(low), STRENGTH_SCATTER)
    up, down = (
        rate * strength * np.minimum(ONE_BATCH / strength, 1) ** damping for rate, damping in (UPWARDS, DOWNWARDS)
    )

    start_scatter = compliance * _start_scatter(curves, low, high, grid, started, last, size)
    forward = np.maximum(grid, 0)
    elastic = np.minimum(forward, compliance * np.abs(mean))
    shift = np.hypot(start_scatter, modulus * elastic)
    start = min(0.0, float(grid[curves.runs.any(axis=0).argmax()]))
    lift = (
        modulus * np.maximum(forward / compliance - np.abs(mean), 0) * (grid < grid[last])
    )  # shifts do not widen slack
    onward = _onward(grid, mean, float(grid[curves.runs.any(axis=0)].max()))
    lowest, highest = low.min(axis=0) + np.minimum(onward, 0), high.max(axis=0) + np.maximum(onward, 0)
    return Widening(grid, lowest, highest, start, up, down, shift, lift, knee, size, compliance, rising)


def _start_scatter(
    curves: Brackets, low: Floats, high: Floats, grid: Floats, started: int, last: int, size: float
) -> Floats:
    """How far, in stress, the starts of the curves stray from their common shape: by noise, toes and offsets.

    The shape is their mean, drawn towards a straight line as if that were one more curve.
    """
    middles, origin = (low + high) / 2, len(grid) // 2
    level = max(float(middles[:, last].mean()), STRAIGHT[2] * size)
    shape = (middles.sum(axis=0) / level + grid / grid[last]) / (len(low) + 1)
    expected = middles[:, last, None] * shape
    misses = np.maximum(high - expected, expected - low) * curves.runs
    misses[:, started + 1 :] = 0
    misses = never_falling_above(misses)
    # Only a curve that begins exactly at the origin, as a corrected one does, promises that the next will do so too.
    exact = np.maximum(high, -low)[:, origin, None] <= SAME_CURVE * size
    return np.where(exact, misses, misses[:, -1:]).mean(axis=0)


def _onward(grid: Floats, stress: Floats, end: float) -> Floats:
    """What a specimen that lasts longer than all so far would gain, if it went on as they ended."""
    if end <= 0:
        return np.zeros(len(grid))
    slope = np.diff(np.interp([end / LONGER, end], grid, stress)) / (end - end / LONGER)
    return slope * (np.clip(grid, end, LONGER * end) - end)


def _knee(grid: Floats, stress: Floats) -> int:
    """A curve that never bends has its knee where it ends, for it is level from there on."""
    rise = np.interp(CHORD * grid, grid, stress) - np.interp(grid / CHORD, grid, stress)
    bent = (rise < BENT * (CHORD - 1 / CHORD) * stress) & (stress > LOWEST_KNEE * stress.max()) & (grid > 0)
    return int(bent.argmax()) if bent.any() else len(grid) - 1


def _blend(squares: Floats, count: int, expected: float) -> Floats:
    """A standard deviation from the sum of `count` squares about their mean, drawn towards the expected one."""
    return np.sqrt((squares + BELIEF * expected**2) / (count - 1 + BELIEF))
