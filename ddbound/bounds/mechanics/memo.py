"""What is worked out once for each sparse matrix. The matrices of a structure never change."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

T = TypeVar("T")


def per_matrix(function: Callable[..., T]) -> Callable[..., T]:
    """Keep the results for as long as the first argument lives. It cannot be hashed, so its identity is the key."""
    results: dict[tuple[Any, ...], T] = {}

    @wraps(function)
    def remembering(matrix: Any, *arguments: Any) -> T:
        key = id(matrix), *arguments
        if key not in results:
            results[key] = function(matrix, *arguments)
            weakref.finalize(matrix, results.pop, key, None)
        return results[key]

    return remembering


@per_matrix
def magnitudes(matrix: Any) -> Any:
    return abs(matrix.copy())  # abs sorts the entries in place
