"""A solver that is stopped proves nothing, and one that fails says why."""

import dataclasses
import math
import time
from pathlib import Path

import numpy as np
import pytest

import ddbound
from ddbound.analysis.options import Options
from ddbound.solvers.program import Answer, Builder
from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.solver import Attempt
from tests.bounds.campaign import solve

TRUSS = Path(__file__).parent / "models" / "cbc-stopped-bound" / "model.toml"
EXACT = -147.4198, -28.5774


def hard_knapsack():
    rng, builder = np.random.default_rng(0), Builder()
    items = [builder.variable(f"item{n}", 0, 1, integer=True) for n in range(60)]
    weights = rng.integers(100, 1000, (8, 60))
    for row in weights:
        builder.row(items, row, high=row.sum() / 2)
    return builder.program(items, weights.mean(axis=0) + rng.uniform(0, 50, 60))


@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_a_run_that_ends_at_its_node_limit_claims_no_bound(solvers, back_end):
    answer = solvers[back_end].solve(hard_knapsack(), Attempt(back_end), math.inf, 3)
    assert (answer.status, answer.bound) == ("stopped", math.inf) and answer.nodes >= 3


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"time_limit": 0.7}, {"work_limit": 60}], ids=str)
@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_the_truss_on_which_cbc_gave_its_incumbent_as_its_bound(solvers, back_end, limit):
    options = Options(solver=back_end, solver_only=True, **limit)
    (bound,) = solve(ddbound.load_model(TRUSS), options, solvers[back_end]).bounds
    assert bound.lower <= EXACT[0] + 1e-4 and EXACT[1] - 1e-4 <= bound.upper


class Stopped:
    """A solver that is stopped with a poor state, and reports that state's value as its bound."""

    def __init__(self, solver):
        self.solver, self.attempts = solver, solver.attempts

    def solve(self, program, attempt, *limits):
        x = self.solver.solve(dataclasses.replace(program, objective=-program.objective), attempt, *limits).x
        best = self.solver.solve(program, attempt, *limits)
        return Answer("stopped", x, best.bound)


def test_the_bound_of_a_stopped_solver_is_ignored_even_when_it_is_right(solvers):
    (bound,) = solve(ddbound.grid_model(4, 2), Options(solver_only=True), Stopped(solvers["cbc"])).bounds
    assert bound.status == "bounded" and bound.gap > 1e-3


@pytest.mark.parametrize(("back_end", "name"), [("cbc", "CBC"), ("highs", "HiGHS")])
def test_an_exception_in_a_back_end_is_named(solvers, back_end, name):
    broken = dataclasses.replace(hard_knapsack(), low=np.zeros(3))
    answer = solvers[back_end].solve(broken, Attempt(back_end), time.monotonic() + 60)
    assert answer.status == "failed" and answer.cause.startswith(f"{name}: ValueError: ")


def test_highs_gets_indices_that_old_scipy_accepts():
    matrix = hard_knapsack().matrix
    assert matrix.indices.dtype == matrix.indptr.dtype == np.int32


def test_a_model_that_highs_rejects_is_not_called_infeasible(solvers):
    builder = Builder()
    x = builder.variable("x", 0, 1)
    builder.row([x], [1e20], high=1e19)
    assert solvers["highs"].solve(builder.program([x], [1]), Attempt("highs"), math.inf).status != "infeasible"
