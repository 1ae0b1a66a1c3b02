"""A shorter problem with the same costs, for fits whose knots lie at some of the cuts only.

Points that no such cut parts always lie on one line. Two points with their weight, mean, spread and slope stand in for
them, and their own error is a constant.
"""

from dataclasses import dataclass, replace

import numpy as np

from seglsq.continuous.block_errors import lines_between
from seglsq.continuous.curve import Curve
from seglsq.continuous.problem import Problem
from seglsq.samples import Floats, Ints, Points
from seglsq.search import Search
from seglsq.ties import EPSILON


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Knots may lie at the cuts `open`. Cut t is the cut `origins[t]` of the whole problem.

    `dropped[t]` is the error after cut t that this excerpt has added to the constant of the one it was taken from.
    """

    problem: Problem
    open: Ints
    origins: Ints
    dropped: Floats

    @staticmethod
    def whole(problem: Problem) -> "Excerpt":
        cuts = np.arange(len(problem.points) + 1)
        return Excerpt(problem, cuts[1:-1], cuts, np.zeros(len(cuts)))

    def outwards(self, curve: Curve) -> Curve:
        """As a curve of the whole problem."""
        return replace(curve, cuts=self.origins[curve.cuts], cost=curve.cost + self.problem.constant)

    def inwards(self, curve: Curve) -> Curve:
        cost = max(curve.cost - self.problem.constant, 0.0)
        return replace(curve, cuts=np.searchsorted(self.origins, curve.cuts), cost=cost)

    def only(self, cuts: Ints) -> "Excerpt | None":
        """With these of the open cuts. None if the precision of x cannot tell the stand-ins apart."""
        points, search = self.problem.points, self.problem.search
        # The points beside a cut stay, since a knot can lie on them.
        kept = np.unique(np.concatenate([cuts - 1, cuts, np.array([0, *points.through, len(points) - 1])]))
        starts, sizes = kept[:-1] + 1, np.diff(kept) - 1
        places = np.sort(np.concatenate([kept, starts[sizes > 0], starts[sizes > 1] + 1]))
        starts, stops = starts[sizes > 2], kept[1:][sizes > 2]
        x, y, weight = points.x[places], points.y[places], points.weight[places]
        pairs = np.searchsorted(places, starts) + np.arange(2)[:, None]
        errors = np.zeros(len(places) + 1)
        x[pairs], y[pairs], weight[pairs], errors[pairs[0]] = _stand_ins(points, starts, stops)
        dropped = errors[::-1].cumsum()[::-1]
        if not np.all(x[1:] > x[:-1]):
            return None
        old_cuts = np.append(places, len(points))
        through = tuple(np.searchsorted(places, points.through).tolist())
        fewer = replace(
            points,
            x=x,
            y=y,
            weight=weight,
            through=through,
            samples_before=points.samples_before[old_cuts],
            original_x=points.original_x[places],
            smallest_x=points.smallest_x[places],
        )
        last_start = np.searchsorted(old_cuts, search.last_start[old_cuts], side="right") - 1
        problem = Problem(
            Search(fewer, last_start, search.sweep), self.problem.constraints, self.problem.constant + float(dropped[0])
        )
        return Excerpt(problem, np.searchsorted(places, cuts), self.origins[old_cuts], dropped)


def _stand_ins(points: Points, starts: Ints, stops: Ints) -> tuple[Floats, Floats, Floats, Floats]:
    """For each run, its two ends are drawn towards its mean until they have its spread."""
    cuts = np.stack([starts, stops], axis=1).ravel()
    if not len(cuts):
        return np.empty((2, 0)), np.empty((2, 0)), np.empty((2, 0)), np.empty(0)
    total, mean_x, mean_y, spread, slope, error = lines_between(points, cuts)[:, ::2]
    width = points.x[stops - 1] - points.x[starts]
    arms = np.maximum([mean_x - points.x[starts], points.x[stops - 1] - mean_x], EPSILON * width)
    moves = np.array([[-1], [1]]) * arms * np.sqrt(spread / (total * arms[0] * arms[1]))
    return mean_x + moves, mean_y + slope * moves, total * arms[::-1] / arms.sum(axis=0), error
