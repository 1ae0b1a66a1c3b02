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
