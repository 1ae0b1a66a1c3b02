"""Numba compilation, cached where a folder can be written to."""

import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import event

from ddbound.bounds.budget import WorkClock
from seglsq.kernel_cache import cached_kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. Infinities keep their meaning, but np.isfinite does not: Numba
# computes it as x - x, which is then simplified to 0. Write abs(x) < np.inf.
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


class _PauseWorkClock(event.Listener):
    """Numba holds one lock while it compiles or reads its cache, and takes it again for each callee."""

    def __init__(self) -> None:
        self._depth, self._since = 0, 0.0

    def on_start(self, _: event.Event) -> None:
        self._since = self._since if self._depth else time.monotonic()
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if not self._depth:
            WorkClock.paused += time.monotonic() - self._since


event.register("numba:compiler_lock", _PauseWorkClock())


def compiled(function: Function, **options: Any) -> Function:
    """Numba's cache watches one file, so a compiled function calls only those of its own module."""
    return cast(Function, cached_kernel(function, **OPTIONS, **options))


def compiled_in_place(function: Function) -> Function:
    """For a function that allocates nothing. Without Numba's reference counts, slices cost next to nothing."""
    return compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """The same for the body of a hot loop, where passing the arrays would cost as much as the work."""
    return compiled(function, _nrt=False, forceinline=True)
