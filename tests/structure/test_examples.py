import dataclasses

import numpy as np
import pytest

from ddbound.analysis import analyze
from ddbound.cli import main
from ddbound.examples import EXAMPLES, example_model, grid_model
from ddbound.modelfile import load_model
from ddbound.structure import Limit, assemble


def geometry(model):
    return model.nodes, model.members, model.supports, model.loads


def test_smallest_grid_is_the_truss():
    assert geometry(grid_model(3, 2)) == geometry(example_model("truss"))


@pytest.mark.parametrize(("columns", "rows", "case"), [(10, 5, "grid-215"), (30, 16, "grid-1966")])
def test_grid_matches_the_reference_cases(shared, columns, rows, case):
    assert geometry(grid_model(columns, rows)) == geometry(load_model(shared / "cases" / case / "model.toml"))


def test_the_portal_goes_from_specimens_to_a_verdict(tmp_path):
    assert main(["example", "portal", str(tmp_path)]) == 0
    result = analyze(load_model(tmp_path / "model.toml"), work_limit=200)
    assert (result.guarantee["reliability"], result.verdict, len(result.verdicts)) == (0.916, "holds", 3)
    assert result.critical_load_ratio > 10 and not any("buckl" in warning for warning in result.warnings)
    assert all(bound.lower < bound.reference < bound.upper and bound.gap < 0.05 for bound in result.bounds)
    assert result.verdicts[2].attained < -375 / 205_000  # past yield


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in ("portal", "plate")])
def test_written_example_solves(name, tmp_path):
    assert main(["example", name, str(tmp_path / "new [folder]")]) == 0
    model = load_model(tmp_path / "new [folder]" / "model.toml")
    result = analyze(dataclasses.replace(model, load_factors=[1]))
    assert result.warnings == () or model.guarantee.calibration == "in-sample"
    assert result.guarantee["reliability"] == (0.916 if name == "specimens" else 0.9)
    for bound in result.bounds:
        assert bound.status == "optimal"
        assert bound.lower < bound.reference < bound.upper


def test_space_frame_passes_the_knee():
    model = example_model("space-frame")
    [bound] = analyze(model, quantities=["node.A3.ux"], load_factors=[5]).bounds
    alloy = np.array(assemble(model).point_materials) == "alloy"
    assert all((np.abs(state.stresses[alloy]) > 85).sum() >= 3 for state in bound.states)


def test_changed_files_are_kept(tmp_path, capsys):
    command = ["example", "cable-strut", str(tmp_path)]
    assert main(command) == main(command) == 0
    original = (tmp_path / "model.toml").read_bytes()
    (tmp_path / "model.toml").write_text("mine")
    (tmp_path / "cable.csv").unlink()
    assert main(command) == 2
    assert "model.toml, so nothing was written" in capsys.readouterr().err
    assert (tmp_path / "model.toml").read_text() == "mine"
    assert not (tmp_path / "cable.csv").exists()
    assert main([*command, "--force"]) == 0
    assert (tmp_path / "model.toml").read_bytes() == original


def test_bad_name_or_place(tmp_path, capsys):
    assert main(["example", "trus", str(tmp_path)]) == 2
    assert "Did you mean 'truss'?" in capsys.readouterr().err
    (tmp_path / "file").write_text("")
    assert main(["example", "truss", str(tmp_path / "file")]) == 2
    assert "cannot write" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["specimens", "space-frame"])
def test_our_own_examples_could_stand(name):
    model = example_model(name)
    result = analyze(
        dataclasses.replace(
            model, load_factors=[1], limits={model.quantities[0]: Limit(model.quantities[0], max_abs=1e3)}
        )
    )
    assert result.verdict == "holds" and not any("buckl" in warning for warning in result.warnings)
