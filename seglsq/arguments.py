"""Checks of the options of the public functions."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from seglsq.constraints import Constraints, Pairs, Shape
from seglsq.samples import LARGEST_VALUE, Samples, check_samples, real_numbers, reduce_to_points
from seglsq.search import Search
from seglsq.sweeps import Sweep

Slopes = Sequence[float | tuple[float | None, float | None] | None]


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
    through: ArrayLike | None,
    min_slope: float | None,
    max_slope: float | None,
    shape: Shape | None,
    slopes: Slopes | None = None,
    knots: ArrayLike | None = None,
) -> Constraints:
    least, most = _check_slope("min_slope", min_slope, -math.inf), _check_slope("max_slope", max_slope, math.inf)
    if least > most:
        raise ValueError(f"min_slope is {least:g}, more than max_slope, which is {most:g}")
    if shape not in (None, "concave", "convex"):
        raise ValueError(f"shape must be 'concave', 'convex' or None, not {shape!r}; min_slope=0 makes a fit rise")
    if shape and slopes is not None and knots is None:
        raise ValueError("shape may drop lines, so it goes with slopes only if the knots are given; leave one out")
    return Constraints(
        () if through is None else _check_points(through),
        least,
        most,
        shape,
        () if slopes is None else _check_slopes(slopes, least, most),
        None if knots is None else _check_knots(knots),
    )


def check_lines(constraints: Constraints, n_segments: int | None) -> int | None:
    """The number of lines, which knots and slopes fix too."""
    counts = {} if n_segments is None else {"n_segments": check_count("n_segments", n_segments)}
    counts |= {"slopes": len(constraints.slopes)} if constraints.slopes else {}
    counts |= {} if constraints.knots is None else {"knots": len(constraints.knots) + 1}
    if len(set(counts.values())) > 1:
        asked = " and ".join(f"{name} for {count}" for name, count in counts.items())
        raise ValueError(f"the options ask for different numbers of lines, {asked}; make them agree")
    return next(iter(counts.values()), None)


def _check_points(through: ArrayLike) -> Pairs:
    points = real_numbers("through", through)
    if points.ndim not in (1, 2) or points.shape[-1] != 2 or not np.all(abs(points) < LARGEST_VALUE):
        raise ValueError(
            f"through must be one point (x, y) of finite numbers, such as (0, 0), or a list of them, not {through!r}"
        )
    return tuple(sorted({(x, y) for x, y in points.reshape(-1, 2).tolist()}))


def _check_knots(knots: ArrayLike) -> tuple[float, ...]:
    places = np.atleast_1d(real_numbers("knots", knots))
    if places.ndim != 1 or not np.isfinite(places).all() or len(np.unique(places)) < len(places):
        raise ValueError(f"knots must be a list of different finite numbers, not {knots!r}")
    return tuple(sorted(places.tolist()))


def _check_slopes(slopes: Slopes, least: float, most: float) -> Pairs:
    if not _is_list(slopes) or len(slopes) == 0:
        raise ValueError(f"slopes must be a list with an entry for each line, such as [None, 0], not {slopes!r}")
    limits = []
    for line, entry in enumerate(slopes):
        name, ends = f"slopes[{line}]", entry if _is_list(entry) else (entry, entry)
        if len(ends) != 2:
            raise ValueError(f"{name} must be None, a number or a pair (least, greatest), not {entry!r}")
        low, high = max(_check_slope(name, ends[0], -math.inf), least), min(_check_slope(name, ends[1], math.inf), most)
        if low > high:
            raise ValueError(f"{name} is {entry!r}, which leaves no slope; check its order, min_slope and max_slope")
        limits.append((low, high))
    return tuple(limits)


def _is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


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
