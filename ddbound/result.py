"""What an analysis returns. Its methods are short cuts into ddbound.report, which they load when called."""

from __future__ import annotations

import contextlib
import os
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

SHOWN_ROWS = 60  # what print() and a notebook show of a long result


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
    versions: Mapping[str, str] = field(default_factory=lambda: dict(_installed_versions()))

    @cached_property
    def structure(self) -> Structure:
        """The model's matrices. Its `dofs` and `points` say what each entry of a state belongs to."""
        if self.model is None:
            raise InputError("this result holds no model. Use one from ddbound.analyze or ddbound.load_result.")
        return assemble(self.model)

    def to_json(self, states: bool | None = None) -> str:
        """Strict JSON, which `load_result` reads. By default it holds as many extreme states as fit a few megabytes."""
        from ddbound.report.result_file import result_json

        return result_json(self, states)

    def to_csv(self) -> str:
        """One row for each bound, with every digit."""
        from ddbound.report.table import bounds_csv

        return bounds_csv(self)

    def to_table(self, limit: int | None = None) -> str:
        """The bounds as text, rounded outwards, with the guarantee and the warnings."""
        from ddbound.report.table import text_table

        return text_table(self, limit)

    def save(self, folder: str | os.PathLike[str], states: bool | None = None) -> None:
        """Write result.json, bounds.csv, the plots and report.html, in place of any earlier ones."""
        from ddbound.report.folder import OutputFolder

        output = OutputFolder(folder, states)
        output.save_numbers(self)
        output.save_report(self)

    def _repr_html_(self) -> str:
        from ddbound.report.page import notebook_html

        return notebook_html(self, SHOWN_ROWS)

    def __repr__(self) -> str:
        return self.to_table(SHOWN_ROWS)
