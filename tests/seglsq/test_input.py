import pickle

import numpy as np
import pandas as pd
import pytest

import seglsq

X, Y = [0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5]


def read_only(values):
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("method", ["pruned", "plain"])
@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        read_only,
        lambda values: np.array(values, dtype=np.uint8),
        lambda values: np.array(values, dtype=np.float32),
        lambda values: np.array(values, dtype=">f8"),
        lambda values: np.repeat(np.array(values, dtype=float), 2)[::2],
        lambda values: np.array(values)[:, None],
        lambda values: pd.Series(values, index=[9, 7, 5, 3, 1, 0]),
        lambda values: pd.Series(values, dtype="Int64"),
    ],
)
def test_kinds_of_array(convert, method):
    fit = seglsq.fit(convert(X), convert(Y), 0.1, weights=convert([1] * 6), method=method)
    assert (list(fit.slopes), list(fit.intercepts), list(fit.sizes)) == ([2, 0], [0, 5], [3, 3])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [0, 1, np.nan, 3, 4, 5]}, r"x\[2\] is NaN"),
        ({"y": [0, 1, 2, 3, -np.inf, 5]}, r"y\[4\] is infinite"),
        ({"y": [0, None, 2, 3, 4, 5]}, r"y\[1\] is NaN"),
        ({"y": pd.Series([0, None, 2, 3, 4, 5], dtype="Int64")}, r"y\[1\] is NaN|y must hold real numbers"),
        ({"y": np.ma.masked_equal(Y, 2)}, "masked"),
        ({"y": [0, 1, 2, 3, 1e200, 5]}, "rescale y"),
        ({"y": np.array(Y) * 1e-200}, "rescale y"),
        ({"y": Y[:5]}, "x has 6 and y 5"),
        ({"y": list("abcdef")}, "real numbers"),
        ({"y": np.array(Y) * 1j}, "real numbers"),
        ({"x": np.zeros((6, 2))}, "one-dimensional"),
        ({"x": [], "y": []}, "empty"),
        ({"weights": [1, 1]}, "x has 6 and weights 2"),
        ({"weights": [1, 1, -1, 1, 1, 1]}, r"weights\[2\] is -1"),
        ({"weights": [0] * 6}, "all weights are zero"),
        ({"weights": [1, 1, 1e-40, 1, 1, 1]}, "set those to zero"),
        *(({"penalty": value}, "penalty must be") for value in (-1, np.nan, np.inf, "auto")),
        *(({name: value}, f"{name} must be") for name in ("max_segments", "min_size") for value in (0, 2.5, True)),
        ({"min_size": 7}, "only 6 points"),
        ({"n_segments": 4}, "at most 3"),
        ({"n_segments": 3, "max_segments": 2}, "more than max_segments"),
        ({"through": (0, 0)}, "add continuous=True"),
        ({"continuous": True, "shape": "convex", "method": "misocp"}, "use the default method"),
        *(({"continuous": True, "through": value}, "through must") for value in (0, (0, np.nan), [(0, 0, 0)], "ab")),
        *(({"continuous": True, "min_slope": value}, "min_slope") for value in (np.nan, np.inf, True, "0", 1e200)),
        ({"continuous": True, "min_slope": 2, "max_slope": 1}, "more than max_slope"),
        ({"continuous": True, "shape": "rising"}, "min_slope=0 makes a fit rise"),
        ({"continuous": True, "max_work": -1}, "max_work must be"),
        ({"method": "fast"}, "method must be"),
        ({"time_limit": 5}, "only to method='misocp'"),
        ({"method": "misocp", "big_m": 0}, "big_m must be"),
        ({"method": "misocp", "time_limit": -1}, "time_limit must be"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        seglsq.fit(**{"x": X, "y": Y} | change)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize(
    ("x", "y", "slope", "intercept"),
    [([3], [7], 0, 7), ([1, 3], [1, 5], 2, -1), ([2, 2, 2], [1, 2, 6], 0, 3), (X, [4] * 6, 0, 4), ([0], [0], 0, 0)],
)
def test_data_that_hold_one_line(x, y, slope, intercept, continuous):
    fit = seglsq.fit(x, y, continuous=continuous)
    assert (*fit.slopes, *fit.intercepts, *fit.sizes) == pytest.approx((slope, intercept, len(x)))
    assert fit.penalty > 0
    assert "1 line through" in fit.summary()


def test_a_weight_of_zero_leaves_the_sample_out_of_the_fit():
    fit = seglsq.fit([*X, 1.5], [*Y, 100], 0.1, weights=[1] * 6 + [0])
    assert (list(fit.slopes), list(fit.sizes), fit.sse, fit.residuals[-1]) == ([2, 0], [4, 3], 0, 97)


def test_huge_penalties_and_caps():
    assert seglsq.fit(X, np.array(Y) * 1e-9, 1e308).n_segments == 1
    assert seglsq.fit(X, Y, 0.1, max_segments=10**12).n_segments == 2


def test_a_fit_is_its_own_and_can_be_pickled():
    y = np.array(Y, dtype=float)
    fit = seglsq.fit(X, y, 0.1)
    y[:] = 0
    assert list(pickle.loads(pickle.dumps(fit)).residuals) == list(fit.residuals) == [0] * 6


def test_integers_that_floats_would_merge_are_refused():
    with pytest.raises(ValueError, match="x has integers too large to tell apart"):
        seglsq.fit(2**60 + np.array(X), Y)
    assert list(seglsq.fit(2**60 + 2**30 * np.array(X), Y, 0.1).sizes) == [3, 3]
