"""The tables, files and words of a meshed body's result."""

import copy
import csv
import dataclasses
import html
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ddbound
from ddbound.cli import main, run
from ddbound.examples import example_files
from ddbound.examples.plate_mesh import plate_deck
from ddbound.report import result_file
from ddbound.testing import enumerated_bounds
from tests.report.bodies import ELASTIC, LENGTH, MODULUS, PULL, THICKNESS, WIDTH, bilinear_specimens, strip
from tests.report.conftest import AWKWARD

TWO = ["group.end.ux", "group.left.stress_xx"]


@pytest.fixture(scope="module")
def result():
    limits = {"stretch": ddbound.Limit("group.end.ux", max=0.1)}
    return ddbound.analyze(strip(quantities=TWO, load_factors=[0.5, 1], limits=limits), work_limit=20)


@pytest.fixture
def strip_file(tmp_path):
    ddbound.save_model(strip(quantities=TWO), tmp_path / "strip.toml")
    return str(tmp_path / "strip.toml")


def test_only_a_mesh_shows_its_error(result, truss):
    rough = dataclasses.replace(result, bounds=(dataclasses.replace(result.bounds[0], mesh_error=0.001234),))
    assert re.search(r"upper +mesh error.*\n.*\n.* 0\.0013  mm", rough.to_table())
    assert "<td>0.0013</td>" in rough._repr_html_()
    [row] = csv.DictReader(io.StringIO(rough.to_csv()))
    assert float(row["mesh_error"]) == json.loads(rough.to_json())["bounds"][0]["mesh_error"] == 0.001234
    assert not re.search("mesh.error|reference_states", truss.to_table() + truss.to_csv() + truss.to_json())


def test_the_statement_gives_the_moduli(result):
    assert "a modulus from 66,500 to 73,500 MPa" in result.guarantee["statement"]
    assert result.verdict == "holds" and not re.search("member|structure|on stability", result.to_table())


@pytest.mark.parametrize("scope", ["member", "structure", "response"])
def test_every_scope_speaks_of_a_body(scope):
    material = bilinear_specimens(np.linspace(68_000, 72_000, 8), np.linspace(260, 240, 8))
    result = ddbound.analyze(strip({"alloy": material}, guarantee=ddbound.Guarantee(scope=scope)), work_limit=4)
    statement = result.guarantee["statement"]
    assert result.guarantee["reliability"] and statement.count("von Mises deformation theory") == 1
    assert not re.search("member|structure|all 1 ", statement)


def test_the_file_holds_each_reference_once(result, tmp_path):
    (tmp_path / "result.json").write_text(result.to_json())
    loaded = ddbound.load_result(tmp_path)
    assert loaded == result and loaded.to_json() == result.to_json()
    assert [entry["load_factor"] for entry in json.loads(result.to_json())["reference_states"]] == [0.5, 1]
    for bound in loaded.bounds:
        moved = loaded.body.nodal_displacements(bound.reference_state.displacements)
        assert bound.reference_state.admissible
        assert moved[2, 0] == pytest.approx(bound.load_factor * PULL * LENGTH / MODULUS)


def test_states_that_do_not_fit_are_left_out(result, tmp_path, monkeypatch):
    monkeypatch.setattr(result_file, "STATE_NUMBERS", 50)
    (tmp_path / "result.json").write_text(result.to_json())
    loaded = ddbound.load_result(tmp_path)
    assert loaded == result and not any(any(bound.states) or bound.reference_state for bound in loaded.bounds)
    assert len(json.loads(result.to_json(states=True))["states"]) == 4
    with pytest.raises(ddbound.InputError, match="states=True"):
        ddbound.plot.plot_field(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("states", [True, False])
def test_a_loaded_result_is_saved_in_place_of_an_earlier_run(result, tmp_path, states):
    (tmp_path / "result.json").write_text(result.to_json(states))
    for name in ("fields-upper-77.vtu", "plot-edges-9.png", "mine.vtu"):
        (tmp_path / name).write_text("earlier")
    ddbound.load_result(tmp_path).save(tmp_path)
    assert [file.name for file in tmp_path.iterdir() if file.read_bytes() == b"earlier"] == ["mine.vtu"]
    assert [(tmp_path / name).exists() for name in ("fields.csv", "plot-fields-2.png")] == [states] * 2
    assert ("holds no states" in (tmp_path / "report.html").read_text("utf-8")) != states


@pytest.mark.slow
def test_the_report_lists_the_input_and_keeps_names_as_text(tmp_path):
    material, group = AWKWARD[:2]
    ddbound.analyze(strip({material: ELASTIC}, end=group), work_limit=4).save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script" not in page and "A plate in plane stress of 3 elements and 6 nodes" in page
    rows = [[html.unescape(cell) for cell in re.findall(r"<td.*?>(.*?)</td>", line)] for line in page.splitlines()]
    assert ["main", "yes", f"{PULL * WIDTH * THICKNESS:g}", "0"] in rows and ["main", group, "100"] in rows
    assert [material, "1", "1", "triangle", "2", "1"] in rows and ["pin", "1", "", "0"] in rows
    assert [group, "loaded, bounded", "", "", "2", "[40, 5]"] in rows
    assert page.count("<img") == len(list(tmp_path.glob("plot-*.png"))) == 5


@pytest.mark.slow
def test_a_body_that_collapses_has_a_report(tmp_path):
    law = [[0, 0], [0.001, 70], [0.1, 70]]
    result = ddbound.analyze(strip({"alloy": ddbound.Material(law=law, scatter=0.05, mirror=True, poisson=0.3)}))
    result.save(tmp_path)
    assert result.bounds[0].reference is None and not list(tmp_path.glob("fields*"))
    assert "no equilibrium was found" in (tmp_path / "report.html").read_text("utf-8")


def test_an_interrupt_keeps_the_finished_bounds_and_their_fields(strip_file, tmp_path, monkeypatch):
    def interrupted(model, progress, **options):
        def watch(snapshot, done, total):
            progress(snapshot, done, total)
            if done:
                raise KeyboardInterrupt

        return ddbound.analyze(model, progress=watch, **options)

    monkeypatch.setattr(run, "analyze", interrupted)
    assert main(["run", strip_file, "--out", str(tmp_path / "out")]) == 1
    kept = ddbound.load_result(tmp_path / "out")
    assert (kept.complete, len(kept.bounds)) == (False, 1)
    assert {file.stem for file in tmp_path.glob("out/*.vtu")} == {
        f"fields-{s}-1" for s in ("lower", "reference", "upper")
    }


def test_an_executor_gives_the_same_result(result):
    with ThreadPoolExecutor(2) as executor:
        assert ddbound.analyze(strip_of(result), work_limit=20, executor=executor) == result


def test_what_an_executor_is_given_never_changes():
    """A pool pickles it in another thread, at any time."""
    given = []

    class Sending(ThreadPoolExecutor):
        def submit(self, function, sweep, *arguments):
            given.append((sweep, set(vars(sweep.sets))))
            return super().submit(function, copy.deepcopy(sweep), *arguments)

    with Sending(1) as executor:
        ddbound.analyze(strip(), work_limit=4, executor=executor)
    assert len(given) == 2 and all(set(vars(sweep.sets)) == before for sweep, before in given)


@pytest.mark.slow
def test_jobs_give_the_same_result(result):
    assert ddbound.analyze(strip_of(result), work_limit=20, jobs=2) == result


def strip_of(result):
    return dataclasses.replace(result.model, materials={"alloy": ELASTIC})


@pytest.mark.parametrize(
    "call",
    [
        lambda result: result.structure,
        lambda result: ddbound.assemble(result.model),
        lambda result: ddbound.build_milp(result.model, TWO[0]),
        lambda result: ddbound.export_milp(result.model, "never.lp", TWO[0]),
        lambda result: ddbound.least_big_m(result.model),
        lambda result: ddbound.compare_encodings(result.model),
        lambda result: enumerated_bounds(result.model),
        lambda result: ddbound.plot.plot_moment_envelope(result),
    ],
)
def test_what_needs_members_says_so(result, call):
    with pytest.raises(ddbound.InputError, match=r"has a mesh|meshed body"):
        call(result)


@pytest.mark.parametrize("words", [["run", "--export", "never.lp"], ["encodings"], ["encodings", "--export", "never"]])
def test_commands_that_need_a_milp_say_so(strip_file, words, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main([*words, strip_file]) == 2
    assert "needs points with one strain each" in capsys.readouterr().err and not list(tmp_path.glob("never*"))


def test_the_mesh_of_the_example_is_the_one_that_its_script_makes():
    assert example_files("plate")["plate.inp"].decode().splitlines() == plate_deck().splitlines()
    volume = ddbound.structure.continuum.body.assemble_body(ddbound.example_model("plate")).point_volumes.sum()
    assert volume == pytest.approx(5 * (120 * 60 - np.pi * 10**2), rel=1e-5)


@pytest.mark.slow
def test_the_example_holds_without_a_warning(tmp_path):
    assert main(["example", "plate", str(tmp_path)]) == 0
    result = ddbound.analyze(ddbound.load_model(tmp_path / "model.toml"))
    assert (result.verdict, result.warnings, result.guarantee["reliability"]) == ("holds", (), 0.916)
