"""Checks of the options that `fit` and `path` share."""

import math
from numbers import Integral, Real

from numpy.typing import ArrayLike

from seglsq.samples import Samples, check_samples, reduce_to_points
from seglsq.search import Search
from seglsq.sweeps import Sweep


def check_count(name: str, value: object) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or int(value) < 1:  # type: ignore[call-overload]
        raise ValueError(f"{name} must be a whole number, 1 or more, not {value!r}")
    return int(value)  # type: ignore[call-overload]


def check_amount(name: str, value: object, may_be_zero: bool) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        amount = float(value)
        if math.isfinite(amount) and (amount > 0 or (may_be_zero and amount == 0)):
            return amount
    raise ValueError(f"{name} must be a finite number, {'0 or more' if may_be_zero else 'above 0'}, not {value!r}")


def prepare(
    x: ArrayLike, y: ArrayLike, weights: ArrayLike | None, min_size: int, sweep: Sweep
) -> tuple[Samples, Search]:
    min_size = check_count("min_size", min_size)
    samples = check_samples(x, y, weights)
    points = reduce_to_points(samples)
    count = points.sample_count
    if 1 < count < min_size:
        raise ValueError(f"min_size is {min_size}, but there are only {count} points to fit; lower min_size")
    return samples, Search(points, points.last_starts(min(min_size, count)), sweep)
