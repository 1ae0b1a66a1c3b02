"""Cholesky factors of Lᵀ V D L for a mesh, whose fronts are large enough for dense kernels to pay."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.dissection import Fronts, dissect
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.mechanics.memo import per_matrix


class FrontalFactors:
    """V D = axes · diag(weights) · axesᵀ. Element e has the points from first_points[e] to first_points[e + 1]."""

    def __init__(self, L: Any, weights: Floats, axes: Floats, first_points: Ints) -> None:
        from ddbound.bounds.mechanics import frontal_kernels

        if not ((weights >= 0) & (weights < np.inf)).all():
            raise Singular
        first_rows = np.asarray(first_points * axes.shape[1], np.intp)
        self._fronts, rows, self._supernodes = f, _, _ = _plan(L, first_rows.tobytes())
        self._values = np.empty(f.value_starts[-1])
        tallest = np.diff(f.row_starts).max()
        sizes = tallest**2, tallest * np.diff(first_rows).max(), f.room
        work = *map(np.empty, sizes), frontal_kernels.LETTERS
        given = rows, first_rows, np.sqrt(weights), axes, f.supernodes, (f.children, f.elements)
        if not frontal_kernels.factorise(*given, work, self._values):
            raise Singular

    def solve(self, right: Floats) -> Floats:
        """`right` is one right-hand side, or has one in each of two columns."""
        from ddbound.bounds.mechanics import frontal_kernels, ldl_kernels

        order, x = self._fronts.order, np.empty(right.shape[::-1])
        x[..., order] = right.T
        if x.ndim == 1:
            ldl_kernels.solve_one(*self._supernodes, self._values, x, np.empty(len(x)))
        else:
            frontal_kernels.solve_two(self._supernodes, self._values, *x, *np.empty(x.shape))
        return x[..., order].T


@per_matrix
def _plan(L: Any, first_rows: bytes) -> tuple[Fronts, tuple[Ints, Any, Floats], tuple[Ints, Ints, Ints, Ints]]:
    """The fronts; L with its columns in their order; and the fronts that eliminate anything, for the solves."""
    L = sparse.csr_array(L)
    f = dissect(L, np.frombuffer(first_rows, np.intp))
    heights, used = np.diff(f.row_starts), np.diff(f.columns) > 0
    columns, value_starts = (np.append(starts[:-1][used], starts[-1]) for starts in (f.columns, f.value_starts))
    supernodes = columns, np.append(0, np.cumsum(heights[used])), f.rows[np.repeat(used, heights)], value_starts
    return f, (L.indptr.astype(np.intp), f.order.astype(np.int32)[L.indices], L.data.astype(float)), supernodes
