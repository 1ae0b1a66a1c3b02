"""Test curves on a common grid of strains, each between two polylines that hold all of it."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Bools, Floats, Ints
from ddbound.material.samples.curves import Curve, elastic_line

# The grid is geometric, so that it resolves a knee at 0.2 % of strain as well as a plateau up to 20 %.
GRID_RATIO, GRID_START = 1.03, 3e-5  # the latter as a share of the strain that anchors the grid


def strain_grid(anchor: float, reach: float) -> Floats:
    """Zero, and strains of both signs up to `reach` at least. Where the points lie depends on `anchor` alone."""
    count = np.ceil(np.log(reach / (GRID_START * anchor)) / np.log(GRID_RATIO)) + 2
    strains = GRID_START * anchor * GRID_RATIO ** np.arange(count)
    return np.concatenate([-strains[::-1], [0.0], strains])


@dataclass(frozen=True, eq=False)
class GridSet:
    """The stresses from `lower` to `upper` at the strains of the `grid`. Where it has none, `lower` > `upper`."""

    grid: Floats
    lower: Floats
    upper: Floats


def both_sides(grid: Floats, tension: tuple[Floats, Floats], compression: tuple[Floats, Floats]) -> GridSet:
    """The set that holds these two pairs of edges, of which the second has been turned into tension."""
    return GridSet(grid, np.minimum(tension[0], -compression[1][::-1]), np.maximum(tension[1], -compression[0][::-1]))


@dataclass(frozen=True, eq=False)
class Brackets:
    """Row i of `low` and of `high`, joined by straight lines, lie below and above curve i wherever it `runs`.

    Before its start a curve continues along its elastic line. `owners` gives the specimen of each curve.
    """

    low: Floats
    high: Floats
    runs: Bools
    owners: Ints

    def take(self, rows: Bools) -> "Brackets":
        return Brackets(self.low[rows], self.high[rows], self.runs[rows], self.owners[rows])

    def completed(self) -> tuple[Floats, Floats]:
        """`low` and `high`, in which a curve that has ended rises like those that still run, on average."""
        going = np.maximum.accumulate(self.runs[:, ::-1], axis=1)[:, ::-1][:, 1:]
        steps = np.diff(self.low + self.high) / 2
        gained = np.cumsum(~going * (steps * going).sum(axis=0) / np.maximum(going.sum(axis=0), 1), axis=1)
        gained = np.pad(gained, ((0, 0), (1, 0)))
        return self.low + gained, self.high + gained


def bracket(curves: list[Curve], owners: list[int], grid: Floats, rising: bool) -> Brackets:
    """The brackets of curves that load in tension. With `rising` they never fall."""
    low, high = np.zeros((2, len(curves), len(grid)))
    runs = np.zeros(low.shape, dtype=bool)
    for row, (strain, stress) in enumerate(curves):
        # The line ends where the curve's own size says, so that nothing depends on how far the grid reaches.
        before = np.minimum(np.maximum(grid, -np.abs(strain).max()) - strain[0], 0)
        values = np.interp(grid, strain, stress) + elastic_line(strain, stress)[0] * before
        first, last = np.searchsorted(grid, strain[0], "right") - 1, np.searchsorted(grid, strain[-1])
        run = strain[-1] - max(grid[last - 2], strain[0])  # the last cell goes on as the curve ended
        values[last] += (
            (stress[-1] - np.interp(strain[-1] - run, strain, stress)) / (run or 1.0) * (grid[last] - strain[-1])
        )
        # Between two grid points a curve strays furthest from their chord at one of its rows.
        strays = stress - np.interp(strain, grid, values)
        for ends in (np.searchsorted(grid, strain, "right") - 1, np.searchsorted(grid, strain)):
            np.minimum.at(low[row], ends, strays)
            np.maximum.at(high[row], ends, strays)
        for bound in (low[row], high[row]):
            bound += values
            bound[last:] = bound[last]
        runs[row, first : last + 1] = True
    if rising:
        low, high = never_falling_below(low), never_falling_above(high)
    return Brackets(low, high, runs, np.array(owners, dtype=int))


def never_falling_above(values: Floats) -> Floats:
    return np.maximum.accumulate(values, axis=-1)


def never_falling_below(values: Floats) -> Floats:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
