"""A continuous fit: read from the table of partial fits, and turned into the caller's units."""

from dataclasses import dataclass

import numpy as np

from seglsq.constraints import MISS, Unreachable
from seglsq.continuous.partials import CENTRE, COST, CROSSING, CURVATURE, CUT, PARENT, PLACE, SLOPE, TURN
from seglsq.continuous.problem import Problem
from seglsq.lines import just_before, separate_lines
from seglsq.result import Fit
from seglsq.samples import Floats, Ints, Points, Samples


@dataclass(frozen=True, eq=False)
class Curve:
    """Line i holds the points from cuts[i] up to cuts[i + 1], and has heights[i] at the first of them.

    Each knot lies in the gap at its cut, by the share `setbacks` of that gap before the point that follows.
    `cost` includes the penalty.
    """

    cuts: Ints
    slopes: Floats
    heights: Floats
    setbacks: Floats
    cost: float


def trace(problem: Problem, table: Floats, whole: int) -> Curve:
    """Follow the parents of row `whole`. Each line settles the height of a pinned knot before it."""
    x = problem.points.x
    row = table[whole].tolist()
    cuts, slopes, heights, setbacks = [len(x)], [], [], []
    height, slope = row[CENTRE], row[SLOPE]
    while True:
        parent = table[int(row[PARENT])].tolist()
        cut = int(parent[CUT])
        cuts.append(cut)
        slopes.append(slope)
        heights.append(height + slope * (x[cut] - row[PLACE]))
        if cut == 0:
            break
        height += slope * (parent[PLACE] - row[PLACE])
        step = height - parent[CENTRE]
        if parent[CURVATURE] == CROSSING:
            bend = (slope - parent[SLOPE]) * (x[cut] - x[cut - 1])
            setbacks.append(min(max(step / bend, 0.0), 1.0) if bend else 0.5)
            height = parent[CENTRE]
        else:
            setbacks.append(float(parent[PLACE] < x[cut]))
        row, slope = parent, parent[SLOPE] + parent[TURN] * step
    columns = (np.array(values[::-1], dtype=np.float64) for values in (slopes, heights, setbacks))
    return Curve(np.array(cuts[::-1]), next(columns), next(columns), next(columns), float(table[whole, COST]))


def split(problem: Problem, straight: Curve, cuts: list[int], penalty: float) -> Curve:
    """A curve of one line, given as several."""
    x, lines = problem.points.x, len(cuts) - 1
    heights = straight.heights[0] + straight.slopes[0] * (x[cuts[:-1]] - x[0])
    cost = straight.cost + lines * penalty
    return Curve(np.array(cuts), np.repeat(straight.slopes, lines), heights, np.full(lines - 1, 0.5), cost)


def within_limits(problem: Problem, cuts: list[int]) -> Curve:
    """Some curve with knots on the points after these cuts, whose lines keep their own limits on the slope."""
    points, first = problem.points, np.array(cuts[:-1])
    slopes = np.clip(
        separate_lines(points.x, points.y, points.weight, np.array(cuts))[0], *_limits(problem, len(first))
    )
    heights = np.append(0, np.cumsum(slopes[:-1] * np.diff(points.x[first])))
    residuals = _residuals(points, np.array(cuts), slopes, heights)
    shift = np.average(residuals, weights=points.weight)
    cost = float(points.weight @ (residuals - shift) ** 2)
    return Curve(np.array(cuts), slopes, heights + shift, np.zeros(len(first) - 1), cost)


def _limits(problem: Problem, lines: int) -> Floats:
    return np.array([problem.slope_limits(line) for line in range(lines)]).T


def _residuals(points: Points, cuts: Ints, slopes: Floats, heights: Floats) -> Floats:
    counts = np.diff(cuts)
    residuals = points.y - np.repeat(heights, counts)
    residuals -= np.repeat(slopes, counts) * (points.x - np.repeat(points.x[cuts[:-1]], counts))
    return residuals


def to_fit(problem: Problem, samples: Samples, curve: Curve, penalty: float) -> tuple[Fit, float]:
    """The fit, and its error on the scaled points. That is summed anew, so that it does not rest on the search."""
    points, constraints = problem.points, problem.constraints
    first, limits = curve.cuts[:-1], _limits(problem, len(curve.slopes))
    slopes, setbacks = _widened(curve, limits)
    residuals = _residuals(points, curve.cuts, slopes, curve.heights)
    anchor_x, anchor_y = points.original_x[first], points.y_origin + curve.heights * points.y_unit
    for point, given in zip(points.through, constraints.through, strict=True):
        if len(points.through) > 1 and abs(residuals[point]) > MISS:
            raise Unreachable(
                "no fit was found that passes through all the points; allow more lines, lower "
                "min_size, or drop a point or another constraint"
            )
        line = np.searchsorted(curve.cuts, point, side="right") - 1
        anchor_x[line], anchor_y[line] = given
        residuals[point] = 0.0
    error = float(points.weight @ residuals**2)
    knots = _knots(problem, curve.cuts, setbacks)
    sse = (error + points.scatter) * points.cost_unit
    slopes = slopes * (points.y_unit / points.x_unit)
    fit = Fit(slopes, knots, sse, penalty, (anchor_x, anchor_y), samples, continuous=True, constraints=constraints)
    return fit, error


def _widened(curve: Curve, limits: Floats) -> tuple[Floats, Floats]:
    """Slopes and setbacks. A line with both ends on its only x has no slope of its own, and continues a neighbour."""
    slopes, setbacks = curve.slopes.clip(*limits), np.concatenate([[0.0], curve.setbacks, [1.0]])
    for line in np.flatnonzero((np.diff(curve.cuts) == 1) & (setbacks[:-1] == 0) & (setbacks[1:] == 1)):
        neighbour = line - 1 if line else 1
        if neighbour < len(slopes) and limits[0, line] <= slopes[neighbour] <= limits[1, line]:
            slopes[line], setbacks[line or 1] = slopes[neighbour], 0.5
    return slopes, setbacks[1:-1]


def _knots(problem: Problem, cuts: Ints, setbacks: Floats) -> Floats:
    """A sample on a knot counts for the line on its left, so the knot gives way if the next line needs that sample."""
    points, last_start = problem.points, problem.search.last_start
    left, right = points.original_x[cuts[1:-1] - 1], points.smallest_x[cuts[1:-1]]
    knots = np.clip(right - setbacks * (right - left), left, just_before(right, right - left))
    knots = np.where(setbacks == 1, left, knots)
    can_spare = (setbacks == 0) & (cuts[1:-1] < last_start[cuts[2:]])
    return np.where(can_spare, points.original_x[cuts[1:-1]], knots)
