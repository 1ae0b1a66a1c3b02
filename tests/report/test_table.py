import csv
import dataclasses
import decimal
import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ddbound.report.rows import cells
from ddbound.result import Bound

numbers = st.floats(allow_nan=False, allow_infinity=False)


def row(lower, upper):
    return cells(Bound("q", 1.0, "optimal", lower, upper, (lower, upper), None, False))


@settings(max_examples=400)
@given(numbers, numbers)
@example(-1e-17, 1.0)
@example(99999.5, 99999.6)
@example(5e-324, 1e-323)
def test_a_printed_interval_contains_the_computed_one(a, b):
    lower, upper = sorted([a, b])
    printed = row(lower, upper)
    assert float(printed["lower"]) <= lower and upper <= float(printed["upper"])


@given(st.floats(-1e9, 1e9), st.floats(1e-5, 10), st.integers(-12, 6))
def test_rounding_widens_an_interval_by_little(centre, share, power):
    lower = centre * 10.0**power
    upper = lower + share * max(abs(lower), 1e-30)
    printed = row(lower, upper)
    assert float(printed["upper"]) - float(printed["lower"]) <= 1.21 * (upper - lower)


def test_rounding_ignores_the_callers_decimal_context():
    with decimal.localcontext(prec=2):
        printed = row(-18.86123, -16.14567)
    assert (printed["lower"], printed["upper"]) == ("-18.862", "-16.145")


def test_every_status_is_shown_and_explained(every_status):
    text = every_status.to_table()
    rows = [line.split()[2:] for line in text.splitlines() if line.startswith("node.12.uy")]
    assert rows[1] == ["-5.0000", "-3.0000", "-1.0000", "mm", "bounded", "-4.0000", "to", "-2.0000", "100", "%"]
    assert rows[2][:3] == ["-inf", "n/a", "+inf"]
    assert rows[3] == ["-inf", "-6.0000", "-3.0000", "mm", "unbounded"]
    assert rows[4][-1] == "extrapolated"
    assert rows[5] == ["n/a", "n/a", "n/a", "mm", "infeasible"]
    for shown in (text, every_status._repr_html_().replace("</strong>", "")):
        for term in ("optimal", "bounded", "unbounded", "infeasible", "extrapolated", "+inf", "n/a"):
            assert f"{term}: " in shown
        assert "mind the" in shown and "confidence" in shown


def test_a_long_result_prints_briefly_and_keeps_what_needs_attention(every_status):
    long = dataclasses.replace(every_status, bounds=every_status.bounds[:1] * 5000 + every_status.bounds)
    for shown in (repr(long), long._repr_html_()):
        assert 50 < shown.count("node.12.uy") < 100
        assert "-9.0000" in shown and "5,006 bounds" in shown
    assert long.to_table().count("node.12.uy") == 5006


@pytest.mark.parametrize("show", [str, lambda result: result._repr_html_()])
def test_an_unfinished_result_says_so(truss, show):
    assert "Incomplete" not in show(truss)
    assert "Incomplete" in show(dataclasses.replace(truss, complete=False, bounds=()))


def test_csv_keeps_every_digit(truss, every_status):
    for result in (truss, every_status):
        for entry, bound in zip(csv.DictReader(io.StringIO(result.to_csv())), result.bounds, strict=True):
            for key in ("lower", "upper", "reference", "load_factor", "gap"):
                assert (float(entry[key]) if entry[key] else None) == getattr(bound, key)
            assert (entry["status"], entry["extrapolated"] == "true") == (bound.status, bound.extrapolated)


def test_names_stay_text_in_csv_and_on_a_terminal(awkward):
    entries = list(csv.DictReader(io.StringIO(awkward.to_csv())))
    assert [entry["unit"] for entry in entries if entry["quantity"] == "'=1+1"] == ["'=1+1"]
    assert "\x1b" not in awkward.to_table() + awkward.to_csv()


def test_the_tally_gives_the_largest_gap_only_if_every_gap_is_known(every_status):
    assert "1 bounded with a gap of at most 100 %." in str(
        dataclasses.replace(every_status, bounds=every_status.bounds[:2])
    )
    assert "at most" not in every_status.to_table().split("6 bounds")[1].splitlines()[0]
