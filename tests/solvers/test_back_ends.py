"""One suite for both back ends."""

import itertools
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddbound.solvers.program import Builder, OrderedSet
from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.solver import Attempt

ATTEMPTS = [Attempt(name, plain) for name in BACK_ENDS for plain in (False, True)]


def solve(solvers, program, attempt):
    return solvers[attempt.back_end].solve(program, attempt, time.monotonic() + 60)


@pytest.mark.parametrize("attempt", ATTEMPTS, ids=str)
@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_a_knapsack_whose_best_solutions_differ_by_little(solvers, attempt, seed):
    rng = np.random.default_rng(seed)
    weights, values = rng.integers(5, 10, 9), 1 + rng.uniform(0, 1e-4, 9)
    builder = Builder()
    items = [builder.variable(f"item{n}", 0, 1, integer=True) for n in range(9)]
    builder.row(items, weights, high=30)
    choices = np.array(list(itertools.product([0, 1], repeat=9)))
    best = (choices @ values)[choices @ weights <= 30].max()
    answer = solve(solvers, builder.program(items, values), attempt)
    assert answer.status == "optimal"
    assert (answer.bound, values @ answer.x) == pytest.approx((best, best), abs=2e-6)


@pytest.mark.parametrize("attempt", ATTEMPTS, ids=str)
@pytest.mark.parametrize("kind", [1, 2])
def test_an_ordered_set_allows_only_neighbours(solvers, attempt, kind):
    for gains in np.random.default_rng(kind).normal(size=(5, 6)):
        builder = Builder()
        members = [builder.variable(f"x{j}", -2 * (j % 2), 1) for j in range(6)]
        builder.row(members, np.ones(6), high=10)
        builder.sets.append(OrderedSet(kind, tuple(members)))
        each = np.maximum(gains, -2 * (np.arange(6) % 2) * gains)
        best = max(each[j : j + kind].sum() for j in range(6))
        answer = solve(solvers, builder.program(members, gains), attempt)
        assert (answer.bound, gains @ answer.x) == pytest.approx((best, best), abs=2e-6)


@pytest.mark.parametrize("attempt", ATTEMPTS, ids=str)
@pytest.mark.parametrize("integer", [False, True])
def test_free_variables_and_statuses(solvers, attempt, integer):
    def program(low, high):
        builder = Builder()
        x, y = builder.variable("x"), builder.variable("y", 0, 1, integer)
        builder.row([x, y], [1, 1], low=low)
        builder.row([x], [1], high=high)
        return builder.program([x], [-1])

    answer = solve(solvers, program(-4, 0), attempt)
    assert answer.status == "optimal" and answer.bound == pytest.approx(5) and answer.x == pytest.approx([-5, 1])
    assert solve(solvers, program(4, 0), attempt).status == "infeasible"
    assert solve(solvers, program(-np.inf, 0), attempt).status == "failed"
