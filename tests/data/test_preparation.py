"""Curves drawn through known corners, so that the right cut and the right shift are known."""

from itertools import pairwise

import numpy as np
import pytest

from ddbound.data import Preparation, Specimen, looks_like_curve, prepare, refuse_cyclic
from ddbound.errors import InputError

E = 200e3
STEEL = [(0, 0), (0.002, 400), (0.1, 500), (0.15, 420), (0.1501, 0)]


def curve(corners, noise=0.0, rows=100):
    points = np.concatenate([*(np.linspace(a, b, rows, endpoint=False) for a, b in pairwise(corners)), corners[-1:]])
    jitter = np.random.default_rng(0).normal(size=points.shape) * [noise / E, noise]
    return Specimen("a", *(points + jitter).T)


def loops(start, count, depth):
    """Elastic unloadings by `depth` from the point `start`."""
    return count * [start, (start[0] - depth / E, start[1] - depth)] + [start]


@pytest.mark.parametrize("noise", [0, 0.3])
@pytest.mark.parametrize(
    ("corners", "end"),
    [
        (STEEL, 0.1),
        ([*STEEL[:3], (0.11, 480), (-0.2, 0)], 0.1),  # the actuator retracts
        ([*STEEL[:4], (0.151, -200), (0.152, 150), (0.153, 0)], 0.1),  # the frame rings after fracture
        ([(0, 0), (0.002, 400), (0.01, 500), (0.08, 400)], 0.01),  # early necking
        ([(0, 0), (0.0025, 500), (0.003, 420), (0.02, 420), (0.1, 480), (0.15, 400)], 0.1),  # upper yield is the peak
        ([(0, 0), (0.0025, 500), (0.003, 420), (0.02, 420)], 0.02),
        ([(0, 0), (0.002, 400), (0.05, 400), (0.0501, 0)], 0.05),  # perfectly plastic
    ],
)
def test_the_tail_is_cut(corners, end, noise):
    prepared = prepare(curve(corners, noise), Preparation(), curve=True)
    assert prepared.strain.max() == pytest.approx(end, rel=0.04 if noise else 1e-12)
    assert prepared.strain.min() > -1e-5
    assert prepared.stress[-1] > 390


@pytest.mark.parametrize("after", [0.05, 0.0])
def test_the_curve_ends_where_the_extensometer_is_taken_off(after):
    prepared = prepare(curve([*STEEL[:2], (0.05, 450)]), Preparation(), curve=True)
    taken_off = Specimen("a", np.r_[prepared.strain, np.full(50, after)], np.r_[prepared.stress, np.linspace(451, 520)])
    result = prepare(taken_off, Preparation(), curve=True)
    np.testing.assert_array_equal(result.stress, prepared.stress)
    assert "extensometer" in result.warnings[0]


@pytest.mark.parametrize(
    "corners",
    [
        [*STEEL[:2], *loops((0.051, 450), 1, 400), *STEEL[2:]],  # a loop to measure the modulus
        [(0, 0), *loops((0.0007, 140), 3, 120), *STEEL[1:]],  # seating
    ],
)
def test_a_few_unloadings_are_left_out(corners):
    prepared = prepare(curve(corners, noise=0.1), Preparation(), curve=True)
    assert np.abs(prepared.stress - np.interp(prepared.strain, *np.transpose(STEEL))).max() < 1
    assert prepared.left_out["unloading and reloading"] > 190


@pytest.mark.parametrize("rows", [5, 100])
@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (0.002, 400), (0.01, 420), (0.006, -380), (-0.01, -430), (-0.006, 380), (0.01, 440)],
        [(0, 0), (-0.002, -400), (-0.01, -420), (-0.006, 380), (0.01, 430)],
        [(0, 0), *loops((0.002, 400), 2, 400)],
        [(0, 0), (0.002, 400), *(point for k in (1, 2, 3, 4) for point in loops((0.01 * k, 400 + k), 1, 400))],
        [(0, 0), (0.002, 400), *loops((0.004, 410), 20, 100)],
    ],
)
def test_a_cyclic_test_is_refused(corners, rows):
    for as_curve in (True, False):
        with pytest.raises(InputError, match=r"cyclic.*history"):
            prepare(curve(corners, 0.5, rows), Preparation(), as_curve)


@pytest.mark.parametrize("order", ["random", "rising", "falling", "batches", "by stress"])
@pytest.mark.parametrize("low", [0, -1])
def test_independent_points_are_neither_a_curve_nor_cyclic(order, low):
    rng = np.random.default_rng(1)
    for count in [15, 20, 30, 60] * 25 + [200, 2000]:
        strain = rng.uniform(low, 1, count)
        stress = np.sin(2.5 * strain) + rng.normal(0, 0.06, count)
        rows = {
            "random": np.arange(count),
            "rising": strain.argsort(),
            "falling": strain.argsort()[::-1],
            "batches": np.lexsort((strain, np.arange(count) % 2)),
            "by stress": stress.argsort(),
        }[order]
        prepared = prepare(Specimen("a", strain[rows], stress[rows]), Preparation(), curve=False)
        np.testing.assert_array_equal(prepared.stress, stress[rows])
        assert count < 60 or not looks_like_curve(strain[rows], stress[rows])


@pytest.mark.parametrize("noise", [0, 3])
def test_a_record_looks_like_a_curve(noise):
    specimen = curve(STEEL, noise)
    refuse_cyclic(specimen)
    assert looks_like_curve(specimen.strain, specimen.stress)


def test_two_tests_in_one_table_are_refused():
    one = curve(STEEL)
    with pytest.raises(InputError, match="specimen_column"):
        prepare(Specimen("a", np.tile(one.strain, 2), np.tile(one.stress, 2)), Preparation(), curve=True)


@pytest.mark.parametrize("order", [np.random.default_rng(0).permutation(301), np.arange(301)[::-1]])
def test_rows_out_of_order_give_the_same_curve(order):
    one = curve(STEEL[:4])
    prepared = prepare(Specimen("a", one.strain[order], one.stress[order]), Preparation(), curve=True)
    np.testing.assert_array_equal(prepared.strain, one.strain[:201])


def test_a_curve_through_both_signs_loses_both_tails():
    corners = [(-e, -s) for e, s in STEEL[3:0:-1]] + STEEL[:4]
    prepared = prepare(curve(corners), Preparation(), curve=True)
    assert (prepared.strain.min(), prepared.strain.max()) == pytest.approx((-0.1, 0.1))


@pytest.mark.parametrize("strain_sign", [1, -1])
@pytest.mark.parametrize("stress_sign", [1, -1])
def test_compression_of_either_sign(strain_sign, stress_sign):
    one = curve(STEEL)
    signed = Specimen("a", strain_sign * one.strain, stress_sign * one.stress)
    for compression, sign in ((True, -1), (False, 1), (None, min(strain_sign, stress_sign))):
        prepared = prepare(signed, Preparation(compression=compression), curve=True)
        assert (prepared.strain[-1], prepared.stress[-1]) == (sign * 0.1, sign * 500)
        assert bool(prepared.warnings) == (compression is None and strain_sign != stress_sign)
    assert prepare(signed, Preparation(compression=True), curve=False).stress.min() == -500


def test_a_heading_can_say_compression(read):
    (specimen,) = read("Compressive strain,Compressive stress (MPa)\n0,0\n0.001,20\n0.002,30\n0.003,25")
    assert prepare(specimen, Preparation(), curve=True).stress.tolist() == [0, -20, -30]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("strength", [500, 2500])
def test_toe(sign, strength):
    corners = sign * np.array([(0, 0), (0.0008, 10), (0.0012, 40), (0.003, 400), (0.101, strength)])
    prepared = prepare(curve(corners), Preparation(toe=True, max_strain=0.002 + 1e-9), curve=True)
    np.testing.assert_allclose(prepared.strain, prepared.stress / E, atol=0.011 * strength / E)
    assert prepared.strain[-1] == pytest.approx(sign * 0.002)


def test_rubber_has_no_toe():
    strain = np.linspace(0, 3)
    with pytest.raises(InputError, match="no straight part"):
        prepare(Specimen("a", strain, strain**2), Preparation(toe=True), curve=True)


def test_zero_offset_keeps_the_preload():
    true = curve([(0.0001, 20), *STEEL[1:3]])
    shifted = Specimen("a", true.strain + 0.001, true.stress)
    assert "zero_offset" in prepare(shifted, Preparation(), curve=True).warnings[0]
    prepared = prepare(shifted, Preparation(zero_offset=True), curve=True)
    np.testing.assert_allclose([prepared.strain, prepared.stress], [true.strain, true.stress])


@pytest.mark.parametrize("keys", [{"max_strain": 0}, {"max_strain": "2%"}, {"toe": "yes"}, {"max_strain": 1e-9}])
def test_bad_settings(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        prepare(curve(STEEL), Preparation(**keys), curve=True)
