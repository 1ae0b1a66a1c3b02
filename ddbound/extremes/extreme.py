"""One proved maximum, and the status that it earns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ddbound.bounds.presolve.condensation import CondensedObjective
from ddbound.bounds.problem import State
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.tolerances import FEASIBLE, LAST_DIGITS, ROUNDING, closed
from ddbound.extremes.collapse import Collapse

Caveat = Literal[
    "M too small", "ill-conditioned", "within the gap", "stalled", "encoding", "relaxed", "no ranges", "no time"
]


@dataclass(frozen=True, eq=False)
class Extreme:
    """No admissible state exceeds `bound`, and `state` has `value`.

    `caveat` says why a gap is left, unless the budget ran out. `failures` says why solvers' answers were discarded.
    `stopped` says that the search or the solver did not finish, whatever the status. `further` is an admissible state
    beyond `state`, where that is the optimum of a MILP which has cut it off.
    """

    status: Literal["optimal", "bounded", "unbounded", "infeasible"]
    bound: float
    state: State | None = None
    value: float | None = None
    nodes: int | None = 0
    binaries: int = 0
    caveat: Caveat | None = None
    failures: tuple[str, ...] = ()
    stopped: bool = False
    collapse: Collapse | None = None
    further: State | None = None
    seconds: float = field(default=0.0, compare=False)


def conclude(bound: float, best: Incumbent, objective: CondensedObjective, caveat: Caveat | None = None) -> Extreme:
    """Hold a bound against the best checked state."""
    if best.state is None:
        return Extreme("infeasible" if bound == -np.inf else "bounded", bound, caveat=caveat)
    state_error = FEASIBLE * best.objective.terms(best.state.displacements, best.state.stresses)
    if not closed(best.value - state_error, bound, objective.size, objective.error):
        # A checked state lies beyond the bound, so the proof is void.
        return Extreme("bounded", np.inf, best.state, best.value, caveat="ill-conditioned")
    bound = max(bound, best.value)
    if not closed(bound, best.value, objective.size, objective.error):
        return Extreme("bounded", bound, best.state, best.value, caveat=caveat)
    # No method can do better, but the allowance for rounding may itself be too wide to call exact.
    data_error = ROUNDING / LAST_DIGITS * objective.resolution
    if closed(bound, best.value, objective.half_width, state_error + data_error):
        return Extreme("optimal", bound, best.state, best.value)
    return Extreme("bounded", bound, best.state, best.value, caveat="ill-conditioned")
