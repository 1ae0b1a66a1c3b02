"""When a search ends: at its gap, when it stalls, or at a limit on work."""

import itertools
import time
from types import SimpleNamespace

import pytest

import ddbound
from ddbound.analysis.options import Options
from ddbound.bounds import budget
from ddbound.bounds.budget import Budget
from ddbound.solvers.solver import Solver
from tests.bounds.campaign import natural_size, solve
from tests.bounds.helpers import cone, grid
from tests.bounds.problems import medium_model
from tests.bounds.stopped_campaign import STOPPED, adjoint_search, holds

MODEL = grid(8, 5, cone(), 1.2e5, quantities=["node.9.uy", "member.4.stress"])


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def stress_with(**options):
    result = ddbound.analyze(MODEL, quantities=["member.40.stress"], **options)
    return result, result.bounds[0]


def test_a_search_that_is_within_its_gap_ends_without_a_warning():
    result, bound = stress_with(gap=0.5, work_limit=10**6)
    assert bound.status == "bounded" and 0 < bound.gap <= 0.5 and not any(bound.stopped)
    assert not warned(result, "stalled") and not warned(result, "stopped")


@pytest.mark.slow
def test_a_search_that_stalls_says_so_and_one_that_is_stopped_says_that():
    stalled, narrow = stress_with(gap=1e-5, work_limit=10**6)
    assert narrow.gap > 1e-5 and not any(narrow.stopped)
    assert warned(stalled, "had stalled") and not warned(stalled, "stopped before")
    stopped, wide = stress_with(gap=1e-5, work_limit=10)
    assert all(wide.stopped) and warned(stopped, "stopped before") and not warned(stopped, "had stalled")
    assert wide.lower < narrow.lower <= narrow.attained[0] and narrow.attained[1] <= narrow.upper < wide.upper


@pytest.mark.slow
def test_a_work_limit_gives_the_same_result_however_it_is_run(monkeypatch):
    first = ddbound.analyze(MODEL, work_limit=30)
    assert any(any(bound.stopped) for bound in first.bounds)
    assert ddbound.analyze(MODEL, work_limit=30) == first
    assert ddbound.analyze(MODEL, work_limit=30, jobs=2) == first
    hours = itertools.count(time.monotonic(), 3600)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: next(hours)))
    assert ddbound.analyze(MODEL, work_limit=30) == first


def test_a_share_of_a_budget_is_spent_from_the_whole():
    whole = Budget.of(steps=10)
    whole.spend(2)
    half = whole.share(0.5)
    half.spend(4)
    assert half.exhausted and whole.steps_left == 4 and whole.at_most(3).steps_left == 3


@pytest.mark.slow
@pytest.mark.parametrize(("method", "seed"), list(zip(STOPPED, [5, 8, 11, 7, 13], strict=True)))
def test_a_stopped_search_holds_the_states_of_a_plain_adjoint_search(solvers, method, seed):
    model, keys = medium_model(seed), STOPPED[method]
    least, most = -adjoint_search(model, -1), adjoint_search(model, 1)
    assert least < most
    for options in (Options(work_limit=3), Options(work_limit=40), Options(work_limit=20, **keys)):
        result = solve(model, options, solvers[options.solver])
        assert holds(result.bounds[0], least, most, natural_size(model, result))


def test_a_solver_is_not_started_on_a_root_that_the_work_limit_cannot_pay_for():
    class Unused:
        attempts = Solver("cbc").attempts

        def solve(self, *_):
            raise AssertionError("the solver was started")

    (bound,) = solve(grid(8, 4, cone(), 1.5e5), Options(solver_only=True, work_limit=60), Unused()).bounds
    assert bound.stopped == (True, True) and bound.lower < bound.reference < bound.upper
