"""Sets that the user gives without data: a law with a tolerance, two edges, or lines with their widths.

Each function also returns strains that show the set. They give it a scale, as data would.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import is_list, not_negative, number, wrong
from ddbound.errors import InputError
from ddbound.material.fit.segments import Segments
from ddbound.material.given_law import NOMINAL_STRAIN, curve_through
from ddbound.material.sets.moving_edge import PARALLEL
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.polyline import SAME_CURVE, Polyline


def around_law(given: Polyline, scatter: float, margin: float) -> tuple[ScaledEdges, Floats]:
    """The stresses within `scatter` |law| + `margin` of the law."""
    law = given.without_straight_knots()
    x = np.union1d(law.x, law.zeros())
    x = x[np.r_[True, np.diff(x) > SAME_CURVE * np.ptp(given.x)]]
    y = law(x)
    below, above = (
        Polyline(
            x,
            y + side * (scatter * np.abs(y) + margin),
            law.left - side * scatter * abs(law.left),
            law.right + side * scatter * abs(law.right),
        ).without_straight_knots()
        for side in (-1, 1)
    )
    return ScaledEdges(Segments.of(law), law, below, above), given.x


def between_edges(lower: Any, upper: Any, law: Any = None) -> tuple[ScaledEdges, Floats]:
    """Each curve is a list of points or a Polyline. The law is by default midway between the edges."""
    below, above = _curve(lower, "lower"), _curve(upper, "upper")
    x = np.union1d(below.x, above.x)
    middle = Polyline(x, (below(x) + above(x)) / 2, (below.left + above.left) / 2, (below.right + above.right) / 2)
    middle = middle if law is None else _curve(law, "law")
    rounding = SAME_CURVE * float(np.abs([below(x), above(x)]).max())
    if not below.is_below(above, rounding):
        raise InputError(
            "the lower edge must not rise above the upper, also where their end lines continue. If the edges close "
            "at an end, such as the origin, add a point beyond it to each."
        )
    if not (below.is_below(middle, rounding) and middle.is_below(above, rounding)):
        raise InputError("the law must lie between the edges, also where the end lines continue. Or leave it out.")
    middle, below, above = (curve.without_straight_knots() for curve in (middle, below, above))
    return ScaledEdges(Segments.of(middle), middle, below, above), x if len(x) > 1 else _around(x)


def from_lines(slopes: Any, intercepts: Any, half_widths: Any) -> tuple[ShiftedLines, Floats]:
    """The paper's sets, with the given half-widths at τ = 1. Neighbouring lines meet where they cross."""
    slopes, intercepts = _numbers(slopes, "slopes"), _numbers(intercepts, "intercepts")
    widths = _numbers(half_widths if is_list(half_widths) else [half_widths] * len(slopes), "half_widths")
    if not len(slopes) == len(intercepts) == len(widths):
        raise InputError(
            f"there are {len(slopes)} slopes, {len(intercepts)} intercepts and {len(widths)} half_widths. "
            "Give one of each for every line."
        )
    not_negative(float(widths.min()), "each of half_widths")
    for place in np.flatnonzero(np.abs(np.diff(slopes)) <= PARALLEL * np.abs(slopes[1:]))[:1]:
        raise InputError(
            f"lines {place + 1} and {place + 2} are parallel, so they never meet. Put a line between them, "
            "or use Band.from_edges."
        )
    knots = -np.diff(intercepts) / np.diff(slopes) + 0.0
    for place in np.flatnonzero(np.diff(knots) <= 0)[:1]:
        raise InputError(
            f"the lines are out of order: line {place + 2} would start at the strain {knots[place]:g} and end at "
            f"{knots[place + 1]:g}. List them from left to right."
        )
    return ShiftedLines(Segments.meeting(slopes, intercepts, knots), widths), _around(knots)


def _curve(curve: Any, where: str) -> Polyline:
    if not isinstance(curve, Polyline):
        return curve_through(curve, where)
    x, y = _numbers(curve.x, f"{where}.x"), _numbers(curve.y, f"{where}.y")
    if len(x) != len(y) or np.any(np.diff(x) <= 0):
        raise InputError(f"{where} must have one value of y for each x, and x must rise.")
    return replace(
        curve, x=x, y=y, left=number(curve.left, f"{where}.left"), right=number(curve.right, f"{where}.right")
    )


def _numbers(values: Any, where: str) -> Floats:
    if not is_list(values) or not len(values):
        raise wrong(where, "a list of one or more numbers", values)
    return np.array([number(value, f"each of {where}") for value in values])


def _around(knots: Floats) -> Floats:
    """The knots and the origin, with some of each end line."""
    shown = np.union1d(knots, [0.0])
    reach = np.abs(shown).max() or NOMINAL_STRAIN
    return np.r_[shown[0] - reach, shown, shown[-1] + reach]
