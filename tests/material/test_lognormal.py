"""Tolerance limits at each strain, under an assumed distribution."""

import numpy as np
import pytest

from ddbound import Guarantee, InputError, analyze, calibrate
from ddbound.material.statistics.tolerance_factor import tolerance_factor
from tests.material.oracles import as_rows, holds_curve, metal, noisy_points
from tests.material.test_response import chain

STRAIN = 0.02 * np.linspace(0, 1, 60) ** 2


def scaled(factors):
    return [(STRAIN, factor * metal(STRAIN)) for factor in factors]


@pytest.mark.parametrize(("count", "reliability", "confidence"), [(3, 0.9, 0.9), (10, 0.95, 0.75)])
def test_the_tolerance_factor_reaches_its_confidence(count, reliability, confidence):
    from scipy.stats import norm

    draws = np.random.default_rng(0).standard_normal((40_000, count))
    mean, reach = draws.mean(axis=1), tolerance_factor(count, reliability, confidence) * draws.std(axis=1, ddof=1)
    reached = norm.cdf(mean + reach) - norm.cdf(mean - reach) >= reliability
    assert reached.mean() == pytest.approx(confidence, abs=0.006)


@pytest.mark.filterwarnings("error")
def test_the_edges_are_the_tolerance_limits_of_the_logarithms():
    logarithms = np.array([-0.04, -0.01, 0.0, 0.02, 0.05])
    band = calibrate(**as_rows(scaled(np.exp(logarithms))), band="lognormal", confidence=0.95)
    limits = np.exp(logarithms.mean() + 4.291 * logarithms.std(ddof=1) * np.array([-1, 1]))  # k from ISO 16269-6
    for edge, limit, side in zip((band.lower, band.upper), limits, (-1, 1), strict=True):
        beyond = side * (edge(STRAIN[1:]) / (limit * metal(STRAIN[1:])) - 1)
        assert beyond.min() > -1e-4 and np.median(beyond) < 0.005
    assert (band.reliability, band.confidence, band.kind) == (0.9, 0.95, "lognormal")
    assert band.statement.startswith("Assuming that the stress is lognormal at each strain")
    with pytest.raises(InputError, match="make it again"):
        band.for_target(0.95, 0.95)


def test_data_that_speak_against_the_assumption_get_a_warning_and_stay_in_the_band():
    curves = scaled([1.0, 1.002, 0.999, 1.001, 0.998, 1.003, 0.997, 0.8])
    with pytest.warns(UserWarning, match="speak against a lognormal .* specimen 7 lies furthest"):
        band = calibrate(**as_rows(curves), band="lognormal", reliability=0.5)
    assert all(holds_curve(band, *curve) for curve in curves)


def test_the_result_labels_the_assumption_and_claims_nothing_for_a_verdict():
    curves = scaled([0.97, 1.0, 1.02])
    guarantee = analyze(chain(curves, guarantee=Guarantee(0.9, scope="response"), band="lognormal")).guarantee
    assert [guarantee[key] for key in ("reliability", "one_sided_reliability", "assumption")] == [
        0.9,
        None,
        "lognormal",
    ]
    with pytest.raises(InputError, match="one strain at a time"):
        analyze(chain(curves, guarantee=Guarantee(scope="structure"), band="lognormal"))
    with pytest.raises(InputError, match="at least 3 specimens"):
        calibrate(**as_rows(curves[:2]), band="lognormal")
    with pytest.raises(InputError, match="independent points"):
        calibrate(*noisy_points(0), band="lognormal")
