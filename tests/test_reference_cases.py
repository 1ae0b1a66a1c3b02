"""The cases beside the checkout, whose answers come from a separate implementation."""

import os
import subprocess
import sys
from pathlib import Path

import ddbound


def test_every_case(shared):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run([sys.executable, shared / "check-cases"], env=os.environ | {"PATH": path}, capture_output=True)
    assert run.returncode == 0, run.stdout


def test_the_truss_in_real_aluminium(shared):
    result = ddbound.analyze(ddbound.load_model(shared / "lab" / "al6061-truss.toml"))
    assert all(b.status == "optimal" and b.lower < b.reference < b.upper for b in result.bounds)
    band = result.bands["al6061"]
    assert band.half_widths[band.slopes.argmax()] < 100
