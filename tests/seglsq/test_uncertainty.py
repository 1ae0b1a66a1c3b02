import warnings

import numpy as np
import pytest
from scipy import optimize, signal, stats

import seglsq
from seglsq.datasets import smooth_curve, three_lines

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("through", [None, (0, 0)])
def test_standard_errors_equal_those_of_nonlinear_least_squares(through):
    x, y = three_lines(150, seed=4)
    weights = np.random.default_rng(0).uniform(0.5, 2, 150)
    fit = seglsq.fit(x, y, n_segments=3, continuous=True, weights=weights, through=through)

    def model(x, left, middle, right, first, second, intercept=0):
        return (
            intercept + middle * x + (left - middle) * (x - first).clip(max=0) + (right - middle) * (x - second).clip(0)
        )

    start = [*fit.slopes, *fit.breakpoints, *([] if through else [0.1])]
    expected = np.sqrt(np.diag(optimize.curve_fit(model, x, y, start, sigma=weights**-0.5)[1]))
    errors = fit.standard_errors()
    assert [*errors.slopes, *errors.breakpoints] == pytest.approx(expected[:5], rel=1e-3)
    assert errors.intercepts[1] == pytest.approx(0 if through else expected[5], rel=1e-3)


def test_one_line_has_the_intervals_of_a_regression():
    x, y = np.arange(8.0), np.array([1, 3, 2, 5, 4, 7, 9, 8])
    line, found = stats.linregress(x, y), seglsq.fit(x, y, n_segments=1).confidence_intervals(0.9)
    assert found.slopes[0] == pytest.approx(stats.t.interval(0.9, 6, line.slope, line.stderr))
    assert found.intercepts[0] == pytest.approx(stats.t.interval(0.9, 6, line.intercept, line.intercept_stderr))


def test_intervals_hold_the_truth_as_often_as_they_say():
    warnings.simplefilter("ignore", seglsq.CorrelationWarning)
    truth, hits = np.array([0.2, 1.5, 0.4, -2, 2]), []
    for seed in range(400):
        found = seglsq.fit(*three_lines(80, 0.1, seed), n_segments=3, continuous=True).confidence_intervals(0.9)
        lower, upper = np.concatenate([found.slopes, found.breakpoints]).T
        hits.append((lower <= truth) & (truth <= upper))
    assert np.mean(hits, axis=0) == pytest.approx([0.9] * 5, abs=0.05)


def test_a_knot_with_no_significant_bend_can_be_anywhere():
    x = np.arange(12)
    fit = seglsq.fit(x, x + 0.3 * (-1) ** x, n_segments=2, min_size=5, continuous=True)
    assert fit.confidence_intervals().breakpoints.tolist() == [[-np.inf, np.inf]]


def test_no_error_is_made_up_for_a_held_slope_or_a_jump():
    x, y = three_lines(100)
    held = seglsq.fit(x, y, n_segments=3, continuous=True, min_slope=0.23).standard_errors()
    assert (np.isnan(held.slopes).tolist(), np.isnan(held.breakpoints).tolist()) == ([1, 0, 0], [0, 0])
    apart = seglsq.fit(x, y, n_segments=3).confidence_intervals()
    assert np.isnan(apart.breakpoints).all()
    assert np.isfinite(apart.slopes).all()


def test_a_plateau_keeps_the_errors_of_its_knot_and_its_height():
    x = np.linspace(0, 10, 60)
    y = np.minimum(x, 4.05) - 0.03 * x + 0.1 * np.random.default_rng(1).normal(size=60)
    fit = seglsq.fit(x, y, n_segments=2, continuous=True, min_slope=0)
    covariance = optimize.curve_fit(lambda x, s, k, h: h + s * (x - k).clip(max=0), x, y, [1, *fit.breakpoints, 4])[1]
    errors = fit.standard_errors()
    found = errors.slopes[0], errors.breakpoints[0], errors.intercepts[1]
    assert fit.slopes[1] == 0 and found == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_known_knots_have_the_errors_and_bands_of_a_linear_model():
    x, y = three_lines(60, seed=2)
    weights, new = np.random.default_rng(0).uniform(0.5, 2, 60), np.array([-6, -2, 0.5, 3])
    fit = seglsq.fit(x, y, weights=weights, continuous=True, knots=[-2, 2], through=(0, 0))
    basis, at = (np.column_stack([(u + 2).clip(max=0), u.clip(-2, 2), (u - 2).clip(min=0)]) for u in (x, new))
    inverse, noise = np.linalg.inv(basis.T * weights @ basis), fit.sse / 57
    assert fit.standard_errors().slopes == pytest.approx(np.sqrt(noise * np.diag(inverse)))
    assert np.isnan(fit.confidence_intervals().breakpoints).all()
    for band, extra in (fit.confidence_band(new, 0.9), 0), (fit.prediction_band(new, 0.9, weights=4), 0.25):
        error = np.sqrt(noise * (np.diag(at @ inverse @ at.T) + extra))
        assert pytest.approx(np.array(stats.t.interval(0.9, 57, fit.predict(new), error))) == band.T


def test_bands_hold_the_line_and_new_samples_as_often_as_they_say():
    warnings.simplefilter("ignore", seglsq.CorrelationWarning)
    new, random, hits = np.array([1.0, 3, 8]), np.random.default_rng(0), []
    x, truth = np.linspace(0, 10, 40), np.minimum(new, 4)
    for _ in range(400):
        fit = seglsq.fit(x, np.minimum(x, 4) + 0.2 * random.normal(size=40), continuous=True, slopes=[None, 0])
        lower, upper = np.vstack([fit.confidence_band(new, 0.9), fit.prediction_band(new, 0.9)]).T
        values = np.concatenate([truth, truth + 0.2 * random.normal(size=3)])
        hits.append((lower <= values) & (values <= upper))
    assert np.mean(hits, axis=0) == pytest.approx([0.9] * 6, abs=0.05)


@pytest.mark.parametrize(("correlation", "least", "most"), [(0, 0, 0.03), (0.5, 0.75, 1)])
def test_correlation_in_short_data_is_usually_noticed(correlation, least, most):
    x, random = np.linspace(0, 10, 60), np.random.default_rng(0)
    with warnings.catch_warnings(record=True, action="always") as said:
        for noise in signal.lfilter([0.2], [1, -correlation], random.normal(size=(300, 60))):
            seglsq.fit(x, np.minimum(x, 4) + noise, n_segments=2, continuous=True).standard_errors()
    assert least <= len(said) / 300 <= most


def test_lines_that_miss_a_bend_give_a_warning():
    with pytest.warns(seglsq.CorrelationWarning, match="too narrow"):
        seglsq.fit(*smooth_curve(500), n_segments=2, continuous=True).standard_errors()


def test_bad_requests():
    with pytest.raises(ValueError, match="none to measure the noise"):
        seglsq.fit(range(4), [0, 1, 1, 0], n_segments=2, continuous=True).standard_errors()
    with pytest.raises(ValueError, match="between 0 and 1"):
        seglsq.fit(*three_lines(50)).confidence_intervals(95)
