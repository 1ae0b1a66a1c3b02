"""The pruning and the lower bounds of the continuous fit, at sizes that enumeration cannot reach."""

from dataclasses import replace

import numpy as np
import pytest

import seglsq
from seglsq.arguments import prepare
from seglsq.constraints import Constraints
from seglsq.continuous import blocks, fans, partials, program, search, shortlists
from seglsq.continuous.problem import Problem
from seglsq.continuous.relaxation import Relaxation, Relaxations
from seglsq.datasets import three_lines
from seglsq.sweeps import default_sweep


def options_of(constraints):
    return {key: value for key, value in vars(constraints).items() if value != ()}


def medium_problem(seed, count):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    x = np.sort(pick(random.random(count), np.arange(count) / count, random.integers(0, count, count) / count))
    law = pick(np.sin(9 * x), np.floor(5 * x) % 3, random.normal(size=count).cumsum() / 5, np.minimum(9 * x, 1), 0 * x)
    y = law + pick(1e-6, 0.03, 0.3) * random.normal(size=count)
    constraints = Constraints(
        pick((), (), ((0, 0),), ((0.5, 1),)), pick(-np.inf, -np.inf, 0, -1), pick(np.inf, np.inf, np.inf, 0.5, 4)
    )
    return x, y, pick(None, random.uniform(0.1, 10, count)), pick(1, 2, 3), constraints


@pytest.mark.parametrize("seed", range(150))
def test_equals_a_search_that_drops_nothing_below_the_optimum(seed):
    """That search has no envelope, no fans and no lower bounds."""
    x, y, weights, min_size, constraints = medium_problem(seed, 22)
    fit = seglsq.fit(x, y, None, None, min_size, weights, n_segments=4, continuous=True, **options_of(constraints))
    problem = Problem(prepare(x, y, weights, min_size, default_sweep, constraints)[1], constraints)
    points = problem.points
    after = np.zeros((4, len(points) + 1))
    after[-1, :-1] = after[:-1, -1] = np.inf
    cost = fit.sse / points.cost_unit - points.scatter
    everything = Relaxation(after, after, [], 0.0, exactly=True)
    found = program.run(problem, everything, 1.01 * cost + 1e-15, problem.limits[2], prune=False)
    assert fit.status == "optimal"
    assert found.curve.cost == pytest.approx(cost, rel=1e-7, abs=1e-15)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_mirror_image_in_other_units_has_the_same_optimum(seed):
    """The search runs from left to right, so the two have no partial fit in common."""
    x, y, weights, min_size, given = medium_problem(seed, 60)
    through = tuple((-3 * x, 7 * y) for x, y in reversed(given.through))
    mirrored = Constraints(through, -given.max_slope * 7 / 3, -given.min_slope * 7 / 3)
    options = {"min_size": min_size, "weights": weights, "continuous": True, "n_segments": 5 if seed % 2 else None}
    fit = seglsq.fit(x, y, 0.1, **options, **options_of(given))
    image = seglsq.fit(-3 * x, 7 * y, 4.9, **options, **options_of(mirrored))
    assert fit.status == image.status == "optimal"
    assert image.objective / 49 == pytest.approx(fit.objective, rel=1e-8)


@pytest.fixture
def no_good_curve(monkeypatch):
    """The proof starts from a straight line. A bound that is too high then shows, which the optimum would hide."""
    monkeypatch.setattr(shortlists.Shortlists, "_run", lambda *arguments, **options: None)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("options", [{"n_segments": 4}, {"penalty": 0.3}, {"penalty": 0.05, "max_segments": 3}])
def test_a_stopped_search_gives_a_true_bound(request, seed, options):
    x, y, weights, min_size, constraints = medium_problem(seed, 30)
    constraints = replace(constraints, shape="concave" if seed % 3 == 0 and "max_segments" in options else None)
    options = options | options_of(constraints) | {"weights": weights, "min_size": min_size, "continuous": True}
    best = seglsq.fit(x, y, **options)
    assert best.status == "optimal"
    request.getfixturevalue("no_good_curve")
    for work in 0, 100, 1000, 10_000, 10**9:
        fit = seglsq.fit(x, y, max_work=work, **options)
        assert fit.lower_bound <= best.objective * (1 + 1e-8)
        assert fit.objective >= best.objective * (1 - 1e-8)
        assert (fit.status == "optimal") == (fit.gap == 0)
    assert fit.status == "optimal"


def test_a_stopped_search_says_so_and_repeats_itself():
    x, y = three_lines(400)
    first, second = (seglsq.fit(x, y, n_segments=6, continuous=True, max_work=10_000) for _ in range(2))
    assert first.status == "not_proved"
    assert "not proved optimal" in first.summary()
    assert 0 < first.gap < 0.1 * first.sse
    assert (first.gap, list(first.breakpoints)) == (second.gap, list(second.breakpoints))


def test_a_search_that_fills_the_memory_is_not_a_proof(monkeypatch, no_good_curve):
    monkeypatch.setattr(program, "MOST_ROWS", program.FIRST_ROWS)
    assert seglsq.fit(*three_lines(400), n_segments=6, continuous=True).status == "not_proved"


def test_a_search_that_loses_the_best_curve_is_not_a_proof(monkeypatch):
    def forgetful(*arguments, **options):
        outcome = program.run(*arguments, **options)
        return replace(outcome, curve=None) if "prune" in options else outcome

    monkeypatch.setattr(search, "run", forgetful)
    assert seglsq.fit(*three_lines(100), n_segments=5, continuous=True).status == "not_proved"


def test_a_search_that_is_paused_goes_on_where_it_was(monkeypatch):
    expected = seglsq.fit(*three_lines(100), n_segments=5, continuous=True)
    monkeypatch.setattr(program, "WORK_PER_CALL", 1)
    monkeypatch.setattr(program, "FIRST_ROWS", 4)
    assert seglsq.fit(*three_lines(100), n_segments=5, continuous=True).sse == expected.sse


def test_data_that_run_against_a_limit_get_a_close_bound_at_once():
    x = np.linspace(0, 1, 500)
    y = np.tanh(15 * x) * (0.7 + x - 1.1 * x * x)
    constraints = Constraints(through=((0, 0),), min_slope=0)
    problem = Problem(prepare(x, y, None, 2, default_sweep, constraints)[1], constraints)
    bound = Relaxations(problem, 0.0, exactly=True).with_lines(5).bound * problem.points.cost_unit
    fit = seglsq.fit(x, y, n_segments=5, continuous=True, through=(0, 0), min_slope=0, max_work=1_000_000)
    assert fit.status == "optimal"
    assert 0.99 * fit.sse < bound <= fit.sse


def test_long_noisy_data_get_no_spare_line():
    fit = seglsq.fit(*three_lines(100_000), continuous=True, max_work=0)
    assert fit.breakpoints == pytest.approx([-2, 2], abs=0.005)
    assert fit.gap < 1e-3 * fit.objective


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_blocks_never_cost_more_than_the_true_optimum(seed):
    """One cutoff is generous, so that it hides no bound that is too high."""
    x, y, weights, min_size, constraints = medium_problem(seed, 36)
    exactly, penalty = (True, 0.0) if seed % 2 else (False, 0.1)
    lines = 3 + seed % 5
    options = {"n_segments" if exactly else "max_segments": lines, "min_size": min_size, "weights": weights}
    fit = seglsq.fit(x, y, penalty, continuous=True, **options, **options_of(constraints))
    problem = Problem(prepare(x, y, weights, min_size, default_sweep, constraints)[1], constraints)
    points = problem.points
    cost = fit.objective / points.cost_unit - points.scatter
    relaxation = Relaxations(problem, penalty / points.cost_unit, exactly).with_lines(lines)
    for share in 0.3, 0.9:
        inner = np.flatnonzero(np.random.default_rng(seed).random(len(points)) < share)
        borders = np.unique([0, *inner, *points.through, len(points) - 1])
        for cutoff in problem.tied_up_to(cost), 2 * cost:
            found = blocks.solve(problem, relaxation, borders, cutoff, 10**9)
            assert found.knots is not None
            assert found.bound <= problem.tied_up_to(cost)


def test_long_data_that_no_lines_follow_get_a_close_bound():
    x, y = seglsq.datasets.pure_noise(50_000, 0.1)
    fit = seglsq.fit(x, y + np.sin(2 * x), n_segments=4, continuous=True, max_work=30_000_000)
    assert fit.gap < 1e-3 * fit.sse
    assert seglsq.fit(x, y + np.sin(2 * x), n_segments=4).sse < 0.9 * fit.sse


@pytest.mark.parametrize(
    ("height", "slope", "steepest", "covered"),
    [(2.5, 1, np.inf, True), (3.5, 1, np.inf, False), (2.5, 1, 1.1, False), (2.5, -0.1, np.inf, False)],
)
def test_a_fan_covers_only_what_it_reaches_at_both_ends_of_the_gap_within_the_limits(height, slope, steepest, covered):
    """The gap runs from x = 1 to 2. For the rival's cost, the fan from the origin has slopes from 0.5 to 1.5."""
    table = np.zeros((2, fans.COLUMNS))
    table[0, [partials.SLOPE, fans.BEST_SLOPE, fans.STIFFNESS]] = 1, 1, 4
    table[1, [partials.COST, partials.PLACE, partials.CENTRE, partials.SLOPE]] = 1, 2, height, slope
    assert fans.is_covered(table, 1, 0, 1.0, (-np.inf, steepest, 0.0, 0.0)) == covered


def test_the_proof_of_a_shape_lets_no_partial_fit_displace_another(monkeypatch):
    """A cheaper one may end on a slope from which the shape forbids the next bend."""
    runs = []

    def recorded(problem, relaxation, cutoff, bend, *arguments, prune=None):
        runs.append((bend, prune))
        return program.run(problem, relaxation, cutoff, bend, *arguments, prune=bool(prune))

    monkeypatch.setattr(search, "run", recorded)
    monkeypatch.setattr(search.Relaxations, "with_lines", search.Relaxations._within_slopes)  # no convex regression
    assert seglsq.fit(*three_lines(30), n_segments=3, continuous=True, shape="concave").status == "optimal"
    assert runs[-1] == (-1, False)
