"""Real solver processes, killed, stalled and interrupted in the middle of the paper's slow MILP."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

import ddbound
from ddbound.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

PATIENCE = 120  # seconds after which a test gives up rather than hang; nothing is timed


def wait_for(condition):
    give_up = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return found


def busy_workers(parent, known=()):
    """Workers that have loaded CBC."""
    children = [child for child in parent.children(recursive=True) if child not in known]
    return [child for child in children if any("cbc" in part.path.lower() for part in child.memory_maps())]


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("sign", ["SIGKILL", "SIGSEGV", "SIGSTOP"])
@pytest.mark.slow
def test_the_caller_outlives_its_solver(sign, capfd):
    model, me = ddbound.grid_model(3, 2), psutil.Process()
    known, struck = me.children(recursive=True), []

    def strike():
        struck.extend(wait_for(lambda: busy_workers(me, known)))
        struck[0].send_signal(getattr(signal, sign))

    threading.Thread(target=strike, daemon=True).start()
    (exact,) = ddbound.analyze(model).bounds
    (bound,) = ddbound.analyze(model, formulation="paper", time_limit=6).bounds
    assert bound.lower <= exact.attained[0] and exact.attained[1] <= bound.upper
    assert struck and set(me.children(recursive=True)) <= set(known)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_the_solver_prints_nothing(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import ddbound\nprint('once')\n"
        "print(ddbound.analyze(ddbound.grid_model(1, 1, load_factors=[0.5, 1]), formulation='paper', jobs=2)"
        ".bounds[1].status)\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=PATIENCE)
    assert (run.stdout, run.stderr) == ("once\noptimal\n", "")


@pytest.mark.slow
@pytest.mark.parametrize(("sign", "jobs"), [("SIGINT", 1), ("SIGINT", 2), ("SIGKILL", 2)])
def test_an_interrupt_leaves_no_process_and_keeps_what_was_finished(tmp_path, sign, jobs):
    main(["example", "truss", str(tmp_path)])
    out = tmp_path / "out"
    # The first quantity is fixed by a support, so any state proves it; the second would take hours.
    options = ["--quantity=node.1.ux", "--quantity=node.12.uy", "--load-factor=1", "--time-limit=3600"]
    start = "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); from ddbound.cli import main"
    command = [sys.executable, "-c", f"{start}; sys.exit(main())", "run", tmp_path / "model.toml", *options]
    command += ["--formulation=paper", f"--jobs={jobs}", f"--out={out}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            result = out / "result.json"
            wait_for(lambda: result.exists() and json.loads(result.read_text())["bounds"])
            wait_for(lambda: busy_workers(psutil.Process(run.pid)))
            children = psutil.Process(run.pid).children(recursive=True)
            run.send_signal(getattr(signal, sign))
            _, errors = run.communicate(timeout=PATIENCE)
        finally:
            run.kill()
    wait_for(lambda: all(gone(child) for child in children))
    assert run.returncode != 0 and "Traceback" not in errors
    kept = ddbound.load_result(result)
    assert [bound.quantity for bound in kept.bounds] == ["node.1.ux"] and not kept.complete
