"""The caller's data: checked, sorted, and reduced to the distinct points that the search works on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seglsq.constraints import Constraints
from seglsq.ties import Rounding, rounding_of

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Values of x closer than this share of their range count as tied: the square of such a gap would underflow.
SMALLEST_GAP = 1e-60
# The same for a continuous fit, where values that differ by rounding alone must not carry a line of their own.
SMALLEST_CONTINUOUS_GAP = 1e-14
# The search multiplies three weights and four gaps, which must not underflow either.
SMALLEST_WEIGHT = 1e-30
# Beyond this a sum of squares overflows.
LARGEST_VALUE = 1e140
EXACT_INTEGERS = 2.0**53  # every integer below this is a float
# A point that the fit must pass through becomes a sample with this many times the weight of all others. That lowers
# the least error by its inverse at most, so bounds stay true, and the fit is then put on the point exactly.
THROUGH_WEIGHT = 1e12


@dataclass(frozen=True, eq=False)
class Samples:
    """Finite data in the caller's order and units."""

    x: Floats
    y: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Points:
    """One point for each distinct x, ascending, with x, y and weight scaled to about one.

    Cut t lies before point t. Tied samples become their weighted mean, so no cut can part them.
    """

    x: Floats
    y: Floats
    weight: Floats
    original_x: Floats  # the largest of the values that count as tied
    smallest_x: Floats  # and the smallest
    samples_before: Ints  # for each cut
    scatter: float  # of tied samples about their means: the same in every fit
    y_origin: float
    x_unit: float
    y_unit: float
    cost_unit: float  # a scaled sum of squares times this is in the caller's units
    through: tuple[int, ...] = ()  # the points that the fit must pass through; they do not count as samples

    def __len__(self) -> int:
        return len(self.x)

    @property
    def sample_count(self) -> int:
        return int(self.samples_before[-1])

    @cached_property
    def rounding(self) -> Rounding:
        return rounding_of(len(self), float(self.weight.max()), float(self.weight.sum()))

    def last_starts(self, min_size: int) -> Ints:
        """For each cut, the last cut at which a line ending there can start; negative if there is none."""
        if self.sample_count == len(self) and not self.through:
            return self.samples_before - min_size
        return np.searchsorted(self.samples_before, self.samples_before - min_size, side="right") - 1

    def mirrored(self) -> "Points":
        """The same points from right to left."""
        return replace(
            self,
            x=-self.x[::-1],
            y=self.y[::-1].copy(),
            weight=self.weight[::-1].copy(),
            original_x=-self.smallest_x[::-1],
            smallest_x=-self.original_x[::-1],
            samples_before=self.sample_count - self.samples_before[::-1],
            through=tuple(len(self) - 1 - point for point in reversed(self.through)),
        )


def check_samples(x: ArrayLike, y: ArrayLike, weights: ArrayLike | None) -> Samples:
    xs, ys = _column("x", x), _column("y", y)
    ws = np.ones(len(xs)) if weights is None else _column("weights", weights)
    for name, column in (("y", ys), ("weights", ws)):
        if len(column) != len(xs):
            raise ValueError(f"x and {name} must have the same length, but x has {len(xs)} and {name} {len(column)}")
    if len(xs) == 0:
        raise ValueError("x and y are empty; a fit takes at least one point")
    if weights is not None:
        if ws.min() < 0:
            raise ValueError(f"weights must not be negative, but weights[{ws.argmin()}] is {ws.min():g}")
        if ws.max() == 0:
            raise ValueError("all weights are zero; at least one must be positive")
        if ws[ws > 0].min() < SMALLEST_WEIGHT * ws.max():
            raise ValueError(f"some weights are under {SMALLEST_WEIGHT:g} of the largest; set those to zero")
    return Samples(xs, ys, ws)


def real_numbers(name: str, values: ArrayLike) -> Floats:
    """A copy as floats. Dates, durations, complex numbers and masked entries would be cast without a word."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} has masked entries; remove those rows")
    try:
        given = np.asarray(values)
        kinds = {np.dtype(kind) for kind in set(map(type, given.flat))} if given.dtype == object else {given.dtype}
        for kind in kinds:
            if kind.kind in "mM":
                raise TypeError(
                    f"its type is {kind}; turn dates and durations into numbers, such as days since a start"
                )
            if kind.kind == "c":
                raise TypeError(f"its type is {kind}")
        return given.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers only: {error}") from None


def _column(name: str, values: ArrayLike) -> Floats:
    column, given = real_numbers(name, values), np.asarray(values)
    if column.ndim == 2 and column.shape[1] == 1:
        column = column[:, 0]
    if column.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, but its shape is {column.shape}")
    if given.dtype.kind in "iu" and np.abs(column).max(initial=0) >= EXACT_INTEGERS:
        _refuse_merged(name, given, column)
    if len(column) and not -LARGEST_VALUE < column.min() <= column.max() < LARGEST_VALUE:
        row = int(np.argmin(np.abs(column) < LARGEST_VALUE))
        if math.isfinite(column[row]):
            raise ValueError(f"{name}[{row}] is {column[row]:g}, too large to square and sum; rescale {name}")
        value = "NaN" if math.isnan(column[row]) else "infinite"
        raise ValueError(f"{name} must be finite, but {name}[{row}] is {value}; remove or replace that row")
    return column


def _refuse_merged(name: str, integers: ArrayLike, column: Floats) -> None:
    """Time stamps in nanoseconds, say, may differ by less than the spacing of the floats around them."""
    if len(np.unique(column)) < len(np.unique(integers)):
        raise ValueError(f"{name} has integers too large to tell apart as floats; subtract the smallest from all")


def reduce_to_points(samples: Samples, constraints: Constraints | None = None) -> Points:
    """`constraints` is None unless the fit is continuous."""
    through = constraints.through if constraints else ()
    x, y, weight = sorted_columns(samples)
    weight_unit = _power_of_two(weight.max())
    weight = weight / weight_unit
    if through:
        given: Floats = np.array(through)
        rows: Ints = np.searchsorted(x, given[:, 0])
        x, y = np.insert(x, rows, given[:, 0]), np.insert(y, rows, given[:, 1])
        weight = np.insert(weight, rows, THROUGH_WEIGHT * weight.sum())
    scaled_x, _, x_unit = _normalise(x)
    y, y_origin, y_unit = _normalise(y)
    is_cut = np.ones(len(x) + 1, dtype=bool)
    is_cut[1:-1] = np.diff(scaled_x) > (SMALLEST_CONTINUOUS_GAP if constraints else SMALLEST_GAP)
    cuts = np.flatnonzero(is_cut)
    scatter, smallest_x = 0.0, x
    if len(cuts) <= len(x):
        first, counts = cuts[:-1], np.diff(cuts)
        total = np.add.reduceat(weight, first)
        mean = y[first] + np.add.reduceat(weight * (y - np.repeat(y[first], counts)), first) / total
        scatter = float(np.sum(weight * (y - np.repeat(mean, counts)) ** 2))
        smallest_x, x, scaled_x, y, weight = x[first], x[cuts[1:] - 1], scaled_x[cuts[1:] - 1], mean, total
    cost_unit = weight_unit * y_unit * y_unit
    if not 0 < cost_unit < math.inf:
        raise ValueError("the weighted squares of y are outside the range of floating point; rescale y or the weights")
    points = Points(scaled_x, y, weight, x, smallest_x, cuts, scatter, y_origin, x_unit, y_unit, cost_unit)
    if not through:
        return points
    rows += np.arange(len(rows))
    places = np.searchsorted(cuts, rows, side="right") - 1
    if np.any(np.diff(places) == 0):
        raise ValueError("two points of through have the same x, or nearly; leave one of them out")
    return replace(points, samples_before=cuts - np.searchsorted(rows, cuts), through=tuple(places.tolist()))


def sorted_columns(samples: Samples) -> tuple[Floats, Floats, Floats]:
    """x, y and weight in order of x, without the samples of weight zero."""
    x, y, weight = samples.x, samples.y, samples.weights
    if weight.min() == 0:
        x, y, weight = x[weight > 0], y[weight > 0], weight[weight > 0]
    if np.all(x[1:] > x[:-1]):
        return x, y, weight
    order = np.argsort(x)
    if np.any(np.diff(x[order]) == 0):
        # Sums over ties then round alike whatever the order of the rows.
        order = np.lexsort((weight, y, x))
    return x[order], y[order], weight[order]


def _normalise(values: Floats) -> tuple[Floats, float, float]:
    """Shift and scale into [-2, 2]. The shift is towards zero, so it costs no value any of its digits."""
    low, high = float(values.min()), float(values.max())
    origin = min(max(0.0, low), high)
    unit = _power_of_two(max(high - origin, origin - low))
    return (values - origin) / unit, origin, unit


def _power_of_two(size: float) -> float:
    return math.ldexp(0.5, math.frexp(size)[1]) if size > 0 else 1.0
