"""The best continuous fit of small data: one quadratic program for each partition and each direction of each bend."""

from itertools import combinations, pairwise, product

import clarabel
import numpy as np
from scipy import sparse


def least_error(
    x,
    y,
    lines,
    min_size=2,
    weights=None,
    through=None,
    min_slope=None,
    max_slope=None,
    shape=None,
    slopes=None,
    knots=None,
):
    """With exactly this many lines; infinite if the data cannot hold them. The lines are (slope, intercept) pairs."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    weights = np.ones(len(x)) if weights is None else np.asarray(weights, dtype=float)
    through = np.reshape(through or [], (-1, 2))
    places = np.unique([*x, *through[:, 0]])
    signs = {None: (-1, 1), "concave": (-1,), "convex": (1,)}[shape]
    unit = np.eye(2 * lines)

    def height(line, at):
        return at * unit[2 * line] + unit[2 * line + 1]

    # Each row is (a, b) for a · lines ≤ b.
    limits = [(-unit[2 * line], -min_slope) for line in range(lines) if min_slope is not None]
    limits += [(unit[2 * line], max_slope) for line in range(lines) if max_slope is not None]
    for line, entry in enumerate(slopes or []):
        ends = entry if isinstance(entry, tuple) else (entry, entry)
        limits += [
            (sign * unit[2 * line], sign * end) for sign, end in zip((-1, 1), ends, strict=True) if end is not None
        ]
    best = np.inf
    for gaps in combinations(pairwise(places), lines - 1) if knots is None else [[(knot, knot) for knot in knots]]:
        lefts = [left for left, _ in gaps]
        labels = np.searchsorted(lefts, x)
        if np.bincount(labels, minlength=lines).min() < min_size:
            continue
        design = np.array([height(*sample) for sample in zip(labels, x, strict=True)]) * np.sqrt(weights)[:, None]
        fixed = [(height(np.searchsorted(lefts, at), at), value) for at, value in through]
        for bends in product(signs, repeat=lines - 1):
            rows = list(limits)
            for line, (bend, (left, right)) in enumerate(zip(bends, gaps, strict=True)):
                if shape:
                    rows.append((bend * (unit[2 * line] - unit[2 * line + 2]), 0))
                rows.append((bend * (height(line + 1, left) - height(line, left)), 0))
                rows.append((bend * (height(line, right) - height(line + 1, right)), 0))
            best = min(best, _solve(design, y * np.sqrt(weights), fixed, rows))
    return best


def _solve(design, target, equal, at_most):
    rows = [*equal, *at_most, (np.zeros(design.shape[1]), 1)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-11, 1e-11, 1e-11
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix(np.triu(design.T @ design)),
        -design.T @ target,
        sparse.csc_matrix(np.array([row for row, _ in rows])),
        np.array([limit for _, limit in rows], dtype=float),
        [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(at_most) + 1)],
        settings,
    ).solve()
    return float(np.sum((design @ solution.x - target) ** 2)) if "Solved" in str(solution.status) else np.inf
