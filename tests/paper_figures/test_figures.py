"""The numbers behind the figures. The slow ones are computed at a few of their points."""

import csv
import re
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import binom

import ddbound
import paper_figures
from ddbound.examples import example_model
from paper_figures import __main__ as command
from paper_figures import big_m, concepts, confidence, cost, examples, stresses, synthetic
from paper_figures.__main__ import main
from paper_figures.catalogue import FIGURES


def series(drawing, name, **labels):
    rows = [row for row in drawing.rows if row["series"] == name and labels.items() <= row.items()]
    return np.array([(row["strain"], row["stress"]) for row in rows]).T


def inside(drawing, name, **labels):
    x, y = series(drawing, name, **labels)
    lower, upper = (np.interp(x, *series(drawing, edge, **labels)) for edge in ("lower edge", "upper edge"))
    return (lower - 1e-6 <= y) & (y <= upper + 1e-6)


def test_every_figure_of_the_paper_is_listed(shared):
    count = len(re.findall(r"^\\begin\{figure\}", (shared / "paper.tex").read_text(), re.MULTILINE))
    assert [entry.number for entry in FIGURES if entry.number] == list(range(1, count + 1))


def test_the_figures_use_only_the_public_api():
    source = "".join(file.read_text() for file in Path(paper_figures.__file__).parent.glob("*.py"))
    assert set(re.findall(r"(?:from|import) ddbound\.(\w+)", source)) <= {"plot", "rivals"}
    assert set(re.findall(r"(?<!from )\bddbound\.(\w+)", source)) <= set(ddbound.__all__)


def test_one_figure_can_be_named_alone(tmp_path, capsys):
    assert main(["9", "--out", str(tmp_path)]) == 0
    assert {file.name for file in tmp_path.iterdir()} == {f"09-truss-load.{kind}" for kind in ("pdf", "png", "csv")}
    assert (tmp_path / "09-truss-load.pdf").read_bytes().startswith(b"%PDF")
    rows = list(csv.DictReader((tmp_path / "09-truss-load.csv").read_text().splitlines()))
    assert [float(row["lower"]) for row in rows] == [bound.lower for bound in examples.sweep("truss").bounds]
    assert "not point for point" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="2"):
        main(["trus-load"])


def test_both_sets_hold_the_required_count_and_the_segmented_one_is_narrower():
    drawing = concepts.sets()
    required = int(binom.ppf(0.9, 120, 0.9)) + 1
    assert [inside(drawing, "data", panel=panel).sum() for panel in "ab"] == [required, required]
    assert inside(concepts.procedure(), "data").sum() == required
    one, three = (
        series(drawing, "upper edge", panel=p)[1, 0] - series(drawing, "lower edge", panel=p)[1, 0] for p in "ab"
    )
    assert three < one / 3


def test_the_ten_points_have_their_least_squares_lines():
    drawing = concepts.segments()
    assert [series(drawing, f"D{n}").shape[1] for n in (1, 2, 3)] == [4, 3, 3]
    for n in (1, 2, 3):
        assert np.polyfit(*series(drawing, f"line {n}"), 1) == pytest.approx(np.polyfit(*series(drawing, f"D{n}"), 1))


@pytest.mark.parametrize("draw", [concepts.border, concepts.cases])
def test_the_dividing_line_passes_through_the_three_corners(draw):
    drawing = draw()
    line = np.polyfit(*series(drawing, "dividing line"), 1)
    for edge in ("lower edge", "fitted law", "upper edge"):
        x, y = series(drawing, edge)[:, 1]
        assert np.polyval(line, x) == pytest.approx(y)


@pytest.mark.parametrize(
    ("name", "members", "sizes"), [("truss", 29, [200]), ("frame", 12, [80]), ("cable-strut", 15, [150, 80])]
)
def test_the_examples_are_the_papers(name, members, sizes):
    assert len({row["member"] for row in examples.structure(name).rows}) == members
    data = examples.data(name)
    assert [series(data, "data", material=m).shape[1] for m in example_model(name).materials] == sizes
    for row in examples.load(name).rows:
        assert row["status"] == "optimal" and row["lower"] < row["reference"] < row["upper"]


@pytest.mark.parametrize("name", ["truss", "frame"])
def test_the_fit_is_three_least_squares_lines(name):
    drawing = examples.fit(name)
    x, y = series(drawing, "data")
    assert len({row["series"] for row in drawing.rows}) == 1 + 3
    for n in (1, 2, 3):
        ends, stress = series(drawing, f"line {n}")
        own = (ends[0] <= x) & (x <= ends[1])
        assert np.polyval(np.polyfit(x[own], y[own], 1), ends) == pytest.approx(stress)


@pytest.mark.parametrize("name", ["truss", "frame", "cable-strut"])
def test_the_extreme_states_lie_in_the_band_and_carry_the_load(name):
    drawing, result = examples.states(name), examples.sweep(name)
    for side in ("lower state", "upper state"):
        stress = {(row["member"], row["mode"]): row["stress"] for row in drawing.rows if row["series"] == side}
        forces = result.structure.N @ [stress[point] for point in result.structure.points]
        np.testing.assert_allclose(forces, result.bounds[-1].load_factor * result.structure.f, atol=0.1)
        for material, band in result.bands.items():
            x, y = series(drawing, side, material=material)
            assert np.all((band.lower(x) - 1e-6 <= y) & (y <= band.upper(x) + 1e-6))


def test_the_interval_opens_when_cables_go_slack():
    first, *_, last = examples.load("cable-strut").rows
    assert first["slack_cables"] == 0 < last["slack_cables"]
    assert last["upper"] - last["lower"] > 3 * (first["upper"] - first["lower"])


@pytest.mark.slow
def test_the_stress_bounds_widen_with_the_guarantee():
    rows = stresses.sweeps().rows
    for varied in stresses.SWEEPS:
        own = [row for row in rows if row["varied"] == varied]
        assert all(b["lower"] <= a["lower"] + 1e-6 and a["upper"] <= b["upper"] + 1e-6 for a, b in pairwise(own))
        assert own[-1]["upper"] > own[0]["upper"] + 0.01
    members = stresses.all_members().rows
    nominal = next(row for row in rows if row["confidence"] == row["reliability"] == 0.9)
    assert len(members) == 29 and members[0]["upper"] == pytest.approx(nominal["upper"])


@pytest.mark.slow
def test_the_two_formulations_agree_where_their_cost_is_compared(monkeypatch):
    monkeypatch.setattr(cost, "LOADS", {"paper": [1.5], "tight": [1.5]})
    drawing = cost.cable_strut()
    paper, _, tight, _ = drawing.rows
    assert paper["nodes"] > 100 and not drawing.unfinished
    assert (paper["lower"], paper["upper"]) == pytest.approx((tight["lower"], tight["upper"]), rel=1e-5)
    assert paper["binaries"] == 2 * 15 > tight["binaries"] and not paper["hit_limit"]


def test_the_two_times_of_a_load_add_up_to_its_whole_analysis(monkeypatch):
    monkeypatch.setattr(cost, "LOADS", {"tight": [1.0]})
    monkeypatch.setattr(cost, "time", SimpleNamespace(perf_counter=iter([10.0, 17.0]).__next__))
    assert sum(row["seconds"] for row in cost.cable_strut().rows) == pytest.approx(7)


@pytest.mark.slow
def test_a_work_limit_that_was_hit_is_marked(monkeypatch):
    monkeypatch.setattr(cost, "GRID_LIMIT", 20)
    monkeypatch.setattr(cost, "GRIDS", {"paper": [(3, 1)], "tight": [(1, 1)]})
    drawing = cost.scaling()
    [ring] = [line for line in drawing.figure.axes[0].lines if "used up" in line.get_label()]
    assert (drawing.rows[0]["hit_limit"], ring.get_xdata()[0]) == (True, 16)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Attempting to set identical")  # the second panel is left empty
def test_too_small_an_m_cuts_off_real_states(monkeypatch):
    monkeypatch.setattr(big_m, "CONSTANTS", {2.0: [17], 6.0: []})
    exact, _, small = big_m.wrong_m().rows
    assert small["milp_minimum"] > exact["reference"] > exact["lower"]  # even the reference is cut off
    assert small["warned"] and small["lower"] <= exact["lower"] + 1e-6


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Attempting to set identical")
@pytest.mark.parametrize(("name", "module"), [("big-m", big_m), ("22", cost)])
def test_an_unfinished_figure_says_so_in_three_ways(name, module, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(module, "WORK_LIMIT", 20)
    monkeypatch.setattr(big_m, "CONSTANTS", {2.0: [22], 6.0: []})
    monkeypatch.setattr(cost, "LOADS", {"paper": [1.5]})
    titles = []
    monkeypatch.setattr(command, "file_content", lambda drawing, _: titles.append(drawing.figure.get_suptitle()) or b"")
    assert main([name, "--out", str(tmp_path), "--format", "png"]) == 1
    assert titles[0].startswith("UNFINISHED") and "is unfinished" in capsys.readouterr().err


def test_no_figure_depends_on_the_clock():
    folder = Path(paper_figures.__file__).parent
    assert [file.name for file in folder.glob("*.py") if "analyze(" in file.read_text()] == ["solving.py"]
    assert examples.sweep("truss").settings["time_limit"] is None


def test_the_content_of_a_band_matches_fresh_samples():
    rng = np.random.default_rng(0)
    band = ddbound.calibrate(*synthetic.draw_sample(200, rng))
    assert confidence.content(band) == pytest.approx(
        band.contains(*synthetic.draw_sample(200_000, rng)).mean(), abs=3e-3
    )


@pytest.mark.slow
def test_the_default_keeps_its_promise_and_the_papers_procedure_does_not():
    paper, default = (confidence.reached(80, procedure, draws=60) for procedure in confidence.PROCEDURES)
    allowance = [3 * np.sqrt(level * (1 - level) / 60) for level in confidence.LEVELS]
    assert all(row["reached"] > row["promised"] - room for row, room in zip(default, allowance, strict=True))
    assert default[0]["reached"] < default[-1]["reached"] - 0.2  # each level has a band of its own
    assert any(row["reached"] < row["promised"] - room for row, room in zip(paper, allowance, strict=True))


def test_the_overview_shows_the_truss_example():
    rows = examples.overview().rows
    assert sum(row["series"].endswith("state") for row in rows) == 2 * 29
    assert rows[-1]["lower"] == examples.sweep("truss").bounds[-1].lower


@pytest.mark.parametrize("draw", [concepts.sets, concepts.procedure, lambda: examples.states("frame")])
def test_the_grey_strips_have_a_legend_entry(draw):
    [legend] = draw().figure.legends
    assert "untested strains" in [text.get_text() for text in legend.get_texts()]
