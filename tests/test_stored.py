"""Files that users keep must go on opening. Never edit or regenerate those in stored/."""

import json
from pathlib import Path

import numpy as np
import pytest

import ddbound

STORED = Path(__file__).parent / "stored"
SAG = (-52.017311, -42.792864)  # of the tip at full load, in mm


def assert_kept(old, new):
    """Every entry of `old` is in `new`, which may have gained keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_kept(value, new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old)


def sag_by_virtual_work(tie, strut):
    """The bracket is statically determinate, so each member's strain is read off an edge of its band."""
    strains = np.linspace(-0.01, 0.01, 200_001)

    def sag(tie_edge, strut_edge):
        stretch = np.interp(25_000 / 110, tie_edge(strains), strains)
        shortening = -np.interp(-20_000 / 200, strut_edge(strains), strains)
        return -(5 / 3 * 5000 * stretch + 4 / 3 * 4000 * shortening)

    return sag(tie.lower, strut.upper), sag(tie.upper, strut.lower)


def test_the_saved_band():
    band = ddbound.Band.load(STORED / "band.json")
    assert band.slopes == pytest.approx([10899.197, 69940.788, 10210.678])
    assert band.half_widths == pytest.approx([5.144708, 5.018555, 5.182369])
    assert (band.required, band.tau, band.stress_unit) == (39, pytest.approx(1.810889), "MPa")
    assert band.contains([0.001] * 4, [64.5, 64.6, 74.5, 74.7]).tolist() == [False, True, True, False]
    assert sag_by_virtual_work(band, band) == pytest.approx(SAG)
    assert_kept(json.loads((STORED / "band.json").read_bytes()), band.to_dict())


def test_the_saved_envelope_of_format_2():
    band = ddbound.Band.load(STORED / "envelope.json")
    assert (band.reliability, band.required, band.summary()["band"]) == (0.6, 8, "envelope")
    assert band.lower([-0.05, 0, 0.001, 0.01]) == pytest.approx([-500.04986, 0.0, 186.29913, 385.07385])
    assert band.upper([-0.05, 0, 0.001, 0.01]) == pytest.approx([-451.58256, 0.0, 222.23504, 427.60468])
    assert_kept(json.loads((STORED / "envelope.json").read_bytes()), band.to_dict())


def test_the_saved_law_of_format_2():
    band = ddbound.Band.load(STORED / "law.json")
    assert band.upper([-0.02, 0, 0.001]) == pytest.approx([-250 * 0.95 + 2, 2, 200 * 1.05 + 2])
    assert (band.measured, band.reliability) == (False, None)
    assert_kept(json.loads((STORED / "law.json").read_bytes()), band.to_dict())


def test_the_model_file():
    result = ddbound.analyze(ddbound.load_model(STORED / "model.toml"))
    assert [bound.status for bound in result.bounds] == ["optimal"] * 6
    tip, tie, strut = result.bounds[3:]
    assert (tie.lower, tie.upper, strut.lower, strut.upper) == pytest.approx((25, 25, -20, -20))
    assert (tip.lower, tip.upper) == pytest.approx(sag_by_virtual_work(result.bands["tested"], result.bands["kept"]))
    assert (tip.lower, tip.upper) == pytest.approx(SAG, rel=0.1)  # a later version may split the data otherwise


def test_the_result():
    result = ddbound.load_result(STORED / "result.json")
    tip = result.bounds[3]
    assert (tip.quantity, tip.unit, tip.status) == ("node.tip.uy", "mm", "optimal")
    assert (tip.lower, tip.upper) == pytest.approx(SAG)
    assert tip.states[0].stresses == pytest.approx([25_000 / 110, -100])
    assert_kept(json.loads((STORED / "result.json").read_bytes()), json.loads(result.to_json()))
    again = ddbound.analyze(result.model).bounds[3]
    assert (again.lower, again.upper) == pytest.approx(SAG)
