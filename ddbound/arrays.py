"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def dense_row(matrix: Any, row: int) -> Floats:
    """Of a sparse matrix that is stored by rows."""
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return np.bincount(matrix.indices[entries], matrix.data[entries], matrix.shape[1]).astype(float)


def weighted_transpose(matrix: Any, weights: Floats) -> Any:
    """Its transpose times diag(weights), stored by columns."""
    transposed = matrix.T
    transposed.data = matrix.data * np.repeat(weights, np.diff(matrix.indptr))
    transposed.indices = matrix.indices.copy()  # SciPy may sort them in place
    return transposed


def dense_columns(matrix: Any, rows: Ints) -> Floats:
    """The same for several rows, each of which becomes a column. SciPy's indexing costs far more."""
    starts, lengths = matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows]
    entries = np.arange(lengths.sum()) + np.repeat(starts + lengths - np.cumsum(lengths), lengths)
    places = matrix.indices[entries].astype(np.intp) * len(rows) + np.repeat(np.arange(len(rows)), lengths)
    dense = np.bincount(places, matrix.data[entries], matrix.shape[1] * len(rows))
    return dense.astype(float, copy=False).reshape(matrix.shape[1], len(rows))
