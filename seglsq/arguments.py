"""Checks of the options of the public functions."""

import math
from numbers import Integral, Real

from numpy.typing import ArrayLike

from seglsq.constraints import Constraints, Shape
from seglsq.samples import LARGEST_VALUE, Samples, check_samples, real_numbers, reduce_to_points
from seglsq.search import Search
from seglsq.sweeps import Sweep


def check_count(name: str, value: object, least: int = 1) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or int(value) < least:  # type: ignore[call-overload]
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)  # type: ignore[call-overload]


def check_amount(name: str, value: object, may_be_zero: bool) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        amount = float(value)
        if math.isfinite(amount) and (amount > 0 or (may_be_zero and amount == 0)):
            return amount
    raise ValueError(f"{name} must be a finite number, {'0 or more' if may_be_zero else 'above 0'}, not {value!r}")


def check_constraints(
    through: ArrayLike | None, min_slope: float | None, max_slope: float | None, shape: Shape | None
) -> Constraints:
    point = None
    if through is not None:
        pair = real_numbers("through", through)
        if pair.shape != (2,) or not all(abs(pair) < LARGEST_VALUE):
            raise ValueError(f"through must be one point (x, y) of finite numbers, such as (0, 0), not {through!r}")
        point = float(pair[0]), float(pair[1])
    least, most = _check_slope("min_slope", min_slope, -math.inf), _check_slope("max_slope", max_slope, math.inf)
    if least > most:
        raise ValueError(f"min_slope is {least:g}, more than max_slope, which is {most:g}")
    if shape not in (None, "concave", "convex"):
        raise ValueError(f"shape must be 'concave', 'convex' or None, not {shape!r}; min_slope=0 makes a fit rise")
    return Constraints(point, least, most, shape)


def _check_slope(name: str, value: object, no_limit: float) -> float:
    if value is None:
        return no_limit
    if isinstance(value, Real) and not isinstance(value, bool) and (math.isfinite(value) or value == no_limit):
        return float(value)
    raise ValueError(f"{name} must be a finite number or None, not {value!r}")


def prepare(
    x: ArrayLike,
    y: ArrayLike,
    weights: ArrayLike | None,
    min_size: int,
    sweep: Sweep,
    constraints: Constraints | None = None,
) -> tuple[Samples, Search]:
    min_size = check_count("min_size", min_size)
    samples = check_samples(x, y, weights)
    points = reduce_to_points(samples, constraints)
    count = points.sample_count
    if 1 < count < min_size:
        raise ValueError(f"min_size is {min_size}, but there are only {count} points to fit; lower min_size")
    return samples, Search(points, points.last_starts(min(min_size, count)), sweep)
