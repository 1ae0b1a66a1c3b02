"""The band of specimens, grown from the inside until it holds enough of them.

The set starts as the envelope of the fitting specimens, and widens in small steps. A calibration specimen is looked
at only to see whether the set holds it yet. Once it does, that specimen helps to shape the further steps. Because
the set only grows, and is steered only by specimens inside it, the share of the population in the first set that
holds p̃ of n has the distribution of the p̃-th order statistic, or more. docs/guarantee.md has the proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.material.samples.curves import Curve, loaded_sides
from ddbound.material.sets.brackets import GRID_RATIO, Brackets, GridSet, both_sides, bracket, strain_grid
from ddbound.material.sets.widening import LONGER, widening
from ddbound.polyline import SAME_CURVE

FIRST_STEP, STEP_RATIO = 0.03, 1.05  # of τ: each step is longer than the last, so that any specimen is reached
UNSEEN_SIDE_FROM = 3.0  # the τ from which the image of tension stands in for compression while none is inside yet
SPARE_RATIO = 1.15  # the shape is renewed at each of the last specimens, and before that in ever larger batches


@dataclass(frozen=True, eq=False)
class Grown(GridSet):
    """A set that holds `held` calibration specimens at least. `inside` says which it holds."""

    held: int
    inside: Bools


class _Side:
    """The set so far for tension, or for compression turned into tension."""

    def __init__(self, curves: Brackets, grid: Floats, rounding: float) -> None:
        self.curves, self.grid = curves, grid
        self.lower, self.upper = np.full(len(grid), np.inf), np.full(len(grid), -np.inf)
        self._low = np.where(curves.runs, curves.low + rounding, np.inf)
        self._high = np.where(curves.runs, curves.high - rounding, -np.inf)

    def take_in(self, lower: Floats, upper: Floats, start: float) -> None:
        first = max(np.searchsorted(self.grid, start, "right") - 1, 0)
        self.lower[first:] = np.minimum(self.lower, lower)[first:]
        self.upper[first:] = np.maximum(self.upper, upper)[first:]

    def missed(self, inside: Bools) -> Bools:
        """Which specimens, of those that were not `inside`, have a curve on this side that is still not held."""
        rows = np.flatnonzero(~inside[self.curves.owners])
        outside = ((self._low[rows] < self.lower) | (self._high[rows] > self.upper)).any(axis=1)
        return np.bincount(self.curves.owners[rows[outside]], minlength=len(inside)) > 0


def grow(fitting: Sequence[Curve], calibrating: Sequence[Curve], mirror: bool, rising: bool) -> Iterator[Grown]:
    """Nested sets, of which the last holds every specimen. With `rising`, no specimen was kept beyond its peak."""
    specimens = [*fitting, *calibrating]
    reaches = [np.abs(strain).max() for strain, _ in specimens]
    grid = strain_grid(max(reaches[: len(fitting)]), LONGER * GRID_RATIO * max(reaches))
    rounding = SAME_CURVE / 10 * max(np.abs(stress).max() for _, stress in fitting)
    parts = [(sign, curve, owner) for owner, one in enumerate(specimens) for sign, curve in loaded_sides(*one)]
    sides = []
    for wanted in [(1, -1)] if mirror else [(1,), (-1,)]:
        chosen = [part for part in parts if part[0] in wanted]
        curves = bracket([part[1] for part in chosen], [part[2] for part in chosen], grid, rising)
        sides.append(_Side(curves, grid, rounding))

    inside = np.arange(len(specimens)) < len(fitting)
    for held in stages(len(calibrating)):
        seen = [side.curves.take(inside[side.curves.owners]) for side in sides]
        shapes = [widening(curves, grid, rising) if len(curves.owners) else None for curves in seen]
        any_shape = next(filter(None, shapes))
        for tau in _steps():
            for side, shape in zip(sides, shapes, strict=True):
                if shape is not None:
                    side.take_in(*shape.at(tau))
                elif tau >= UNSEEN_SIDE_FROM:
                    side.take_in(*any_shape.at(tau - UNSEEN_SIDE_FROM))
            inside = ~np.any([side.missed(inside) for side in sides], axis=0)
            if inside.sum() >= len(fitting) + held:
                break
        whole = both_sides(grid, *((side.lower, side.upper) for side in (sides[0], sides[-1])))
        yield Grown(grid, whole.lower, whole.upper, held, inside[len(fitting) :])


def stages(specimens: int) -> list[int]:
    """The numbers of calibration specimens at which the growth pauses. They depend on nothing else.

    >>> stages(18), stages(0)
    ([3, 5, 7, 9, 11, 12, 13, 14, 15, 16, 17, 18], [0])
    """
    spare = [0]
    while (more := int(SPARE_RATIO * spare[-1]) + 1) < specimens:
        spare.append(more)
    return [specimens - left for left in reversed(spare)]


def _steps() -> Iterator[float]:
    return (FIRST_STEP * (STEP_RATIO**step - 1) / (STEP_RATIO - 1) for step in count())
