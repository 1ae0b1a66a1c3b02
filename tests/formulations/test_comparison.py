import csv
import io
import json
import math

import mip
import pytest
from pytest import approx

import ddbound
from ddbound.cli import main
from ddbound.plot.style import render
from ddbound.workbench.instances import graded_models
from ddbound.workbench.profile import ratios
from tests.formulations import faulty
from tests.formulations.test_analysis import rod
from tests.solvers.test_export import by_scip

OWN = """
import ddbound.formulations

def mine(*arguments):
    ddbound.formulations.encoding("logarithmic")(*arguments)
"""


def test_outcomes_sizes_and_root_gap():
    softening = rod(ddbound.Band.from_lines([1000, -200], [0, 2.4], 0.1))
    encodings = {"hull": "incremental", "=$a$": faulty.without_last_piece, "lp": faulty.big_m(var_type=mip.CONTINUOUS)}
    compared = ddbound.compare_encodings({"rod": rod(), "soft": softening}, encodings, solvers="cbc", enclosure=False)
    runs = {run.formulation: run for run in compared.runs if (run.instance, run.sense) == ("rod", "max")}
    assert [run.outcome for run in runs.values()] == ["agrees", "too narrow", "too wide"]
    assert (runs["hull"].value, runs["hull"].reference, runs["hull"].binaries) == approx((0.002, 0.002, 1))
    assert runs["lp"].root_gap == approx((runs["lp"].value - 0.002) / 0.0011)
    assert {run.outcome for run in compared.runs if run.instance == "soft"} == {"no MILP"}
    assert "too narrow (it gives" in compared.to_table() and "extrapolate = false" in compared.to_table(each_run=True)
    rows = list(csv.DictReader(io.StringIO(compared.to_csv())))
    assert len(rows) == 12 and rows[2]["formulation"] == "'=$a$" and float(rows[1]["value"]) == runs["hull"].value
    assert render(compared.profile("nodes")).startswith(b"\x89PNG")


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"time_limit": 0.01}, {"work_limit": 1}])
def test_a_stopped_run_has_no_value(limit):
    model = ddbound.grid_model(2, 1, load=4000)
    lower, _ = ddbound.compare_encodings(model, "paper", solvers="cbc", enclosure=False, **limit).runs
    assert lower.outcome == "stopped" and lower.value is None


def test_the_profile_counts_only_runs_that_agree():
    runs = [
        ddbound.EncodingRun("a", "min", name, "cbc", True, outcome, seconds=seconds)
        for name, outcome, seconds in [("x", "agrees", 2), ("y", "agrees", 6), ("z", "too narrow", 1)]
    ]
    assert list(ratios(runs, "seconds").values()) == [[1], [3], [math.inf]]


def test_every_bundled_instance_has_a_milp():
    for model in graded_models().values():
        assert ddbound.build_milp(model, model.quantities[0], model.load_factors[0], enclosure=False).binaries > 10


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "package"), [("scip", "pyscipopt"), ("gurobi", "gurobipy")])
def test_other_solvers_and_several_values_of_m(solver, package):
    pytest.importorskip(package)
    compared = ddbound.compare_encodings(rod(), ["sos2", "paper"], solvers=solver, enclosure=False, big_m=[0.1, 100])
    runs = {run.formulation: run for run in compared.runs if run.sense == "max"}
    assert [runs[name].value for name in ("sos2", "paper, M = 100")] == approx([0.002, 0.002])
    assert runs["paper, M = 0.1"].outcome == "too narrow" and runs["sos2"].binaries == 0 < runs["sos2"].root_gap
    cut_off = ddbound.compare_encodings(rod(load=5), "paper", solvers=solver, enclosure=False, big_m=0.1).runs
    assert [(run.outcome, run.value) for run in cut_off] == [("too narrow", None)] * 2
    hard = ddbound.grid_model(2, 1, load=4000)
    lower, _ = ddbound.compare_encodings(hard, "paper", solvers=solver, enclosure=False, work_limit=1).runs
    assert lower.outcome == "stopped" and lower.value is None


def test_a_missing_solver_is_named(monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(ddbound.InputError, match="pip install gurobipy"):
        ddbound.compare_encodings(rod(), solvers="gurobi")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_exported_instances_have_the_listed_optima(tmp_path, suffix):
    ddbound.save_model(rod(), source := tmp_path / "rod.toml")
    assert main(["encodings", str(source), f"--export={tmp_path / 'out'}", f"--format={suffix}"]) == 0
    rows = list(csv.DictReader((tmp_path / "out" / "optima.csv").read_text().splitlines()))
    assert len(rows) == len(list((tmp_path / "out").glob(f"*.{suffix}"))) == 34
    for row in rows:
        found = by_scip(str(tmp_path / "out" / row["file"])), float(row["optimum"]), float(row["bound"])
        assert found == approx([0.0009 if row["sense"] == "min" else 0.002] * 3, rel=1e-6)


def test_the_commands_take_an_encoding_from_a_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)
    ddbound.save_model(rod(), "rod.toml")
    chosen = ["rod.toml", "--formulation=own.py:mine", "--no-enclosure"]
    assert main(["encodings", *chosen, "--solver=cbc", "--csv=runs.csv"]) == 0
    assert (
        "2 of 2" in capsys.readouterr().out
        and "rod.toml,max,mine,cbc,false,agrees" in (tmp_path / "runs.csv").read_text()
    )
    assert main(["run", *chosen, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["bounds"][0]["upper"] == approx(0.002) and set(chosen) <= set(result["settings"]["command"].split())
    with pytest.raises(SystemExit, match="2"):
        main(["encodings", "--formulation=own.py:mien"])
    assert "Did you mean 'mine'?" in capsys.readouterr().err
