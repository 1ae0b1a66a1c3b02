"""Closed forms for each status, on a rod whose stress is known."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound.analysis.problem import MOST_POINTS
from tests.bounds.helpers import PIN, ends, material, rod

PLASTIC = [-0.002, 0.002, 0.006], [-2, 2, 2]
SOFTENING = [-0.002, 0.002, 0.006], [-2, 2, 1.2]


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_plateau_is_elastic_then_unbounded_then_infeasible(solver):
    result = ddbound.analyze(rod(material(*PLASTIC), [1, 2, 2.2]), solver=solver)
    assert [bound.status for bound in result.bounds] == ["optimal", "unbounded", "infeasible"]
    assert ends(result.bounds[0]) == approx((0.0009, 0.0011))
    assert ends(result.bounds[1]) == (approx(0.0019), None)
    assert ends(result.bounds[2]) == (None, None)
    assert sum("unbounded" in warning or "infeasible" in warning for warning in result.warnings) == 2


def test_the_far_side_of_a_peak_is_found():
    result = ddbound.analyze(rod(material(*SOFTENING), [1.8, 1]))
    near, far = result.bounds
    assert ends(near) == approx((0.0017, 0.0035)) and not near.extrapolated
    assert ends(far) == approx((0.0009, 0.0075)) and far.extrapolated
    assert any("at load factor 1: extrapolated" in warning for warning in result.warnings)


def test_without_extrapolation_states_stay_within_the_data():
    result = ddbound.analyze(rod(material(*PLASTIC, extrapolate=False), [2, -3]))
    assert ends(result.bounds[0]) == approx((0.0019, result.bands["m"].domain[1]))
    assert result.bounds[0].extrapolated and any("against the end of the band" in text for text in result.warnings)
    assert result.bounds[1].status == "infeasible"


def test_a_slack_cable_has_no_shortest_length():
    slack, taut = ddbound.analyze(rod(material([-0.004, 0, 0.004], [0, 0, 4]), [0, 1])).bounds
    assert slack.status == "unbounded" and ends(slack) == (None, approx(0.0001))
    assert taut.status == "optimal" and ends(taut) == approx((0.0009, 0.0011))


def test_an_end_slope_that_no_solver_can_see_is_levelled_and_reported():
    result = ddbound.analyze(rod(material([-1, 1, 3], [-1, 1, 1 - 2e-10]), [1]))
    assert result.bounds[0].status == "unbounded" and ends(result.bounds[0]) == (approx(0.9), None)
    assert any("1e-10 is taken to be exactly zero" in warning for warning in result.warnings)


def test_a_large_perfectly_plastic_truss_has_finite_bounds():
    law = material([-0.005, -0.001, 0.001, 0.005], [-1, -1, 1, 1], half_width=0.05)
    model = dataclasses.replace(ddbound.grid_model(10, 5, load=400), materials={"material": law})
    (bound,) = ddbound.analyze(model, time_limit=1e-9).bounds  # no time to grow a box
    assert bound.lower <= bound.attained[0] < bound.reference < bound.attained[1] <= bound.upper


def test_a_settling_support_leaves_a_determinate_rod_without_stress():
    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 3], half_width=0), [0])
    model = dataclasses.replace(model, supports={1: {"ux": 0.37, "uy": 0}, 2: ["uy"]}, quantities=["reaction.1.fx"])
    (bound,) = ddbound.analyze(model).bounds
    assert bound.status == "optimal" and -1e-9 < bound.lower <= 0 <= bound.upper < 1e-9


def test_noise_free_data_give_a_single_value():
    bounds = ddbound.analyze(rod(material([-0.002, 0.002, 0.006], [-2, 2, 3], half_width=0), [0, 2, 2.5])).bounds
    assert {bound.status for bound in bounds} == {"optimal"}
    assert np.array([ends(bound) for bound in bounds]) == approx(np.array([[0, 0.002, 0.004]] * 2).T)


@pytest.mark.slow
def test_a_structure_that_cannot_move_still_has_a_range_of_stress():
    model = dataclasses.replace(rod(material(*SOFTENING), [1]), supports={1: PIN, 2: {"ux": 0.003, "uy": 0}})
    for formulation in ("tight", "paper"):
        (bound,) = ddbound.analyze(model, quantities=["member.1.stress"], formulation=formulation).bounds
        assert bound.status == "optimal" and ends(bound) == approx((1.7, 1.9))


@pytest.mark.slow
def test_a_small_m_is_caught():
    model = ddbound.example_model("cable-strut")
    (exact,) = ddbound.analyze(model, load_factors=[6]).bounds
    result = ddbound.analyze(model, load_factors=[6], formulation="paper", big_m=100)
    (bound,) = result.bounds
    assert bound.status == "bounded" and bound.lower <= exact.attained[0] and exact.attained[1] <= bound.upper
    assert any("M = 100 is too small" in warning for warning in result.warnings)
    assert bound.extrapolated and exact.extrapolated  # although the MILP has no state to show it


@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_out_of_time_the_answer_is_conservative(formulation):
    model = ddbound.grid_model(10, 5)
    (exact,) = ddbound.analyze(model).bounds
    result = ddbound.analyze(model, time_limit=1e-9, formulation=formulation)
    (bound,) = result.bounds
    assert bound.status == "bounded" and any("stopped before" in warning for warning in result.warnings)
    assert bound.lower < exact.lower <= bound.attained[0] < bound.attained[1] <= exact.upper < bound.upper
    assert bound.gap == approx((bound.upper - bound.lower) / np.ptp(bound.attained) - 1)


def test_the_extreme_states_satisfy_the_equations():
    model = ddbound.example_model("cable-strut")
    result, s = ddbound.analyze(model, load_factors=[2]), ddbound.assemble(model)
    for state, value in zip(result.bounds[0].states, result.bounds[0].attained, strict=True):
        assert s.L @ state.displacements + s.initial_strain == approx(state.strains, abs=1e-12)
        assert s.N @ state.stresses == approx(2 * s.f, abs=1e-6)
        assert s.nodal_displacements(state.displacements)["6"][2] == approx(value)
        for name, strain, stress in zip(s.point_materials, state.strains, state.stresses, strict=True):
            assert result.bands[name].lower(strain) - 1e-8 <= stress <= result.bands[name].upper(strain) + 1e-8


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"formulation": "loose"}, "'tight' or 'paper'"),
        ({"solver": "cplex"}, "'cbc' or 'highs'"),
        ({"time_limit": 0}, "positive"),
        ({"time_limit": float("nan")}, "finite"),
        ({"formulation": "paper", "big_m": -1}, "positive"),
        ({"jobs": 0}, "whole number"),
        ({"executor": object()}, "Executor"),
        ({"load_factors": []}, "at least one"),
    ],
)
def test_bad_options(options, remedy):
    with pytest.raises(ddbound.InputError, match=remedy):
        ddbound.analyze(rod(material(*PLASTIC), [1]), **options)


def test_a_structure_above_the_size_limit_is_refused():
    model = rod(material(*PLASTIC), [1])
    model = dataclasses.replace(model, members=dict.fromkeys(range(MOST_POINTS + 1), model.members["1"]))
    with pytest.raises(ddbound.InputError, match="limit is 150,000"):
        ddbound.analyze(model)
