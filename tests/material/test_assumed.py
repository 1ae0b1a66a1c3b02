"""Bands without data: a law with a tolerance, given lines or edges, and a τ of the user's choice."""

import json

import numpy as np
import pytest
from hypothesis import given, settings

import ddbound
from ddbound import Band, Guarantee, InputError, Material, Units, calibrate
from ddbound.material import calibrate_materials
from tests.material.oracles import in_papers_set, noisy_points, seeds

STRAINS = np.linspace(-30, 30, 601)
STEEL = [[0, 0], [0.001, 200], [0.02, 250]]


@given(seeds)
@settings(max_examples=30)
def test_the_edges_are_the_tolerance_of_the_law_on_the_end_lines_too(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 7)
    x, y = np.sort(rng.choice(np.arange(-6, 7), count, replace=False)), rng.integers(-3, 4, count)
    scatter, margin = rng.choice([0, 0.3]), rng.choice([0, 0.5])
    band = calibrate(law=np.column_stack([x, y]), scatter=scatter, margin=margin)
    step = np.clip(np.searchsorted(x, STRAINS) - 1, 0, count - 2)
    law = y[step] + (STRAINS - x[step]) * np.diff(y)[step] / np.diff(x)[step]
    assert band.law(STRAINS) == pytest.approx(law, abs=1e-9)
    for tau in (1, 0, 2.5):
        edges = band.with_tau(tau)
        assert edges.upper(STRAINS) == pytest.approx(law + tau * (scatter * abs(law) + margin), abs=1e-9)
        assert edges.lower(STRAINS) == pytest.approx(law - tau * (scatter * abs(law) + margin), abs=1e-9)
    assert Band.from_dict(band.to_dict()).summary() == band.summary()


@pytest.mark.parametrize("points", [STEEL, STEEL[1:], [[-0.02, -250], [-0.001, -200], [0, 0]]])
def test_a_mirrored_law_has_one_line_through_the_origin(points):
    band = calibrate(law=points, scatter=0.1, mirror=True)
    assert band.slopes == pytest.approx([50 / 0.019, 200e3, 50 / 0.019])
    assert band.lower([-0.001, 0, 0.001]).tolist() == pytest.approx([-220, 0, 180])
    assert (band.tested, band.measured, band.reliability) == ((-0.02, 0.02), False, None)


def test_a_bar_with_an_interval_modulus_in_a_file_and_in_its_saved_result(tmp_path):
    model = {
        "units": {"length": "mm", "force": "N", "stress": "GPa"},
        "materials": {"m": {"modulus": 200, "scatter": 0.1}},
        "nodes": {"a": [0, 0], "b": [1000, 0]},
        "supports": {"a": ["ux", "uy"], "b": ["uy"]},
        "loads": {"b": {"fx": 10_000}},
        "members": {"1": {"nodes": ["a", "b"], "material": "m", "area": 100}},
        "analysis": {"quantities": ["node.b.ux"]},
    }
    (tmp_path / "model.json").write_text(json.dumps(model))
    result = ddbound.analyze(ddbound.load_model(tmp_path / "model.json"), time_limit=10)
    (tmp_path / "result.json").write_text(result.to_json())
    loaded = ddbound.load_result(tmp_path / "result.json")
    for found in (result, loaded, ddbound.analyze(loaded.model, time_limit=10)):
        assert (found.bounds[0].lower, found.bounds[0].upper) == pytest.approx((0.5 / 1.1, 0.5 / 0.9))
        assert found.guarantee["reliability"] is None
        assert "%" not in found.guarantee["statement"]


@pytest.mark.parametrize("scope", ["member", "structure"])
def test_an_assumed_material_is_named_and_takes_no_share_of_the_guarantee(scope):
    strain, stress = noisy_points(0, 400)
    tested, draws = {"alloy": Material(strain=strain, stress=stress)}, {"alloy": 3, "rope": 500}
    alone = calibrate_materials(tested, Guarantee(scope=scope), Units(), draws)
    mixed = calibrate_materials(tested | {"rope": Material(modulus=5)}, Guarantee(scope=scope), Units(), draws)
    assert mixed.bands["alloy"].tau == alone.bands["alloy"].tau
    assert mixed.guarantee | {"statement": ""} == alone.guarantee | {"statement": ""}
    assert "of alloy" in mixed.guarantee["statement"]
    assert "The band of rope is an assumption" in mixed.guarantee["statement"]


def test_given_lines_make_the_papers_set():
    band = Band.from_lines([1, 4, 0.5], [-3, 0, 3.5], [0.2, 0.5, 0.3])
    strain, stress = np.random.default_rng(0).uniform([-2, -6], [2, 6], (2000, 2)).T
    inside = band.contains(strain, stress)
    assert inside.tolist() == [in_papers_set(band.paper_form(), *point) for point in zip(strain, stress, strict=True)]
    assert band.upper([-2, 0, 2]) == pytest.approx([-4.8, 0.5, 4.8])
    assert Band.from_lines([1, 4], [0, 0], [0, 0]).contains([1, 1], [4, 4.001]).tolist() == [True, False]


def test_a_chosen_tau_claims_nothing_even_when_a_model_asks(tmp_path):
    band = calibrate(*noisy_points(1))
    band.with_tau(band.tau / 2).save(tmp_path / "half.json")
    found = calibrate_materials({"m": Material(saved=tmp_path / "half.json")}, Guarantee(0.95), Units(), {"m": 1})
    assert found.bands["m"].half_widths == pytest.approx(band.half_widths / 2)
    assert found.bands["m"].measured
    assert found.guarantee["reliability"] is None
    assert any("not claimed" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Material(law=[[0, 0], [0.02, 250], [0.001, 200]]), "out of order. Point 3"),
        (lambda: Material(law=[[0, 0], [0, 5]]), "out of order"),
        (lambda: Material(law=[0, 0, 1, 1]), r"\[strain, stress\] points"),
        (lambda: Material(law=[[0, 0], [1, np.nan]]), "finite"),
        (lambda: Material(law=[[-1, -1], [1, 2]], mirror=True), "one side of the origin"),
        (lambda: Material(law=[[0, 1], [1, 2]], mirror=True), "no stress at zero strain"),
        (lambda: Material(law=STEEL, scatter=-0.1), "scatter must be"),
        (lambda: Material(law=STEEL, scatter=5), "0.05 for 5 %"),
        (lambda: Material(law=STEEL, margin=-1), "margin must be"),
        (lambda: Material(law=STEEL, modulus=1), "exactly one source"),
        (lambda: Material(modulus=0), "modulus must be positive"),
        (lambda: calibrate(modulus=1, toe=True), "toe cannot be set"),
        (lambda: Material(data="a.csv", scatter=0.1), "set their own width"),
        (lambda: Band.from_lines([1, 1], [0, 1], 1), "parallel"),
        (lambda: Band.from_lines([1, 2, 3], [0, -2, -2], 1), "out of order"),
        (lambda: Band.from_lines([1, 2], [0], 1), "one of each"),
        (lambda: Band.from_lines([1], [0], [-1]), "0 or more"),
        (lambda: Band.from_lines([1], [0], [1]).with_tau(-1), "0 or more"),
        (lambda: Band.from_edges([[0, 0], [1, 1]], [[0, 0], [1, 2]]), "end lines continue"),
        (lambda: Band.from_edges([[0, 0], [1, 1]], [[0, 1], [1, 2]], [[0, 2], [1, 3]]), "between the edges"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
