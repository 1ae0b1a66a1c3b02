import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.rivals import compare, comparison_table
from ddbound.rivals.specimens import measured_curve
from tests.rivals.helpers import LENGTH, linear_specimens, only, parallel_bars, specimens

MODULI = np.linspace(900, 1100, 12)


def wilks_confidence(count, reliability):
    return 1 - count * reliability ** (count - 1) + (count - 1) * reliability**count


@pytest.mark.parametrize("load", [4.0, -4.0])
def test_the_range_is_that_of_the_specimens_with_wilks_guarantee(load):
    estimate = only("replay", parallel_bars([("m", linear_specimens(MODULI))] * 2, load))
    assert [estimate.lower, estimate.upper] == pytest.approx(sorted(LENGTH * load / (2 * MODULI[[0, -1]])))
    assert (estimate.kind, estimate.solves, estimate.confidence) == ("tolerance interval", 12, 0.9)
    assert wilks_confidence(12, estimate.reliability) == pytest.approx(0.9)


@pytest.mark.slow
@pytest.mark.parametrize("counts", [(5,), (3, 3)])
def test_the_guarantee_is_exact_on_a_skewed_heavy_tailed_population(counts):
    """Both too high a reliability and too low a one fail: at 50 % confidence, half of the data sets must reach it."""
    rng, trials = np.random.default_rng(0), 80

    def moduli(size):
        return 1000 * (1 + 0.2 * rng.pareto(1.5, size))

    population = LENGTH / sum(moduli(20_000) for _ in counts)
    reached = 0
    for _ in range(trials):
        materials = [(f"m{n}", linear_specimens(moduli(count))) for n, count in enumerate(counts)]
        estimate = only("replay", parallel_bars(materials, 1.0, guarantee=ddbound.Guarantee(confidence=0.5)))
        reached += np.mean((estimate.lower <= population) & (population <= estimate.upper)) >= estimate.reliability
    assert reached / trials == pytest.approx(0.5, abs=2.5 * np.sqrt(0.25 / trials))


def test_with_several_materials_every_specimen_is_used_and_the_fewest_count():
    many, few = np.r_[MODULI, 5000], np.array([1.0, 1.1, 1.2, 1.3])
    estimate = only("replay", parallel_bars([("a", linear_specimens(many)), ("b", linear_specimens(few))], 1.0))
    assert estimate.solves == 13
    assert (estimate.lower, estimate.upper) == pytest.approx((LENGTH / 5001, LENGTH / 901), rel=1e-3)
    assert wilks_confidence(4, estimate.reliability) == pytest.approx(0.9)


def test_two_names_for_the_same_specimens_are_one_lot():
    model = parallel_bars([(name, linear_specimens(MODULI)) for name in "ab"], 2.0, quantities=["member.0.stress"])
    estimate = only("replay", model)
    assert (estimate.lower, estimate.upper) == pytest.approx((1, 1))


@pytest.mark.slow
def test_materials_cut_differently_from_the_same_files_get_no_guarantee():
    model = ddbound.example_model("specimens")
    [(name, material)] = model.materials.items()
    first = next(iter(model.members))
    shared = dataclasses.replace(
        model,
        materials={name: material, "short": dataclasses.replace(material, max_strain=0.01)},
        members={**model.members, first: dataclasses.replace(model.members[first], material="short")},
    )
    comparison = compare(shared, methods=["replay"], load_factors=[0.1])
    assert "share a test file" in comparison.replay_statement and comparison.estimates[0].reliability is None


@pytest.mark.parametrize(("scatter", "kind"), [(0.0, "tolerance interval"), (0.1, "sampled range")])
def test_a_material_without_specimens_follows_its_law(scatter, kind):
    materials = [("a", linear_specimens(MODULI)), ("b", ddbound.Material(modulus=500, scatter=scatter))]
    comparison = compare(parallel_bars(materials, 1.0), methods=["replay"])
    [estimate] = comparison.estimates
    assert (estimate.lower, estimate.upper) == pytest.approx((LENGTH / 1600, LENGTH / 1400))
    assert estimate.kind == kind
    assert any("scatter is left out" in warning for warning in comparison.warnings) == (scatter > 0)


def test_one_specimen_guarantees_nothing():
    model = parallel_bars([("m", linear_specimens([1000]))], 1.0, guarantee=ddbound.Guarantee(calibration="in-sample"))
    comparison = compare(model, methods=["replay"])
    assert comparison.estimates[0].kind == "sampled range" and "only one specimen" in comparison.replay_statement


def test_a_specimen_that_ends_early_is_continued_named_and_voids_the_guarantee():
    long, short = np.linspace(0, 0.01, 5), np.linspace(0, 0.002, 5)
    material = specimens([*((long, modulus * long) for modulus in MODULI[:5]), (short, 800 * short)])
    comparison = compare(parallel_bars([("m", material)], 4.0), methods=["replay"], load_factors=[0.25, 1])
    within, beyond = comparison.estimates
    assert (within.kind, within.extrapolated) == ("tolerance interval", False)
    assert (beyond.kind, beyond.extrapolated, beyond.reliability) == ("sampled range", True, None)
    assert beyond.upper == pytest.approx(LENGTH * 4 / 800)
    assert any("1 of 6 solves need strains" in text and "(specimen 5)" in text for text in comparison.warnings)


def test_untested_compression_is_extrapolated_but_no_load_is_not():
    strain = np.linspace(0.0002, 0.01, 20)  # the first row is already under load
    material = specimens([(strain, modulus * strain) for modulus in MODULI], mirror=False)
    estimates = compare(parallel_bars([("m", material)], 1.0), methods=["replay"], load_factors=[-1, 0]).estimates
    assert [estimate.extrapolated for estimate in estimates] == [True, False]


def test_a_specimen_too_weak_for_the_load_is_counted():
    strain = np.linspace(0, 0.01, 11)
    material = specimens([(strain, np.minimum(1000 * strain, strength)) for strength in (3, 5, 6, 7)])
    comparison = compare(parallel_bars([("m", material)], 4.0), methods=["replay"], load_factors=[1, 2])
    some, none = comparison.estimates
    assert (some.status, some.failed, some.kind, none.status) == ("incomplete", 1, "sampled range", "not found")
    assert "(1 of 4 failed)" in comparison_table(comparison)
    assert any("no equilibrium (specimen 0)" in warning for warning in comparison.warnings)


def test_running_out_of_time_voids_the_guarantee():
    estimate = only("replay", parallel_bars([("m", linear_specimens(MODULI))], 1.0), time_limit=1e-9)
    assert (estimate.status, estimate.solves, estimate.reliability) == ("stopped", 1, None)


def test_dense_noisy_curves_are_all_solved():
    rng, strain = np.random.default_rng(0), np.linspace(0, 0.02, 2000)
    law = np.minimum(1500 * strain, 2.4 + 200 * strain)
    curves = [(strain + rng.normal(0, 1e-5, 2000), law + rng.normal(0, 0.02, 2000)) for _ in range(6)]
    truss = dataclasses.replace(ddbound.example_model("truss"), guarantee=ddbound.Guarantee(), load_factors=[1])
    exact = ddbound.Material(law=[(0, 0), (2.4 / 1300, 3600 / 1300), (0.02, 6.4)], mirror=True)
    [bound] = ddbound.analyze(dataclasses.replace(truss, materials={"material": exact})).bounds
    estimate = only("replay", dataclasses.replace(truss, materials={"material": specimens(curves)}))
    assert estimate.status == "solved"
    assert (estimate.lower, estimate.upper) == pytest.approx((bound.reference,) * 2, rel=0.03)


def test_a_compression_test_is_mirrored_into_tension():
    curve = measured_curve(np.array([-2.0, -1.0, -1.0, 0.0, 0.1]), np.array([-11.0, -9.0, -11.0, 0.0, -0.3]), True)
    assert curve.law([-1, 0, 1.5]).tolist() == [-10, 0, 10.5]


def test_a_curve_tested_both_ways_keeps_both_sides():
    curve = measured_curve(np.array([-1.0, 0.0, 2.0]), np.array([-7.0, 0.0, 20.0]), True)
    assert curve.law([-1, 1]).tolist() == [-7, 10]
