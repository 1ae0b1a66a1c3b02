"""Rows of a sparse matrix as plain arrays, which cost far less than a matrix for each element."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints


class SparseRows(NamedTuple):
    """The entries, row after row, and how many of them each row has."""

    values: Floats
    columns: Ints
    lengths: Ints

    @classmethod
    def of(cls, rows: Sequence[Mapping[Any, float]], column: Mapping[Any, int] | range) -> SparseRows:
        """`column` numbers the keys of the rows."""
        return cls(
            np.array([value for row in rows for value in row.values()], dtype=float),
            np.array([column[key] for row in rows for key in row], dtype=np.intp),
            np.array([len(row) for row in rows], dtype=np.intp),
        )

    @classmethod
    def stacked(cls, blocks: Sequence[SparseRows]) -> SparseRows:
        return cls(*map(np.concatenate, zip(*blocks, strict=True)))

    def combined(self, shares: Floats | sparse.csr_array, width: int) -> SparseRows:
        """The rows of `shares` times these rows."""
        product = sparse.csr_array(shares) @ self.matrix(width)
        return SparseRows(product.data, product.indices, np.diff(product.indptr))

    def matrix(self, width: int) -> sparse.csr_array:
        starts = np.append(0, np.cumsum(self.lengths)).astype(np.int32)
        parts = self.values.copy(), self.columns.astype(np.int32), starts
        matrix = sparse.csr_array(parts, shape=(len(self.lengths), width))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix


def sparse_rows(rows: Sequence[Mapping[Any, float]], column: Mapping[Any, int] | range) -> sparse.csr_array:
    """The matrix with these rows; `column` numbers their keys."""
    return SparseRows.of(rows, column).matrix(len(column))
