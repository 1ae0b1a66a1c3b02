"""Made-up files in the layouts of real exports that were once misread, through the command line."""

import json
import shlex
from pathlib import Path

import pytest

from ddbound.cli import main

EXPORTS = Path(__file__).parent / "exports"


@pytest.fixture
def run(capsys, monkeypatch):
    """The exit code, the standard output and the standard error of a command."""
    monkeypatch.chdir(EXPORTS)

    def run(command):
        code = main(shlex.split(command) + ["--no-plot"] * command.startswith("fit"))
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "specimens", "rows", "peak", "strain"),
    [
        ("curve.xls", 1, 5, 280, 0.004),
        ("log.csv", 1, 8, 350, 0.00175),
        ("log2.csv --area 30", 1, 8, 350, 0.00175),
        ("bars.csv", 1, 12, 385, 0.0055),
        ("flat.csv", 1, 5, 440, 0.03),
        ("dic.csv --force-unit N --strain-column eyy --area 40", 1, 8, 35, 0.007),
        ("probetas.xlsx --area-from Ancho*Espesor --gauge-length-from 'Longitud inicial'", 2, 9, 40, 0.02),
    ],
)
def test_what_is_read(run, arguments, specimens, rows, peak, strain):
    report = json.loads(run(f"data {arguments} --json")[1])
    found = [(one["rows"], one["peak_stress"], one["strain_at_peak"]) for one in report["specimens"]]
    assert found == [pytest.approx((rows, peak, strain))] * specimens
    assert report["warnings"] == []


def test_the_peak_in_blank_rows_is_shown(run):
    assert "520 MPa" in run("data flat.csv")[1]


def test_all_missing_options_come_at_once(run):
    code, _, error = run("data dic.csv")
    assert code == 2
    assert all(flag in error for flag in ("--force-unit", "--strain-column", "--area"))


@pytest.mark.parametrize("command", ["data", "fit"])
@pytest.mark.parametrize(("name", "kind"), [("curves.json", "JSON"), ("curves.mat", "MATLAB")])
def test_formats_that_are_not_read(run, command, name, kind):
    code, _, error = run(f"{command} {name}")
    assert code == 2
    assert kind in error
    assert "calibrate(strain, stress)" in error


@pytest.mark.parametrize("flag", ["", "--tension"])
def test_an_extensometer_that_jumps_negative(run, flag):
    assert "159 used" in run(f"fit rod*.csv {flag}")[1]
    band = json.loads(run(f"fit rod*.csv --json {flag}")[1])
    assert band["slopes"][0] == pytest.approx(142_000, rel=0.03)
    assert not any("compression" in warning for warning in band["warnings"])


def test_a_noisy_curve(run):
    assert "one test curve" in run("data strip.csv")[1]
    _, out, error = run("fit strip.csv")
    assert "after the peak" in out
    assert "specimen" in error
    assert min(json.loads(run("fit strip.csv --json")[1])["slopes"]) > -300


@pytest.mark.parametrize(("files", "modulus"), [("pin.csv", 47_000), ("bar[123].csv", 2100)])
def test_a_bad_start(run, files, modulus):
    uncorrected = json.loads(run(f"fit {files} --json")[1])
    assert any("--toe" in warning for warning in uncorrected["warnings"])
    assert uncorrected["slopes"][0] > 0
    corrected = json.loads(run(f"fit {files} --toe --json")[1])
    assert not any("--toe" in warning for warning in corrected["warnings"])
    assert corrected["slopes"][0] == pytest.approx(modulus, rel=0.03)
