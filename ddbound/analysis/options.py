"""How an analysis is to find its bounds."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ddbound.analysis.regions import big_m_rows
from ddbound.checks import flag, not_negative, positive, suggest, whole_number, wrong
from ddbound.errors import InputError
from ddbound.extremes.encoded import EncodedFormulation
from ddbound.extremes.maximiser import Formulation, Method
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.portable import Portable
from ddbound.formulations import ENCODINGS, Encoding
from ddbound.formulations.block import SIGNATURE, name_of
from ddbound.material import Band
from ddbound.solvers.settings import BACK_ENDS

FORMULATIONS = ("tight", "paper", *ENCODINGS)
PAPERS_M = 100.0
DEFAULT_TIME_LIMIT = 60.0
DEFAULT_GAP = 1e-3


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze` that bear on the answer."""

    formulation: str | Encoding = "tight"
    big_m: float | None = None
    solver: str = "cbc"
    time_limit: float | None = None
    solver_only: bool = False
    gap: float = DEFAULT_GAP
    work_limit: int | None = None
    enclosure: bool | None = None

    def __post_init__(self) -> None:
        if not callable(self.formulation) and not (
            isinstance(self.formulation, str) and self.formulation in FORMULATIONS
        ):
            raise InputError(
                f"formulation must be 'tight' or 'paper', the name of an encoding, or a function {SIGNATURE}, "
                f"not {self.formulation!r:.60}. {suggest(self.formulation, FORMULATIONS)}"
            )
        if self.solver not in BACK_ENDS:
            raise wrong("solver", " or ".join(map(repr, BACK_ENDS)), self.solver)
        checked: dict[str, Any] = {"gap": not_negative(self.gap, "the gap")}
        # The paper's MILP is as the paper has it, unless the enclosure is asked for.
        checked["enclosure"] = (
            self.formulation != "paper" if self.enclosure is None else flag(self.enclosure, "enclosure")
        )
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

    @property
    def asks_for_milp(self) -> bool:
        return self.formulation != "tight" or self.solver_only or not self.enclosure

    def settings(self) -> dict[str, Any]:
        """As they stand in a result."""
        settings = {key: None if value == math.inf else value for key, value in vars(self).items()}
        if callable(self.formulation):
            settings["formulation"] = f"own encoding {name_of(self.formulation)}"
        return settings

    def method(self, bands: Iterable[Band]) -> Method:
        return Method(self.solver, self.solver_only, self._formulation(bands), self.gap)

    def _formulation(self, bands: Iterable[Band]) -> Formulation | None:
        enclosure = bool(self.enclosure)
        if callable(self.formulation):
            return EncodedFormulation(Portable(self.formulation), enclosure)
        if self.formulation == "paper":
            return PaperFormulation([big_m_rows(band) for band in bands], self.big_m or PAPERS_M, enclosure)
        if self.formulation == "tight":
            # Without the enclosure nothing can be condensed, and only the encoding of the tight MILP is left.
            return None if enclosure else EncodedFormulation("disaggregated", enclosure)
        return EncodedFormulation(self.formulation, enclosure)
