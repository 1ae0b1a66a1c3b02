"""The methods on a meshed strip in tension, whose stretch is read off each specimen's curve."""

import dataclasses
import re

import numpy as np
import pytest

import ddbound
from ddbound.plot import style
from ddbound.rivals import compare, comparison_table
from ddbound.rivals.methods import PEAK
from ddbound.rivals.plot import comparison_figure
from tests.report.bodies import LENGTH, MODULUS, PULL, SCATTER, bilinear_specimens, strip

MODULI, KNEES = np.array([68e3, 70e3, 73e3, 69e3, 71e3]), np.array([255.0, 240, 250, 262, 246])
RESPONSE = ddbound.Guarantee(scope="response")


def stretches(stress):
    return LENGTH * (np.minimum(stress, KNEES) / MODULI + np.maximum(stress - KNEES, 0) / 2000)


def model(pull, **keys):
    return strip({"alloy": bilinear_specimens(MODULI, KNEES)}, pull=pull, guarantee=RESPONSE, **keys)


@pytest.mark.parametrize("pull", [100, 258, -258])
def test_replay_gives_each_specimen_to_the_whole_body(pull):
    comparison = compare(model(pull), methods=["segmented", "replay"])
    bound, replay, peak = comparison.estimates
    expected = np.sign(pull) * stretches(abs(pull))
    assert (replay.lower, replay.upper) == pytest.approx((expected.min(), expected.max()))
    assert (replay.kind, replay.solves, replay.extrapolated) == ("tolerance interval", 5, False)
    assert bound.lower <= replay.lower + 1e-9 and replay.upper <= bound.upper + 1e-9
    assert (peak.quantity, peak.unit) == (PEAK, "MPa") and (peak.lower, peak.upper) == pytest.approx([abs(pull)] * 2)
    assert not re.search("member|structure", comparison_table(comparison) + comparison.to_json())


def test_the_peak_under_a_prescribed_stretch_is_each_specimens_stress():
    held = dataclasses.replace(model(0), supports={"grip": ["ux"], "pin": ["uy"], "end": {"ux": 0.01 * LENGTH}})
    _, peak = compare(held, methods=["replay"]).estimates
    stresses = KNEES + 2000 * (0.01 - KNEES / MODULI)
    assert (peak.lower, peak.upper) == pytest.approx((stresses.min(), stresses.max()))


def test_a_curve_that_ends_too_soon_takes_the_guarantee_away():
    comparison = compare(model(276), methods=["replay"])
    assert (stretches(276) > 0.02 * LENGTH).sum() == 1 and "1 of 5 solves need strains" in comparison.warnings[-1]
    assert [(one.kind, one.extrapolated) for one in comparison.estimates] == [("sampled range", True)] * 2


def test_a_material_without_specimens_follows_its_law():
    other = ddbound.Material(modulus=MODULUS, poisson=0.3)
    both = strip({"tested": bilinear_specimens(MODULI, KNEES), "given": other}, guarantee=RESPONSE)
    replay, _ = compare(both, methods=["replay"]).estimates
    expected = (stretches(PULL) + LENGTH * PULL / MODULUS) / 2
    assert (replay.lower, replay.upper) == pytest.approx((expected.min(), expected.max()), rel=1e-3)


def test_two_curves_run_and_the_others_say_why_not():
    comparison = compare(strip())
    assert list(comparison.seconds) == ["segmented", "two-curves"]
    assert all("one strain each" in comparison.skipped[name] for name in ("ellipsoid", "local-hulls", "distance"))
    edges = comparison.estimates[1]
    assert (edges.lower, edges.upper) == pytest.approx(LENGTH * PULL / MODULUS / (1 + SCATTER * np.array([1, -1])))
    figure = comparison_figure(comparison)
    assert figure.axes[1].get_ylabel().startswith(PEAK) and style.render(figure, dpi=30)
    with pytest.raises(ddbound.InputError, match="Use replay"):
        compare(strip(), methods=["sampling"])
