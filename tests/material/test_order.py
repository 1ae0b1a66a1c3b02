from fractions import Fraction
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddbound.errors import InputError
from ddbound.material import calibrate, highest_reliability, samples_needed
from ddbound.material.statistics.order import required_count
from ddbound.material.words import round_down
from tests.material.oracles import noisy_points

percents = st.integers(1, 99)


@given(st.integers(1, 80), percents, percents)
def test_the_required_count_is_the_least_with_a_small_enough_tail(count, reliability, confidence):
    p, delta = Fraction(reliability, 100), 1 - Fraction(confidence, 100)
    terms = [comb(count, k) * p**k * (1 - p) ** (count - k) for k in range(count + 1)]
    least = next(held for held in range(count + 2) if sum(terms[held:]) <= delta)
    assert required_count(count, reliability / 100, confidence / 100) == least


@given(percents, percents, st.sampled_from(["point", "specimen"]), st.sampled_from(["split", "in-sample"]))
def test_samples_needed_is_the_first_number_that_supports_the_target(reliability, confidence, sample, calibration):
    keys = {"confidence": confidence / 100, "sample": sample, "calibration": calibration}
    needed = samples_needed(reliability / 100, **keys)
    assert highest_reliability(needed - 1, **keys) < reliability / 100 <= highest_reliability(needed, **keys) + 1e-9


@pytest.mark.parametrize("reliability", [0.5, 0.9, 0.99])
def test_the_number_in_the_error_is_enough(reliability):
    needed = samples_needed(reliability)
    with pytest.raises(InputError, match=f"takes {needed} points"):
        calibrate(*noisy_points(0, needed - 1), reliability=reliability)
    assert calibrate(*noisy_points(0, needed), reliability=reliability).reliability == reliability


@given(st.floats(1e-200, 1 - 1e-9))
def test_rounding_down_loses_little(probability):
    assert 0.99 * probability <= round_down(probability) <= probability * (1 + 1e-12)
