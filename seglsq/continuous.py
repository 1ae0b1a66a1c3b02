"""Making the lines meet: a local search over the knots that starts from the exact fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seglsq.lines import crossings, just_before, separate_lines
from seglsq.result import Fit
from seglsq.samples import Floats, Ints
from seglsq.search import Search
from seglsq.ties import tied_up_to

# The search ends when a round lowers the error by less than this share: far below what noise lets one see.
CONVERGED = 1e-10
MAX_ROUNDS = 200
# Further starts are thinned out from this many times the knots, unless that takes too many steps.
THINNING, MOST_THINNED = (1, 2, 4), 60
# Shares of a Gauss–Newton step to try, in turn.
STEPS = (1.0, 0.5, 0.25, 0.1, 0.03)
# A slight pull towards flat lines decides the heights that too few points leave open.
FLATTENING = 1e-12
# The least width of a line, in smallest gaps of x. A line with a single x would otherwise shrink into a jump.
NARROWEST = 0.25


@dataclass(frozen=True, eq=False)
class _Curve:
    knots: Floats  # including the first and the last x
    heights: Floats
    error: float


@dataclass(frozen=True, eq=False)
class _Data:
    x: Floats
    y: Floats
    weight: Floats
    last_start: Ints
    narrowest: float

    def cuts(self, knots: Floats) -> Ints:
        return np.concatenate([[0], np.searchsorted(self.x, knots[1:], side="right")])

    def allows(self, knots: Floats) -> bool:
        cuts = self.cuts(knots)
        return bool(np.all(np.diff(knots) >= self.narrowest) and np.all(cuts[:-1] <= self.last_start[cuts[1:]]))


def make_continuous(exact: Fit, search: Search) -> Fit:
    """A continuous fit with as many lines as `exact`. None can beat `exact`, which gives the gap."""
    if exact.n_segments == 1:
        return exact
    points = search.points
    x = points.original_x / points.x_unit
    data = _Data(x, points.y, points.weight, search.last_start, NARROWEST * float(np.diff(x).min()))
    knots = np.concatenate([x[:1], exact.breakpoints / points.x_unit, x[-1:]])
    if not data.allows(knots):  # a line with a single x has no width yet
        cuts = data.cuts(knots)[1:-1]
        knots[1:-1] = np.minimum((x[cuts - 1] + x[cuts]) / 2, just_before(x[cuts], x[cuts] - x[cuts - 1]))
    starts = [np.unique(knots), *_other_starts(data, exact.n_segments)]
    curve = min((_refine(data, start) for start in starts), key=lambda curve: curve.error)

    knots, heights = curve.knots * points.x_unit, curve.heights * points.y_unit
    sse = (curve.error + points.scatter) * points.cost_unit
    anchors = knots[:-1], points.y_origin + heights[:-1]
    joined = replace(exact, slopes=np.diff(heights) / np.diff(knots), breakpoints=knots[1:-1], anchors=anchors, sse=sse)
    if sse / points.cost_unit <= tied_up_to(exact.sse / points.cost_unit, points.rounding):
        return joined
    status = "refined" if exact.status == "optimal" else exact.status
    return replace(joined, status=status, gap=exact.gap + sse - exact.sse)


def _other_starts(data: _Data, lines: int) -> Iterator[Floats]:
    """Where the exact lines jump, their breaks are a poor start. These thin out knots spread evenly over the points."""
    for factor in THINNING:
        knots = np.interp(np.linspace(0, len(data.x) - 1, factor * lines + 1), np.arange(len(data.x)), data.x)
        if len(knots) - 1 - lines <= MOST_THINNED and data.allows(knots):
            while len(knots) > lines + 1:
                heights, cuts = _through(data, knots).heights, data.cuts(knots)
                share = (knots[1:-1] - knots[:-2]) / (knots[2:] - knots[:-2])
                kink = heights[1:-1] - heights[:-2] - share * (heights[2:] - heights[:-2])
                knots = np.delete(knots, 1 + np.argmin(kink**2 * (cuts[2:] - cuts[:-2])))
            yield knots


def _refine(data: _Data, knots: Floats) -> _Curve:
    curve = _through(data, knots)
    for _ in range(MAX_ROUNDS):
        error = curve.error
        curve = _move_together(data, curve)
        curve = _better(data, curve, _move_singly(data, curve))
        if curve.error >= (1 - CONVERGED) * error:
            break
    return curve


def _better(data: _Data, curve: _Curve, knots: Floats) -> _Curve:
    return min(curve, _through(data, knots), key=lambda curve: curve.error) if data.allows(knots) else curve


def _through(data: _Data, knots: Floats) -> _Curve:
    """The best heights at given knots, from the tridiagonal normal equations of the hat functions."""
    from scipy.linalg import solveh_banded

    cuts = data.cuts(knots)
    piece = np.repeat(np.arange(len(knots) - 1), np.diff(cuts))
    right = (data.x - knots[piece]) / np.diff(knots)[piece]
    left = 1 - right

    def total(values: Floats) -> Floats:
        return np.add.reduceat(data.weight * values, cuts[:-1])

    pull = FLATTENING * total(np.ones_like(left))
    matrix = np.zeros((2, len(knots)))
    matrix[0, 1:] = total(left * right) - pull
    matrix[1, :-1] = total(left * left) + pull
    matrix[1, 1:] += total(right * right) + pull
    heights, residuals = np.zeros(len(knots)), data.y
    for _ in range(2):  # the second pass removes what the pull and the normal equations cost in accuracy
        load = np.append(total(left * residuals), 0.0)
        load[1:] += total(right * residuals)
        heights += solveh_banded(matrix, load)
        residuals = data.y - (left * heights[piece] + right * heights[piece + 1])
    return _Curve(knots, heights, float(total(residuals**2).sum()))


def _move_together(data: _Data, curve: _Curve) -> _Curve:
    """A Gauss–Newton step, which leads to where the separately fitted lines cross."""
    cuts = data.cuts(curve.knots)
    slopes, heights, _ = separate_lines(data.x, data.y, data.weight, cuts)
    anchors = data.x[cuts[:-1]]
    step = anchors[1:] - crossings(anchors, heights, slopes) - curve.knots[1:-1]
    step = np.pad(np.where(np.isfinite(step), step, 0.0), 1)
    for share in STEPS:
        if (moved := _better(data, curve, curve.knots + share * step)) is not curve:
            return moved
    return curve


def _move_singly(data: _Data, curve: _Curve) -> Floats:
    """Put each knot in turn at its best place between its neighbours, which stay pinned."""
    knots, heights, cuts = curve.knots.copy(), curve.heights.copy(), data.cuts(curve.knots)
    for j in range(1, len(knots) - 1):
        first, stop = cuts[j - 1], cuts[j + 1]
        x, y, weight = data.x[first:stop], data.y[first:stop], data.weight[first:stop]
        places, levels, errors = _places(x, y, weight, knots[[j - 1, j + 1]], heights[[j - 1, j + 1]])
        splits = np.arange(first + 1, stop)
        allowed = (first <= data.last_start[splits]) & (splits <= data.last_start[stop])
        in_gap = (places >= x[:-1]) & (places < x[1:])
        apart = np.minimum(places - knots[j - 1], knots[j + 1] - places) >= data.narrowest
        errors[~(allowed & in_gap & apart & np.isfinite(errors))] = np.inf
        kind, best = np.unravel_index(errors.argmin(), errors.shape)
        if np.isfinite(errors[kind, best]):
            knots[j], heights[j], cuts[j] = places[kind, best], levels[kind, best], splits[best]
    return knots


def _places(x: Floats, y: Floats, weight: Floats, ends: Floats, pins: Floats) -> tuple[Floats, Floats, Floats]:
    """Knot, height and error for each split of the points between two pins.

    The best knot in a gap is where the two pinned lines cross, or at one of the gap's ends: these are the three rows.
    """
    run, rise = x - ends[:, None], y - pins[:, None]
    terms = weight * np.array([run * run, run * rise, rise * rise])
    left = np.cumsum(terms[:, 0], axis=1)[:, :-1]
    right = np.cumsum(terms[:, 1, ::-1], axis=1)[:, -2::-1]
    with np.errstate(all="ignore"):  # a place on a pin, or parallel lines: the caller drops what is not finite
        slope_left, slope_right = left[1] / left[0], right[1] / right[0]
        crossing = ends[0] + (pins[1] - pins[0] - slope_right * (ends[1] - ends[0])) / (slope_left - slope_right)
        places = np.array([x[:-1], crossing, just_before(x[1:], np.diff(x))])
        arm_left, arm_right = places - ends[0], places - ends[1]
        stiff_left, stiff_right = left[0] / arm_left**2, right[0] / arm_right**2
        load_left, load_right = left[1] / arm_left, right[1] / arm_right
        levels = (stiff_left * pins[0] + load_left + stiff_right * pins[1] + load_right) / (stiff_left + stiff_right)
        up_left, up_right = levels - pins[0], levels - pins[1]
        errors = left[2] + up_left * (stiff_left * up_left - 2 * load_left)
        errors += right[2] + up_right * (stiff_right * up_right - 2 * load_right)
    return places, levels, errors
