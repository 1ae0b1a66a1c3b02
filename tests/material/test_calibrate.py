import inspect
import json
import pickle
import tomllib
from dataclasses import fields
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import seglsq
from ddbound.data import Preparation, ReadOptions
from ddbound.errors import InputError
from ddbound.material import Guarantee, Material, calibrate, calibrate_materials, material_from_table
from ddbound.material.samples.rows import point_samples, split
from ddbound.material.sets.paper_form import bisect_tau
from ddbound.material.statistics.evidence import without_extremes
from ddbound.units import Units
from tests.material.oracles import metal, noisy_points, seeds, specimen_rows, three_lines

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
STRAINS = np.linspace(-0.008, 0.008, 81)
KINDS = [{}, {"mirror": True}, {"penalty": 2.0}, {"penalty": 0.004}, {"penalty": 0.02, "band": "euclidean"}]


def test_the_reference_cases(shared):
    checked = 0
    for folder in (shared / "cases").iterdir():
        model = tomllib.loads((folder / "model.toml").read_text())
        materials = {name: material_from_table(table, folder) for name, table in model["materials"].items()}
        guarantee, units = Guarantee(**model.get("guarantee", {})), Units(**model["units"])
        bands = calibrate_materials(materials, guarantee, units, dict.fromkeys(materials, 1)).bands
        for name, expected in json.loads((folder / "expected.json").read_text()).get("materials", {}).items():
            assert bands[name].paper_form() is not None
            for key, value in expected.items():
                assert bands[name].summary()[key] == pytest.approx(value, rel=1e-6)
                checked += 1
    assert checked


@pytest.mark.parametrize("keys", KINDS)
def test_tau_is_the_least_that_holds_the_required_points_as_algorithm_1_finds(keys):
    strain, stress = noisy_points(1)
    band = calibrate(strain, stress, calibration="in-sample", **keys)

    def count_inside(tau):
        return np.sum((band.family.lower(tau)(strain) <= stress) & (stress <= band.family.upper(tau)(strain)))

    assert band.contains(strain, stress).sum() == band.required == 186
    assert -1e-13 <= bisect_tau(count_inside, band.required, 100.0, 1e-9) - band.tau <= 1e-9


def test_a_penalty_gives_the_lines_of_seglsq_on_the_fitting_part():
    strain, stress = noisy_points(2)
    band = calibrate(strain, stress, penalty=0.01, max_segments=7, seed=3)
    fitting, calibrating = split(point_samples(strain, stress), band.summary()["fitting_samples"], 3)
    fit = seglsq.fit(fitting.strain, fitting.stress, penalty=0.01, max_segments=7)
    assert (band.slopes.tolist(), band.sizes.tolist()) == (list(fit.slopes), list(fit.sizes))
    assert band.contains(calibrating.strain, calibrating.stress).sum() == band.required


@pytest.mark.parametrize("keys", KINDS)
def test_the_calibration_part_does_not_shape_the_band(keys, monkeypatch):
    monkeypatch.setattr("ddbound.material.samples.rows._fingerprint", lambda values: 0)  # keeps the split the same
    strain, stress = noisy_points(3)
    before = calibrate(strain, stress, **keys)
    held_out = ~np.isin(strain, split(point_samples(strain, stress), before.summary()["fitting_samples"], 0)[0].strain)
    after = calibrate(strain, np.where(held_out, 7 * stress + 1, stress), **keys)
    assert after.tau > 10 * before.tau
    assert after.family.upper(1.0)(STRAINS).tolist() == before.family.upper(1.0)(STRAINS).tolist()


def test_one_seed_gives_every_rank_the_same_chance_to_be_fitted():
    chosen = np.zeros(6)
    for draw in range(1500):
        samples = point_samples(*noisy_points(draw, 6))
        chosen += np.isin(samples.strain, split(samples, 2, seed=0)[0].strain)
    assert chosen / 1500 == pytest.approx(1 / 3, abs=0.04)


@pytest.mark.slow
@given(seeds)
@settings(max_examples=15)
def test_units_and_row_order_do_not_matter(seed):
    for rows in (noisy_points(seed), specimen_rows(seed)):
        order, mirror = np.random.default_rng(seed).permutation(len(rows[0])), bool(seed % 2)
        strain, stress, *labels = rows
        band = calibrate(strain, stress, specimen=labels[0] if labels else None, mirror=mirror)
        renamed = 99 - labels[0][order] if labels else None
        other = calibrate(100 * strain[order], 145.0377 * stress[order], specimen=renamed, mirror=mirror)
        assert other.upper(100 * STRAINS) / 145.0377 == pytest.approx(band.upper(STRAINS), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("key", ["reliability", "confidence"])
def test_bands_are_nested_in_the_target(key):
    bands = [calibrate(*noisy_points(4, 400), **{key: level}) for level in (0.3, 0.7, 0.9, 0.99)]
    for narrow, wide in pairwise(bands):
        assert np.all(wide.upper(STRAINS) > narrow.upper(STRAINS))
        assert np.all(wide.lower(STRAINS) < narrow.lower(STRAINS))


@pytest.mark.parametrize("law", [lambda strain: 1e7 * strain, three_lines])
def test_noise_free_data_give_their_law_and_no_width(law):
    strain = np.linspace(-0.005, 0.005, 81)
    band = calibrate(strain, law(strain))
    assert band.tau == 0
    assert band.upper(strain) == pytest.approx(law(strain), abs=1e-9)
    assert band.contains(strain, law(strain)).all()
    assert not band.contains(strain, law(strain) + 1e-5).any()


@given(seeds)
@settings(max_examples=15)
def test_a_plateau_with_a_yield_drop_rises_and_a_softening_law_falls(seed):
    def plateau(strain):
        return np.interp(strain, [-0.005, -0.004, -0.0035, 0.002, 0.005], [0, 3.2, 3.0, 3.0, 3.6])

    def softening(strain):
        return np.interp(strain, [-0.005, 0.002, 0.005], [-4, 3, 2.3])

    band = calibrate(*noisy_points(seed, 300, plateau))
    assert min(band.lower.slopes.min(), band.upper.slopes.min()) > 0
    assert len(band.slopes) <= 5
    assert calibrate(*noisy_points(seed, 300, softening)).law.right == pytest.approx(-233, rel=0.3)


@pytest.mark.parametrize("offset", [0.0, 0.0004, 0.002])
def test_a_mirrored_band_is_odd_with_one_long_line_through_the_origin(offset):
    strain = np.linspace(0, 0.02, 300)
    band = calibrate(strain + offset, metal(strain), mirror=True)
    assert band.upper(STRAINS) == pytest.approx(-band.lower(-STRAINS))
    assert band.law(band.law.x[band.law.x > 0].min()) > 130
    assert band.slopes.argmax() == len(band.slopes) // 2
    assert band.tested == (-0.02 - offset, 0.02 + offset)


def test_a_mirrored_law_may_stiffen():
    strain = np.linspace(0, 1, 200)
    assert calibrate(strain, strain + 4 * strain**3, mirror=True).half_widths.max() < 0.06


@pytest.mark.parametrize(("seed", "count", "drop"), [(0, 300, 60), (1, 100, 300), (2, 1000, 200), (2, 1000, 300)])
def test_parallel_lines_with_a_drop_between_them_gain_no_steeper_line(seed, count, drop):
    rng = np.random.default_rng(seed)
    strain = rng.uniform(0, 0.01, count)
    slopes = calibrate(strain, 70e3 * strain - drop * (strain > 0.005) + rng.normal(0, 3, count)).slopes
    assert len(slopes) == 3
    assert slopes[[0, 2]] == pytest.approx(70e3, rel=0.03)
    assert slopes[1] < 1e3


def test_the_default_law_has_the_least_error_of_any_with_as_many_knots():
    strain, stress = noisy_points(12, 60)
    band = calibrate(strain, stress, calibration="in-sample")
    assert len(band.slopes) == 3
    for knots in combinations(np.linspace(-0.003, 0.003, 61), 2):
        basis = np.column_stack([np.ones(60), strain, *(np.maximum(strain - knot, 0) for knot in knots)])
        assert band.objective <= np.sum((basis @ np.linalg.lstsq(basis, stress, rcond=None)[0] - stress) ** 2)


def test_calibrate_shows_every_key_of_a_material():
    keys = {key.name for kind in (Material, ReadOptions, Preparation, Guarantee) for key in fields(kind)}
    assert keys - set(inspect.signature(calibrate).parameters) == {
        "saved",
        "reading",
        "preparation",
        "calibrated",
        "poisson",
    }


def test_mirrored_copies_are_not_samples():
    assert calibrate(*noisy_points(5), mirror=True).required == calibrate(*noisy_points(5)).required


def test_the_domain_is_part_of_the_set_and_costs_the_extreme_points():
    strain, stress = noisy_points(6)
    free, confined = calibrate(strain, stress), calibrate(strain, stress, extrapolate=False)
    assert confined.domain == (strain.min(), strain.max())
    assert free.contains(0.006, free.law(0.006))
    assert not confined.contains(0.006, free.law(0.006))
    assert confined.tau > free.tau
    scores, strains = np.array([1.0, 2, 3, 4]), np.array([0.1, -0.9, 0.5, 0.2])
    assert sorted(without_extremes(scores, strains, 2)) == [1, 4]
    assert sorted(without_extremes(scores, strains, 1)) == [1, 3, 4]


def test_specimens_count_whole():
    strain, stress, labels = specimen_rows(7, count=40)
    band = calibrate(strain, stress, specimen=labels, reliability=0.8, calibration="in-sample")
    whole = 0
    for x, y in zip(strain.reshape(40, -1), stress.reshape(40, -1), strict=True):
        corners = np.clip([*x, *band.lower.x, *band.upper.x], x[0], x[-1])
        whole += band.contains(corners, np.interp(corners, x, y)).all()
    assert whole == band.required == 36


def test_three_specimens_lower_the_default_and_refuse_a_given_reliability():
    strain, stress, labels = specimen_rows(8, count=3)
    with pytest.warns(UserWarning, match=r"RELIABILITY LOWERED.*takes 29 specimens.*31\.6 %"):
        band = calibrate(strain, stress, specimen=labels)
    assert band.reliability == 0.316
    assert calibrate(strain, stress, specimen=labels, reliability=0.316).tau == band.tau
    with pytest.raises(InputError, match="takes 29 specimens"):
        calibrate(strain, stress, specimen=labels, reliability=0.9)


def test_one_curve_given_as_points_is_flagged():
    strain, stress, _ = specimen_rows(9, count=1, rows=300)
    for sample in (None, "point"):
        with pytest.warns(UserWarning, match="look like a test curve"):
            assert "nothing of other specimens" in calibrate(strain, stress, sample=sample).statement
    assert not calibrate(*noisy_points(9)).warnings


def test_a_band_pickles_and_rejects_what_is_not_a_number():
    band = pickle.loads(pickle.dumps(calibrate(*noisy_points(10))))
    assert band.contains([0, np.nan, np.inf, 0], [0, 0, np.inf, np.nan]).tolist() == [True, False, False, False]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"reliability": 90}, "between 0 and 1"),
        ({"confidence": float("nan")}, "between 0 and 1"),
        ({"seed": -1}, "whole number"),
        ({"max_segmnts": 3}, "Did you mean 'max_segments'"),
        ({"max_segments": True}, "whole number"),
        ({"penalty": -1}, "0 or more"),
        ({"band": "euclid"}, "Did you mean 'euclidean'"),
        ({"scale": {"strain": 0}}, "scale.strain"),
        ({"mirror": "no"}, "true or false"),
        ({"area": 3.0}, "do not apply to arrays"),
        ({"data": "a.csv"}, "exactly one source"),
        ({"sample": "specimen"}, "takes 2 specimens"),
        ({"specimen": [1, 2]}, "each of the 200 rows"),
        ({"stress": [1.0, np.nan]}, r"stress\[1\] is nan"),
        ({"stress": [1.0, 2.0]}, "200 values"),
        ({"strain": np.ones(200)}, "no slope"),
    ],
)
def test_bad_input(keys, message):
    strain, stress = noisy_points(11)
    with pytest.raises(InputError, match=message):
        calibrate(**{"strain": strain, "stress": stress, **keys})
