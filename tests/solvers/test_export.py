"""Exported files are read back by solvers that had no part in writing them."""

import re
from pathlib import Path

import highspy
import pyscipopt
import pytest

import ddbound
from ddbound.cli import main
from tests.bounds.helpers import material, rod


def by_highs(path):
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(path) != highspy.HighsStatus.kError
    solver.setOptionValue("mip_rel_gap", 0)
    solver.run()
    return solver.getObjectiveValue()


def by_scip(path):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.optimize()
    return solver.getObjVal()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    ("formulation", "size", "load"),
    [("tight", (4, 2), 1.0), ("tight", (3, 2), 0.1), pytest.param("paper", (1, 1), 1.0, marks=pytest.mark.slow)],
)
def test_a_file_reloads_to_the_same_optimum(tmp_path, suffix, formulation, size, load):
    model = ddbound.grid_model(*size, load_factors=[load])
    (bound,) = ddbound.analyze(model).bounds
    for sense, expected in (("min", bound.lower), ("max", bound.upper)):
        path = str(tmp_path / f"{sense}{suffix}")
        ddbound.export_milp(model, path, model.quantities[0], load, sense, formulation)
        assert (by_highs(path), by_scip(path)) == pytest.approx((expected, expected), rel=1e-6)


def test_what_cannot_be_exported(tmp_path):
    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 1.2]), [1])
    with pytest.raises(ddbound.InputError, match="extrapolate = false"):
        ddbound.export_milp(model, tmp_path / "rod.lp", "node.2.ux")
    with pytest.raises(ddbound.InputError, match=r"\.lp or \.mps"):
        ddbound.export_milp(model, tmp_path / "rod.txt", "node.2.ux")
    assert not list(tmp_path.iterdir())


def test_an_export_with_too_small_an_m_names_one_that_is_enough(tmp_path, capsys):
    source, path = Path(__file__).parent / "models" / "export-small-m" / "model.toml", str(tmp_path / "x.lp")
    command = ["run", str(source), "--formulation=paper", f"--export={path}"]
    assert main([*command, "--big-m=300"]) == 0
    assert by_highs(path) == pytest.approx(-20.3212, abs=1e-4)
    enough = re.search(r"M = 300 may be too small.* M = ([\d,]+) or more", capsys.readouterr().err)[1]
    assert main([*command, f"--big-m={enough.replace(',', '')}"]) == 0
    assert by_highs(path) == pytest.approx(-23.07622, abs=1e-5) and "warning" not in capsys.readouterr().err
    with pytest.warns(UserWarning, match="M = 100 may be too small"):
        ddbound.export_milp(ddbound.load_model(source), path, "node.h.uy", formulation="paper")
