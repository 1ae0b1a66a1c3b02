"""How an analysis is to find its bounds."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from numbers import Real
from typing import Any

from ddbound.analysis.regions import big_m_rows
from ddbound.checks import not_negative, positive, whole_number, wrong
from ddbound.extremes.maximiser import Method
from ddbound.extremes.paper import PaperFormulation
from ddbound.material import Band
from ddbound.solvers.settings import BACK_ENDS

FORMULATIONS = ("tight", "paper")
PAPERS_M = 100.0
DEFAULT_TIME_LIMIT = 60.0
DEFAULT_GAP = 1e-3


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze` that bear on the answer."""

    formulation: str = "tight"
    big_m: float | None = None
    solver: str = "cbc"
    time_limit: float | None = None
    solver_only: bool = False
    gap: float = DEFAULT_GAP
    work_limit: int | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("formulation", FORMULATIONS), ("solver", BACK_ENDS)):
            if getattr(self, name) not in allowed:
                raise wrong(name, " or ".join(map(repr, allowed)), getattr(self, name))
        checked: dict[str, Any] = {"gap": not_negative(self.gap, "the gap")}
        if self.work_limit is not None:
            checked["work_limit"] = whole_number(self.work_limit, "the work limit", 1)
        if self.time_limit is None:
            # A clock would spoil what a work limit is for: the same answer on any machine.
            checked["time_limit"] = DEFAULT_TIME_LIMIT if self.work_limit is None else math.inf
        elif not (isinstance(self.time_limit, Real) and self.time_limit == math.inf):
            checked["time_limit"] = positive(self.time_limit, "the time limit")
        if self.big_m is not None:
            checked["big_m"] = positive(self.big_m, "M")
        elif self.formulation == "paper":
            checked["big_m"] = PAPERS_M
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def limits(self) -> tuple[float, float]:
        """Seconds and steps, for each quantity at each load."""
        return self.time_limit or math.inf, self.work_limit or math.inf

    def settings(self) -> dict[str, Any]:
        """As they stand in a result."""
        return {key: None if value == math.inf else value for key, value in asdict(self).items()}

    def method(self, bands: Iterable[Band]) -> Method:
        formulation = None
        if self.formulation == "paper":
            formulation = PaperFormulation([big_m_rows(band) for band in bands], self.big_m or PAPERS_M)
        return Method(self.solver, self.solver_only, formulation, self.gap)
