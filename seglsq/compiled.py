"""The kernels, compiled by Numba. Importing this module loads Numba; each kernel compiles at its first call."""

import zlib
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.extending import register_jitable

from seglsq import moments, plain

# NumPy's error model drops the test for division by zero, which would keep loops from being vectorised.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: Callable[..., int]) -> Callable[..., int]:
    # Numba's cache watches only the function's own file. The name makes it watch the inlined moments too.
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += f"_{zlib.crc32(Path(moments.__file__).read_bytes()):08x}"
    try:
        return numba.njit(named, cache=True, nogil=True, **OPTIONS)
    except RuntimeError:  # no folder can be written to, so every process compiles for itself
        return numba.njit(named, nogil=True, **OPTIONS)


for helper in (moments.single, moments.join):
    register_jitable(forceinline=True, **OPTIONS)(helper)

sweep = kernel(plain.sweep)
best_start = kernel(plain.best_start)
