"""The best continuous fit for knots that are given: least squares under linear constraints.

The unknowns v are the heights at the first sample, at the knots and at the last sample. They minimise |A v − b|²
subject to E v = e and G v ≥ g. Without the equations, and in coordinates in which A is the identity, that is the
shortest vector in a polyhedron, which non-negative least squares finds (Lawson and Hanson, 1974, chapter 23).
"""

from dataclasses import replace

import numpy as np

from seglsq.constraints import BEND_SIGNS, MISS, Constraints, Unreachable
from seglsq.continuous.problem import COST_TOLERANCE, RESIDUAL_TOLERANCE
from seglsq.hats import Hats, free_directions
from seglsq.result import Fit
from seglsq.samples import Floats, Samples, sorted_columns

CONTRADICTION = "no fit with these knots obeys all the constraints; drop a constraint, or add a knot"


def fit_known_knots(samples: Samples, constraints: Constraints, min_size: int, penalty: float) -> Fit:
    x, y, weight = sorted_columns(samples)
    knots = np.array(constraints.knots, dtype=float)
    _check_room(x, knots, min_size)
    hats, origin = Hats(np.concatenate([x[:1], knots, x[-1:]])), float(np.median(y))
    through_x, through_y = np.reshape(constraints.through, (-1, 2)).T
    unit = float(np.abs(np.append(y, through_y) - origin).max()) or 1.0
    design, target = hats.condensed(x, (y - origin) / unit, weight / weight.sum())
    least, most = constraints.slope_limits(len(knots) + 1)
    fixed, slopes = least == most, hats.slopes()
    equations = _rows((hats.heights(through_x), (through_y - origin) / unit), (slopes[fixed], least[fixed] / unit))
    bends = BEND_SIGNS[constraints.shape] * np.diff(slopes, axis=0)
    limits = _rows((slopes[~fixed], least[~fixed] / unit), (-slopes[~fixed], -most[~fixed] / unit), (bends, 0))
    heights, excess = _least_squares(design, target, equations, limits)

    found = slopes @ heights * unit
    for limit in least, most:  # so that a slope that is held is exactly at its limit
        found = np.where(np.abs(found - limit) * np.diff(hats.places) <= RESIDUAL_TOLERANCE * unit, limit, found)
    anchors = hats.places[:-1], origin + unit * heights[:-1]
    fit = Fit(found.clip(least, most), knots, 0.0, penalty, anchors, samples, continuous=True, constraints=constraints)
    fit = replace(fit, sse=float(samples.weights @ fit.residuals**2))
    cost_unit = float(weight.sum()) * unit**2
    if excess * cost_unit <= COST_TOLERANCE * fit.sse + RESIDUAL_TOLERANCE**2 * cost_unit:
        return fit
    return replace(fit, status="not_proved", gap=excess * cost_unit)


def _check_room(x: Floats, knots: Floats, min_size: int) -> None:
    if x[0] == x[-1] or (len(knots) and not x[0] < knots[0] <= knots[-1] < x[-1]):
        raise ValueError(f"the knots must lie strictly between the least and the greatest x, {x[0]:g} and {x[-1]:g}")
    sizes = np.append(np.searchsorted(x, knots, "right"), len(x)) - np.append(0, np.searchsorted(x, knots))
    if sizes.min() < min_size:
        raise ValueError(
            f"line {sizes.argmin() + 1} has {sizes.min()} samples between its knots, and min_size is {min_size}; "
            "move or drop a knot, or lower min_size"
        )


def _rows(*parts: tuple[Floats, Floats | float]) -> tuple[Floats, Floats]:
    """The rows that ask something, scaled to unit length, and their right-hand sides."""
    rows = np.vstack([part for part, _ in parts])
    sides = np.concatenate([np.broadcast_to(side, len(part)) for part, side in parts])
    sizes = np.linalg.norm(rows, axis=1)
    kept = np.isfinite(sides) & (sizes > 0)
    return rows[kept] / sizes[kept, None], sides[kept] / sizes[kept]


def _least_squares(
    design: Floats, target: Floats, equations: tuple[Floats, Floats], limits: tuple[Floats, Floats]
) -> tuple[Floats, float]:
    """The solution, and how far its error may lie above the least, by duality."""
    start = np.linalg.lstsq(*equations, rcond=None)[0]
    free = free_directions(design, equations[0])
    best = start + free @ (design @ free).T @ (target - design @ start)
    rows, short = limits[0] @ free, limits[1] - limits[0] @ best
    # The equations may leave a limit nothing to decide. It is then only checked.
    movable = np.linalg.norm(rows, axis=1) > RESIDUAL_TOLERANCE * np.linalg.norm(free)
    step, excess = _shortest(rows[movable], short[movable])
    best = best + free @ step
    misses = np.concatenate([np.abs(equations[0] @ best - equations[1]), limits[1] - limits[0] @ best])
    if not misses.max(initial=0) <= MISS:
        raise Unreachable(CONTRADICTION)
    return best, excess


def _shortest(rows: Floats, sides: Floats) -> tuple[Floats, float]:
    """The shortest u with rows · u ≥ sides. Any multipliers m ≥ 0 show that |u|² ≥ 2 m · sides − |rowsᵀ m|²."""
    if sides.max(initial=0) <= 0:
        return np.zeros(rows.shape[1]), 0.0
    from scipy.optimize import nnls

    sizes = np.linalg.norm(rows, axis=1)
    rows, sides = rows / sizes[:, None], sides / sizes
    # Limits that can only just be met together must not be taken to contradict each other because of rounding.
    eased = (sides - RESIDUAL_TOLERANCE) / sides.max()
    binding = nnls(np.vstack([rows.T, eased]), np.append(np.zeros(rows.shape[1]), 1), maxiter=100 * len(rows))[0] > 0
    step = np.linalg.lstsq(rows[binding], sides[binding], rcond=None)[0]
    multipliers = np.linalg.lstsq(rows[binding].T, step, rcond=None)[0].clip(min=0)
    dual_step = rows[binding].T @ multipliers
    return step, float(step @ step + dual_step @ dual_step - 2 * multipliers @ sides[binding])
