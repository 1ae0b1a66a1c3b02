import datetime

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import seglsq
from seglsq.datasets import three_lines


def test_lines_and_residuals_match_polyfit_in_the_order_given():
    random = np.random.default_rng(1)
    x, y = random.permutation(three_lines(120), axis=1)
    weights = random.uniform(0.5, 2, 120)
    fit = seglsq.fit(x, y, 2, weights=weights)
    assert fit.n_segments == 3
    for line in range(3):
        own = fit.labels == line
        expected = np.polyfit(x[own], y[own], 1, w=np.sqrt(weights[own]))
        assert (fit.slopes[line], fit.intercepts[line]) == pytest.approx(expected)
        assert fit.residuals[own] == pytest.approx(y[own] - np.polyval(expected, x[own]))


def test_a_breakpoint_is_the_crossing_or_else_the_middle_of_the_gap():
    x = np.arange(8.0)
    assert seglsq.fit(x, np.abs(x - 3.25)).breakpoints == pytest.approx([3.25])
    assert seglsq.fit(x, np.abs(x - 3)).breakpoints == pytest.approx([3])
    assert seglsq.fit(x, x + 9 * (x > 3)).breakpoints == pytest.approx([3.5])


def test_predict_keeps_the_shape_and_extends_the_outer_lines():
    fit = seglsq.fit(1e9 + np.arange(6), [0, 0.2, 0.4, 0.5, 0.5, 0.5], 1e-6)
    assert fit.predict(1e9 + np.array([[-5, 1.5, 99]])) == pytest.approx(np.array([[-1, 0.3, 0.5]]), abs=1e-14)
    assert fit.predict(1e9 + 1) == pytest.approx(0.2)
    assert np.isnan(fit.predict(np.nan))


@pytest.mark.parametrize(
    "x",
    [
        np.datetime64("2020-01-01"),
        np.array([1, 2], dtype="timedelta64[D]"),
        pd.date_range("2020-01-01", periods=2),
        pd.Series(pd.date_range("2020-01-01", periods=2, tz="UTC")),
        [1.0, np.datetime64("2020-01-01")],
        [datetime.date(2020, 1, 1)],
        [1j],
        np.ma.masked_equal([1, 2], 2),
    ],
)
def test_predict_refuses_what_fit_refuses(x):
    with pytest.raises(ValueError, match=r"x must hold real numbers|masked"):
        seglsq.fit(range(6), [0, 2, 4, 5, 5, 5], 0.1).predict(x)


def test_summary():
    assert str(seglsq.fit(range(6), [0, 2, 4, 5, 5, 5], 0.1)).splitlines() == [
        "2 lines through 6 points: the global optimum",
        "line  from x  to x  points  slope  intercept",
        "   1       0   2.5       3      2          0",
        "   2     2.5     5       3      0          5",
        "sse 0, penalty 0.1 a line, objective 0.2",
    ]
    assert "1000000002.5" in str(seglsq.fit(1e9 + np.arange(6), [0, 2, 4, 5, 5, 5], 0.1))
    assert len(str(seglsq.fit(*three_lines(200), penalty=0)).splitlines()) == 24


def test_plot_draws_the_data_and_each_line_apart():
    ax = seglsq.fit(range(6), [0, 2, 4, 9, 9, 9], 0.1).plot(Figure().subplots())
    data, lines = ax.lines
    assert list(data.get_ydata()) == [0, 2, 4, 9, 9, 9]
    np.testing.assert_allclose(lines.get_xydata().T, [[0, 2.5, np.nan, 2.5, 5, np.nan], [0, 5, np.nan, 9, 9, np.nan]])
