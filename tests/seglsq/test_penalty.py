import numpy as np
import pytest
from scipy.signal import lfilter

import seglsq
from seglsq.datasets import pure_noise, smooth_curve, three_lines


@pytest.mark.parametrize("noise", [0, 0.04])
@pytest.mark.parametrize(("x_scale", "x_shift"), [(1, 0), (1e-9, 0), (-3, 1e9)])
@pytest.mark.parametrize(("y_scale", "y_shift"), [(1e9, 0), (-1e-9, 0), (7, 1e9)])
def test_the_fit_does_not_depend_on_the_units(noise, x_scale, x_shift, y_scale, y_shift):
    x, y = three_lines(200, noise)
    expected = seglsq.fit(x, y)
    fit = seglsq.fit(x * x_scale + x_shift, y * y_scale + y_shift, weights=np.full(200, 5.0))
    assert expected.n_segments == 3
    assert list(fit.sizes[:: int(np.sign(x_scale))]) == list(expected.sizes)
    if noise:
        assert fit.penalty == pytest.approx(5 * y_scale**2 * expected.penalty, rel=1e-4, abs=0)


@pytest.mark.parametrize("count", [15, 81, 100_000])
def test_noise_free_data_get_their_own_lines(count):
    x = np.linspace(-1, 2, count)
    for y, lines in [(0.3 * x + 0.1, 1), (np.abs(x - 0.4), 2), (np.clip(x, 0, 1), 3), (x + 5 * (x > 0.7), 2)]:
        fit = seglsq.fit(x, y)
        assert fit.n_segments == lines
        assert np.abs(fit.residuals).max() < 1e-12


@pytest.mark.parametrize("decimals", [9, 2, 0])
def test_the_penalty_is_four_variances_times_log_r_with_weights_and_ties(decimals):
    random = np.random.default_rng(0)
    x, weights = random.uniform(-5, 5, 20_000).round(decimals), random.uniform(0.2, 5, 20_000)
    y = 2 * np.abs(x) + 0.3 * random.normal(size=len(x)) / np.sqrt(weights)
    assert seglsq.fit(x, y, weights=weights).penalty == pytest.approx(4 * 0.3**2 * np.log(len(x)), rel=0.05)


@pytest.mark.parametrize(("make", "lines"), [(pure_noise, 1), (three_lines, 3)])
def test_the_true_number_of_lines_is_usually_found(make, lines):
    assert sum(seglsq.fit(*make(200, seed=seed)).n_segments == lines for seed in range(100)) >= 95


def with_outliers(random, count):
    noise = random.normal(size=count)
    noise[random.choice(count, count // 100, replace=False)] += random.choice([-25, -10, 10, 25], count // 100)
    return noise


def correlated(random, count):
    """Lag-one correlation 0.5."""
    return np.convolve(random.normal(size=count + 29), 0.5 ** np.arange(30), "valid")


@pytest.mark.filterwarnings("ignore::seglsq.PenaltyWarning")
@pytest.mark.parametrize("noise", [with_outliers, correlated])
def test_real_noise_earns_no_lines(noise):
    x, y = three_lines(1000, noise=0)
    noisy = [y + 0.04 * noise(np.random.default_rng(seed), 1000) for seed in range(20)]
    assert sum(seglsq.fit(x, y).n_segments == 3 for y in noisy) >= 18
    assert seglsq.fit(x, noisy[0], continuous=True).n_segments == 3
    assert np.median([seglsq.fit(x, y, seglsq.schwarz_penalty(x, y)).n_segments for y in noisy]) > 6


@pytest.mark.parametrize("noise", [0, 0.001])
def test_a_smooth_curve_gets_a_handful_of_lines_and_a_warning_unless_they_are_capped(noise):
    x, y = smooth_curve(2000, noise)
    with pytest.warns(seglsq.PenaltyWarning, match="do not show how many lines") as caught:
        assert 3 <= seglsq.fit(x, y).n_segments <= 8
    assert caught[0].filename == __file__
    assert seglsq.fit(x, y, max_segments=12).n_segments == 12


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("noise", [lambda random, count: random.normal(size=count), correlated])
def test_many_true_lines_are_kept(noise):
    x = np.linspace(0, 10, 2000)
    assert seglsq.fit(x, np.abs(x % 1 - 0.5) + 0.01 * noise(np.random.default_rng(0), 2000)).n_segments == 20


def test_an_outlier_that_outweighs_the_lines_does_not_hide_them():
    x, y = three_lines(500)
    y[100] += 100
    with pytest.warns(seglsq.PenaltyWarning, match="may only follow outliers"):
        knots = seglsq.fit(x, y).breakpoints
    assert np.abs(knots - 2).min() < 0.1


def test_adding_a_straight_line_changes_no_cut():
    x = np.linspace(0, 10, 300)
    for noise in lfilter([0.05], [1, -0.3], np.random.default_rng(0).normal(size=(5, 300))):
        y = np.interp(x, [0, 3, 7, 10], [0, 3, 4, 1]) + noise
        plain, tilted = seglsq.fit(x, y), seglsq.fit(x, y + 30 * x)
        assert plain.n_segments == 3 and tilted.sizes.tolist() == plain.sizes.tolist()
