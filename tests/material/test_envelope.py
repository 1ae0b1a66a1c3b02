"""The default band of specimens, and the band of a single curve."""

import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

from ddbound import Band, Guarantee, InputError, Material, Units, calibrate
from ddbound.material import calibrate_materials
from ddbound.material.sets.brackets import GridSet, bracket, strain_grid
from ddbound.material.sets.growth import grow
from ddbound.material.sets.outer_edges import outer_edges
from ddbound.polyline import Polyline
from tests.material.oracles import as_rows, holds_curve, metal, noisy_points, seeds, steel_curves, write_csv

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
STRAINS = np.r_[-1, np.linspace(-0.04, 0.04, 801), 1]


def wild_curves(seed, count):
    """Few rows, repeated strains, offsets, falls, and tension, compression or both."""
    rng, curves = np.random.default_rng(seed), []
    for _ in range(count):
        strain = np.sort(np.r_[rng.uniform(-1, 0.2) * rng.integers(2), rng.uniform(0, 1, 8).round(1), 1.1])
        stress = np.tanh(3 * strain) * rng.lognormal(0, 0.3) + rng.normal(0, 0.1, len(strain))
        sign = rng.choice([1, 1, -1])
        order = np.lexsort((sign * stress, sign * strain))
        curves.append((sign * strain[order], sign * stress[order]))
    return curves


def lies_in(grown, strain, stress):
    known = grown.lower <= grown.upper
    grid, lower, upper = grown.grid[known], grown.lower[known], grown.upper[known]
    between = grid[(strain[0] < grid) & (grid < strain[-1])]
    x, y = np.r_[strain, between], np.r_[stress, np.interp(between, strain, stress)]
    lower, upper = np.interp(x, grid, lower, np.inf, np.inf), np.interp(x, grid, upper)
    return bool(np.all((lower - 1e-9 <= y) & (y <= upper + 1e-9)))


@given(seeds)
@settings(max_examples=30)
def test_brackets_hold_a_curve_at_its_rows_and_between_them(seed):
    curves, grid = wild_curves(seed, 3), strain_grid(0.7, 1.2)
    found = bracket(curves, [0, 1, 2], grid, rising=bool(seed % 2))
    for curve, low, high, runs in zip(curves, found.low, found.high, found.runs, strict=True):
        assert lies_in(GridSet(grid[runs], low[runs], high[runs]), *curve)


@given(seeds)
@settings(max_examples=8)
def test_the_grown_sets_are_nested_and_hold_as_many_specimens_as_they_say(seed):
    curves = wild_curves(seed, 8)
    sets = list(grow(curves[:2], curves[2:], mirror=bool(seed % 2), rising=bool(seed % 3)))
    assert [grown.held for grown in sets] == [1, 2, 3, 4, 5, 6]
    for grown in sets:
        assert sum(lies_in(grown, *curve) for curve in curves[2:]) >= grown.held
    for inner, outer in pairwise(sets):
        assert np.all((outer.lower <= inner.lower) & (inner.upper <= outer.upper))


@pytest.mark.parametrize("mirror", [False, True])
def test_a_specimen_that_is_still_outside_does_not_steer_the_growth(mirror):
    """This is what the guarantee rests on. The last specimen is swapped for one that differs in every way."""
    curves = steel_curves(0, 11, toe=2e-5, noise=0.3)
    strain, stress = curves[0]
    one, other = (
        list(grow(curves[:3], [*curves[3:], last], mirror, rising=True))
        for last in ((strain, 1.6 * stress), (3 * strain - 0.001, 0.3 * stress))
    )
    for first, second in zip(one[:-1], other[:-1], strict=True):
        shared = np.isin(second.grid, first.grid) & (np.abs(second.grid) <= 0.04)
        assert second.upper[shared] == pytest.approx(first.upper[np.abs(first.grid) <= 0.04], rel=1e-12)
        assert second.lower[shared] == pytest.approx(first.lower[np.abs(first.grid) <= 0.04], rel=1e-12)


@given(seeds)
@settings(max_examples=15)
def test_few_knots_hold_the_whole_set_and_the_law(seed):
    rng, grid = np.random.default_rng(seed), strain_grid(1.0, 1.0)
    middle = np.tanh(3 * grid) + 0.02 * rng.standard_normal(len(grid)).cumsum()
    lower, upper = middle - rng.exponential(0.05, len(grid)), middle + rng.exponential(0.05, len(grid))
    law = Polyline(np.array([-0.31, 0.29]), np.array([-1.0, 1.0]), 0.1, rng.choice([0.1, -0.5]))
    below, above = outer_edges(GridSet(grid, lower, upper), law, (-0.8, 0.9), mirror=False)
    x = np.clip([*grid, *below.x, *above.x], -0.8, 0.9)
    assert np.all(below(x) <= np.interp(x, grid, lower) + 1e-12)
    assert np.all(above(x) >= np.interp(x, grid, upper) - 1e-12)
    assert below.is_below(law, 1e-12)
    assert law.is_below(above, 1e-12)
    assert max(len(below.x), len(above.x)) <= 13
    assert law.right < 0 or min(below.slopes.min(), above.slopes.min()) > 0


def test_a_mirrored_band_holds_a_law_that_is_not_odd():
    grid = strain_grid(1.0, 1.0)
    law = Polyline(np.array([-0.5, 0.5]), np.array([-0.4, 0.7]), 0.1, 0.3)
    below, above = outer_edges(GridSet(grid, grid - 0.01, grid + 0.01), law, (-1, 1), mirror=True)
    assert below.is_below(law, 1e-12)
    assert law.is_below(above, 1e-12)


@pytest.mark.slow
@given(seeds)
@settings(max_examples=6)
def test_any_specimens_are_all_held_at_the_highest_reliability(seed):
    curves = wild_curves(seed, 2 + seed % 7)
    band = calibrate(**as_rows(curves), mirror=bool(seed % 2), cut_at_peak=False)
    assert all(holds_curve(band, *curve) for curve in curves)
    assert band.lower.is_below(band.law, 1e-9)
    assert band.law.is_below(band.upper, 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("mirror", "sign"), [(False, 1), (True, 1), (False, -1)])
def test_the_band_closes_at_the_origin_and_the_modulus_does_not_set_the_plateau(mirror, sign):
    curves = steel_curves(1, 40, modulus=0.07, strength=0.008, sign=sign)
    band = calibrate(**as_rows(curves), mirror=mirror)
    assert (band.lower(0), band.upper(0)) == pytest.approx((0, 0), abs=1e-9)
    assert min(band.lower.slopes.min(), band.upper.slopes.min()) > 0
    for strain, most in ((0.0002, 2), (0.001, 2), (0.01, 3)):
        scatter = np.ptp([np.interp(strain, sign * x, y) for x, y in curves])
        assert band.upper(sign * strain) - band.lower(sign * strain) < most * scatter
    assert band.upper(-sign * 0.001) - band.lower(-sign * 0.001) > 40
    assert np.diff(band.law(sign * np.array([0.004, 0.013]))) == pytest.approx(0, abs=2)


@pytest.mark.parametrize(("stiffer", "most"), [(0.8, 0.15), (1.45, 0.25)])
def test_one_odd_modulus_leaves_the_plateau_narrow(stiffer, most):
    """The odd specimen is the last to be taken in, so the band has to find it without seeing it."""
    *curves, (strain, stress) = steel_curves(3, 16, modulus=0.02, strength=0.005)
    elastic = np.minimum(
        strain, np.interp(0.95 * np.interp(0.01, strain, stress), np.maximum.accumulate(stress), strain)
    )
    *_, grown = grow(curves[:4], [*curves[4:], (strain + (1 / stiffer - 1) * elastic, stress)], True, True)
    lower, upper = (np.interp(0.01, grown.grid, edge) for edge in (grown.lower, grown.upper))
    assert (upper - lower) / (upper + lower) < most


def test_the_law_of_few_specimens_is_free_of_the_seed():
    curves = steel_curves(2, 5)
    bands = [calibrate(**as_rows(curves), seed=seed) for seed in range(3)]
    assert all(band.slopes.tolist() == bands[0].slopes.tolist() for band in bands)
    assert bands[0].slopes[0] == pytest.approx(np.median([y[1] / x[1] for x, y in curves]), rel=0.01)


def test_a_specimen_that_ends_early_does_not_flatten_the_lower_edge():
    curves = steel_curves(3, 16)
    curves[0] = curves[0][0][:8], curves[0][1][:8]
    assert calibrate(**as_rows(curves)).lower(0.01) > 300


def test_brittle_specimens_that_last_longer_do_not_widen_the_band():
    rng = np.random.default_rng(0)
    strains = [np.linspace(0, end, 20) for end in (0.008, 0.009, 0.0095, 0.01, 0.011)]
    curves = [(strain, 140e3 * rng.lognormal(0, 0.03) * strain) for strain in strains]
    for seed in range(4):
        band = calibrate(**as_rows(curves), seed=seed)
        assert band.upper(0.004) - band.lower(0.004) < 2.5 * np.ptp([np.interp(0.004, *curve) for curve in curves])


def test_tension_and_compression_specimens_each_shape_their_own_side():
    weak = [(x, y / 2) for x, y in steel_curves(5, 12, sign=-1)]
    band = calibrate(**as_rows(steel_curves(4, 12) + weak))
    assert 300 < band.lower(0.01) < band.upper(0.01) < 500
    assert -250 < band.lower(-0.01) < band.upper(-0.01) < -150


@pytest.mark.slow
def test_bands_are_nested_in_the_target_and_a_saved_one_widens_as_its_data_would(tmp_path):
    curves = steel_curves(6, 40, noise=0.3)
    bands = [calibrate(**as_rows(curves), reliability=level, units=Units()) for level in (0.5, 0.7, 0.8, 0.9)]
    bands[0].save(tmp_path / "band.json")
    assert Band.load(tmp_path / "band.json").summary() == bands[0].summary()
    for narrow, wide in pairwise(bands):
        assert wide.lower.is_below(narrow.lower, 1e-8)
        assert narrow.upper.is_below(wide.upper, 1e-8)
        saved = {"m": Material(saved=tmp_path / "band.json")}
        again = calibrate_materials(saved, Guarantee(wide.reliability), Units(stress="kPa"), {"m": 1})
        assert again.bands["m"].upper(STRAINS) == pytest.approx(1000 * wide.upper(STRAINS))
        assert again.bands["m"].lower(STRAINS) == pytest.approx(1000 * wide.lower(STRAINS))
        assert any("changes the edges" in warning for warning in again.warnings)
    held = [sum(holds_curve(band, *curve) for curve in curves) for band in bands]
    assert all(count >= 10 + band.required for count, band in zip(held, bands, strict=True))
    assert held[0] < held[-1]


def test_every_damaged_entry_of_a_saved_envelope_is_refused():
    content = calibrate(**as_rows(steel_curves(7, 12)), reliability=0.5).to_dict()
    edges = content["edges"]
    changes = [{key: "7.5"} for key in content if key not in ("overview", "notes", "warnings")]
    changes += [{"edges": edges[:-1]}, {"edges": []}, {"reliability": 0.9}, {"basis": "assumed"}]
    changes += [{"edges": [*edges[:-1], edges[-1] | {"upper": edges[0]["lower"]}]}]
    for change in changes:
        with pytest.raises(InputError, match="saved band"):
            Band.from_dict(json.loads(json.dumps(content | change)))


def test_toes_that_cause_most_of_the_width_are_named():
    def named(**keys):
        return any("of the band's width" in text and "--toe" in text for text in calibrate(**keys).warnings)

    assert named(**as_rows(steel_curves(8, 10, toe=2e-4)))
    assert not named(**as_rows(steel_curves(8, 10, toe=2e-4)), toe=True)
    assert not named(**as_rows(steel_curves(8, 10, noise=0.3)))


def test_points_have_no_envelope():
    with pytest.raises(InputError, match="independent points"):
        calibrate(*noisy_points(0), band="envelope")


@pytest.mark.parametrize("kind", [None, "residual", "euclidean"])
def test_one_curve_is_held_whole_and_claims_nothing_whatever_is_asked(tmp_path, kind):
    strain = np.linspace(0, 0.05, 300)
    stress = metal(strain) + np.r_[0, np.random.default_rng(0).normal(0, 1, 298), 5]
    material = Material(data=write_csv(tmp_path / "a.csv", strain, stress), band=kind)
    found = calibrate_materials({"m": material}, Guarantee(0.99, scope="structure"), Units(), {"m": 5})
    band = Band.from_dict(found.bands["m"].to_dict())
    assert holds_curve(band, strain, stress)
    assert (found.guarantee["reliability"], band.reliability, band.basis) == (None, None, "one specimen")
    assert "%" not in found.guarantee["statement"]
    assert any("reliability that was asked for is not claimed" in warning for warning in found.warnings)
    assert calibrate(data=material.data, sample="point").reliability == 0.9


def test_one_noise_free_curve_of_lines_has_no_width():
    strain = np.linspace(0, 0.01, 101)
    band = calibrate(strain, np.minimum(2e5 * strain, 398 + 1e3 * strain))
    assert band.slopes == pytest.approx([2e5, 1e3])
    assert (band.tau, band.upper(STRAINS).tolist()) == (0, band.lower(STRAINS).tolist())


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_law_of_a_foam_keeps_its_modulus():
    strain = np.linspace(0, 0.75, 301)
    stress = np.interp(strain, [0, 0.025, 0.12, 0.45, 0.6, 0.7, 0.75], [0, 9, 6, 7, 15, 30, 50])
    band = calibrate(strain, stress, sample="specimen")
    assert (band.slopes[0], band.specimens[0].modulus) == pytest.approx((360, 360), rel=0.02)
    assert 6 <= band.law(0.3) <= 7
