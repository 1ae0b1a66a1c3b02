"""Sparse L D Lᵀ factors of Lᵀ diag(weights) L, for one L and many weights.

The bounds factorise the same pattern thousands of times. SciPy's SuperLU orders it anew for each, and ignores its
symmetry.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.memo import per_matrix

WORTH_ANOTHER_ORDER = 200  # products of a factorisation for each entry of the matrix: then an order costs no more


class Singular(ArithmeticError):
    """The matrix cannot be solved to a useful accuracy."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """Where the entries of the factor are. Unknown i is eliminated in place order[i]; ldl_kernels has the layout."""

    starts: Ints
    entries: Floats
    order: Ints
    supernodes: tuple[Ints, Ints, Ints, Ints]
    owners: Ints
    places: Ints
    strides: Ints

    @cached_property
    def pivots(self) -> Ints:
        """Where the entries of D are."""
        columns, row_starts, _, value_starts = self.supernodes
        within = np.arange(len(self.order)) - columns[self.owners]
        return value_starts[self.owners] + within * (np.diff(row_starts)[self.owners] + 1)


class Factors:
    """`weights` has a number for each row of L, or a symmetric block that couples several unknowns for each column.

    `entries` replace those of L, whose rows must then be sorted and free of repeats. `shift` is added to the
    diagonal.
    """

    def __init__(self, L: Any, weights: Floats, entries: Floats | None = None, shift: float = 0.0) -> None:
        from ddbound.bounds.mechanics import ldl_kernels

        self._kernels = ldl_kernels
        blocks = np.ascontiguousarray(weights if weights.ndim == 3 else weights[:, None, None], dtype=float)
        self._pattern = p = _pattern_of(L, blocks.shape[1])
        self._values = np.zeros(p.supernodes[3][-1])
        if shift:
            self._values[p.pivots] = shift
        ldl_kernels.assemble(
            p.starts, p.entries if entries is None else entries, p.places, p.strides, blocks, self._values
        )
        work = np.empty(len(p.order)), np.empty(len(p.order), np.intp)
        if not ldl_kernels.factorise(*p.supernodes, p.owners, self._values, *work):
            raise Singular

    @property
    def positive_definite(self) -> bool:
        return bool((self._values[self._pattern.pivots] > 0).all())

    def solve(self, right: Floats) -> Floats:
        """`right` is one right-hand side, or has one in each column."""
        p, x = self._pattern, np.empty(right.shape)
        x[p.order] = right
        if x.ndim == 1:
            self._kernels.solve_one(*p.supernodes, self._values, x, np.empty(len(x)))
        else:
            self._kernels.solve_many(*p.supernodes, self._values, x)
        return x[p.order]


@per_matrix
def _pattern_of(L: Any, width: int) -> Pattern:
    return _analyse(sparse.csr_array(L, copy=True)) if width == 1 else _widen(_pattern_of(L, 1), width)


def _analyse(L: sparse.csr_array) -> Pattern:
    from ddbound.bounds.mechanics import ldl_kernels

    L.sum_duplicates()  # the assembly takes two entries of a row to be in different columns
    size, starts, indices = L.shape[1], L.indptr.astype(np.intp), L.indices.astype(np.intp)
    order, column_starts, all_rows = _fill(ldl_kernels.links(starts, indices, size))
    heights = np.diff(column_starts)
    # A column joins the supernode of the one before if it has the same rows below its diagonal.
    second_rows = all_rows[column_starts[:-2] + 1]
    joins = (heights[:-1] == heights[1:] + 1) & (second_rows == np.arange(1, size))
    is_first = np.append(True, ~joins)[:size]
    columns, owners = np.append(np.flatnonzero(is_first), size), np.cumsum(is_first) - 1
    row_starts = np.append(0, np.cumsum(heights[is_first]))
    rows = all_rows[np.repeat(is_first, heights)]
    value_starts = np.append(0, np.cumsum(np.diff(columns) * np.diff(row_starts)))

    supernodes = columns, row_starts, rows, value_starts
    places, strides = ldl_kernels.places_of_pairs(starts, order[indices], *supernodes, owners)
    return Pattern(starts, L.data.astype(float), order, supernodes, owners, places, strides)


def _fill(links: tuple[Ints, Ints]) -> tuple[Ints, Ints, Ints]:
    """An order of elimination, and the starts and the rows of the factor's columns in that order.

    Neither rule is always the better, and they can differ by a third.
    """
    from ddbound.bounds.mechanics import ldl_kernels, ordering_kernels

    found = {}
    for by_degree in (False, True):
        order = ordering_kernels.elimination_order(*links, by_degree)
        column_starts, rows = ldl_kernels.fill(*links, order)
        products = int((np.diff(column_starts) ** 2).sum())
        found[products] = order, column_starts, rows
        if products <= WORTH_ANOTHER_ORDER * len(links[1]):
            break
    return found[min(found)]


def _widen(p: Pattern, width: int) -> Pattern:
    """The pattern with `width` unknowns in place of each one."""
    columns, row_starts, rows, value_starts = p.supernodes
    order, rows = ((width * indices[:, None] + np.arange(width)).ravel() for indices in (p.order, rows))
    first = value_starts[np.searchsorted(value_starts, p.places, side="right") - 1]
    within = (p.places - first) % p.strides
    places = width**2 * (p.places - within) + width * within
    supernodes = width * columns, width * row_starts, rows, width**2 * value_starts
    return Pattern(p.starts, p.entries, order, supernodes, np.repeat(p.owners, width), places, width * p.strides)
