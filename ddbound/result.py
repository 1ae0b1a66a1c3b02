"""What an analysis returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ddbound.bounds.problem import State
    from ddbound.material import Band
    from ddbound.structure import Model


@dataclass(frozen=True)
class Bound:
    """The bounds on one quantity at one load factor.

    `lower` and `upper` are always conservative; None means no finite bound. `attained` holds the values in
    `states`, the two checked admissible states, with None where none was found. `gap` is how much wider the
    bounds are than `attained`, as a share of its width. `seconds`, `nodes` and `binaries` are the cost of the
    lower and of the upper bound.
    """

    quantity: str
    load_factor: float
    status: str
    lower: float | None
    upper: float | None
    attained: tuple[float | None, float | None]
    reference: float | None
    extrapolated: bool
    unit: str = ""
    gap: float | None = None
    seconds: tuple[float, float] = field(default=(0.0, 0.0), compare=False)
    nodes: tuple[int | None, int | None] = field(default=(0, 0), compare=False)
    binaries: tuple[int, int] = field(default=(0, 0), compare=False)
    states: tuple[State | None, State | None] = field(default=(None, None), compare=False, repr=False)


@dataclass(frozen=True)
class Result:
    """Bounds with the guarantee that they carry. `complete` is False for the finished part of a run."""

    units: Mapping[str, str]
    guarantee: Mapping[str, Any]
    materials: Mapping[str, Mapping[str, Any]]
    bounds: tuple[Bound, ...]
    warnings: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, str] = field(default_factory=dict)
    complete: bool = True
    model: Model | None = field(default=None, compare=False, repr=False)
    bands: Mapping[str, Band] = field(default_factory=dict, compare=False, repr=False)
