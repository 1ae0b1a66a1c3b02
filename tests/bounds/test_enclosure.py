"""Each link of the proof on its own, on structures too large to enumerate."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.regions import Region, monotone_hull
from ddbound.bounds.presolve.work_box import work_box
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search import simplex
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.search.objective_bound import relaxed_bound
from tests.bounds.helpers import material, problem_of, rod
from tests.bounds.problems import random_band, random_model


@pytest.mark.parametrize(("columns", "rows", "load"), [(3, 2, 1.0), (5, 3, 2.0), (10, 5, 1.0)])
def test_both_boxes_hold_the_most_strained_states(columns, rows, load):
    """Those states are checked ones, so this does not rest on the box that helped to find them."""
    model = ddbound.grid_model(columns, rows, load_factors=[load])
    sweep = pose(model, Options()).sweep
    case, problem = sweep.prepare(0), sweep.problem
    least, most = np.array([b.attained for b in ddbound.analyze(model, quantities=["member.*.strain"]).bounds]).T
    by_work = work_box(problem.structure.volumes, problem.monotone, case.reference.strains, case.reference.stresses)
    for box in (case.enclosure.box, by_work):
        assert box.finite and (box.low <= least).all() and (most <= box.high).all()
    assert len(case.enclosure.undecided) < len(least) / 2


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["node.24.uy", "member.3.stress"])
@pytest.mark.parametrize("load", [0.3, 1.0, 2.5])
def test_virtual_work_and_the_search_against_a_milp_solver(quantity, load):
    model = ddbound.grid_model(5, 3, load_factors=[load])
    (exact,) = ddbound.analyze(model, quantities=[quantity], solver="highs", solver_only=True).bounds
    (searched,) = ddbound.analyze(model, quantities=[quantity]).bounds
    assert (searched.lower, searched.upper) == approx((exact.lower, exact.upper), rel=1e-6, abs=1e-7)

    sweep = pose(dataclasses.replace(model, quantities=[quantity]), Options()).sweep
    problem, reference, objective = sweep.problem, sweep.prepare(0).reference, sweep.objective(0, 0)
    box = work_box(problem.structure.volumes, problem.monotone, reference.strains, reference.stresses)
    centre = Centre(problem, load, (reference.displacements, reference.strains, reference.stresses))
    upper, lower = (
        relaxed_bound(centre, box, Incumbent(problem, load, q), 0, Budget()).bound for q in (objective, -objective)
    )
    assert -lower - 1e-9 <= exact.attained[0] and exact.attained[1] <= upper + 1e-9
    assert upper + lower < 1.5 * (exact.upper - exact.lower)


def test_a_wide_band_with_little_hardening_leaves_few_binaries():
    law = material([-0.02, -0.004, 0.004, 0.02], [-280, -250, 250, 280], half_width=55)
    model = ddbound.grid_model(3, 2, load=110e3)
    (bound,) = ddbound.analyze(dataclasses.replace(model, materials={"material": law})).bounds
    assert bound.status == "optimal" and max(bound.binaries) < 15


@given(st.sampled_from(["rising", "flat", "falling"]), st.integers(0, 1000))
def test_the_cover_never_falls_and_holds_the_band(kind, seed):
    band = random_band(np.random.default_rng(seed), kind)
    envelope = monotone_hull(Region(band.lower, band.upper, band.law, band.domain, 1000))
    assert (envelope is None) == (np.isinf(band.domain).all() and min(band.law.left, band.law.right) < 0)
    if envelope is not None:
        everywhere = np.linspace(-0.02, 0.02, 801)
        low, high = envelope.lower(everywhere), envelope.upper(everywhere)
        assert (np.diff(low) > -1e-12).all() and (np.diff(high) > -1e-12).all() and (low <= high + 1e-12).all()
        inside = (band.domain[0] <= everywhere) & (everywhere <= band.domain[1])
        assert (low <= band.lower(everywhere) + 1e-12)[inside].all()
        assert (high >= band.upper(everywhere) - 1e-12)[inside].all()


@settings(max_examples=100)
@given(st.integers(0, 10_000), st.integers(1, 6), st.integers(6, 40))
def test_the_simplex_method_against_highs(seed, n, m):
    rng = np.random.default_rng(seed)
    g, A, points = rng.normal(size=m), rng.normal(size=(n, m)) / m**0.5, rng.permutation(m)[:n]
    cuts = np.column_stack([np.repeat(np.arange(n), 3), rng.normal(size=(3 * n, 2)), rng.normal(0.5, 0.5, 3 * n)])
    owners = cuts[:, 0].astype(int)
    expected = linprog(
        -g, cuts[:, [1]] * A[owners] + cuts[:, [2]] * np.eye(m)[points[owners]], cuts[:, 3], bounds=(-1, 1)
    )
    outcome, _, x, _, _ = simplex.dual_simplex(
        g, A, points, cuts, np.zeros((2 * n, 4)), np.zeros(2 * n, np.intp), 0, 999
    )
    assert outcome == (simplex.SOLVED if expected.success else simplex.NO_SOLUTION)
    if expected.success:
        assert g @ x == approx(-expected.fun)


def test_the_work_box_of_two_rods_side_by_side():
    """They share a unit load. One has no scatter, and yet its strain varies by half of the other's half-width."""
    model = dataclasses.replace(
        rod(ddbound.calibrate(modulus=1), [1]),
        members={1: ddbound.Member((1, 2), "wide", 1), 2: ddbound.Member((1, 2), "exact", 1)},
        materials={"wide": ddbound.Band.from_lines([1], [0], 0.1), "exact": ddbound.Band.from_lines([1], [0], 0)},
    )
    box = work_box(np.ones(2), problem_of(model)[0].monotone, np.full(2, 0.5), np.full(2, 0.5))
    assert box.low[1] <= 0.45 and box.high[1] >= 0.55 and (box.low[1], box.high[1]) == approx((0.45, 0.55), rel=1e-4)


def test_a_plateau_within_rounding_of_the_stress_gives_no_work_box():
    envelope = problem_of(rod(material([-0.002, 0.002, 0.006], [-2, 2, 2]), [1]))[0].monotone
    strain = np.array([0.002])
    assert not work_box(np.ones(1), envelope, strain, envelope.lower(np.ones(1)) * (1 - 1e-10)).finite


def test_the_box_holds_a_state_in_which_a_point_has_no_strain():
    """The first trial box of that point is so small that its secant is all rounding."""
    case = pose(random_model("specimens", 44), Options()).sweep.prepare(0)
    box, strains = case.enclosure.box, case.reference.strains
    assert case.reference.admissible and abs(strains).min() < 1e-15
    assert (box.low <= strains + 1e-15).all() and (strains <= box.high + 1e-15).all()
