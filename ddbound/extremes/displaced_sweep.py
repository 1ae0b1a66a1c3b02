"""Many quantities at many loads, in second order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.bounds.problem import Objective
from ddbound.bounds.second_order.kinematics import Displaced
from ddbound.bounds.second_order.response import Responses
from ddbound.extremes.displaced import DisplacedLoad, DisplacedMaximiser, DisplacedObjective, prepare_displaced
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.sweep import Sweep
from ddbound.solvers.solver import Solver


@dataclass(frozen=True, eq=False, kw_only=True)
class DisplacedSweep(Sweep):
    """`displaced` goes with `loads`, and `responses` has a row for each quantity."""

    displaced: Sequence[Displaced]
    responses: Responses

    def objective(self, quantity: int, load: int) -> Objective:
        response = self.responses.one(quantity, float(self.loads[load].constants[quantity]))
        return DisplacedObjective.of(response, self.displaced[load])

    def prepare(self, load: int) -> DisplacedLoad:
        return prepare_displaced(self.problem, self.displaced[load], self.shared_budget())

    def maximiser(self, load: int, case: PreparedLoad, solver: Solver) -> DisplacedMaximiser:
        assert isinstance(case, DisplacedLoad)
        return DisplacedMaximiser(self.problem, self.displaced[load], case, self.method.gap)

    def prover(self, load: int, case: PreparedLoad, solver: Solver) -> DisplacedMaximiser:
        return self.maximiser(load, case, solver)
