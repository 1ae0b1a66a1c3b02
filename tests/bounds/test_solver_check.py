"""Solvers that lie in each of the ways that real ones have been seen to."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound.analysis.options import Options
from ddbound.extremes import maximiser
from ddbound.solvers.program import Answer
from tests.bounds.campaign import solve
from tests.bounds.helpers import ends, material, rod

LIES = {
    "a bound below its own state": lambda honest, program: replace(honest(program), bound=honest(program).bound - 100),
    "a bound beyond the enclosure": lambda honest, program: replace(honest(program), bound=1e9),
    "optimal, with a state short of its bound": lambda honest, program: replace(
        honest(program), x=wrong_extreme(honest, program).x
    ),
    "no number for a bound": lambda honest, program: replace(honest(program), bound=np.nan),
    "a state outside the band": lambda honest, program: replace(honest(program), x=1.5 * honest(program).x),
    "no numbers for a state": lambda honest, program: replace(honest(program), x=np.nan * honest(program).x),
    "the wrong extreme": lambda honest, program: wrong_extreme(honest, program),
    "infeasible": lambda honest, program: Answer("infeasible"),
    "a crash": lambda honest, program: Answer("failed"),
}


def wrong_extreme(honest, program):
    x = honest(replace(program, objective=-program.objective)).x
    return Answer("optimal", x, float(program.objective @ x))


class Liar:
    def __init__(self, solver, lie, back_ends):
        self.solver, self.lie, self.back_ends, self.attempts = solver, lie, back_ends, solver.attempts

    def solve(self, program, attempt, *limits):
        def honest(given):
            return self.solver.solve(given, attempt, *limits)

        return self.lie(honest, program) if attempt.back_end in self.back_ends else honest(program)


@pytest.fixture(scope="module")
def grid():
    model = ddbound.grid_model(4, 2)
    return model, ddbound.analyze(model).bounds[0]


@pytest.mark.parametrize("lie", LIES.values(), ids=LIES)
def test_the_other_back_end_takes_over(solvers, grid, lie):
    model, exact = grid
    result = solve(model, Options(solver_only=True), Liar(solvers["cbc"], lie, ["cbc"]))
    assert result.bounds[0].status == "optimal" and ends(result.bounds[0]) == approx(ends(exact), rel=1e-6)
    assert any("did not pass the checks" in warning for warning in result.warnings)


@pytest.mark.parametrize("lie", LIES.values(), ids=LIES)
def test_the_enclosure_remains_when_all_lie(solvers, grid, lie):
    model, exact = grid
    (bound,) = solve(model, Options(solver_only=True), Liar(solvers["cbc"], lie, ["cbc", "highs"])).bounds
    assert bound.status == "bounded" and bound.lower < exact.lower and exact.upper < bound.upper


def test_the_solver_finishes_what_the_search_leaves(solvers, grid, monkeypatch):
    monkeypatch.setattr(maximiser, "QUICK_NODES", 0)
    monkeypatch.setattr(maximiser, "OWN_NODES", 0)
    model, exact = grid
    (bound,) = solve(model, Options(gap=0), solvers["cbc"]).bounds
    assert bound.status == "optimal" and ends(bound) == approx(ends(exact), rel=1e-6)


@pytest.mark.parametrize("lie", ["the wrong extreme", "infeasible", "a crash"])
def test_one_liar_does_not_mislead_the_search_along_rays(solvers, lie):
    def lie_if_feasible(honest, program):
        turned = honest(replace(program, objective=-program.objective))
        return LIES[lie](honest, program) if turned.status == "optimal" else honest(program)

    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 1.2]), [1])
    (bound,) = solve(model, Options(), Liar(solvers["cbc"], lie_if_feasible, ["cbc"])).bounds
    assert ends(bound) == approx((0.0009, 0.0075))


def test_failures_never_pass_for_a_proof(solvers):
    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 1.2]), [3])
    (bound,) = solve(model, Options(), Liar(solvers["cbc"], LIES["a crash"], ["cbc", "highs"])).bounds
    assert bound.status == "bounded" and ends(bound) == (None, None)


def test_one_back_end_alone_never_proves_infeasibility(solvers):
    class OnlyCbcAnswers(Liar):
        def solve(self, program, attempt, *limits):
            return Answer("infeasible" if attempt.back_end == "cbc" else "failed", cause="HiGHS: out of order")

    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 1.2]), [3])
    result = solve(model, Options(), OnlyCbcAnswers(solvers["cbc"], None, []))
    assert result.bounds[0].status == "bounded" and any("HiGHS: out of order" in w for w in result.warnings)
