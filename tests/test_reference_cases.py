"""The cases beside the checkout, whose answers come from a separate implementation."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import ddbound


@pytest.mark.slow
def test_every_case(shared):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run([sys.executable, shared / "check-cases"], env=os.environ | {"PATH": path}, capture_output=True)
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
def test_every_frame(shared):
    """In this process and without a search, which is several times quicker than check-cases."""
    for folder in sorted((shared / "frames").iterdir()):
        expected = json.loads((folder / "expected.json").read_text())
        result = ddbound.analyze(ddbound.load_model(folder / "model.toml"), work_limit=1)
        assert all(word in " ".join(result.warnings) for word in expected.get("warns", ()))
        bounds = {(b.quantity, b.load_factor, b.combination): b for b in result.bounds}
        for wanted in expected["bounds"]:
            bound = bounds[wanted["quantity"], wanted["load_factor"], wanted.get("combination")]
            value = wanted.get("reference", wanted.get("lower"))
            assert bound.reference == pytest.approx(value, rel=wanted.get("rtol", 1e-9))
            assert bound.lower - 1e-9 * abs(value) <= value <= bound.upper + 1e-9 * abs(value)


@pytest.mark.slow
def test_the_truss_in_real_aluminium(shared):
    result = ddbound.analyze(ddbound.load_model(shared / "lab" / "al6061-truss.toml"))
    assert all(b.status == "optimal" and b.lower < b.reference < b.upper for b in result.bounds)
    band = result.bands["al6061"]
    assert band.half_widths[band.slopes.argmax()] < 100


@pytest.mark.slow
def test_every_solid(shared):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [sys.executable, shared / "check-cases", *sorted((shared / "solids").iterdir())]
    run = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True)
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
def test_a_stress_just_below_the_weakest_collapse_load_is_sharp(shared):
    model = ddbound.load_model(shared / "faults" / "wide-near-collapse-stress" / "model.toml")
    [bound] = ddbound.analyze(model, work_limit=200_000, gap=0.02).bounds
    assert bound.lower <= -288.67 and bound.upper >= -213.38 and bound.gap < 0.2
