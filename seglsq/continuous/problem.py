"""A continuous fit as the search sees it: in the scaled units of the points."""

import math
from dataclasses import dataclass
from functools import cached_property

from seglsq.constraints import Constraints
from seglsq.continuous.partials import Limits
from seglsq.continuous.projection import Projection, project
from seglsq.samples import THROUGH_WEIGHT, Points
from seglsq.search import Search

# A fit is optimal if no other is cheaper by more than this share, or has residuals that are smaller by more than
# this share of the range of y. Both are well above the rounding errors of the search.
COST_TOLERANCE, RESIDUAL_TOLERANCE = 1e-9, 1e-12
# No line through the scaled points is this steep, and the square of a much steeper one would overflow.
STEEPEST = 1e60
BEND_SIGNS = {None: 0.0, "concave": -1.0, "convex": 1.0}


@dataclass(frozen=True, eq=False)
class Problem:
    """`search` holds the points, and fits lines to them that need not meet."""

    search: Search
    constraints: Constraints

    @property
    def points(self) -> Points:
        return self.search.points

    @cached_property
    def total_weight(self) -> float:
        """Of the samples, without the point to pass through."""
        weight, through = self.points.weight, self.points.through
        return float(weight.sum() if through is None else weight[through] / THROUGH_WEIGHT)

    @cached_property
    def limits(self) -> Limits:
        given, unit = self.constraints, self.points.y_unit / self.points.x_unit
        rigid = THROUGH_WEIGHT * self.total_weight
        least, most = given.min_slope / unit, given.max_slope / unit
        if least > STEEPEST or most < -STEEPEST:
            raise ValueError("min_slope or max_slope is far too steep for these data; give it in units of y over x")
        least, most = (limit if abs(limit) <= STEEPEST else math.copysign(math.inf, limit) for limit in (least, most))
        return least, most, BEND_SIGNS[given.shape], rigid

    @cached_property
    def projection(self) -> Projection | None:
        return project(self.points, *self.limits[:2])

    def tied_up_to(self, cost: float) -> float:
        """The largest cost that counts as equal to `cost`."""
        return (1 + COST_TOLERANCE) * (math.sqrt(cost) + RESIDUAL_TOLERANCE * math.sqrt(self.total_weight)) ** 2
