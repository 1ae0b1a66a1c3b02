"""Many quantities at many loads, for a meshed body."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ddbound.arrays import dense_row
from ddbound.bounds.continuum.objective import BodyObjective
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.extremes.body import BodyMaximiser, prepare_body
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.sweep import Sweep
from ddbound.solvers.solver import Solver


@dataclass(frozen=True, eq=False, kw_only=True)
class BodySweep(Sweep):
    """`on_lengths` has a row for each quantity, as `BodyObjective` describes it."""

    on_lengths: sparse.csr_array

    @property
    def sets(self) -> VonMisesSets:
        assert isinstance(self.problem.points, VonMisesSets)
        return self.problem.points

    def objective(self, quantity: int, load: int) -> BodyObjective:
        return BodyObjective(
            **vars(super().objective(quantity, load)),
            on_lengths=np.reshape(dense_row(self.on_lengths, quantity), (2, -1)),
            layout=self.sets.layout,
            structure=self.problem_at(load).structure,
        )

    def prepare(self, load: int) -> PreparedLoad:
        return prepare_body(self.problem_at(load), self.shared_budget())

    def maximiser(self, load: int, case: PreparedLoad, solver: Solver) -> BodyMaximiser:
        return BodyMaximiser(self.problem_at(load), case, self.method)
