"""The kernels, compiled by Numba. Importing this module loads Numba; each kernel compiles at its first call."""

import inspect
import zlib
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from numba.extending import register_jitable

from seglsq import candidates, moments, plain, pruned, ties, trace
from seglsq.kernel_cache import cached_kernel

OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # no test for division by zero, which would keep loops from being vectorised
    "fastmath": {"contract"},  # fused multiply-add only: nothing is reordered, and infinities keep their meaning
    "no_cfunc_wrapper": True,
    "_nrt": False,  # the kernels allocate nothing, and counting references to their arrays takes time
}


def functions_of(*modules: ModuleType) -> list[Callable[..., Any]]:
    found = (function for module in modules for function in vars(module).values() if inspect.isfunction(function))
    return list(dict.fromkeys(function for function in found if inspect.getmodule(function) in modules))


def register(*functions: Callable[..., Any], inline: bool) -> None:
    """Let kernels call these plain functions."""
    for function in functions:
        register_jitable(forceinline=inline, **OPTIONS)(function)


def kernel(function: Callable[..., int], *called: ModuleType) -> Callable[..., int]:
    # Numba's cache watches only the function's own file. The name makes it watch what it calls, too.
    sources = "".join(inspect.getsource(module) for module in (moments, ties, candidates, *called))
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += f"_{zlib.crc32(sources.encode()):08x}"
    return cached_kernel(named, nogil=True, **OPTIONS)


register(ties.tied_up_to, pruned.set_aside, *functions_of(moments, candidates), inline=True)

plain_sweep = kernel(plain.sweep)
pruned_sweep = kernel(pruned.sweep)
first_line = kernel(pruned.first_line)
best_start = kernel(trace.best_start)
