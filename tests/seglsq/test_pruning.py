"""The pruned program against the plain one, at sizes where the pruning acts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seglsq
from seglsq import candidates, compiled, pruned
from seglsq.arguments import prepare
from seglsq.moments import NO_POINTS, join, single
from seglsq.penalty import automatic_penalty
from seglsq.sweeps import plain_sweep, pruned_sweep

LAWS = [
    lambda x: np.interp(x, [0, 0.3, 0.7, 1], [0, 0.1, 0.9, 1]),
    lambda x: np.sin(9 * x),
    lambda x: np.floor(7 * x) % 3,
    lambda x: (40 * x) % 1,
    lambda x: x,
    np.zeros_like,
]


@st.composite
def long_data(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    count = random.choice([64, 65, 257, *random.integers(100, 1200, 5)])
    uniform = random.random(count)
    x = [uniform, np.arange(count) / 1024, uniform**6, np.round(uniform * 150) / 150][random.integers(4)]
    noise = [random.normal(size=count), random.standard_t(1.5, count), random.integers(0, 2, count)][random.integers(3)]
    y = LAWS[random.integers(len(LAWS))](x) + random.choice([0, 1e-7, 0.01, 0.1, 1]) * noise
    weights = 10 ** random.uniform(-2, 2, count) if random.random() < 0.3 else None
    return x, y, weights, int(random.choice([1, 2, 2, 3, 5, 17, 60]))


@settings(max_examples=120)
@given(long_data(), st.sampled_from([1, 0, 0.05, 0.3, 30]), st.booleans())
def test_every_cost_equals_the_plain_one(data, factor, exactly):
    """Each cut is a problem of its own, so this sees a wrongly dropped start that the final fit would not."""
    _, search = prepare(*data, pruned_sweep)
    points, last_start = search.points, search.last_start
    penalty = factor * automatic_penalty(points)
    costs = []
    for sweep in (plain_sweep, pruned_sweep):
        free = np.append(0.0, np.full(len(points), np.inf))
        sweep(points, last_start, free, free, penalty)
        costs.append([free, *replace(search, sweep=sweep).layers(4, penalty, exactly)])
    rounding = 1e-13 * np.sqrt(points.weight.sum())
    np.testing.assert_allclose(np.sqrt(costs[1]), np.sqrt(costs[0]), rtol=1e-11, atol=rounding)


@pytest.mark.filterwarnings("ignore::seglsq.PenaltyWarning")
@settings(max_examples=60)
@given(long_data(), st.sampled_from([None, 1e-3, 2]), st.sampled_from([None, 2, 3, 6]))
def test_the_fit_equals_the_plain_one(data, penalty, cap):
    x, y, weights, min_size = data
    plain, default = (seglsq.fit(x, y, penalty, cap, min_size, weights, method=name) for name in ("plain", "pruned"))
    assert list(default.sizes) == list(plain.sizes)
    assert default.objective == plain.objective


@given(st.integers(0, 2**32))
def test_no_candidate_gains_more_than_its_bound(seed):
    random = np.random.default_rng(seed)
    x, y, weight = np.sort(random.random(40)), random.normal(size=40), random.uniform(0.1, 1, 40)

    def line(first, stop):
        run = NO_POINTS
        for point in zip(x[first:stop], y[first:stop], weight[first:stop], strict=True):
            run = join(run, single(*point))
        return run

    start, lead, cut = *random.integers(0, 28, 2), 30
    last = random.integers(31, 41)
    gradient = candidates.largest_gradient(x, y, weight, cut, last, line(lead, cut))
    bound = candidates.most_gain(line(start, cut), line(lead, cut), x[cut], *gradient)
    for end in range(cut + 1, last + 1):
        assert (line(lead, end)[-1] - line(lead, cut)[-1]) - (line(start, end)[-1] - line(start, cut)[-1]) <= bound


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [seglsq.datasets.three_lines, seglsq.datasets.smooth_curve, seglsq.datasets.pure_noise]
)
def test_pruning_removes_nearly_all_the_work(monkeypatch, make):
    """The kernel returns after a fixed amount of work, so its calls count the work without a clock."""
    calls, kernel, count = [], compiled.pruned_sweep, 400_000
    monkeypatch.setattr(compiled, "pruned_sweep", lambda *arguments: calls.append(1) or kernel(*arguments))
    seglsq.fit(*make(count))
    assert 1 < len(calls) < 0.005 * count**2 / 2 / pruned.WORK_PER_CALL


def test_a_sweep_that_is_resumed_equals_the_plain_one(monkeypatch):
    monkeypatch.setattr(pruned, "WORK_PER_CALL", 1)
    monkeypatch.setattr(compiled, "pruned_sweep", pruned.sweep)  # uncompiled, so that it sees the change
    x, y = seglsq.datasets.smooth_curve(300)
    plain, default = (seglsq.fit(x, y, n_segments=3, method=name) for name in ("plain", "pruned"))
    assert list(default.sizes) == list(plain.sizes)


def test_a_min_size_that_binds_does_not_make_the_work_quadratic(monkeypatch):
    calls, kernel, count = [], compiled.pruned_sweep, 200_000
    monkeypatch.setattr(compiled, "pruned_sweep", lambda *arguments: calls.append(1) or kernel(*arguments))
    seglsq.fit(range(count), np.random.default_rng(0).normal(size=count).cumsum(), 1, min_size=count // 10)
    assert len(calls) < 0.005 * count**2 / 2 / pruned.WORK_PER_CALL
