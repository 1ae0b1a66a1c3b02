import json

import numpy as np
import pytest

from ddbound.cli import main
from ddbound.material import calibrate
from ddbound.report.band_plot import band_figure
from tests.material.oracles import metal, noisy_points, write_csv


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "points.csv", *noisy_points(0))
    return tmp_path


def test_fit_prints_the_lines_and_draws_the_band(folder, capsys):
    assert main(["fit", "points.csv"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if line.startswith("   ")]
    assert [float(row[3]) for row in rows] == pytest.approx([200, 1500, 400], rel=0.15)
    assert (folder / "band.png").read_bytes().startswith(b"\x89PNG")


def test_json_is_the_band_of_the_api_and_a_saved_band_gives_it_again(folder, capsys):
    options = ["--penalty", "2", "--band", "euclidean", "--reliability", "0.95", "--seed", "4", "--no-extrapolate"]
    assert main(["fit", "points.csv", "--json", "--no-plot", "--save", "m.json", *options]) == 0
    first = json.loads(capsys.readouterr().out)
    band = calibrate(*noisy_points(0), penalty=2, band="euclidean", reliability=0.95, seed=4, extrapolate=False)
    assert first["half_widths"] == pytest.approx(band.half_widths)
    assert main(["fit", "m.json", "--json", "--no-plot"]) == 0
    assert json.loads(capsys.readouterr().out) == first
    assert not (folder / "band.png").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.csv"], "missing.csv"),
        (["points.csv", "--reliability", "0.999"], "takes 3,102 points"),
        (["points.csv", "--plot", "band.bmp"], ".png"),
        (["points.csv", "--save", "points.csv"], ".json"),
    ],
)
def test_bad_input_exits_with_2(folder, capsys, words, message):
    assert main(["fit", *words]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_plot_outlines_the_band_and_adds_a_close_up_of_a_short_elastic_part():
    strain = np.linspace(0, 0.1, 2000)
    band = calibrate(strain, metal(strain), extrapolate=False)
    whole, close_up = band_figure(band).axes
    x, y = whole.collections[0].get_paths()[0].vertices.T
    assert np.all(np.isclose(y, band.lower(x)) | np.isclose(y, band.upper(x)))
    assert (x.min(), x.max()) == band.domain
    assert close_up.get_xlim()[1] < 0.02


def test_rows_left_out_of_several_specimens_are_added_up(folder, capsys):
    strain = np.linspace(0, 0.03, 31)
    for number in range(3):
        write_csv(folder / f"test-{number}.csv", strain, metal(strain, strength=250 + number))
    assert main(["fit", "test-*.csv", "--max-strain", "0.0205", "--no-plot"]) == 0
    assert "3 specimens: left out 30 rows in all" in capsys.readouterr().out
