"""Solvers that lie in each of the ways that real ones have been seen to."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import ddbound
from ddbound.analysis.options import Options
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.bounds.settings import Settings
from ddbound.extremes import solver_check
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.side import Side
from ddbound.formulations.tight import tight_program
from ddbound.solvers.program import Answer, Program
from ddbound.solvers.solver import Solver
from tests.bounds.campaign import solve
from tests.bounds.helpers import ends, material, problem_of, rod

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


@pytest.mark.slow
@pytest.mark.parametrize("lie", LIES.values(), ids=LIES)
def test_the_enclosure_remains_when_all_lie(solvers, grid, lie):
    model, exact = grid
    (bound,) = solve(model, Options(solver_only=True), Liar(solvers["cbc"], lie, ["cbc", "highs"])).bounds
    assert bound.status == "bounded" and bound.lower < exact.lower and exact.upper < bound.upper


def test_the_solver_finishes_what_the_search_leaves(solvers, grid, caplog):
    (model, exact), no_search = grid, Settings(quick_nodes=0, own_nodes=0, most_boxes=0)
    with caplog.at_level("DEBUG", "ddbound"):
        (bound,) = solve(model, Options(gap=0), solvers["cbc"], no_search).bounds
    assert "CBC or HiGHS: finished" in caplog.text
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


class Scripted:
    """Gives the answers in turn, whatever it is asked."""

    attempts = Solver("cbc").attempts

    def __init__(self, *answers):
        self.answers = iter(answers)

    def solve(self, *_):
        return next(self.answers, Answer("failed"))


def rod_side():
    """The strain of this rod is 0.0044 at most, and no state of it is known yet."""
    problem, objective, load = problem_of(rod(material([-0.002, 0.002, 0.006], [-2, 2, 3]), [2.5]))
    box = Box(np.array([0.0]), np.array([0.01]))
    return Side.of(condense(problem, load, Enclosure(box, np.arange(1))), objective, None)


def at_strain(side, program, strain, status="optimal"):
    """The answer whose state has this strain, and whose bound is that strain."""
    x = np.zeros(len(program.objective))
    x[0] = (strain - side.objective.base) / side.objective.slope[0]
    return Answer(status, x, float(program.objective @ x))


@pytest.mark.parametrize(
    ("script", "bound"),
    [
        (["infeasible", "infeasible"], -np.inf),
        (["infeasible", "failed", "infeasible"], np.inf),
        ([(0.004,), (0.0044,)], 0.0044),
        ([(0.004,), "infeasible", "infeasible"], 0.004),
        ([(0.005,)], np.inf),
        ([(0.004, "stopped")], np.inf),
    ],
    ids=["both refuse", "one refuses twice", "a second opinion", "a state refutes refusals", "mended", "stopped"],
)
def test_what_a_series_of_answers_proves(monkeypatch, script, bound):
    monkeypatch.setattr(solver_check, "local_search", lambda *_: None)
    side = rod_side()
    program = tight_program(side.condensed, side.objective)
    solver = Scripted(*(Answer(a) if isinstance(a, str) else at_strain(side, program, *a) for a in script))
    given = solver, program, side.condensed.solution, side.best, side.objective, np.inf, Budget()
    assert solver_check.solve_checked(*given, second_opinion=True).bound == approx(bound)


@pytest.mark.parametrize(
    ("script", "status"),
    [
        (["infeasible", "infeasible"], "infeasible"),
        ([1.0, "infeasible", "infeasible", "infeasible"], "failed"),
        ([1.0, "infeasible", 1.0], "optimal"),
        ([2.0, 2.0], "failed"),
    ],
    ids=["both refuse", "one had found a point", "the cautious answer counts", "points that miss the rows"],
)
def test_what_a_series_of_answers_proves_of_a_node(script, status):
    side, one = rod_side(), np.ones(1)
    program = Program.linear(one, sparse.csr_array([[1.0]]), (0 * one, one), (0 * one, 9 * one))
    solver = Scripted(*(Answer(a) if isinstance(a, str) else Answer("optimal", a * one, a) for a in script))
    assert RaySearch(side.condensed, side.objective, side.best, solver)._solve(program, Budget()).status == status
