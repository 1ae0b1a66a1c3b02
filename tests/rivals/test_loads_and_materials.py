"""Every method must use the right load, and take each kind of material or say why not."""

import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.cli import main
from ddbound.plot.style import new_figure
from ddbound.rivals import METHODS, compare, comparison_table, plot_comparison
from tests.rivals.helpers import LENGTH, linear_specimens, parallel_bars

TESTED = linear_specimens(np.linspace(990, 1010, 12))
ON_POINTS = ["ellipsoid", "local-hulls", "distance"]


def ends(estimate):
    return [estimate.value] * 2 if estimate.value is not None else [estimate.lower, estimate.upper]


def test_fixed_cases_and_combinations_reach_every_method():
    model = parallel_bars(
        [("m", TESTED)],
        1.0,
        cases={"dead": {"loads": {2: {"fx": 2.0}, 1: {"fx": 7.0}}, "scaled": False}},
        combinations={"low": {"dead": 1.0}, "high": {"dead": 1.5, "main": 2.0}},
        load_factors=[0.5, 2],
        quantities=["reaction.1.fx"],
    )
    comparison = compare(model, draws=3)
    statics = {("low", 0.5): -9, ("low", 2): -9, ("high", 0.5): -14.5, ("high", 2): -17.5}
    assert len(comparison.estimates) == len(METHODS) * len(statics)
    for estimate in comparison.estimates:
        assert ends(estimate) == pytest.approx([statics[estimate.combination, estimate.load_factor]] * 2, rel=1e-5)
    assert comparison_table(comparison).splitlines()[2].split()[:3] == ["reaction.1.fx", "low", "0.5"]
    ticks = plot_comparison(comparison, ax=new_figure().add_subplot()).get_xticklabels()
    assert "2\nhigh" in [tick.get_text() for tick in ticks]


def test_a_spring_takes_its_share_or_the_method_is_skipped():
    comparison = compare(parallel_bars([("m", TESTED)], 4.0, springs={2: {"ux": 3000 / LENGTH}}), draws=3)
    assert list(comparison.skipped) == ON_POINTS and "spring" in comparison.skipped["distance"]
    for estimate in comparison.estimates:
        assert ends(estimate) == pytest.approx([1, 1], rel=0.05)


def test_a_law_without_data_leaves_two_methods():
    comparison = compare(parallel_bars([("m", ddbound.Material(modulus=1000, scatter=0.1))], 1.0))
    assert [estimate.method for estimate in comparison.estimates] == ["segmented", "two-curves"]
    assert "replay was not run: it needs the curves of specimens" in comparison_table(comparison)


def test_a_law_beside_specimens_keeps_its_band():
    comparison = compare(parallel_bars([("a", TESTED), ("b", ddbound.Material(modulus=1000))], 2.0), draws=3)
    assert list(comparison.skipped) == ON_POINTS and "materials.b" in comparison.skipped["ellipsoid"]
    assert any(warning.startswith("single-line: materials.b") for warning in comparison.warnings)


def test_a_saved_band_has_no_specimens(tmp_path):
    model = parallel_bars([("m", TESTED)], 1.0)
    ddbound.analyze(model).bands["m"].save(tmp_path / "band.json")
    saved = dataclasses.replace(model, materials={"m": ddbound.Material(saved=tmp_path / "band.json")})
    assert list(compare(saved).skipped) == ["replay", "sampling"]


def test_naming_a_method_that_cannot_be_used_is_an_error(capsys):
    assert main(["compare", str(ddbound.example_model("truss").source), "--method", "replay", "--no-plot"]) == 2
    assert "replay cannot be used on this model: it needs the curves" in capsys.readouterr().err


@pytest.mark.slow
def test_all_methods_run_on_the_bundled_specimens():
    comparison = compare(ddbound.example_model("specimens"), load_factors=[0.5], draws=5)
    ours, *others = comparison.estimates[: len(METHODS)]
    assert not comparison.skipped
    assert all(ours.lower <= e.lower < e.upper <= ours.upper for e in others if e.method in ("two-curves", "sampling"))
