"""The data of a result. `ddbound.Result` adds the methods that show and save them."""

from __future__ import annotations

import contextlib
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from typing import TYPE_CHECKING, Any

from ddbound.errors import InputError
from ddbound.structure import Model, Structure, assemble

if TYPE_CHECKING:
    from ddbound.bounds.problem import Residuals, State
    from ddbound.material import Band


@dataclass(frozen=True)
class Bound:
    """The bounds on one quantity at one load factor.

    `lower` and `upper` are always conservative; None means no finite bound. `attained` holds the values in
    `states`, the two checked admissible states, with None where none was found. `gap` is how much wider the
    bounds are than `attained`, as a share of its width. `seconds`, `nodes` and `binaries` are the cost of the
    lower and of the upper bound. `residuals` are those of `states`, and remain when the states are dropped.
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
    residuals: tuple[Residuals | None, Residuals | None] = field(default=(None, None), compare=False, repr=False)

    def __post_init__(self) -> None:
        pairs = zip(self.states, self.residuals, strict=True)
        object.__setattr__(self, "residuals", tuple(kept if s is None else s.residuals for s, kept in pairs))


@cache
def _installed_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ddbound", "numpy", "scipy", "numba", "mip", "cbcbox"):
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@dataclass(frozen=True, repr=False)
class ResultRecord:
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
    versions: Mapping[str, str] = field(default_factory=lambda: dict(_installed_versions()))

    @cached_property
    def structure(self) -> Structure:
        """The model's matrices. Its `dofs` and `points` say what each entry of a state belongs to."""
        if self.model is None:
            raise InputError("this result holds no model. Use one from ddbound.analyze or ddbound.load_result.")
        return assemble(self.model)
