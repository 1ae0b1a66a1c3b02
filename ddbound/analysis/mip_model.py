"""A program as a python-mip model, set up so that CBC's defaults do not spoil its optimum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import mip
import numpy as np

from ddbound.solvers.program import Program
from ddbound.solvers.settings import RELATIVE_GAP, TOLERANCE

SMALL_OBJECTIVE = 0.1  # largest coefficient; CBC has absolute tolerances of about 1e-6 that cannot be set
MAGNIFIED = 100.0  # what the largest coefficient of a small objective is brought to
NO_CUTOFF = 1e20


class MagnifyingModel(mip.Model):
    """Solves a small objective at a larger scale, and reports its values at the original one."""

    objective: mip.LinExpr
    _factor = 1.0

    def optimize(self, *arguments: Any, **keywords: Any) -> mip.OptimizationStatus:
        objective = self.objective
        largest = max((abs(gain) for var, gain in objective.expr.items() if var.lb < var.ub), default=0)
        self._factor = 1.0
        if not 0 < largest < SMALL_OBJECTIVE or abs(self.cutoff) < NO_CUTOFF:
            return super().optimize(*arguments, **keywords)
        self._factor = 2.0 ** math.ceil(math.log2(MAGNIFIED / largest))
        self.objective = objective * self._factor
        try:
            return super().optimize(*arguments, **keywords)
        finally:
            self.objective = objective

    @property
    def objective_value(self) -> float | None:
        return None if (value := super().objective_value) is None else value / self._factor

    @property
    def objective_bound(self) -> float | None:
        return None if (bound := super().objective_bound) is None else bound / self._factor

    @property
    def objective_values(self) -> list[float]:
        return [value / self._factor for value in super().objective_values]


def mip_model(p: Program, minimise: bool, row_names: Sequence[str], solver_name: str) -> mip.Model:
    """With `minimise` it minimises the negated objective, which is the quantity for a lower bound."""
    model = MagnifyingModel("ddbound", mip.MINIMIZE if minimise else mip.MAXIMIZE, solver_name)
    model.verbose = 0
    variables = [
        model.add_var(name, low, high, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for name, low, high, integer in zip(p.names, p.low.tolist(), p.high.tolist(), p.integer, strict=True)
    ]
    one = model.add_var("one", 1, 1)
    for name, (columns, entries, sense, side) in zip(row_names, p.rows(), strict=True):
        model.add_constr(mip.LinExpr([variables[j] for j in columns] or [one], entries or [0.0], -side, sense), name)
    for kind, members in p.sets:
        model.add_sos([(variables[j], at) for at, j in enumerate(members, start=1)], kind)
    gains = (-1 if minimise else 1) * np.append(p.scale * p.objective, p.offset)
    model.objective = mip.LinExpr([*variables, one], gains.tolist())
    model.max_mip_gap = model.max_mip_gap_abs = RELATIVE_GAP
    model.integer_tol = model.infeas_tol = model.opt_tol = TOLERANCE
    if model.solver_name.upper() == mip.CBC:
        from mip.cbc import cbc_set_parameter

        # By default CBC ignores any solution that is less than 1e-4 better than the last.
        cbc_set_parameter(model.solver, "increment", repr(RELATIVE_GAP))
        # Its bound propagation takes slow progress for a proof of infeasibility.
        cbc_set_parameter(model.solver, "boundPropLevel", "off")
        if p.sets:  # its preprocessing can lose their optimum
            model.preprocess = 0
    return model
