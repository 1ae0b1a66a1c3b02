"""One MILP on one solver, judged against the bound of the tight formulation."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ddbound.bounds.tolerances import DISAGREEMENT
from ddbound.extremes.extreme import Extreme
from ddbound.solvers.program import Answer, Program
from ddbound.solvers.workers import Worker
from ddbound.workbench.timing import timed_solve

AGREES, NARROW, WIDE, STOPPED, FAILED, NO_MILP = "agrees", "too narrow", "too wide", "stopped", "failed", "no MILP"


@dataclass(frozen=True)
class EncodingRun:
    """One bound by one formulation on one solver.

    Attributes
    ----------
    instance : str
        The model, with its combination if it has any.
    sense : str
        "min" for the lower bound, "max" for the upper.
    formulation, solver : str
    enclosure : bool
    outcome : str
        "agrees", "too narrow" or "too wide", against the tight formulation; or "stopped", "failed" or "no MILP".
    variables, binaries, rows : int or None
        The size of the MILP before the solver's presolve. Every integer variable counts as a binary.
    root_gap : float or None
        How far the linear relaxation lies beyond the bound, as a share of the width between the two bounds.
    nodes : int or None
    seconds : float or None
        The solver's processor time.
    value : float or None
        The optimum that the solver reports, unchecked.
    reference : float or None
        The bound of the tight formulation.
    note : str
        Why the solver failed, or why there is no MILP.

    Examples
    --------
    >>> EncodingRun("truss", "min", "big-m", "cbc", True, "stopped").nodes is None
    True
    """

    instance: str
    sense: str
    formulation: str
    solver: str
    enclosure: bool
    outcome: str = NO_MILP
    variables: int | None = None
    binaries: int | None = None
    rows: int | None = None
    root_gap: float | None = None
    nodes: int | None = None
    seconds: float | None = None
    value: float | None = None
    reference: float | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class Reference:
    """The tight formulation's maximum. `width` is between the two attained values, and `size` that of an error."""

    extreme: Extreme
    width: float
    size: float


def measured(
    blank: EncodingRun, program: Program, reference: Reference, worker: Worker, limits: tuple[float, float]
) -> EncodingRun:
    """`limits` are seconds and nodes."""
    if blank.solver == "highs":  # which takes no ordered sets; the sizes are those of what it is given
        program = program.with_sets_as_binaries()
    root = _optimum(timed_solve(worker, program.relaxed(), blank.solver, limits[0], math.inf)[0], program)
    answer, seconds = timed_solve(worker, program, blank.solver, *limits)
    optimum, attained = _optimum(answer, program), reference.extreme.value
    root_gap = None
    if root is not None and attained is not None and reference.width > DISAGREEMENT * reference.size:
        root_gap = max(root - attained, 0.0) / reference.width
    return replace(
        blank,
        outcome=_outcome(answer, optimum, reference),
        variables=len(program.names),
        binaries=int(program.integer.sum()),
        rows=len(program.row_low),
        root_gap=root_gap,
        nodes=answer.nodes or 0 if answer.status == "optimal" else answer.nodes,
        seconds=None if math.isnan(seconds) else seconds,
        value=None if optimum is None else (-optimum if blank.sense == "min" else optimum),
        note=answer.cause,
    )


def _optimum(answer: Answer, program: Program) -> float | None:
    return program.offset + program.scale * answer.bound if answer.status == "optimal" else None


def _outcome(answer: Answer, optimum: float | None, reference: Reference) -> str:
    if answer.status in (STOPPED, FAILED):
        return answer.status
    claim, slack, extreme = -math.inf if optimum is None else optimum, DISAGREEMENT * reference.size, reference.extreme
    if extreme.status == "unbounded" or (extreme.value is not None and claim < extreme.value - slack):
        return NARROW
    return AGREES if claim <= extreme.bound + slack else WIDE
