"""A continuous fit as the search sees it: in the scaled units of the points."""

import math
from dataclasses import dataclass
from functools import cached_property

from seglsq.constraints import BEND_SIGNS, Constraints
from seglsq.continuous.convexity import moved_to_shape
from seglsq.continuous.partials import Limits
from seglsq.continuous.projection import Projection, project
from seglsq.samples import THROUGH_WEIGHT, Points
from seglsq.search import Search

# A fit is optimal if no other is cheaper by more than this share, or has residuals that are smaller by more than
# this share of the range of y. Both are well above the rounding errors of the search.
COST_TOLERANCE, RESIDUAL_TOLERANCE = 1e-9, 1e-12
# No line through the scaled points is this steep, and the square of a much steeper one would overflow.
STEEPEST = 1e60


@dataclass(frozen=True, eq=False)
class Problem:
    """`search` holds the points, and fits lines to them that need not meet. Costs leave out `constant`."""

    search: Search
    constraints: Constraints
    constant: float = 0.0

    @property
    def points(self) -> Points:
        return self.search.points

    @cached_property
    def total_weight(self) -> float:
        """Of the samples, without the points to pass through."""
        weight, through = self.points.weight, self.points.through
        return float(weight[through[0]] / THROUGH_WEIGHT if through else weight.sum())

    @cached_property
    def limits(self) -> Limits:
        """Those that all lines share."""
        given = self.constraints
        rigid = THROUGH_WEIGHT * self.total_weight
        return *self._scaled(given.min_slope, given.max_slope), BEND_SIGNS[given.shape], rigid

    def slope_limits(self, line: int) -> tuple[float, float]:
        return self._scaled(*self.constraints.slopes[line]) if self.constraints.slopes else self.limits[:2]

    def _scaled(self, least: float, most: float) -> tuple[float, float]:
        unit = self.points.y_unit / self.points.x_unit
        least, most = least / unit, most / unit
        if least > STEEPEST or most < -STEEPEST:
            raise ValueError(
                "min_slope, max_slope or slopes is far too steep for these data; give it in units of y over x"
            )
        least, most = (limit if abs(limit) <= STEEPEST else math.copysign(math.inf, limit) for limit in (least, most))
        return least, most

    @cached_property
    def projection(self) -> Projection | None:
        """The kernel carries its bound across a knot with one limit, so the lines on both sides must share that."""
        return None if self.constraints.slopes else project(self.points, *self.limits[:2])

    @cached_property
    def shaped(self) -> tuple[Points, float]:
        return moved_to_shape(self.points, self.limits[2])

    def tied_up_to(self, cost: float) -> float:
        """The largest cost that counts as equal to `cost`."""
        root = math.sqrt(cost + self.constant) + RESIDUAL_TOLERANCE * math.sqrt(self.total_weight)
        return (1 + COST_TOLERANCE) * root**2 - self.constant
