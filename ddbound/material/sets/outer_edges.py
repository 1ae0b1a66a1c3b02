"""Edges with few knots around a set on a fine grid. A set that holds a valid one is valid, whatever shaped it."""

from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.material.sets.brackets import GridSet, never_falling_above
from ddbound.polyline import SAME_CURVE, Polyline


class Detail(NamedTuple):
    """How closely an edge follows its set. The cost of the bounds grows with the number of knots."""

    most_knots: int  # between the origin and an end of the data
    negligible: float  # a knot goes if that widens the band by less than this share, over strains in the ratio e to 1
    narrowest: float  # of the stress: a narrower band is not worth more knots


COARSE = Detail(5, 0.02, 0.02)  # for a set that is much wider than its specimens anyway
FINE = Detail(32, 0.01, 0.002)  # only noisy curves that agree closely take so many knots
SMALL_STRAIN = 0.1  # of the elastic strain at the largest stress: below it, a range counts by its length
EVEN_WEIGHT = (
    4.0  # the whole range of strain counts as this many such ratios besides, or a long plateau would be slighted
)
LEAST_RISE = 1e-3  # of the largest stress, over the tested strains: edges that rise strictly keep the bounds fast
COLLINEAR = 1e-13  # of the stress: a knot this near the chord of its neighbours is on it but for rounding
MOST_SPLAY = 0.5  # the end slopes of an untested side differ from the law's by this share at most


def outer_edges(
    inner: GridSet,
    law: Polyline,
    tested: tuple[float, float],
    mirror: bool,
    detail: Detail = COARSE,
    rising: bool | None = None,
) -> tuple[Polyline, Polyline]:
    """The lower and the upper edge. They hold the law, the origin, and the inner set over the tested strains.

    With `rising` they rise everywhere. By default they do if the law never falls.
    """
    if mirror:  # the lower edge will be the image of the upper, and lines with a penalty need not be odd
        law = law.maximum(law.mirrored())
    rising = law.slopes.min() >= 0 if rising is None else rising
    start, stop = min(tested[0], 0.0), max(tested[1], 0.0)
    x = np.unique(np.clip([*inner.grid, *law.x], start, stop))
    x = x[np.r_[True, np.diff(x) > SAME_CURVE * (stop - start)] | (x == 0)]
    known = inner.lower <= inner.upper
    covered = np.interp(x, inner.grid, known) == 1
    lower, upper = (np.interp(x, inner.grid, np.where(known, edge, 0)) for edge in (inner.lower, inner.upper))
    lower, upper = (
        np.where(covered, np.minimum(lower, law(x)), law(x)),
        np.where(covered, np.maximum(upper, law(x)), law(x)),
    )
    lower[x == 0], upper[x == 0] = np.minimum(lower[x == 0], 0), np.maximum(upper[x == 0], 0)

    left, right = _splay(x, lower, upper, law)
    steepest = float(np.abs(law.slopes).max())
    rays = law.left * (1 - left), law.right * (1 + right)
    above = _above(x, upper, upper - lower, rays, steepest, rising, detail)
    if mirror:
        return above.mirrored(), above
    rays = law.right * (1 - right), law.left * (1 + left)
    return _above(0.0 - x[::-1], -lower[::-1], (upper - lower)[::-1], rays, steepest, rising, detail).mirrored(), above


def _splay(x: Floats, lower: Floats, upper: Floats, law: Polyline) -> tuple[float, float]:
    """Where the data end at the origin, the edges go on with the range of moduli, and not as one line."""
    size = np.abs(law(x))
    middle = np.abs(size - size.max() / 4).argmin()
    share = min(float((upper - lower)[middle] / (2 * size[middle] or 1.0)), MOST_SPLAY)
    untested = size[[0, -1]] < size.max() / 4
    return share * (untested[0] and law.left > 0), share * (untested[1] and law.right > 0)


def _above(
    x: Floats, y: Floats, widths: Floats, rays: tuple[float, float], steepest: float, rising: bool, detail: Detail
) -> Polyline:
    size = np.abs([y, y - widths]).max()
    if rising:
        tilt = LEAST_RISE * size / np.ptp(x) * x
        y = np.maximum(y, never_falling_above(y - tilt) + tilt)
    small = SMALL_STRAIN * size / max(steepest, size / np.ptp(x))
    widths = widths + detail.narrowest * (np.abs(y) + SMALL_STRAIN * size)
    before, after = (
        _few_knots(np.abs(x[side]), y[side], widths[side], small, detail)
        for side in (np.flatnonzero(x <= 0)[::-1], x >= 0)
    )
    knots, values = np.r_[-before[0][:0:-1], after[0]], np.r_[before[1][:0:-1], after[1]]
    return Polyline(knots, values, *rays).without_straight_knots()


def _few_knots(x: Floats, y: Floats, widths: Floats, small: float, detail: Detail) -> tuple[Floats, Floats]:
    """A polyline above the given one, from the same first point at x = 0. It has no slope outside the given range.

    A knot in a hollow can simply go. Two on a crest become one, where the lines on either side of them cross. The
    last knot of a crest can go too, if the line before it runs on to the end. The cheapest moves are made first.
    """
    grid = x
    x, y = _without_collinear(x, y)
    while len(x) > 2:
        steps = np.diff(x)
        slopes, lengths = np.diff(y) / steps, np.diff(np.arcsinh(x / small) + EVEN_WEIGHT * x / x[-1])
        bends = np.diff(slopes)
        crests = (bends < 0) & np.append(bends[1:] < 0, True)
        shares = np.divide(bends[1:], bends[:-1] + bends[1:], out=np.zeros(len(bends) - 1), where=crests[:-1])
        runs = np.append(shares, crests[-1]) * steps[1:]
        added = np.where(crests, -bends * runs * lengths[1:], _depths(x, y) * (lengths[:-1] + lengths[1:])) / 2
        costs = np.where(crests | (bends >= 0), added / np.interp(x[1:-1] + runs, grid, widths), np.inf)
        if costs.min() > detail.negligible and len(x) - 2 <= detail.most_knots:
            break
        moves = _apart(costs, max(costs.min(), detail.negligible / 8))
        merged = moves[crests[moves]]
        x, y = x.copy(), y.copy()
        x[merged + 1] = np.where(merged == len(bends) - 1, x[-1], x[merged + 1] + runs[merged])
        y[merged + 1] += slopes[merged] * runs[merged]
        gone = moves + 1 + crests[moves]
        x, y = np.delete(x, gone), np.delete(y, gone)
    return x, y


def _depths(x: Floats, y: Floats) -> Floats:
    """How far each inner knot lies below the chord of its neighbours."""
    steps = np.diff(x)
    return np.diff(np.diff(y) / steps) * steps[:-1] * steps[1:] / (steps[:-1] + steps[1:])


def _without_collinear(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Otherwise the rounding of these points, and so the units, would decide the order of the moves."""
    kept = np.ones(len(x), dtype=bool)
    kept[1:-1] = np.abs(_depths(x, y)) > COLLINEAR * np.maximum(np.abs(y[:-2]), np.abs(y[2:]))
    return x[kept], y[kept]


def _apart(costs: Floats, most: float) -> Ints:
    """The moves that cost at most `most`, and less than those nearby, with which they would interfere."""
    ranks = np.argsort(np.argsort(costs, kind="stable"))
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(ranks, 2, constant_values=len(ranks)), 5)
    return np.flatnonzero((ranks == nearby.min(axis=1)) & (costs <= most))
