"""Start-up, caching and interruption, which take a process of their own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import seglsq


def run(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, **options)


@pytest.mark.slow
def test_a_small_fit_loads_nothing_heavy_and_many_of_them_switch_to_numba():
    ended = run(
        "import sys, seglsq\n"
        "data = seglsq.datasets.three_lines(200)\n"
        "first = seglsq.fit(*data)\n"
        "print({'numba', 'scipy', 'matplotlib', 'pyscipopt', 'ddbound'} & set(sys.modules))\n"
        "print({seglsq.fit(*data).objective for _ in range(50)} == {first.objective}, 'numba' in sys.modules)"
    )
    assert ended.stdout == "set()\nTrue True\n", ended.stderr


def test_a_second_process_finds_the_compiled_kernel():
    seglsq.fit(*seglsq.datasets.three_lines(600))
    ended = run(
        "import seglsq.compiled\n"
        "seglsq.fit(*seglsq.datasets.three_lines(600))\n"
        "print(len(seglsq.compiled.pruned_sweep.stats.cache_hits))"
    )
    assert ended.stdout == "1\n", ended.stderr


@pytest.mark.slow
def test_works_where_no_cache_can_be_written(tmp_path):
    shutil.copytree(Path(seglsq.__file__).parent, tmp_path / "seglsq", ignore=shutil.ignore_patterns("__pycache__"))
    # A file where each cache folder would go stops even root, which permissions do not.
    blocker = tmp_path / "seglsq" / "__pycache__"
    blocker.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocker))
    ended = run(
        "import seglsq.compiled\n"
        "fit = seglsq.fit(*seglsq.datasets.three_lines(600))\n"
        "print(fit.n_segments, seglsq.compiled.pruned_sweep.stats.cache_path)",
        cwd=tmp_path,
        env=os.environ | homes,
    )
    assert ended.stdout == "3 None\n", ended.stderr


@pytest.mark.slow
def test_a_fit_of_an_hour_can_be_interrupted():
    """The pruned kernel returns to Python as often: see the count of its calls in test_pruning."""
    ended = run(
        "import signal, threading, seglsq\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "seglsq.fit(range(9), range(9), method='plain')\n"
        "data = seglsq.datasets.pure_noise(1_000_000)\n"
        "threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()\n"
        "seglsq.fit(*data, 2, method='plain')"
    )
    assert ended.stderr.endswith("KeyboardInterrupt\n")
