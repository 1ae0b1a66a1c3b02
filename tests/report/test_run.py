import hashlib
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import ddbound
from ddbound.cli import main, run

COMMAND = [sys.executable, "-c", "import sys; from ddbound.cli import main; sys.exit(main())", "run"]
STALE = ("result.json", "bounds.csv", "report.html", "plot-load-5.png")


@pytest.fixture
def out(tmp_path):
    """A folder with the files of an earlier run, and one of the user's own."""
    folder = tmp_path / "out"
    folder.mkdir()
    for name in (*STALE, "plot-mine.png"):
        (folder / name).write_text("earlier")
    return folder


def earlier(folder):
    return {file.name for file in folder.iterdir() if file.read_bytes() == b"earlier"}


def test_the_table_has_units_and_the_guarantee(model_file, capsys):
    assert main(["run", model_file, "--load-factor", "1"]) == 0
    lines = capsys.readouterr().out.splitlines()
    quantity, _, lower, _, upper, unit, status = lines[2].split()
    [bound] = ddbound.analyze(ddbound.load_model(model_file), load_factors=[1]).bounds
    assert (quantity, unit, status) == ("node.12.uy", "mm", "optimal")
    assert bound.lower - 1e-3 < float(lower) <= bound.lower and bound.upper <= float(upper) < bound.upper + 1e-3
    assert lines[-1].startswith("Guarantee: ")


def test_run_says_what_was_read(tmp_path, capsys):
    assert main(["example", "specimens", str(tmp_path)]) == 0
    capsys.readouterr()
    assert main(["run", str(tmp_path / "model.toml"), "--json", "--load-factor", "1"]) == 0
    said = capsys.readouterr().err
    assert said.count("column 4 'Stress', in MPa") == said.count("rows: after the peak stress") == 1


def test_json_is_all_of_standard_output_and_names_the_command_that_repeats_it(model_file, capsys, monkeypatch):
    options = ["--quantity", "member.*.force", "--load-factor", "-0.25", "--solver", "highs", "--json"]
    assert main(["run", model_file, *options]) == 0
    first = json.loads(capsys.readouterr().out)
    assert (len(first["bounds"]), first["settings"]["solver"]) == (29, "highs")
    monkeypatch.chdir(Path(model_file).parent)
    assert main([*shlex.split(first["settings"]["command"])[1:], "--json"]) == 0
    assert [b["lower"] for b in json.loads(capsys.readouterr().out)["bounds"]] == [b["lower"] for b in first["bounds"]]


def test_warnings_go_to_standard_error(model_file, every_status, monkeypatch, capsys):
    monkeypatch.setattr(run, "analyze", lambda *_, **__: every_status)
    assert main(["run", model_file]) == 0
    printed = capsys.readouterr()
    assert "mind the <gap>" in printed.err and "mind the" not in printed.out


def test_out_replaces_an_earlier_run_and_nothing_else(model_file, out):
    assert main(["run", model_file, "--load-factor", "0.5", "--out", str(out)]) == 0
    assert earlier(out) == {"plot-mine.png"}
    plots = {"plot-mine.png", "plot-members-1.png", "plot-structure.png", "plot-band-1.png"}
    assert {file.name for file in out.iterdir()} == {"result.json", "bounds.csv", "report.html", *plots}
    assert ddbound.load_result(out).complete
    assert hashlib.sha256(Path(model_file).read_bytes()).hexdigest() in (out / "report.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["model.toml", "model.toml/deeper"])
def test_an_unwritable_folder_is_refused_before_solving(model_file, tmp_path, name, monkeypatch, capsys):
    monkeypatch.setattr(run, "analyze", pytest.fail)
    assert main(["run", model_file, "--out", str(tmp_path / name)]) == 2
    assert "cannot write to" in capsys.readouterr().err


def test_bad_input_spares_an_earlier_run_and_says_whose_it_is(model_file, out, capsys):
    assert main(["run", model_file, "--quantity", "node.99.uy", "--out", str(out)]) == 2
    assert earlier(out) >= set(STALE)
    assert "earlier run" in capsys.readouterr().err


def test_out_never_replaces_an_input(model_file, tmp_path, capsys):
    data = (tmp_path / "material.csv").rename(tmp_path / "bounds.csv").read_bytes()
    model = tmp_path / "model.toml"
    model.write_text(model.read_text().replace("material.csv", "bounds.csv"))
    assert main(["run", model_file, "--out", str(tmp_path)]) == 2
    assert (tmp_path / "bounds.csv").read_bytes() == data
    assert "would replace the input" in capsys.readouterr().err


@pytest.mark.parametrize("finished", [None, 0, 5])
def test_an_interrupt_leaves_what_was_finished_and_nothing_older(model_file, out, finished, monkeypatch):
    def interrupted(model, progress, **options):
        def watch(snapshot, done, total):
            if finished is not None:
                progress(snapshot, done, total)
            if done >= (finished or 0):
                raise KeyboardInterrupt

        return ddbound.analyze(model, progress=watch, **options)

    monkeypatch.setattr(run, "analyze", interrupted)
    assert main(["run", model_file, "--out", str(out)]) == 1
    assert earlier(out) == {"plot-mine.png"}
    if finished is not None:
        kept = ddbound.load_result(out)
        assert (kept.complete, len(kept.bounds)) == (False, finished)
        assert (out / "bounds.csv").read_text().count(",false\n") == finished


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_a_run_on_a_terminal(model_file, out, stop):
    loads = [f"--load-factor={n / 4000}" for n in range(4000)]
    screen, terminal = os.openpty()
    command = [*COMMAND, model_file, *loads, "--json", "--out", str(out)]

    def heed_interrupts():  # a test run in the background inherits them ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, preexec_fn=heed_interrupts) as process:
        os.close(terminal)
        shown = b""
        while b"of 4,000 bounds" not in shown or b" 0 of" in shown[-60:]:
            shown += os.read(screen, 1000)
        time.sleep(0.1)
        process.send_signal(stop)
        printed, _ = process.communicate(timeout=60)
    os.close(screen)
    kept = ddbound.load_result(out)
    assert (process.returncode, printed, kept.complete) == (1, b"", False)
    assert 0 < len(kept.bounds) < 4000


@pytest.mark.parametrize(("name", "side"), [("bound.lp", "lower"), ("bound.mps", "upper")])
def test_an_exported_milp_has_the_bound_as_its_optimum(model_file, tmp_path, capsys, name, side):
    highspy = pytest.importorskip("highspy")
    assert main(["run", model_file, "--export", str(tmp_path / name), "--export-bound", side]) == 0
    printed = capsys.readouterr()
    assert printed.out == "" and f"{side} bound on node.12.uy at load factor 1" in printed.err
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(tmp_path / name))
    solver.run()
    [bound] = ddbound.analyze(ddbound.load_model(model_file), load_factors=[1]).bounds
    assert solver.getObjectiveValue() == pytest.approx(getattr(bound, side), rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [["--export", "a.txt"], ["--export-bound", "upper"], ["--out", ""], ["--jobs", "0"], ["--load-factor", "nan"]],
)
def test_bad_options_exit_with_2_and_one_message(model_file, options, capsys):
    assert main(["run", model_file, *options]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1


@pytest.mark.slow
def test_a_plain_run_loads_no_plotting_library(model_file):
    check = "import sys; from ddbound.cli import main; sys.exit(main() or 'matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", check, "run", model_file, "--load-factor=0.5"], check=True)
