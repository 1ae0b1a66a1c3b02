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

    @classmethod
    def of_matrix(cls, matrix: sparse.csr_array) -> SparseRows:
        return cls(matrix.data, matrix.indices, np.diff(matrix.indptr))

    def combined(self, shares: Floats) -> SparseRows:
        """The rows of `shares` times these rows, which have few columns between them."""
        columns, places = np.unique(self.columns, return_inverse=True)
        dense = np.zeros((len(self.lengths), len(columns)))
        dense[np.repeat(np.arange(len(dense)), self.lengths), places] = self.values
        product = shares @ dense
        kept = product != 0
        return SparseRows(product[kept], columns[np.nonzero(kept)[1]], kept.sum(axis=1))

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
