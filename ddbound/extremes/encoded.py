"""A maximum by the MILP of an encoding, with the tight formulation as a check on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.extremes.audit import Audit, Finding, audit, cut_off, let_in
from ddbound.extremes.extreme import Extreme, conclude
from ddbound.extremes.maximiser import Maximiser
from ddbound.extremes.paper import CHECK_SHARE
from ddbound.extremes.portable import Portable
from ddbound.extremes.side import Side
from ddbound.extremes.solver_check import solve_checked
from ddbound.extremes.strain_range import strain_range
from ddbound.formulations.encoded import EncodedMilp, encode_problem
from ddbound.formulations.encodings import Encoding, encoding
from ddbound.formulations.probes import Prober
from ddbound.formulations.tight import objective_scale

AUDIT_SHARE = 0.4  # of the time that is left, for checking a user's encoding


@dataclass(eq=False)
class _Prepared:
    box: Box
    milp: tuple[EncodedMilp, Audit] | None = None


# The quantities at one load share a Maximiser, and so their MILP and its audit.
_PREPARED: WeakKeyDictionary[Maximiser, _Prepared] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class EncodedExtreme(Extreme):
    """With a `finding`, the bound is that of the tight formulation."""

    finding: Finding | None = None


class _WrongState(Exception):
    """Ends the attempts at a MILP, since another solver cannot mend its encoding."""


@dataclass(frozen=True, eq=False)
class EncodedFormulation:
    """`source` is a user's function, or the name of a bundled encoding. Those are tested, and need no audit."""

    source: Portable | str
    enclosure: bool = True

    @property
    def encode(self) -> Encoding:
        return encoding(self.source) if isinstance(self.source, str) else self.source.function

    def maximise(self, maximiser: Maximiser, side: Side, budget: Budget) -> Extreme:
        """The tight formulation runs first. Its bound stands whenever the MILP gives none that can be trusted."""
        if maximiser not in _PREPARED:
            _PREPARED[maximiser] = _Prepared(strain_range(maximiser.problem, maximiser.case, self.enclosure))
        prepared, objective = _PREPARED[maximiser], side.best.objective
        if prepared.box.empty or not (objective.on_displacements.any() or objective.on_stresses.any()):
            return maximiser.tight(side, budget)
        if not prepared.box.finite:
            return _with(maximiser.tight(side, budget), finding=Finding("no range"))
        check = maximiser.tight(side, budget.share(CHECK_SHARE))
        if check.status == "infeasible":
            return check
        if prepared.milp is None:
            try:
                milp = encode_problem(maximiser.problem, side.best.load_factor, prepared.box, self.encode, budget)
            except TimeoutError:
                return _instead(replace(check, stopped=True), side)
            audited = Audit([]) if isinstance(self.source, str) else audit(milp, _prober(maximiser, budget))
            prepared.milp = milp, audited
        return _solve(*prepared.milp, maximiser, side, check, budget)


def _solve(
    milp: EncodedMilp, audited: Audit, maximiser: Maximiser, side: Side, check: Extreme, budget: Budget
) -> Extreme:
    """`check` is what the tight formulation has found."""
    best, objective = side.best, side.objective
    program = milp.equations.program(milp.builder, best.objective, objective_scale(objective))
    check = replace(check, nodes=0, stopped=False, binaries=int(program.integer.sum()))
    finding, prober = audited.finding, _prober(maximiser, budget)
    for state in (best.state, maximiser.case.reference):
        if finding is None and state is not None and state.admissible:
            finding = cut_off(milp, audited.doubtful, state, prober)
    if finding is not None:
        return _instead(check, side, finding)

    try:
        answer = solve_checked(maximiser.solver, program, partial(_decode, milp), best, objective, np.inf, budget)
    except _WrongState as wrong:
        return _instead(check, side, wrong.args[0])
    check = replace(check, nodes=answer.nodes, failures=answer.failures, stopped=answer.stopped)
    if answer.refuted and audited.doubtful:
        return _instead(replace(check, failures=()), side, Finding("cuts off"))
    if answer.bound == np.inf:
        return _instead(check, side)
    if audited.doubtful and conclude(check.bound, best, objective).status != "optimal":
        return _instead(check, side, Finding("unconfirmed"))
    extreme = conclude(max(answer.bound, check.bound) if audited.doubtful else answer.bound, best, objective)
    return replace(extreme, nodes=check.nodes, binaries=check.binaries, failures=check.failures)


def _prober(maximiser: Maximiser, budget: Budget) -> Prober:
    return Prober(maximiser.solver, budget.share(AUDIT_SHARE).deadline)


def _decode(milp: EncodedMilp, x: Floats) -> Solution:
    if finding := let_in(milp, x):
        raise _WrongState(finding)
    return milp.equations.solution(x)


def _instead(check: Extreme, side: Side, finding: Finding | None = None) -> Extreme:
    """The tight formulation's bound. It is never called optimal, which would pass for a success of the encoding."""
    held = conclude(check.bound, side.best, side.objective)
    changes = {"status": "bounded", "bound": held.bound, "state": held.state, "value": held.value}
    return _with(check, **changes, caveat=None if finding is None else "encoding", finding=finding)


def _with(extreme: Extreme, **changes: Any) -> EncodedExtreme:
    return EncodedExtreme(**vars(extreme) | changes)
