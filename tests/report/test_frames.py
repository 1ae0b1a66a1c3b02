"""Loads on members, combinations and limits, in plots, tables and the report. The answers come from statics."""

import csv
import dataclasses
import io

import numpy as np
import pytest
from matplotlib.image import imread

import ddbound
from ddbound import plot
from ddbound.plot import style
from ddbound.plot.moments import moment_envelopes
from ddbound.report.csv_tables import csv_files
from ddbound.report.gallery import pictures
from tests.report.test_page import Page
from tests.report.test_plots import drawn

SPAN, SNOW = 4.0, "<i>$snow$"
ENDS = ["member.*.moment_start", "member.*.moment_end"]


def beam(**keys):
    """Simply supported, with E I = 1,000 and a tolerance of 10 % on E."""
    given = {
        "units": ddbound.Units("m", "kN", "kPa"),
        "nodes": {"a": (0, 0), "b": (SPAN, 0)},
        "sections": {"s": {"shape": "rectangle", "h": 1, "b": 12}},
        "members": {"ab": {"nodes": ("a", "b"), "material": "m", "section": "s"}},
        "materials": {"m": ddbound.Material(modulus=1000, scatter=0.1)},
        "supports": {"a": ["ux", "uy"], "b": ["uy"]},
        "quantities": ["member.ab.uy_mid", *ENDS],
    }
    return ddbound.Model(**given | keys)


@pytest.fixture(scope="module")
def combined():
    model = beam(
        sections={"s": {"shape": "rectangle", "h": 0.1, "b": 12000}},  # shallow, or its shear would count
        cases={
            "dead": {"member_loads": {"ab": {"wy": -2}}, "self_weight": 0.0025, "scaled": False},
            SNOW: {"member_loads": {"ab": {"fy": -8, "at": 1}}},
        },
        combinations={"light": {"dead": 1}, "=heavy": {"dead": 2, SNOW: 1}},
        limits={
            "sag": {"quantity": "member.ab.uy_mid", "min": -0.02, "combinations": ["light"]},
            "<b>bending": {"quantity": "member.ab.moment_mid", "max_abs": 20},
        },
    )
    return ddbound.analyze(model, work_limit=200)


@pytest.fixture
def ax():
    return style.new_figure().add_subplot()


def test_the_moment_envelope_is_that_of_statics(combined):
    [envelope] = moment_envelopes(combined.model, combined.bounds, "moment", ["light", "=heavy"]).values()
    x = SPAN * envelope.places
    dead, snow = 5 * x * (SPAN - x) / 2, np.minimum(6 * x, 2 * (SPAN - x))
    np.testing.assert_allclose(envelope.lower, dead, atol=1e-4)
    np.testing.assert_allclose(envelope.upper, 2 * dead + snow, atol=1e-4)


def test_in_second_order_only_the_bounded_moments_are_drawn(combined, ax):
    result = dataclasses.replace(combined, model=dataclasses.replace(combined.model, second_order=True))
    [envelope] = moment_envelopes(result.model, result.bounds, "moment", ["light", "=heavy"]).values()
    assert envelope.places.tolist() == [0, 0.5, 1]
    assert [envelope.lower[1], envelope.upper[1]] == pytest.approx([10, 24], abs=1e-3)
    plot.plot_moment_envelope(result, ax=ax)
    assert [line.get_linestyle() for line in ax.lines if line.get_label().endswith("moment")] == ["None", "None"]
    assert "second order" in ax.get_title()


def test_the_envelope_from_the_ends_holds_the_bounds_along_a_redundant_beam():
    loads = [{"wy": -2}, {"mz": 5, "at": SPAN / 3}]
    model = beam(supports={"a": ["ux", "uy", "rz"], "b": ["uy"]}, member_loads={"ab": loads})
    result = ddbound.analyze(
        model, quantities=[*ENDS, "member.ab.moment@0.5", "member.ab.moment@0.333333+"], work_limit=50
    )
    *ends, middle, after_load = result.bounds
    for known in (ends, result.bounds):
        envelope = moment_envelopes(result.model, known, "moment", [None])["ab"]
        for place, bound in ((0.5, middle), (1 / 3, after_load)):
            row = np.flatnonzero(np.isclose(envelope.places, place))[-1]
            assert (envelope.lower[row], envelope.upper[row]) == pytest.approx((bound.lower, bound.upper), abs=0.05)
            assert envelope.lower[row] <= bound.attained[0] + 1e-6 < bound.attained[1] <= envelope.upper[row] + 1e-6


@pytest.mark.parametrize("nodes", [("a", "b"), ("b", "a")])
@pytest.mark.parametrize(("component", "axis"), [("moment", 1), ("moment_z", 1), ("moment_y", 2)])
def test_a_sagging_moment_is_drawn_on_the_side_that_the_load_points_to(nodes, component, axis):
    member, spatial = {"nodes": nodes, "material": "m", "area": 1, "inertia": 1}, component != "moment"
    keys = {"member_loads": {"ab": {f"w{'xyz'[axis]}": -2}}, "members": {"ab": member}}
    if spatial:
        member |= {"torsion_constant": 1, "shear_material": "m"}
        keys["nodes"] = {"a": (0, 0, 0), "b": (SPAN, 0, 0)}
        keys["supports"] = {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz"]}
    result = ddbound.analyze(beam(**keys), quantities=[f"member.ab.{component}_{end}" for end in ("start", "end")])
    ax = plot.plot_moment_envelope(result, ax=style.new_figure().add_subplot(projection="3d" if spatial else None))
    [line] = [line for line in ax.lines if line.get_label() == "greatest moment"]
    heights = (line.get_data_3d() if spatial else line.get_data())[axis]
    assert np.nanmin(heights) < -0.1 * SPAN and np.nanmax(heights) < 1e-4


def test_a_beam_is_left_undrawn_if_one_combination_has_no_bounds(combined, ax):
    nothing = {"status": "infeasible", "lower": None, "upper": None}
    bounds = [dataclasses.replace(b, **nothing) if b.combination == "=heavy" else b for b in combined.bounds]
    plot.plot_moment_envelope(dataclasses.replace(combined, bounds=tuple(bounds)), ax=ax)
    labels = ax.get_legend_handles_labels()[1]
    assert "moment not bounded" in labels and "greatest moment" not in labels


def test_the_loads_of_a_combination_are_summed_with_self_weight_apart(combined, ax):
    plot.plot_structure(combined.model, load_factor=0.5, combination="=heavy", ax=ax)
    labels = ax.get_legend_handles_labels()[1]
    assert {"load, 4 kN", "distributed, 4 kN/m", "self-weight, 24 kN in all"} <= set(labels)
    assert ax.collections[0].get_offsets().tolist() == [[1, 0]]


def test_overlapping_loads_add_up_and_springs_are_drawn(ax):
    loads = [{"wy": -1}, {"wy": [0, -6], "from": 1, "to": 3}]
    plot.plot_structure(
        beam(member_loads={"ab": loads}, supports={"a": ["ux", "uy"]}, springs={"b": {"uy": 5, "rz": 1}}), ax=ax
    )
    assert {"distributed, up to 7 kN/m", "spring", "rotational spring"} <= set(ax.get_legend_handles_labels()[1])


def test_a_fibre_beam_is_drawn_with_its_sag(combined, ax):
    plot.plot_structure(combined, ax=ax, magnify=1, combination="light")
    x, y = drawn(ax, "at the lower bound")[:-1].T
    np.testing.assert_allclose(y, -5 * x * (SPAN**3 - 2 * SPAN * x**2 + x**3) / (24 * 900), atol=2e-5)


def test_plots_take_the_envelope_or_one_combination_and_show_the_limits_that_apply(combined, ax):
    light, heavy = (bound for bound in combined.bounds if bound.quantity == "member.ab.uy_mid")
    plot.plot_load_bounds(combined, ax=ax)
    assert (drawn(ax, "lower bound")[0, 1], drawn(ax, "upper bound")[0, 1]) == (heavy.lower, light.upper)
    assert "limit" not in ax.get_legend_handles_labels()[1]
    ax.clear()
    plot.plot_combination_bounds(combined, ax=ax)
    [limit] = [lines for lines in ax.collections if lines.get_label() == "limit"]
    assert [segment.mean(axis=0).tolist() for segment in limit.get_segments()] == [[0, -0.02]]
    ax.clear()
    assert "=heavy" in plot.plot_states(combined, ax=ax).get_title()
    assert "data" not in ax.get_legend_handles_labels()[1]


def test_mistakes_get_a_remedy(combined, truss, ax):
    for draw, message in [
        (lambda: plot.plot_load_bounds(combined, ax=ax, combination="ligt"), "'light'"),
        (lambda: plot.plot_states(truss, ax=ax, combination="light"), "no combinations"),
        (lambda: plot.plot_combination_bounds(truss, ax=ax), "no combinations"),
        (lambda: plot.plot_structure(combined.model, ax=ax, case="ded"), "'dead'"),
        (lambda: plot.plot_structure(combined, ax=ax, case="dead"), "result.model"),
        (lambda: plot.plot_moment_envelope(truss, ax=ax), "moment_start"),
    ]:
        with pytest.raises(ddbound.InputError, match=message):
            draw()


def test_the_table_has_combinations_envelope_and_verdicts(combined):
    bounds, envelope, limits = (
        [line.split() for line in part.splitlines()]
        for part in combined.to_table().replace("Limits:", "Envelope").split("Envelope")
    )
    assert bounds[2][:3] == ["member.ab.uy_mid", "light", "1"]
    [moment] = [row for row in envelope if row[:1] == ["member.ab.moment_mid"]]
    assert (float(moment[2]), moment[3], float(moment[4]), moment[5]) == pytest.approx(
        (10, "light", 24, "=heavy"), abs=2e-3
    )
    assert limits[3][:9] == ["sag", "holds", "92.6", "%", "member.ab.uy_mid", "light", "1", ">=", "-0.02"]
    assert float(limits[3][9]) <= combined.verdicts[0].bound
    assert limits[4][:2] + limits[4][4:6] == ["<b>bending", "broken", "member.ab.moment_mid", "=heavy"]
    assert "Of 2 limits, 1 is broken and 1 holds." in combined.to_table()


def test_the_csv_files_have_them_too(combined, truss):
    tables = {name: list(csv.DictReader(io.StringIO(text))) for name, text in csv_files(combined).items()}
    assert {row["combination"] for row in tables["bounds.csv"]} == {"light", "'=heavy"}
    assert [float(row["upper"]) for row in tables["envelope.csv"]] == [row.upper for row in combined.envelope]
    assert [row["status"] for row in tables["limits.csv"]] == ["holds", "broken"]
    assert float(tables["limits.csv"][1]["utilisation"]) == pytest.approx(24 / 20)
    assert list(csv_files(truss)) == ["bounds.csv"] and "combination" not in truss.to_csv()


@pytest.mark.slow
def test_the_report_leads_with_the_verdict_and_a_later_run_clears_its_files(combined, truss, tmp_path):
    combined.save(tmp_path)
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert page.text.index("1 is broken") < page.text.index("Guarantee") < page.text.index("envelope of all")
    assert "<b>bending" in page.text and SNOW in page.text and not {"b", "i"} & set(page.tags)
    assert "tests cover" not in page.text
    new = {"envelope.csv", "limits.csv", "plot-moments-1.png", "plot-case-2.png", "plot-combinations-1.png"}
    assert new <= {file.name for file in tmp_path.iterdir()}
    image = imread(tmp_path / "plot-structure.png")
    assert (image[[0, -1]] == 1).all()  # no title or legend runs off the picture
    dataclasses.replace(truss, bounds=(), model=None, bands={}).save(tmp_path)
    assert {file.name for file in tmp_path.iterdir()} == {"result.json", "bounds.csv", "report.html"}


@pytest.mark.slow
def test_a_run_cut_short_between_combinations_can_be_drawn(combined):
    unfinished = dataclasses.replace(combined, bounds=combined.bounds[:5], complete=False, bands={})
    assert "plot-moments-1.png" in [picture.file_name for picture in pictures(unfinished)]
