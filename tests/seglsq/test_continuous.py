from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given, settings

import seglsq
from seglsq.datasets import smooth_curve, three_lines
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
    exact, fit = (seglsq.fit(data.x, data.y, 0.5, 4, data.min_size, data.weights, continuous=on) for on in (0, 1))
    knots = fit.breakpoints
    assert fit.n_segments == exact.n_segments
    assert min(fit.sizes) >= data.min_size
    assert fit.predict(np.nextafter(knots, np.inf)) == pytest.approx(fit.predict(knots), abs=1e-6)
    assert fit.sse == pytest.approx(hinge_error(data.x, data.y, knots, data.weights or 1.0), abs=1e-6)
    assert fit.sse == pytest.approx(np.sum(fit.samples.weights * fit.residuals**2), abs=1e-9)
    assert fit.gap == pytest.approx(fit.sse - exact.sse, abs=1e-9)
    assert fit.status == ("refined" if fit.gap else "optimal")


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


def test_a_refinement_says_so_and_works_far_from_the_origin():
    x, y = smooth_curve(200)
    y += x > 1
    near, far = (seglsq.fit(x + shift, y, n_segments=4, continuous=True) for shift in (0, 1e9))
    assert "not proved optimal" in near.summary()
    assert far.sse == pytest.approx(near.sse, rel=1e-4)
