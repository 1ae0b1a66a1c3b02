"""One band over one range of strain, and the search for a point at which an encoding gets it wrong.

The questions come from the band's own edges, and not from the pieces that the encoding is given.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ddbound.arrays import Floats
from ddbound.formulations.block import Block
from ddbound.formulations.pieces import SAME_PLACE, cut_into_pieces, half_planes
from ddbound.formulations.probes import Prober
from ddbound.material import Band
from ddbound.testing.cover import covered


@dataclass(frozen=True, eq=False)
class Trial:
    """A band from the strain `low` to `high`. Other material points cover `reach`, which with it sets the units."""

    band: Band
    low: float
    high: float
    reach: tuple[float, float]

    @staticmethod
    def of(band: Band) -> Trial:
        return Trial(band, *band.tested, band.tested)

    @cached_property
    def _cut(self) -> tuple[list[list[Floats]], tuple[float, float]]:
        return cut_into_pieces(self.band, np.array([self.low, self.reach[0]]), np.array([self.high, self.reach[1]]))

    @property
    def pieces(self) -> list[Floats]:
        return self._cut[0][0]

    @property
    def units(self) -> tuple[float, float]:
        return self._cut[1]

    def narrower(self, strain: float | None) -> Iterator[Trial]:
        """Parts with fewer pieces in the same units, the shortest first. Each has the strain, if there is one."""
        borders = np.unique([[piece[:, 0].min(), piece[:, 0].max()] for piece in self.pieces])
        reach = min(self.low, self.reach[0]), max(self.high, self.reach[1])
        last = len(borders) - 1
        for count in sorted({1, 2, last // 2, last - 1} & set(range(1, last))):
            for first in range(last - count + 1) if count <= 2 else (0, last - count):
                low, high = borders[[first, first + count]]
                if strain is None or low - SAME_PLACE <= strain <= high + SAME_PLACE:
                    yield Trial(self.band, self._at_knot(low), self._at_knot(high), reach)

    def _at_knot(self, strain: float) -> float:
        """In the band's units. A rounding error must not carry it past a knot, which would add a piece."""
        places = np.concatenate([[self.low, self.high], self.band.lower.x, self.band.upper.x])
        return float(places[abs(places - strain * self.units[0]).argmin()])

    @property
    def corners(self) -> Floats:
        return np.vstack(self.pieces)

    def edge(self, which: str) -> Floats:
        """The points at which the "lower" or "upper" edge starts, bends and ends."""
        return self.on_edge(which, self.strains(getattr(self.band, which).x))

    def on_edge(self, which: str, strains: Floats) -> Floats:
        return np.column_stack([strains, getattr(self.band, which)(strains * self.units[0]) / self.units[1]])

    def strains(self, knots: Floats) -> Floats:
        low, high, x = self.corners[:, 0].min(), self.corners[:, 0].max(), knots / self.units[0]
        return np.concatenate([[low], x[(low + SAME_PLACE < x) & (x < high - SAME_PLACE)], [high]])

    def trapezoids(self) -> list[Floats]:
        strains = self.strains(np.union1d(self.band.lower.x, self.band.upper.x))
        bottom, top = self.on_edge("lower", strains), self.on_edge("upper", strains)
        return [np.vstack([bottom[i : i + 2], top[i : i + 2][::-1]]) for i in range(len(strains) - 1)]

    def sides(self) -> Iterator[tuple[Floats, Floats]]:
        """Each straight part of an edge, as a × strain + b × stress <= c, with its range of strain."""
        for which, outwards in (("lower", -1), ("upper", 1)):
            for start, end in pairwise(self.edge(which)):
                run, rise = end - start
                normal = outwards * np.array([-rise, run]) / np.hypot(rise, run)
                yield np.append(normal, normal @ start), np.array([start[0], end[0]])


@dataclass(eq=False)
class Examiner:
    """Counts the questions that it puts to the solvers, and those that they leave open."""

    prober: Prober
    asked: int = field(default=0, init=False)
    undecided: int = field(default=0, init=False)

    def cut_off(self, trial: Trial, block: Block) -> Floats | None:
        """A point of the band that the encoding leaves out."""
        for corners in trial.trapezoids():
            held, missing = covered(self.prober, block, corners)
            if self._counted(held) is False:
                return missing
        return None

    def let_in(self, trial: Trial, block: Block) -> Floats | None:
        """A point outside the band that the encoding allows. The solver looks for the furthest one beyond each side."""
        for side, strains in trial.sides():
            found, point = self.prober.beyond(block, side, strains)
            if self._counted(found) and point is not None and not trial.band.contains(*point * trial.units):
                return point
        return None

    def beyond_hull(self, trial: Trial, block: Block) -> Floats | None:
        """A point of the linear relaxation that lies outside the convex hull of the band."""
        corners = trial.corners
        try:
            sides = half_planes(corners[ConvexHull(corners).vertices])
        except QhullError:  # a band without width that hardly bends
            return None
        for side in sides:
            found, point = self.prober.beyond(block.relaxed(), side)
            if self._counted(found):
                return point
        return None

    def _counted(self, answer: bool | None) -> bool | None:
        self.asked += 1
        self.undecided += answer is None
        return answer
