import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seglsq
from seglsq import misocp, misocp_solver
from seglsq.datasets import three_lines
from tests.seglsq.oracle import Data, small_data

pytest.importorskip("pyscipopt")


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=12)
@given(small_data(most=8, fewest=5), st.sampled_from([0.25, 2]), st.integers(2, 3), st.sampled_from([1, 2]))
def test_agrees_with_the_dynamic_program(data, penalty, cap, min_size):
    arguments = data.x, data.y, penalty, cap, min_size, data.weights
    fit = seglsq.fit(*arguments, method="misocp")
    assert (type(fit), fit.status) == (seglsq.Fit, "optimal")
    assert fit.objective == pytest.approx(seglsq.fit(*arguments).objective, rel=1e-4)


@pytest.mark.parametrize("options", [{"penalty": 2e18, "max_segments": 5}, {"n_segments": 2}])
def test_any_units(options):
    x, y = three_lines(12)
    exact, fit = (seglsq.fit(x + 1e9, y * 1e9, method=method, **options) for method in ("pruned", "misocp"))
    assert (fit.status, list(fit.sizes)) == ("optimal", list(exact.sizes))


PROBLEM = {"x": [0, 1, 2, 3, 4], "y": [0] * 5, "weights": [1] * 5, "big_m": 10, "penalty": 1, "lines": 3}


def test_the_model_has_the_rows_of_the_paper_and_no_others():
    model, _ = misocp_solver.build(PROBLEM | {"min_size": 1, "exactly": False, "tied_to_previous": []})
    kinds = [row.getConshdlrName() for row in model.getConss()]
    r, k = 5, 3
    assert (kinds.count("linear"), kinds.count("nonlinear")) == ((r - 1) * k + r * (k - 1) + 1, r * k)
    assert (model.getNBinVars(), model.getNVars()) == (r * k, 2 * r * k + 2 * k)


@pytest.mark.parametrize(("min_size", "exactly", "tied"), list(product([1, 2, 3], [False, True], [[], [2]])))
def test_the_added_rows_admit_just_the_admissible_partitions(min_size, exactly, tied):
    model, t = misocp_solver.build(PROBLEM | {"min_size": min_size, "exactly": exactly, "tied_to_previous": tied})
    rows = [
        (model.getLhs(row), model.getValsLinear(row), model.getRhs(row)) for row in model.getConss() if row.isLinear()
    ]
    admitted = set()
    for labels in product([1, 2, 3], repeat=5):
        value = {var.name: label > i for label, row in zip(labels, t, strict=True) for i, var in enumerate(row)}
        if all(low <= sum(value[name] * a for name, a in terms.items()) <= high for low, terms, high in rows):
            admitted.add(tuple(np.unique(labels, return_counts=True)[1]))
    partitions = Data([n - (n in tied) for n in range(5)], [0] * 5, None, min_size).errors()
    assert admitted == {sizes for sizes in partitions if len(sizes) in ([3] if exactly else [1, 2, 3])}


def test_says_when_m_was_too_small_even_if_no_row_shows_it():
    x, y = np.arange(8), [0, 0, 0, 0, 0, 0, 3, 9]
    with pytest.warns(seglsq.SolverWarning, match="big_m = 100 is too small"):
        fit = seglsq.fit(x, y, 1, 2, method="misocp", big_m=100)
    assert fit.status == "big_m_too_small"
    assert fit.objective - fit.gap == pytest.approx(2)
    assert seglsq.fit(x, y, 1, 2, method="misocp").objective == pytest.approx(2)


def solver_that(monkeypatch, tmp_path, code):
    script = tmp_path / "solver.py"
    script.write_text(f"import json, os, sys\nfrom seglsq import misocp_solver\n{code}")
    monkeypatch.setattr(misocp, "SOLVER_SCRIPT", script)


def test_an_abort_is_an_exception(monkeypatch, tmp_path):
    solver_that(monkeypatch, tmp_path, "os.kill(os.getpid(), 9)")
    with pytest.raises(seglsq.SolverError, match="exit code"):
        seglsq.fit(*three_lines(10), 2, 3, method="misocp")


def test_an_abort_keeps_the_best_fit_so_far(monkeypatch, tmp_path):
    solver_that(
        monkeypatch,
        tmp_path,
        "from pathlib import Path\n"
        "os.replace = lambda *paths, replace=os.replace: (replace(*paths), os.kill(os.getpid(), 9))\n"
        "misocp_solver.solve(json.load(open(sys.argv[1])), Path(sys.argv[2]))",
    )
    x, y = three_lines(10)
    with pytest.warns(seglsq.SolverWarning, match="not proved.*exit code"):
        fit = seglsq.fit(x, y, 2, 3, method="misocp")
    assert fit.status == "not_proved"
    assert fit.objective - fit.gap <= seglsq.fit(x, y, 2, 3).objective <= fit.objective


def test_a_solver_that_hangs_is_stopped(monkeypatch, tmp_path):
    solver_that(monkeypatch, tmp_path, "import time; time.sleep(600)")
    monkeypatch.setattr(misocp, "GRACE", 0.0)
    with pytest.raises(seglsq.SolverError, match="time limit"):
        seglsq.fit(*three_lines(10), 2, 3, method="misocp", time_limit=0.05)


@pytest.mark.filterwarnings("error")
def test_says_when_the_time_ran_out():
    with pytest.raises((seglsq.SolverError, seglsq.SolverWarning), match=r"time limit of 0\.01 s"):
        seglsq.fit(*three_lines(80), 2, 5, method="misocp", time_limit=0.01)


def test_building_the_program_counts_towards_the_time_limit(monkeypatch, tmp_path):
    solver_that(
        monkeypatch,
        tmp_path,
        "import time, pathlib\n"
        "misocp_solver.build = lambda problem, build=misocp_solver.build: time.sleep(1) or build(problem)\n"
        "misocp_solver.solve(json.load(open(sys.argv[1])), pathlib.Path(sys.argv[2]))",
    )
    with pytest.raises(seglsq.SolverError, match="time limit of 1 s"):
        seglsq.fit(*three_lines(6), 2, 2, method="misocp", time_limit=1)


def test_refuses_a_program_that_would_fill_the_memory():
    with pytest.raises(ValueError, match=r"5,000 samples and 2,500 lines.*set max_segments"):
        seglsq.fit(*three_lines(5000), method="misocp")


def test_a_needless_line_that_the_solver_cannot_see_is_not_called_optimal(monkeypatch):
    x, y = range(8), [0, 1, 2, 3, 3, 3, 3, 3]
    answer = {"status": "optimal", "labels": [1, 1, 2, 2, 3, 3, 3, 3], "bound": 0.0}
    monkeypatch.setattr(misocp, "_run_solver", lambda problem: answer)
    with pytest.warns(seglsq.SolverWarning, match="raise the penalty"):
        fit = seglsq.fit(x, y, 1e-9, method="misocp")
    assert (fit.status, fit.gap) == ("not_proved", pytest.approx(1e-9))
    assert seglsq.fit(x, y, 0, method="misocp").status == "optimal"


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import seglsq\nprint(seglsq.fit(range(6), [0, 2, 4, 5, 5, 5], 0.1, method='misocp').sizes)")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "[3 3]\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("seed", "options"), [(0, {"n_segments": 3}), (1, {"n_segments": 2}), (2, {"penalty": 0.5, "max_segments": 3})]
)
def test_agrees_with_the_continuous_fit(seed, options):
    x, y = np.arange(12), np.random.default_rng(seed).normal(size=12).cumsum()
    exact, fit = (seglsq.fit(x, y, continuous=True, method=method, **options) for method in ("pruned", "misocp"))
    assert (exact.status, fit.status) == ("optimal", "optimal")
    assert fit.objective == pytest.approx(exact.objective, rel=1e-4)
    assert fit.objective > 1.01 * seglsq.fit(x, y, **options).objective


@pytest.mark.parametrize("status", ["timelimit", "unfinished", "memlimit"])
def test_the_bound_of_a_stopped_solver_is_not_used(monkeypatch, status):
    """It claims a bound far above the optimum, which is 1."""
    x, y = range(8), [0, 1, 2, 3, 3, 2, 1, 0]
    one_line = {"status": status, "labels": [1] * 8}
    for bound in 7.2, 80.0:
        monkeypatch.setattr(misocp, "_run_solver", lambda problem, bound=bound: one_line | {"bound": bound})
        with pytest.warns(seglsq.SolverWarning, match="time limit" if status == "timelimit" else status):
            fit = seglsq.fit(x, y, 0.5, 2, method="misocp")
        assert (fit.status, fit.objective, fit.lower_bound) == ("not_proved", 10.5, pytest.approx(1))


@pytest.mark.parametrize(
    ("code", "cause"), [("os.kill(os.getpid(), 9)", "Killed"), ("raise MemoryError('no room')", "MemoryError: no room")]
)
def test_a_failure_names_its_cause(monkeypatch, tmp_path, code, cause):
    solver_that(monkeypatch, tmp_path, code)
    with pytest.raises(seglsq.SolverError, match=cause):
        seglsq.fit(*three_lines(10), 2, 3, method="misocp")
