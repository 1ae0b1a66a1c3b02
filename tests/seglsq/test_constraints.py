"""Limits on single lines, several points, known knots and the path, against enumeration."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

import seglsq
from seglsq.continuous import convexity
from seglsq.datasets import smooth_curve, three_lines
from seglsq.samples import check_samples, reduce_to_points
from tests.seglsq.continuous_oracle import least_error
from tests.seglsq.test_continuous import assert_obeys, small_problem

FREE = {"weights": None, "through": None, "max_slope": None, "shape": None, "min_size": 1}
ENTRIES = [None, None, 0, 1, (None, 0), (0.5, None), (-1, -0.5)]


def compare(x, y, lines, options):
    optimum = least_error(x, y, lines, **options)
    if options["shape"] and "knots" not in options and lines > 1:
        optimum = min(least_error(x, y, fewer, **options) for fewer in range(1, lines + 1))
    try:
        fit = seglsq.fit(x, y, n_segments=lines, continuous=True, **options)
    except ValueError as error:
        assert optimum == np.inf or "hold at most" in str(error) or "do not determine" in str(error)
        return
    assert fit.status == "optimal" and fit.sse == pytest.approx(optimum, rel=1e-6, abs=1e-6)
    if "knots" not in options:
        assert_obeys(fit, options | {"through": None})
    for at, value in np.reshape(options["through"] or [], (-1, 2)):
        assert fit.predict(at) == pytest.approx(value, abs=1e-7)
    for slope, entry in zip(fit.slopes, options.get("slopes") or [], strict=False):
        low, high = entry if isinstance(entry, tuple) else (entry, entry)
        assert (low is None or low <= slope) and (high is None or slope <= high)


def some_slopes(random, lines):
    return {
        "slopes": [ENTRIES[i] for i in random.integers(len(ENTRIES), size=lines)],
        "min_slope": None,
        "max_slope": None,
    }


def some_points(random):
    return [(at, random.integers(-2, 3)) for at in random.choice(np.arange(-5, 9, 0.5), random.integers(2, 4), False)]


@pytest.mark.parametrize("seed", range(40))
def test_limits_on_each_line(seed):
    (x, y, options), random = small_problem(seed), np.random.default_rng([seed, 1])
    lines = int(random.integers(1, 4))
    compare(x, y, lines, options | some_slopes(random, lines) | {"shape": None})


@pytest.mark.parametrize("seed", [5, 52, 61])
def test_limits_on_one_line_beside_a_limit_on_all_that_binds(seed):
    x = np.arange(9.0)
    y = np.random.default_rng(seed).normal(size=9)
    slopes = [(3, None), None, None] if seed % 2 else [None, 2, None]
    compare(x, y, 3, FREE | {"slopes": slopes, "min_slope": 0})


@pytest.mark.parametrize("seed", range(40))
def test_several_points(seed):
    (x, y, options), random = small_problem(seed), np.random.default_rng([seed, 2])
    lines = int(random.integers(1, 4))
    options |= some_slopes(random, lines) | {"shape": None} if seed % 4 == 0 else {}
    compare(x, y, lines, options | {"through": some_points(random)})


@pytest.mark.parametrize("seed", range(60))
def test_known_knots(seed):
    options, random = small_problem(seed)[2], np.random.default_rng([seed, 3])
    x, y = np.arange(-5.0, 9), random.normal(size=14).cumsum()
    knots = sorted(random.choice([-3, -0.5, 2, 5.25], random.integers(4), False))
    options |= {"knots": knots, "min_size": 2, "weights": random.uniform(0.1, 3, 14)}
    options |= some_slopes(random, len(knots) + 1) if seed % 2 else {}
    options |= {"through": some_points(random)} if seed % 3 == 0 else {}
    compare(x, y, len(knots) + 1, options)


def test_data_against_the_shape_are_proved_by_convex_regression():
    x = np.linspace(0, 10, 300)
    y = np.interp(x, [0, 2, 5, 8, 10], [6, 0, 3, 3.2, 3]) + 0.1 * np.random.default_rng(0).normal(size=300)
    fit = seglsq.fit(x, y, n_segments=5, continuous=True, shape="convex", max_work=0)
    basis = np.column_stack([np.ones(300), -np.ones(300), -x, (x[:, None] - x[:-1]).clip(min=0)])
    convex = 2 * lsq_linear(basis, y, (0, np.inf), "bvls", tol=1e-14).cost
    assert convex * (1 - 1e-9) <= fit.lower_bound <= fit.sse <= 1.001 * convex


@pytest.mark.parametrize("seed", range(5))
def test_a_poor_convex_regression_still_gives_a_true_bound(seed, monkeypatch):
    x, y = np.arange(9.0), np.random.default_rng(seed).normal(size=9) + np.abs(np.arange(9) - 5)
    monkeypatch.setattr(convexity, "MOST_SOLVES", 0)
    _, rest = convexity.moved_to_shape(points := reduce_to_points(check_samples(x, y, None)), 1.0)
    assert rest * points.cost_unit <= least_error(x, y, 3, shape="convex") + 1e-7


def test_known_knots_are_not_proved_on_the_word_of_the_solver(monkeypatch):
    """It calls a limit binding that is not, which gives a fit that obeys the limits and is not the best."""
    x, y = three_lines(60)
    best = seglsq.fit(x, y, continuous=True, knots=[-2, 2], min_slope=0.3)
    monkeypatch.setattr("scipy.optimize.nnls", lambda matrix, *arguments, **options: (np.ones(matrix.shape[1]), 0))
    fit = seglsq.fit(x, y, continuous=True, knots=[-2, 2], min_slope=0.3)
    assert fit.status == "not_proved" and fit.lower_bound <= best.sse * (1 + 1e-9) < fit.sse


@pytest.mark.parametrize("options", [{}, {"shape": "concave"}, {"through": [(-4, 0), (0, 1), (4, 0)]}])
def test_each_step_of_the_continuous_path_is_the_fit_for_its_penalties(options):
    x, y = smooth_curve(40, noise=0.1)
    steps = seglsq.path(x, y, 5, continuous=True, **options)
    assert steps[0].max_penalty == np.inf and steps[-1].min_penalty == 0 and len(steps) > 1
    for step in steps:
        for penalty in np.linspace(step.min_penalty, min(step.max_penalty, 1e3), 3):
            best = seglsq.fit(x, y, penalty, 5, continuous=True, **options)
            assert step.fit.sse + penalty * step.fit.n_segments == pytest.approx(best.objective)


def test_a_step_is_not_proved_while_a_rival_may_be_better():
    x, y = np.arange(200), np.random.default_rng(0).normal(size=200).cumsum()
    steps = seglsq.path(x, y, 4, continuous=True, max_work=0)
    assert next(seglsq.continuous_fits(x, y, 1)).status == "optimal" != steps[0].fit.status
    for step in steps:
        assert step.fit.lower_bound <= seglsq.fit(x, y, step.min_penalty, 4, continuous=True).objective * (1 + 1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"slopes": 0}, "an entry for each line"),
        ({"slopes": [None, (1, 0)]}, "leaves no slope"),
        ({"slopes": [None, "flat"]}, r"slopes\[1\] must be"),
        ({"slopes": [None, 0], "n_segments": 3}, "different numbers of lines"),
        ({"slopes": [None, 0], "shape": "concave"}, "leave one out"),
        ({"knots": [0, 0]}, "different finite numbers"),
        ({"knots": [7]}, "strictly between"),
        ({"knots": [0, 1e-9]}, "line 2 has 0 samples"),
        ({"knots": [0], "through": [(1, 0), (2, 1), (3, 0)]}, "obeys all the constraints"),
        ({"through": [(0, 0), (0, 1)]}, "the same x"),
        ({"through": [(0, 0), (1, 1), (2, 0)], "n_segments": 1}, "allow more lines"),
        ({"knots": [0], "continuous": False}, "add continuous=True"),
    ],
)
def test_bad_constraints(options, message):
    with pytest.raises(ValueError, match=message):
        seglsq.fit(*three_lines(30), **{"continuous": True} | options)
