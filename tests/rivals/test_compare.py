import dataclasses
import json
import subprocess
import sys

import pytest

from ddbound.cli import main
from ddbound.errors import InputError
from ddbound.examples import example_model
from ddbound.material import Material
from ddbound.plot.style import new_figure, render
from ddbound.rivals import METHODS, compare, comparison_table, plot_comparison
from ddbound.structure import LinearQuantity, Member
from ddbound.units import Units
from tests.rivals.helpers import bars_side_by_side, bilinear_data

BARS = bars_side_by_side(*bilinear_data(0), [100, 300], 900, (0, 1e-3))


def numbers(comparison):
    return [end for e in comparison.estimates for end in (e.lower, e.value, e.upper) if end is not None]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["truss", "frame", "cable-strut"])
def test_table_and_plot_for_the_papers_structures(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["compare", str(example_model(name).source), "--load-factor", "1"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.split("\n\n")[0].splitlines()[2:]]
    usable = [(key, method.kind) for key, method in METHODS.items() if key not in ("replay", "sampling")]
    assert [(row[2], " ".join(row[3:5])) for row in rows] == usable
    ours, line, ellipse = ([float(cell) for cell in row[5:8]] for row in rows[:3])
    assert ours[2] < min(line[2], ellipse[2])
    assert ellipse[0] < ours[0] < ours[1] < ellipse[1]
    assert (tmp_path / "comparison.png").read_bytes().startswith(b"\x89PNG")


def test_json(capsys):
    options = ["--json", "--no-plot", "--method", "ellipsoid", "--load-factor", "1", "--load-factor", "9"]
    assert main(["compare", str(example_model("truss").source), *options]) == 0
    document = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [(e["status"], e["width"] is None) for e in document["estimates"]] == [
        ("optimal", False),
        ("infeasible", True),
    ]
    assert document["methods"]["ellipsoid"]["kind"] == "guaranteed bound"


def test_units_do_not_matter():
    strain, stress = bilinear_data(0)
    in_si = dataclasses.replace(
        BARS,
        nodes={1: (0, 0), 2: (1, 0)},
        members={0: Member((1, 2), "m", 100e-6), 1: Member((1, 2), "m", 300e-6, 1e-3)},
        materials={"m": Material(strain=strain, stress=1e6 * stress)},
        loads={2: {"fx": 0.9}},
        units=Units("m", "kN", "Pa"),
    )
    assert [1000 * value for value in numbers(compare(in_si))] == pytest.approx(numbers(compare(BARS)), rel=1e-6)


def test_statics_alone_settle_a_reaction_and_a_fixed_node():
    loaded = dataclasses.replace(BARS, loads={1: {"fx": 50}, 2: {"fx": 900}})
    quantities = [LinearQuantity("total", {"reaction.*.fx": 1}, constant=5), "node.1.ux"]
    found = numbers(compare(loaded, quantities=quantities, load_factors=[0.5]))
    assert found == pytest.approx([-470] * 11 + [0] * 11, rel=1e-6)


def test_no_free_degree_of_freedom():
    stretched = dataclasses.replace(BARS, supports={1: ["ux", "uy"], 2: {"ux": 1, "uy": 0}})
    for estimate in compare(stretched, quantities=["member.0.stress"]).estimates:
        assert (
            estimate.value == pytest.approx(1.4, abs=0.3) if estimate.value else estimate.lower < 1.4 < estimate.upper
        )


def test_mirrored_data_serve_compression():
    strain, stress = map(abs, bilinear_data(0))
    model = dataclasses.replace(BARS, materials={"m": Material(strain=strain, stress=stress, mirror=True)})
    assert max(numbers(compare(model, methods=["ellipsoid", "local-hulls", "distance"], load_factors=[-1]))) < 0


def test_names_stay_text_and_gaps_are_explained():
    name = r"$\bad{$"
    comparison = compare(BARS, quantities=[LinearQuantity(name, {"node.2.ux": 1})], load_factors=[1, 9])
    assert "not found: " in comparison_table(comparison)
    figure = new_figure()
    ax = plot_comparison(comparison, name, figure.add_subplot())
    assert render(figure)
    assert "ellipsoid, local-hulls" in ax.get_title("right")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": ["elipsoid"]}, "Did you mean 'ellipsoid'"),
        ({"methods": []}, "Choose from"),
        ({"neighbourhood": 2}, "at most 1"),
        ({"time_limit": 0}, "must be positive"),
        ({"load_factors": [float("nan")]}, "finite"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        compare(BARS, **options)


@pytest.mark.slow
def test_main_path_does_not_import_the_rivals():
    code = "import sys, ddbound.cli.run; sys.exit(any('rivals' in name or 'clarabel' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_repeated_load_factor_gives_every_method_one_row():
    comparison = compare(example_model("truss"), methods=["segmented", "distance"], load_factors=[0.1, 0.1])
    assert [each.method for each in comparison.estimates] == ["segmented", "distance"]
