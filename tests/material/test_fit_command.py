import io
import json

import numpy as np
import openpyxl
import pytest

from ddbound.cli import main
from ddbound.errors import InputError
from ddbound.material import calibrate
from ddbound.plot.bands import band_figure, plot_band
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
        (["."], "*.csv"),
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
    printed = capsys.readouterr().out
    assert "left out 30 rows: strain beyond 0.0205\nrows: 63 used, 30 left out" in printed


def test_specimens_that_differ_in_numbers_share_one_line_and_the_json_keeps_each(folder, capsys):
    strain = np.linspace(0, 0.03, 61)
    rows = [f"Specimen: {n},{e + n / 1000},{metal(e, strength=250 + n)}" for n in range(3, 9) for e in strain]
    (folder / "all.csv").write_text("\n".join(["Specimen,Strain,Stress (MPa)", *rows]))
    assert main(["fit", "all.csv", "--no-plot"]) == 0
    printed = capsys.readouterr()
    assert printed.out.count("column 2 'Strain'") == printed.err.count("away from zero") == 1
    assert "all 6 specimens: the strain starts 0.003 to 0.008 away from zero" in printed.err
    assert main(["fit", "all.csv", "--no-plot", "--json"]) == 0
    assert sum("away from zero" in note for note in json.loads(capsys.readouterr().out)["notes"]) == 6


def test_sheets_share_their_lines_on_a_console_without_greek(folder, monkeypatch):
    book = openpyxl.Workbook()
    for number in range(4):
        sheet = book.create_sheet(f"T{number}")
        sheet.append(["ε (%)", "σ (MPa)"])
        for strain in np.linspace(0, 0.03, 61):
            sheet.append([100 * strain, float(metal(strain, strength=250 + number))])
    book.save("book.xlsx")
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    assert main(["fit", "book.xlsx", "--no-plot"]) == 0
    assert console.buffer.getvalue().decode().splitlines()[:3] == [
        r"all 4 specimens: strain: column 1 '\u03b5 (%)', in %",
        r"all 4 specimens: stress: column 2 '\u03c3 (MPa)', in MPa",
        "rows: 244 used, 0 left out",
    ]


def test_the_stress_axis_is_not_stretched_by_a_steep_line_in_the_margin():
    strain = np.linspace(0, 2, 2000)
    with pytest.warns(UserWarning, match="test curve"):
        band = calibrate(strain, np.minimum(1000 * strain, 20 + 5 * strain))
    ax = band_figure(band).axes[0]
    assert ax.get_ylim() == pytest.approx((0, 30), abs=4)
    ax.plot([1], [100])
    assert plot_band(band, ax).get_ylim() == pytest.approx((0, 100), abs=8)


@pytest.mark.parametrize("key", ["penalty", "max_strain", "area", "gauge_length", "reliability", "confidence"])
def test_an_integer_too_large_for_a_float_is_bad_input(folder, key):
    with pytest.raises(InputError, match=key):
        calibrate(data="points.csv", **{key: 10**400})
