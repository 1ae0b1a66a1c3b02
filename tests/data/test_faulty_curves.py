"""Records with a fault put in at a known row, so that the rows to keep are known."""

import numpy as np
import pytest

from ddbound.data import Preparation, Specimen, looks_like_curve, prepare
from ddbound.errors import InputError

E = 200e3


def record(law, rows=400):
    time = np.linspace(0, 1, rows)
    if law == "linear":
        return 0.01 * time, 0.01 * E * time
    if law == "steel":  # pulled slowly at first; it necks from a strain of 0.14
        strain = np.interp(time, [0, 0.3, 1], [0, 0.003, 0.2])
        corners = [(0, 0), (0.002, 400), (0.015, 402), (0.05, 480), (0.14, 520), (0.17, 490), (0.2, 380)]
        return strain, np.interp(strain, *np.transpose(corners))
    if law == "polymer":
        return 0.05 * time, 60 * (1 - np.exp(-time / 0.3))
    if law == "rubber":
        return 3 * time, 3 * time + 9 * time**3
    stress = 500 * time  # under load control the strain leaps at yield
    return stress / E + (stress > 350) * (0.02 + 8e-4 * (stress - 350)), stress


def noisy(strain, stress, level, seed=0):
    """With noise of `level` times the peak stress, and as much of the elastic strain."""
    elastic = 2 * strain[np.argmax(stress > stress.max() / 2)]
    jitter = np.random.default_rng(seed).normal(0, level, (2, len(strain)))
    return strain + elastic * jitter[0], stress + stress.max() * jitter[1]


def prepared(strain, stress, **keys):
    return prepare(Specimen("a", strain, stress), Preparation(**keys), curve=True)


# The reading in the rows `since` it came off, when it `last` showed the true strain.
LOOSE = {
    "negative": lambda last, since: -0.03,
    "zero": lambda last, since: 0,
    "frozen": lambda last, since: last,
    "flickering": lambda last, since: last + 1e-7 * (since % 7 == 3),
    "positive": lambda last, since: 0.5,
    "ringing": lambda last, since: -0.03 + 0.05 * np.exp(-since / 6) * np.cos(1.7 * since + 1),
    "ringing above": lambda last, since: 0.3 + 0.03 * np.exp(-since / 6) * np.cos(1.7 * since),
    "sliding": lambda last, since: last - 0.05 * np.minimum((since + 1) / 25, 1),
    "held, then laid down": lambda last, since: np.where(since < 12, last + 0.05, -0.1),
    "drifting": lambda last, since: -0.03 - 1e-6 * since,
    "swinging": lambda last, since: np.random.default_rng(1).normal(-0.2, 0.01, len(since)),
}


def came_off(law, share, fault, level=0.0):
    strain, stress = record(law)
    row = int(np.argmax(stress > share * stress.max()))
    error = np.zeros(len(strain))
    error[row:] = LOOSE[fault](strain[row - 1], np.arange(len(strain) - row)) - strain[row:]
    strain, stress = noisy(strain, stress, level)
    return strain + error, stress, row


@pytest.mark.parametrize("fault", LOOSE)
@pytest.mark.parametrize("law", ["linear", "steel", "polymer"])
def test_the_curve_ends_where_the_extensometer_comes_off(law, fault):
    for share, level, sign in [(0.3, 0, 1), (0.4, 0.001, -1), (0.6, 0.001, 1), (0.9, 0, -1)]:
        strain, stress, row = came_off(law, share, fault, level)
        assert looks_like_curve(sign * strain, sign * stress)
        result = prepared(sign * strain, sign * stress)
        assert abs(len(result.strain) - row) <= (4 if level else 0)
        np.testing.assert_array_equal(result.stress, sign * stress[: len(result.stress)])
        (warning,) = result.warnings
        assert "extensometer" in warning


def test_an_extensometer_that_comes_off_in_the_neck_adds_no_strain():
    strain, stress = record("steel")
    strain[stress.argmax() + 5 :] = 0.6
    result = prepared(strain, stress)
    assert (result.strain[-1], result.warnings) == (pytest.approx(0.14, abs=0.001), ())


def test_a_slip_does_not_turn_tension_into_compression():
    strain, stress = record("linear")
    strain[200:] -= 0.3
    np.testing.assert_array_equal(prepared(strain, stress).stress, stress[:200])


@pytest.mark.parametrize("fault", ["negative", "zero", "frozen", "positive"])
def test_keeping_nearly_nothing_is_refused_unless_asked_for(fault):
    strain, stress, row = came_off("linear", 0.1, fault)
    with pytest.raises(InputError, match=rf"only {row} of 400 rows.*--max-strain.*--no-cut-at-peak"):
        prepared(strain, stress)
    assert prepared(strain, stress, max_strain=0.0005).stress.max() == pytest.approx(100, rel=0.06)


@pytest.mark.parametrize("height", [0.5, -0.5])
def test_a_spike_costs_one_row(height):
    strain, stress = record("linear")
    strain[50] = height
    result = prepared(strain, stress)
    np.testing.assert_array_equal(result.stress, np.delete(stress, 50))
    assert "spike" in result.warnings[0]


@pytest.mark.parametrize("law", ["linear", "steel", "polymer", "rubber", "load control"])
@pytest.mark.parametrize("rows", [20, 200, 3000])
def test_a_sound_record_draws_no_warning(law, rows):
    for level in (0, 0.0005, 0.003):
        assert prepared(*noisy(*record(law, rows), level)).warnings == ()


@pytest.mark.parametrize("level", [0.01, 0.035, 0.06, 0.1])
@pytest.mark.parametrize("exact_strain", [False, True])
def test_a_noisy_record_is_a_curve_and_loses_its_necking(level, exact_strain):
    true_strain, true_stress = (np.r_[np.zeros(300), values] for values in record("steel", 1000))
    strain, stress = noisy(true_strain, true_stress, level)
    strain = true_strain if exact_strain else strain
    assert looks_like_curve(strain, stress)
    assert 0.08 < prepared(strain, stress).strain[-1] < 0.18


def test_scattered_points_on_a_grid_stay_points():
    strain, stress = record("polymer")
    assert not looks_like_curve(strain, noisy(strain, stress, 0.06)[1])


def test_idle_rows_are_left_out():
    strain, stress = (np.r_[np.zeros(200), values] for values in record("steel"))
    result = prepared(*noisy(strain, stress, 0.001))
    assert result.left_out["idle before the loading"] == pytest.approx(200, abs=8)
    assert abs(result.stress[0]) < 2


def with_start(corners, rows=40):
    """A start through `corners`, and from the last of them a bar of modulus E that yields at 400."""
    strain, stress = corners[-1]
    yields = strain + (400 - stress) / E
    points = np.array([(0, 0), *corners, (yields, 400), (0.05, 450)])
    places = np.linspace(0, len(points) - 1, rows * (len(points) - 1) + 1)
    return [np.interp(places, np.arange(len(points)), values) for values in points.T]


STARTS = {
    "slack": [(0.001, 0)],
    "soft": [(0.0005, 20)],
    "rounded": [(0.0004, 4), (0.0007, 20), (0.0009, 50)],
    "stuck": [(0, 70)],
    "backwards": [(-0.0001, 30), (0, 70)],
}


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_bad_start_is_named_and_corrected_only_on_request(start, sign):
    strain, stress = (sign * values for values in with_start(STARTS[start]))
    for keys in ({}, {"zero_offset": True}):
        result = prepared(strain, stress, **keys)
        assert "--toe" in result.warnings[0]
        assert result.strain[-1] == pytest.approx(strain[-1])
        assert (sign * result.strain).min() > -3e-5
    corrected = prepared(strain, stress, toe=True, max_strain=0.0019)
    assert corrected.warnings == ()
    np.testing.assert_allclose(corrected.stress, E * corrected.strain, rtol=0.021, atol=1e-6)


def test_a_broken_specimen_at_rest_is_no_compression():
    strain, stress = record("steel")
    result = prepared(np.r_[strain, np.full(100, -0.1)], np.r_[stress, np.full(100, -0.5)])
    assert result.strain[-1] == pytest.approx(0.14, abs=0.001)


@pytest.mark.parametrize("seed", range(5))
def test_noise_does_not_pass_a_rounded_top_for_a_plateau(seed):
    strain = np.r_[np.linspace(0, 0.002, 20), np.linspace(0.003, 0.4, 600)]
    stress = np.minimum(E * strain, 320 - 2500 * (strain - 0.2) ** 2)
    assert prepared(*noisy(strain, stress, 0.035, seed)).strain[-1] == pytest.approx(0.2, abs=0.06)


@pytest.mark.parametrize("mark", ["idles", "breaks"])
def test_a_noisy_test_is_a_curve_even_if_it_is_sorted_by_strain(mark):
    rng, (strain, stress) = np.random.default_rng(0), record("steel")
    strain, stress = np.transpose(rng.permutation(np.column_stack([strain, stress]))[:200])  # no even steps are left
    more = (np.zeros(60), np.zeros(60)) if mark == "idles" else ([0.201], [0])
    strain, stress = noisy(np.append(strain, more[0]), np.append(stress, more[1]), 0.01)
    order = np.argsort(strain)
    assert looks_like_curve(strain[order], stress[order])


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (0.002, 400), (0.2, 450)],  # half of the points are spent on the elastic part
        [(0, 0), (0.05, 0), (0.2, 450)],  # a slack cable
        [(0, 0), (0.002, 400), (0.2, 20)],  # softening
        [(0, 0), (0.002, 400), (0.15, 450), (0.151, 0), (0.2, 0)],  # some had broken
    ],
)
def test_sorted_points_from_many_tests_stay_points(corners):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        strain = np.sort(np.r_[rng.uniform(0, corners[1][0], 150), rng.uniform(0, 0.2, 150)])
        assert not looks_like_curve(strain, np.interp(strain, *np.transpose(corners)) + rng.normal(0, 6, 300))


def drawn_polymer(end, hardening, level):
    strain = np.r_[np.linspace(0, 0.08, 80, endpoint=False), np.linspace(0.08, end, 80)]
    neck = np.interp(strain, [0.05, 0.08, 1.08], [40, 28, 28 + hardening])
    return noisy(strain, np.where(strain < 0.05, 40 * np.sin(strain * np.pi / 0.1), neck), level)


@pytest.mark.parametrize("level", [0, 0.003])
@pytest.mark.parametrize("end", [0.1, 0.4, 1.0])
def test_a_polymer_is_cut_at_its_neck_however_far_it_is_drawn(end, level):
    assert prepared(*drawn_polymer(end, 2, level)).strain.max() == pytest.approx(0.05, abs=0.004)


def test_a_neck_that_is_drawn_to_a_higher_stress_is_named():
    [warning] = prepared(*drawn_polymer(1.0, 30, 0)).warnings
    assert "falls after a first peak at a strain of 0.05" in warning
    assert not prepared(*drawn_polymer(1.0, 30, 0), max_strain=0.04).warnings


@pytest.mark.parametrize("drift", [0.0015, 0.01])
def test_a_gauge_that_runs_back_early_in_a_long_test_loses_those_rows(drift):
    strain, stress = record("steel")
    rows = np.arange(70, 100)
    strain[rows] -= drift * np.sin(np.linspace(0, np.pi, len(rows)))
    kept = prepared(strain, stress)
    assert np.all(kept.strain >= 0.9 * kept.stress / E)
    assert "the strain goes back" in kept.warnings[0]


def test_a_gauge_that_was_zeroed_under_a_preload_is_named():
    strain, stress = record("steel")
    loaded = stress >= 60
    rows = strain[loaded] - strain[loaded][0], stress[loaded]
    [warning] = prepared(*rows).warnings
    assert "zeroed under a preload" in warning and "--zero-offset" in warning
    assert prepared(*rows, zero_offset=True).strain[0] == pytest.approx(rows[1][0] / E)
