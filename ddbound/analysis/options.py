"""How an analysis is to find its bounds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real

from ddbound.checks import positive, wrong
from ddbound.solvers.settings import BACK_ENDS

FORMULATIONS = ("tight", "paper")
PAPERS_M = 100.0


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze` that bear on the answer."""

    formulation: str = "tight"
    big_m: float | None = None
    solver: str = "cbc"
    time_limit: float = 60.0
    solver_only: bool = False

    def __post_init__(self) -> None:
        for name, allowed in (("formulation", FORMULATIONS), ("solver", BACK_ENDS)):
            if getattr(self, name) not in allowed:
                raise wrong(name, " or ".join(map(repr, allowed)), getattr(self, name))
        if not (isinstance(self.time_limit, Real) and self.time_limit == math.inf):
            object.__setattr__(self, "time_limit", positive(self.time_limit, "the time limit"))
        if self.formulation == "paper":
            object.__setattr__(self, "big_m", PAPERS_M if self.big_m is None else positive(self.big_m, "M"))
        elif self.big_m is not None:
            object.__setattr__(self, "big_m", positive(self.big_m, "M"))
