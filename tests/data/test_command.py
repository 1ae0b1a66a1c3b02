import csv
import json
import shlex

import pytest

from ddbound.cli import main
from ddbound.data import Preparation, looks_like_curve, prepare, read_specimens


def test_the_laboratory_files(shared, capsys):
    with (shared / "lab" / "expected.tsv").open() as file:
        expectations = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert expectations
    for expected in expectations:
        assert main(["data", str(shared / "lab" / expected["file"]), "--json", *shlex.split(expected["options"])]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["rows"] == int(expected["rows"])
        for key in ("peak_stress", "strain_at_peak"):
            assert report[key] == pytest.approx(float(expected[key]), rel=1e-5)
        assert report["specimens"][0]["looks_like"] == ("cyclic" if "cyclic" in expected["file"] else "curve")


def test_the_reference_cases_are_points_and_stay_as_they_are(shared):
    for path in shared.glob("cases/*/*.csv"):
        (specimen,) = read_specimens(path)
        assert not looks_like_curve(specimen.strain, specimen.stress)
        prepared = prepare(specimen, Preparation(), curve=False)
        assert (prepared.stress.tolist(), prepared.warnings) == (specimen.stress.tolist(), ())


def test_what_was_taken_and_left_out_is_shown(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("Load (kN),Strain (%)\n0,0\n-2,-0.5\n1,oops\n")
    assert main(["data", str(path), "--area", "10"]) == 0
    out, err = capsys.readouterr()
    for text in ("column 1 'Load (kN)', in kN", "area 10 mm²", "2 read, 1 left out", "-200 MPa, at a strain of -0.005"):
        assert text in out
    assert "line 4" in err
    main(["data", str(path), "--area", "10", "--json"])
    report = json.loads(capsys.readouterr().out)
    assert report["columns"]["force"] == {"number": 1, "name": "Load (kN)", "unit": "kN"}


@pytest.mark.parametrize(
    "options", [["--area", "-1"], ["--area", "nan"], ["--stress-unit", "kN"], ["--encoding", "hex"]]
)
def test_a_bad_option_is_named(tmp_path, capsys, options):
    assert main(["data", str(tmp_path / "a.csv"), *options]) == 2
    assert options[0] in capsys.readouterr().err


def test_a_missing_file_and_a_folder(tmp_path, capsys):
    for path in (tmp_path / "a.csv", tmp_path):
        assert main(["data", str(path)]) == 2
        assert str(path) in capsys.readouterr().err
