"""The dynamic program against enumeration of all partitions."""

import json
import tomllib
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seglsq
from seglsq import fitting, sweeps
from tests.seglsq.oracle import Data, best_sizes, line_error, small_data

PENALTIES = st.sampled_from([0, 0.125, 0.5, 1, 2, 6, 50])
CAPS = st.sampled_from([None, 1, 2, 3, 4])


def fits_by_every_sweep(data, **options):
    for sweep in (sweeps.plain_sweep, sweeps.pruned_sweep, sweeps.numpy_sweep):
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(fitting.SWEEPS, "pruned", sweep)
            yield seglsq.fit(data.x, data.y, min_size=data.min_size, weights=data.weights, **options)


def costs_of(data, penalty, cap):
    errors = data.errors().items()
    return {sizes: sse + Fraction(penalty) * len(sizes) for sizes, sse in errors if cap is None or len(sizes) <= cap}


@settings(max_examples=300)
@given(small_data(), PENALTIES, CAPS, st.sampled_from([0, 10**9]))
def test_finds_the_optimum_and_breaks_ties_by_the_rule(data, penalty, cap, shift):
    data = replace(data, x=[value + shift for value in data.x])
    costs = costs_of(data, penalty, cap)
    for fit in fits_by_every_sweep(data, penalty=penalty, max_segments=cap):
        assert tuple(fit.sizes) == best_sizes(costs)
        assert fit.objective == pytest.approx(float(min(costs.values())), rel=1e-12, abs=1e-24)
        assert np.sum(fit.samples.weights * fit.residuals**2) == pytest.approx(fit.sse, abs=1e-10)


@pytest.mark.slow
@settings(max_examples=150)
@given(
    small_data(fewest=3),
    PENALTIES,
    CAPS,
    st.sampled_from([(1, 0), (1e-3, 1e9), (1e-9, 0), (1e9, -1e9)]),
    st.sampled_from([(1e9, 0), (1e-9, 0), (0.1, 1e9)]),
    st.sampled_from([0, 1e-9, 0.3]),
    st.integers(0, 99),
)
def test_is_exact_in_any_units_and_with_tiny_noise(data, penalty, cap, x_map, y_map, noise, seed):
    random = np.random.default_rng(seed)
    x = np.array(data.x) * x_map[0] + x_map[1]
    y = (data.y + noise * random.normal(size=len(x))) * y_map[0] + y_map[1]
    weights = data.weights and list(10 ** random.uniform(-3, 3, len(x)))
    data = Data(x.tolist(), y.tolist(), weights, data.min_size)
    penalty *= (y_map[0] * (noise or 1)) ** 2
    costs = costs_of(data, penalty, cap)
    # The root of a cost is a length, in which rounding is a few units in the last place of y.
    rounding = 1e-14 * np.ptp(y) * np.sqrt(sum(weights or [len(x)]))
    for fit in fits_by_every_sweep(data, penalty=penalty, max_segments=cap):
        for cost in (costs[tuple(fit.sizes)], fit.objective):
            assert float(cost) ** 0.5 == pytest.approx(float(min(costs.values())) ** 0.5, rel=1e-12, abs=rounding)


@settings(max_examples=100)
@given(small_data(), st.integers(1, 5))
def test_exactly_k_lines(data, count):
    errors = {sizes: sse for sizes, sse in data.errors().items() if len(sizes) == count}
    if not errors:
        with pytest.raises(ValueError, match="at most"):
            next(fits_by_every_sweep(data, n_segments=count))
        return
    for fit in fits_by_every_sweep(data, n_segments=count):
        assert tuple(fit.sizes) == best_sizes(errors)
        assert fit.objective == pytest.approx(float(min(errors.values())), abs=1e-10)


@pytest.mark.slow
@settings(max_examples=150)
@given(small_data(fewest=4), CAPS, st.sampled_from([0, 0.37]))
def test_path_is_the_lower_envelope_over_all_penalties(data, cap, lowest):
    errors = costs_of(data, 0, cap)
    steps = seglsq.path(data.x, data.y, cap, data.min_size, data.weights, min_penalty=lowest)
    assert (steps[0].max_penalty, steps[-1].min_penalty) == (np.inf, lowest)
    assert all(step.min_penalty == after.max_penalty for step, after in pairwise(steps))
    for step in steps:
        assert step.max_penalty > step.min_penalty + 1e-9
        for penalty in (step.min_penalty, min(step.max_penalty, 1e5)):
            least = min(sse + penalty * len(sizes) for sizes, sse in errors.items())
            assert step.fit.sse + penalty * step.fit.n_segments == pytest.approx(least, abs=1e-9)


@given(small_data(), PENALTIES, st.integers(0, 99))
def test_order_of_the_rows_changes_no_bit(data, penalty, seed):
    rows = np.array([data.x, np.array(data.y) / 7, np.array(data.weights or np.ones(len(data.x))) / 3])
    shuffled = np.random.default_rng(seed).permutation(rows, axis=1)
    first, second = (seglsq.fit(x, y, penalty, None, data.min_size, weights) for x, y, weights in (rows, shuffled))
    assert (first.sse, list(first.slopes), list(first.sizes)) == (second.sse, list(second.slopes), list(second.sizes))


def test_tiny_noise_keeps_its_digits_in_a_long_fit():
    x, y = seglsq.datasets.three_lines(900, noise=1e-9)
    fit = seglsq.fit(x, y)
    rows = [(Fraction(a), Fraction(b), 1) for a, b in zip(x, y, strict=True)]
    cuts = [0, *np.searchsorted(x, [-2, 2]), len(x)]
    assert list(fit.sizes) == list(np.diff(cuts))
    assert fit.sse == pytest.approx(float(sum(line_error(rows[a:b]) for a, b in pairwise(cuts))), rel=1e-6, abs=0)


@pytest.mark.parametrize("case", ["truss", "frame", "cable-strut", "smooth", "softening", "one-line"])
def test_reference_cases(shared, case):
    folder = shared / "cases" / case
    expected = json.loads((folder / "expected.json").read_text())["materials"]
    for name, keys in tomllib.loads((folder / "model.toml").read_text())["materials"].items():
        x, y = np.loadtxt(folder / keys["data"], delimiter=",", skiprows=1).T
        fit = seglsq.fit(x, y, keys["penalty"], keys["max_segments"])
        for key in ("slopes", "intercepts", "sizes", "objective"):
            assert getattr(fit, key) == pytest.approx(expected[name][key], rel=1e-9)
