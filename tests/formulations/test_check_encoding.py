import re
import subprocess
import sys

import mip
import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import ddbound
from ddbound.formulations import ENCODINGS, encoding, half_planes
from ddbound.formulations.block import record
from ddbound.formulations.encodings.disaggregated import sum_of_corners
from ddbound.formulations.pieces import cut_into_pieces, distance_outside
from ddbound.solvers.program import Answer
from ddbound.testing import bands, check_encoding, encoding_check, points_near_edges, strategies
from ddbound.testing.trial import Trial
from tests.formulations import faulty, subtle
from tests.material.oracles import as_rows, steel_curves

GIVEN = ["lines", "edges", "scatter"]
EVERY_KIND = [
    ddbound.Band.from_lines([1e4, 1e5, -2e4, 0], [-90, 0, 120, 60], [5, 10, 20, 5]),
    ddbound.Band.from_edges([[-1, -9], [0, -1], [1, 4], [3, 5], [4, 6]], [[-1, -7], [0, 1], [2, 8], [3, 8], [4, 9]]),
    ddbound.calibrate(law=[[0, 0], [0.001, 200], [0.004, 230]], scatter=0.1, mirror=True),
]


@pytest.fixture(autouse=True)
def running_solver(solvers, monkeypatch):
    """Starting a solver's process would take longer than most of these checks."""

    class Shared:
        def __init__(self, name):
            self.attempts, self.solve, self.close = solvers[name].attempts, solvers[name].solve, lambda: None

    monkeypatch.setattr(encoding_check, "Solver", Shared)


@pytest.mark.slow
@pytest.mark.parametrize("name", ENCODINGS)
def test_the_bundled_encodings_pass(name):
    report = check_encoding(name, st.sampled_from(EVERY_KIND) | bands(max_knots=5), examples=4, seed=len(name))
    assert report.convex_hull == (name != "big-m") and report.zero_width and not report.undecided
    assert bool(report.outside_hull) == ("not the convex hull" in str(report)) == (name == "big-m")


def test_the_papers_rows_pass_with_a_large_enough_m():
    assert not check_encoding("paper", EVERY_KIND[1:], examples=2, big_m=1e4, solver="cbc").convex_hull
    with pytest.raises(AssertionError, match="cuts off"):
        check_encoding("paper", EVERY_KIND[2], examples=1, big_m=0.1)


@pytest.mark.parametrize(
    ("encode", "inside"),
    [
        (faulty.without_last_piece, True),
        (faulty.big_m(var_type=mip.CONTINUOUS), False),
        (faulty.big_m(0.99), True),
        (faulty.printed_sign, True),
    ],
    ids=["a missing piece", "a missing binary", "too small an M", "the printed sign"],
)
def test_a_fault_is_shrunk_to_two_pieces_and_a_true_counter_example(encode, inside):
    with pytest.raises(AssertionError, match="cuts off" if inside else "lets in") as caught:
        check_encoding(encode, bands(["lines"], max_knots=2))
    text = str(caught.value)
    assert len(re.findall(r"piece \d", text)) == 2
    edges = [eval(re.search(f"{which} edge: (.*)", text)[1]) for which in ("lower", "upper")]
    strain, stress = map(float, re.search(r"strain (\S+), stress (\S+),", text).groups())
    low, high = (np.interp(strain, *np.transpose(edge)) for edge in edges)
    assert (low - 1e-3 <= stress <= high + 1e-3) == inside


QUICKLY_CAUGHT = ("a limit in compression has the wrong sign", "a set without its last member")


@pytest.mark.parametrize(
    "name", [name if name in QUICKLY_CAUGHT else pytest.param(name, marks=pytest.mark.slow) for name in subtle.WRONG]
)
def test_a_subtle_fault_is_caught_by_default(name):
    with pytest.raises(AssertionError, match=r"cuts off|lets in") as caught:
        check_encoding(subtle.WRONG[name])
    text = str(caught.value)
    strain, stress = map(float, re.search(r"strain (\S+), stress (\S+),", text).groups())
    low, high = (np.interp(strain, *np.transpose(eval(edge))) for edge in re.findall("edge: (.*)", text))
    depth = min(stress - low, high - stress) / abs(np.array([low, high, 1])).max()
    assert depth > -1e-5 if "cuts off" in text else depth < 1e-5  # the message has six digits


@pytest.mark.slow
@pytest.mark.parametrize("encode", ["sos2", "zig-zag", subtle.with_m(lambda least, c: 8**0.5), subtle.with_copies()])
def test_a_sound_encoding_passes_by_default(encode):
    report = check_encoding(encode)
    assert report.bands == 40 and not report.undecided


def test_a_failure_is_shrunk_and_progress_is_shown(capsys):
    with pytest.raises(AssertionError) as caught:
        check_encoding(faulty.without_last_piece, strategies.around_curve(6, 0.1), progress=True)
    assert len(re.findall(r"piece \d", str(caught.value))) == 2
    assert "trial 1 of 40" in capsys.readouterr().err


def test_bands_may_lie_in_compression_or_have_many_pieces():
    assert find(bands(["clipped"]), lambda band: band.upper(np.array(band.tested)).max() < 0)
    assert find(bands(["curved"]), lambda band: len(Trial.of(band).pieces) > 20)


def test_a_set_whose_members_have_only_implied_limits():
    def own(model, strain, stress, pieces):
        weights = sum_of_corners(model, strain, stress, pieces)
        shares = [model.add_var(lb=-mip.INF) for _ in pieces]
        model += mip.xsum(weights) == 1
        for share, weight in zip(shares, weights, strict=True):
            model += share == -3 * weight
        model.add_sos([(share, j) for j, share in enumerate(shares)], 1)

    report = check_encoding(own, EVERY_KIND[0], examples=1)
    assert report.convex_hull and not report.undecided


def test_a_solution_that_breaks_a_set_is_not_blamed_on_the_encoding():
    block = record(encoding("sos2"), Trial.of(EVERY_KIND[2]).pieces)
    relaxed = np.zeros(len(block.program.names))
    relaxed[[2, -1]] = 0.5  # halfway between the two ends of the band, which is the origin
    assert block.relaxed().violation(relaxed) < 1e-12 < 0.1 < block.violation(relaxed)


def test_a_slit_is_found_where_no_sample_lies():
    with pytest.raises(AssertionError, match="cuts off"):
        check_encoding(subtle.WRONG["a slit"], ddbound.Band.from_lines([1], [0], 0.1), examples=1)


def test_an_encoding_may_split_the_pieces():
    report = check_encoding(faulty.in_halves, ddbound.Band.from_lines([1], [0], 0.01), examples=1)
    assert report.convex_hull and not report.undecided


def test_an_error_in_the_encoding_comes_with_its_band():
    with pytest.raises(AssertionError, match=r"(?s)raises IndexError.*lower edge") as caught:
        check_encoding(lambda model, strain, stress, pieces: pieces[1], bands(GIVEN))
    assert isinstance(caught.value.__cause__, IndexError)


def test_failing_only_without_width_is_reported_and_not_raised():
    def needs_three_corners(model, strain, stress, pieces):
        encoding("incremental")(model, strain, stress, [piece for piece in pieces if piece[2].size])

    assert not check_encoding(needs_three_corners, bands(GIVEN), examples=1).zero_width


def test_solvers_that_never_answer_pass_nothing(solvers, monkeypatch):
    monkeypatch.setattr(solvers["highs"], "solve", lambda *arguments: Answer("failed"))
    with pytest.raises(ddbound.DdboundError, match="could not be checked"):
        check_encoding("big-m", examples=1)


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_the_pieces_are_convex_and_make_up_the_band(data):
    band = data.draw(bands([*GIVEN, "exact"]))
    point = data.draw(points_near_edges(band))
    low, high = np.array(band.tested) + np.ptp(band.tested) * np.array([-0.2, 0.2])
    (pieces,), units = cut_into_pieces(band, np.array([low]), np.array([high]))
    outside = distance_outside(pieces, np.divide(point, units))
    assert outside < 1e-9 if band.contains(*point) else outside > 0
    assert abs(np.vstack(pieces)).max() <= 1
    for piece in pieces:  # every corner is on two sides, in whichever order they run
        for corners in (piece, piece[::-1]):
            sides = half_planes(corners)
            assert ((abs(piece @ sides[:, :2].T - sides[:, 2]) < 1e-12).sum(axis=1) >= 2).all()
            assert (sides @ [*piece.mean(axis=0), -1] <= 1e-12).all()


def test_without_hypothesis_the_error_names_the_extra():
    code = "import sys; sys.modules['hypothesis'] = None; import ddbound.testing"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install 'ddbound[testing]'" in run.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", ENCODINGS)
def test_the_bundled_encodings_pass_on_an_envelope_of_specimens(name):
    band = ddbound.calibrate(**as_rows(steel_curves(0, 6)), reliability=0.5)
    assert not check_encoding(name, band, examples=1).undecided
