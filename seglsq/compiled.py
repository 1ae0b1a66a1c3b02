"""The kernels, compiled by Numba. Importing this module loads Numba; each kernel compiles at its first call."""

import inspect
import zlib
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
from numba.extending import register_jitable

from seglsq import candidates, moments, plain, pruned, ties, trace

OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # no test for division by zero, which would keep loops from being vectorised
    "fastmath": {"contract"},  # fused multiply-add only: nothing is reordered, and infinities keep their meaning
    "no_cfunc_wrapper": True,
    "_nrt": False,  # the kernels allocate nothing, and counting references to their arrays takes time
}
INLINED: list[Callable[..., Any]] = [
    *(moments.single, moments.join, ties.tied_up_to, pruned.set_aside),
    *(function for function in vars(candidates).values() if inspect.getmodule(function) is candidates),
]


def _kernel(function: Callable[..., int]) -> Callable[..., int]:
    # Numba's cache watches only the function's own file. The name makes it watch what is inlined, too.
    sources = "".join(inspect.getsource(module) for module in (moments, ties, candidates))
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += f"_{zlib.crc32(sources.encode()):08x}"
    try:
        return numba.njit(named, cache=True, nogil=True, **OPTIONS)
    except RuntimeError:  # no folder can be written to, so every process compiles for itself
        return numba.njit(named, nogil=True, **OPTIONS)


for _helper in INLINED:
    register_jitable(forceinline=True, **OPTIONS)(_helper)

plain_sweep = _kernel(plain.sweep)
pruned_sweep = _kernel(pruned.sweep)
best_start = _kernel(trace.best_start)
