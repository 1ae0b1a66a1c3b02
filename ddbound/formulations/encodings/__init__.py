"""The literature's encodings of a union of polygons. Each is a function like one that a user would write."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ddbound.arrays import Floats
from ddbound.checks import one_of

if TYPE_CHECKING:
    import mip

Encoding = Callable[["mip.Model", "mip.Var", "mip.Var", Sequence[Floats]], object]

ENCODINGS = ("big-m", "multiple-choice", "disaggregated", "incremental", "logarithmic", "sos2", "zig-zag")


def encoding(name: str) -> Encoding:
    """A bundled encoding as a function, to call from your own or to start from.

    Parameters
    ----------
    name : str
        One of `ENCODINGS`.

    Returns
    -------
    callable
        ``encode(model, strain, stress, pieces)``.

    Examples
    --------
    >>> encoding("big-m").__name__
    'big_m'
    """
    python_name = one_of(name, "the encoding", ENCODINGS).replace("-", "_")
    return getattr(importlib.import_module(f"{__name__}.{python_name}"), python_name)
