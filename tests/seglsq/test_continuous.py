import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings

import seglsq
from seglsq.datasets import smooth_curve, three_lines
from tests.seglsq.continuous_oracle import least_error
from tests.seglsq.oracle import Data, small_data


def hinge_error(x, y, knots, weights=1.0):
    """The least error with these knots, from the basis of hinges."""
    root = np.sqrt(np.broadcast_to(weights, len(x)))
    basis = np.column_stack([np.ones(len(x)), x, *(np.maximum(np.array(x) - knot, 0) for knot in knots)])
    coefficients = np.linalg.lstsq(basis * root[:, None], y * root, rcond=None)[0]
    return np.sum((root * (y - basis @ coefficients)) ** 2)


@pytest.mark.filterwarnings("error")
@settings(max_examples=100)
@given(small_data(most=14, fewest=4))
@example(Data([-4, -2, 0, 0, 0, 1], [4, 2, 0, 0, 0, 1], None, 2))
@example(Data(list(range(7)), [0, 0, 0, 9, 3, 3, 3], None, 1))
def test_the_lines_meet_and_are_the_best_for_their_knots(data):
    apart, fit = (seglsq.fit(data.x, data.y, 0.5, 4, data.min_size, data.weights, continuous=on) for on in (0, 1))
    knots = fit.breakpoints
    assert fit.objective >= apart.objective - 1e-9
    assert min(fit.sizes) >= data.min_size
    assert fit.predict(np.nextafter(knots, np.inf)) == pytest.approx(fit.predict(knots), abs=1e-6)
    assert fit.sse == pytest.approx(hinge_error(data.x, data.y, knots, data.weights or 1.0), abs=1e-6)
    assert fit.sse == pytest.approx(np.sum(fit.samples.weights * fit.residuals**2), abs=1e-9)
    assert (fit.status, fit.gap) == ("optimal", 0)


@pytest.mark.parametrize("make", [three_lines, smooth_curve])
@pytest.mark.parametrize("seed", range(3))
def test_no_pair_of_knots_on_a_grid_is_better(make, seed):
    x, y = make(60, noise=0.15, seed=seed)
    fit = seglsq.fit(x, y, n_segments=3, continuous=True)
    assert fit.sse <= min(hinge_error(x, y, knots) for knots in combinations(np.linspace(-4, 4, 60), 2))


def test_continuous_data_are_recovered_and_proved():
    x, y = three_lines(50, noise=0)
    fit = seglsq.fit(x, y, continuous=True)
    assert fit.breakpoints == pytest.approx([-2, 2])
    assert (fit.status, fit.gap) == ("optimal", 0)


def test_works_far_from_the_origin():
    x, y = smooth_curve(200)
    y += x > 1
    near, far = (seglsq.fit(x + shift, y, n_segments=4, continuous=True) for shift in (0, 1e9))
    assert near.status == far.status == "optimal"
    assert far.sse == pytest.approx(near.sse, rel=1e-4)


@pytest.mark.parametrize("case", json.loads(Path(__file__).with_name("continuous_optima.json").read_text()))
def test_known_optima_are_reached_and_proved(case):
    """The optima come from a separate branch and bound. The first case is de Boor's titanium heat data."""
    fits = list(seglsq.continuous_fits(case["x"], case["y"], case["optima"][-1]["lines"]))
    for optimum in case["optima"]:
        single = seglsq.fit(case["x"], case["y"], n_segments=optimum["lines"], continuous=True)
        for fit in single, fits[optimum["lines"] - 1]:
            assert (fit.status, fit.n_segments) == ("optimal", optimum["lines"])
            assert np.sum(fit.residuals**2) == pytest.approx(optimum["sse"], rel=1e-9)


def small_problem(seed):
    """Whole numbers make tied x, collinear points and tied optima common."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 10)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    x = pick(random.integers(-4, 5, count), np.arange(count), 2 * random.normal(size=count))
    y = pick(random.integers(-9, 10, count), random.integers(0, 2, count), np.abs(x - 1), random.normal(size=count))
    return (
        x,
        y,
        {
            "min_size": pick(1, 2, 2, 3),
            "weights": pick(None, random.integers(1, 9, count)),
            "through": pick(None, None, None, (0, 0), (-5, 1), (x[0], 1)),
            "min_slope": pick(None, None, None, 0, -1, 0.3),
            "max_slope": pick(None, None, None, 0.3, 2),
            "shape": pick(None, None, None, "concave", "convex"),
        },
    )


def assert_obeys(fit, options):
    knots = fit.breakpoints
    assert fit.predict(np.nextafter(knots, np.inf)) == pytest.approx(fit.predict(knots), abs=1e-7)
    assert fit.sse == pytest.approx(fit.samples.weights @ fit.residuals**2, rel=1e-7, abs=1e-12)
    assert min(fit.sizes) >= options["min_size"]
    if options["through"]:
        assert fit.predict(options["through"][0]) == pytest.approx(options["through"][1], abs=1e-12)
    assert options["min_slope"] is None or min(fit.slopes) >= options["min_slope"]
    assert options["max_slope"] is None or max(fit.slopes) <= options["max_slope"]
    assert np.all({None: 0, "concave": -1, "convex": 1}[options["shape"]] * np.diff(fit.slopes) >= 0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seed", [seed if seed < 20 else pytest.param(seed, marks=pytest.mark.slow) for seed in range(80)]
)
def test_equals_enumeration(seed):
    x, y, options = small_problem(seed)
    errors = np.array([least_error(x, y, lines, **options) for lines in (1, 2, 3)])
    if options["shape"]:
        errors = np.where(np.isfinite(errors), np.minimum.accumulate(errors), np.inf)
    penalised = seglsq.fit(x, y, 0.2, 3, continuous=True, **options)
    fits = [*seglsq.continuous_fits(x, y, 3, **options), penalised]
    for fit, optimum in zip(fits, [*errors[np.isfinite(errors)], min(errors + 0.2 * np.arange(1, 4))], strict=True):
        assert fit.status == "optimal"
        assert fit.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6)
        assert_obeys(fit, options)


def test_two_partial_fits_that_touch_are_told_apart():
    """On exact data both cost nothing at the same height, and the flatter one must win all around it."""
    x = np.array([-2.53, -1.26, -0.83, -0.81, -0.35, 1, 1.13, 1.16, 1.86, 3.13])
    fit = seglsq.fit(x, np.clip(x, 0, 2), n_segments=3, continuous=True, through=(0, 1))
    assert fit.sse == pytest.approx(least_error(x, np.clip(x, 0, 2), 3, through=(0, 1)))


def test_a_knot_can_rest_where_all_slopes_before_it_are_held():
    x, y = np.arange(20) / 20, [1, 1, 0, 2, 1, 2, 3, 3, 3, 1, 1, 0, 1, 2, 2, 3, 3, 2, 0, 1]
    fit = seglsq.fit(x, y, 0.03, continuous=True, through=(-5, 0), min_slope=-1, max_slope=0.3)
    by_hand = np.interp(x, [-5, 0.4, 0.5, 0.773, 0.95], [0, 1.62, 1.52, 1.6019, 1.4249])
    assert fit.objective <= np.sum((y - by_hand) ** 2) + 4 * 0.03


def test_x_that_differ_by_rounding_alone_are_tied():
    x, y = np.array([-3, -2, -1, 0, 0.1 + 0.2 - 0.3, 1, 2, 3]), [0, 0.1, 0, 0, 5, 5, 5.1, 5]
    fit = seglsq.fit(x, y, n_segments=3, continuous=True)
    assert np.sum(fit.residuals**2) == pytest.approx(least_error(x.round(), y, 3))
