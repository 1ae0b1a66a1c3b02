"""Materials as a model uses them: from files, several at once, and saved."""

import dataclasses
import json

import numpy as np
import pytest
from scipy import stats

from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material, calibrate, calibrate_materials, material_from_table
from ddbound.units import Units
from tests.material.oracles import metal, noisy_points, specimen_rows, write_csv

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STRAINS = np.linspace(-0.008, 0.008, 41)


def points(seed, count):
    strain, stress = noisy_points(seed, count)
    return Material(strain=strain, stress=stress)


def alone(material, stress_unit="MPa", draws=1, **guarantee):
    return calibrate_materials({"a": material}, Guarantee(**guarantee), Units(stress=stress_unit), {"a": draws})


def test_a_structure_shares_reliability_between_points_and_confidence_between_materials():
    materials, draws = {"a": points(0, 600), "b": points(1, 900)}, {"a": 3, "b": 7}
    calibration = calibrate_materials(materials, Guarantee(0.9, scope="structure"), Units(), draws)
    for band in calibration.bands.values():
        tail = stats.binom(band.summary()["calibration_samples"], 0.9**0.1).sf
        assert tail(band.required - 1) <= 0.05 < tail(band.required - 2)
    assert "all 10 material points" in calibration.guarantee["statement"]
    assert (calibration.guarantee["reliability"], calibration.guarantee["confidence"]) == (0.9, 0.9)


def test_a_structure_with_too_few_samples_says_what_it_gets():
    calibration = alone(points(0, 200), draws=29, scope="structure")
    assert calibration.guarantee["reliability"] == pytest.approx(0.1 ** (29 / 125), abs=1e-3)
    assert calibration.guarantee["statement"].startswith("The data are too few for 90 % reliability")
    with pytest.raises(InputError, match=r"materials\.a: .* all 29 material points at once takes 8\d\d points"):
        alone(points(0, 200), draws=29, scope="structure", reliability=0.9)


def test_a_poorly_tested_material_lowers_the_statement_but_narrows_no_other_band():
    both = calibrate_materials({"a": points(0, 200), "b": points(1, 20)}, Guarantee(), Units(), {"a": 1, "b": 1})
    assert both.guarantee["reliability"] == pytest.approx(0.1**0.1, abs=1e-3)
    assert both.bands["a"].tau == alone(points(0, 200)).bands["a"].tau


def test_files_are_specimens_and_each_counts_once(tmp_path):
    folder = tmp_path / "lot [1]"
    strain, stress, labels = specimen_rows(0, count=5)
    for label in range(5):
        write_csv(folder / f"{label}.csv", strain[labels == label], stress[labels == label])
    calibration = alone(material_from_table({"data": ["*.csv", "0.csv"]}, folder))
    assert calibration.bands["a"].tau == pytest.approx(calibrate(strain, stress, specimen=labels).tau)
    assert len(calibration.inputs) == 5
    (folder / "copy.csv").write_bytes((folder / "0.csv").read_bytes())
    assert any("same rows" in text for text in alone(material_from_table({"data": "*.csv"}, folder)).warnings)
    with pytest.raises(InputError, match="no file matches"):
        alone(material_from_table({"data": "*.txt"}, folder))


def test_the_tail_of_a_curve_is_cut_in_any_row_order_unless_it_is_wanted(tmp_path):
    strain = np.linspace(0, 0.03, 300)
    stress = metal(strain) - 1e4 * np.maximum(strain - 0.02, 0)
    order = np.random.default_rng(0).permutation(300)
    band = calibrate(data=write_csv(tmp_path / "a.csv", strain, stress))
    assert band.tested[1] < 0.021
    assert calibrate(data=write_csv(tmp_path / "b.csv", strain[order], stress[order])).tau == band.tau
    assert calibrate(data=tmp_path / "a.csv", cut_at_peak=False).law.right == pytest.approx(-9400, rel=0.05)


@pytest.mark.parametrize("keys", [{}, {"penalty": 0.004, "band": "euclidean"}, {"mirror": True, "extrapolate": False}])
def test_a_saved_band_is_the_same_band_in_any_units(tmp_path, keys):
    band = calibrate(*noisy_points(2), reliability=0.8, confidence=0.7, units=Units(), **keys)
    band.save(tmp_path / "band.json")
    assert Band.load(tmp_path / "band.json").summary() == band.summary()
    calibration = alone(material_from_table({"saved": "band.json"}, tmp_path), "kPa")
    assert calibration.bands["a"].lower(STRAINS) == pytest.approx(1000 * band.lower(STRAINS))
    assert calibration.bands["a"].domain == band.domain
    assert (calibration.guarantee["reliability"], calibration.guarantee["confidence"]) == (0.8, 0.7)


@pytest.mark.parametrize("guarantee", [{"reliability": 0.99}, {"confidence": 0.99}, {"scope": "structure"}])
def test_a_ready_band_meets_another_guarantee_as_its_data_would(guarantee):
    ready = calibrate(*noisy_points(3, 600))
    reused, fresh = alone(ready, draws=5, **guarantee), alone(points(3, 600), draws=5, **guarantee)
    assert reused.bands["a"].tau == fresh.bands["a"].tau > ready.tau
    assert reused.guarantee == fresh.guarantee


def test_a_band_with_another_target_has_the_edges_of_that_target():
    band = calibrate(*noisy_points(3, 600))
    assert dataclasses.replace(band, confidence=0.99).tau == calibrate(*noisy_points(3, 600), confidence=0.99).tau
    with pytest.raises(InputError, match="too few samples"):
        band.for_target(0.9999, 0.9)
    with pytest.raises(InputError, match="no probability"):
        band.with_tau(0.1).for_target(0.9, 0.9)


def test_an_in_sample_band_never_passes_for_a_split_one():
    guarantee = alone(calibrate(*noisy_points(4), calibration="in-sample")).guarantee
    assert guarantee["calibration"] == "in-sample"
    assert guarantee["statement"].startswith("Nominally")


def test_every_damaged_entry_of_a_saved_band_is_refused(tmp_path):
    content = calibrate(*noisy_points(5)).to_dict()
    path = tmp_path / "band.json"
    changes = [{key: 7.5} for key in content] + [{"scores": content["scores"][1:]}, {"reliability": 0.9999}]
    changes += [{"law": {**content["law"], "knees": [-0.001, 0.001]}}, {"widths": [1, -1, 1]}]
    texts = [json.dumps(content | change) for change in changes] + ["", "[]", json.dumps(content)[:-9]]
    needed = content.keys() - {"peaks", "endless", "specimens"}  # the first files did not have these
    for text in texts + [json.dumps({key: content[key] for key in content if key != lost}) for lost in needed]:
        path.write_text(text)
        with pytest.raises(InputError, match=r"band\.json"):
            Band.load(path)


def test_a_saved_band_cannot_be_reshaped(tmp_path):
    with pytest.raises(InputError, match="mirror cannot be set"):
        material_from_table({"saved": "band.json", "mirror": True}, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("max_strain", [None, 0.02])
@pytest.mark.parametrize(
    ("files", "keys", "widest"),
    [("al6061-20C/*.csv", {}, 100), ("42crmos4/*.csv", {}, 120), ("s355/Zd2.csv", {"area": 120.715}, 100)],
)
def test_real_metals_get_a_few_rising_lines(shared, files, keys, widest, max_strain, mirror):
    band = calibrate(data=shared / "lab" / files, max_strain=max_strain, mirror=mirror, **keys)
    assert 0 < band.slopes.min() < band.slopes.max() < 220e3
    assert len(band.slopes) <= 7
    assert band.slopes.argmax() == (len(band.slopes) // 2 if mirror else 0)
    assert band.half_widths[-1] < widest
    old_kind = {"band": "residual", "sample": "specimen" if "*" in files else "point"}
    lines = calibrate(data=shared / "lab" / files, max_strain=max_strain, mirror=mirror, **old_kind, **keys)
    assert lines.half_widths.max() < widest
