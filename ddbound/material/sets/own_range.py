"""The specimens' own range: the narrowest set that holds all their curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Bools, Floats, Ints
from ddbound.material.samples.curves import Curve, loaded_sides
from ddbound.material.samples.rows import evenly
from ddbound.material.sets.brackets import GridSet, both_sides, bracket, strain_grid

MOST_ROWS = 2000  # that become points of the grid. Between more, the curves are straight to within their noise
PROBES = 50  # strains at which widths are compared, on the rise and as many along the whole curve


@dataclass(frozen=True, eq=False)
class Bundle:
    """The curves of one side, turned into tension. Curve i lies between row i of `low` and `high` where it has `begun`.

    One that has ended goes on like the others. `end` is the greatest strain that any reaches.
    """

    low: Floats
    high: Floats
    begun: Bools
    owners: Ints
    end: float

    def edges(self) -> tuple[Floats, Floats]:
        lowest = self.low.min(axis=0, where=self.begun, initial=np.inf)
        return lowest, self.high.max(axis=0, where=self.begun, initial=-np.inf)

    @property
    def middles(self) -> Floats:
        return (self.low + self.high) / 2


@dataclass(frozen=True, eq=False)
class Bundles:
    """Test curves on one grid. `sides` has those of tension and of compression; with a mirror they are the same."""

    grid: Floats
    sides: tuple[Bundle, Bundle]

    def own_range(self) -> GridSet:
        return both_sides(self.grid, *(side.edges() for side in self.sides))

    def loaded(self) -> list[tuple[int, Bundle]]:
        """The sides that have curves, each once and with its sign."""
        sides = zip((1, -1), dict.fromkeys(self.sides), strict=False)
        return [(sign, side) for sign, side in sides if len(side.owners)]

    def median(self) -> Floats:
        """The median stress at each strain of the grid. It is 0 at the origin, and on a side that has no curves."""
        tension, compression = (
            np.median(side.middles, axis=0) * (self.grid > 0) if len(side.owners) else np.zeros(len(self.grid))
            for side in self.sides
        )
        return tension - compression[::-1]

    def probes(self, side: Bundle) -> Floats:
        """Two rows of strains: at equal steps of stress, which resolve the elastic part, and evenly spaced."""
        within = (self.grid >= 0) & (self.grid <= side.end)
        reached = np.maximum.accumulate(np.median(side.middles[:, within], axis=0))
        shares = (np.arange(PROBES) + 0.5) / PROBES
        levels = reached[0] + shares * (reached[-1] - reached[0])
        return np.array([np.interp(levels, reached, self.grid[within]), shares * side.end])

    def at(self, side: Bundle, strains: Floats) -> Floats:
        """A row for each curve, with its stress at these strains."""
        return np.array([np.interp(strains, self.grid, middle) for middle in side.middles])


def bundles_of(curves: Sequence[Curve], mirror: bool, rising: bool, most_rows: int = MOST_ROWS) -> Bundles:
    """With `rising`, no specimen was kept beyond its peak."""
    parts = [(sign, _from_rest(*side), owner) for owner, one in enumerate(curves) for sign, side in loaded_sides(*one)]
    rows = np.unique(np.abs(np.concatenate([strain for strain, _ in curves])))
    reach, rows = rows[-1], rows[evenly(len(rows), most_rows)]
    grid = np.unique(np.r_[strain_grid(reach, reach), rows, -rows]) + 0.0
    sides = []
    for wanted in [(1, -1)] if mirror else [(1,), (-1,)]:
        chosen = [part for part in parts if part[0] in wanted]
        found = bracket([part[1] for part in chosen], [part[2] for part in chosen], grid, rising)
        end = max((strain[-1] for _, (strain, _), _ in chosen), default=0.0)
        sides.append(Bundle(*found.completed(), np.maximum.accumulate(found.runs, axis=1), found.owners, end))
    return Bundles(grid, (sides[0], sides[-1]))


def most_extreme(curves: Sequence[Curve], count: int, mirror: bool, rising: bool) -> Ints:
    """The places of the `count` specimens that lie furthest from the median, in units of the local range."""
    bundles, distances = bundles_of(curves, mirror, rising), np.zeros(len(curves))
    for _, side in bundles.loaded():
        stresses = bundles.at(side, bundles.probes(side).ravel())
        offsets = (stresses - np.median(stresses, axis=0)) / np.maximum(np.ptp(stresses, axis=0), np.finfo(float).tiny)
        np.maximum.at(distances, side.owners, np.mean(offsets**2, axis=1))
    return np.argsort(-distances, kind="stable")[:count]


def _from_rest(strain: Floats, stress: Floats) -> Curve:
    """A member passes through the strains before the first row too."""
    return (np.r_[0.0, strain], np.r_[0.0, stress]) if strain[0] > 0 else (strain, stress)
