"""Cutting long data down must not change the optimum. Here it is made to act on short data, in few blocks."""

import numpy as np
import pytest

import seglsq
from seglsq.continuous import narrowing, search
from seglsq.datasets import three_lines
from tests.seglsq.test_constraints import some_slopes
from tests.seglsq.test_continuous_bounds import medium_problem, options_of


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_equals_the_search_over_all_cuts(seed, monkeypatch):
    x, y, weights, min_size, constraints = medium_problem(seed, 300)
    random, lines = np.random.default_rng([seed, 1]), 2 + seed % 3
    extras = [
        {},
        {},
        {"shape": "concave"},
        some_slopes(random, lines),
        {"through": [(0, 0), (0.9, 1)], "max_slope": None},
    ]
    options = options_of(constraints) | extras[seed % 5] | {"n_segments": lines, "continuous": True, "weights": weights}
    options |= {"min_size": min_size * random.choice([1, 15]), "max_work": 3_000_000}
    whole = seglsq.fit(x, y, **options)
    monkeypatch.setattr(narrowing, "FEW_CUTS", 10)
    monkeypatch.setattr(narrowing, "FEWEST_BLOCKS", random.choice([8, 50]))
    monkeypatch.setattr(narrowing, "TRIED", random.choice([1, 5]))
    fit, slack = seglsq.fit(x, y, **options), 1e-8 * whole.sse + 1e-20
    assert fit.lower_bound <= whole.sse + slack and whole.lower_bound <= fit.sse + slack
    assert fit.status == "optimal" or whole.status != "optimal"
    assert (
        fit.sse == pytest.approx(fit.samples.weights @ fit.residuals**2, rel=1e-6)
        and min(fit.sizes) >= options["min_size"]
    )


@pytest.mark.parametrize("noise", [0, 0.04])
def test_long_data_are_cut_down_and_proved(noise, monkeypatch):
    monkeypatch.setattr(
        search, "_counted", lambda problem, counted=search._counted: len(problem.points) < 2000 and counted(problem)
    )
    fit = seglsq.fit(*three_lines(50_000, noise), n_segments=3, continuous=True)
    assert fit.status == "optimal" and fit.breakpoints == pytest.approx([-2, 2], abs=0.01)


def test_an_excerpt_keeps_min_size():
    x = np.arange(3000.0)
    fit = seglsq.fit(x, (x - 2850).clip(min=0), n_segments=2, continuous=True, min_size=200)
    assert fit.status == "optimal" and fit.sizes.tolist() == [2800, 200]
