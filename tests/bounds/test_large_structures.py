"""The paths that only large structures take: forced on tiny problems, and against closed forms on large ones."""

import dataclasses

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import ddbound
from ddbound.analysis.options import Options
from ddbound.extremes import refinement
from ddbound.testing import enumerated_bounds
from tests.bounds.campaign import judge, relax_only, solve
from tests.bounds.helpers import cone, ends, grid, material, problem_of, rod
from tests.bounds.large import AS_IF_LARGE, find_no_states
from tests.bounds.problems import CLOSING_KINDS, EVERY_KIND, random_model


def assert_holds(model, result, exact):
    (bound,) = result.bounds
    assert judge(model, result, exact) in ("equal", "wider")
    assert not any("rounding errors" in warning for warning in result.warnings), "a state refuted a bound"
    assert None in ends(bound) or bound.lower <= bound.upper


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), [*((kind, 0) for kind in EVERY_KIND), ("cone", 2), ("specimens", 2)])
def test_tiny_problems_on_the_paths_of_large_ones(solvers, monkeypatch, kind, seed):
    model, options = random_model(kind, seed), Options(work_limit=150)
    exact = enumerated_bounds(model, model.materials)
    if kind in CLOSING_KINDS:
        assert judge(model, solve(model, Options(gap=0), solvers["cbc"]), exact) == "equal"
        assert_holds(model, relax_only(model), exact)
    assert_holds(model, solve(model, options, solvers["cbc"], AS_IF_LARGE), exact)
    monkeypatch.setattr(refinement, "grow_late", lambda problem, load_factor, enclosure, *_: enclosure)
    assert_holds(model, solve(model, options, solvers["cbc"], AS_IF_LARGE), exact)
    find_no_states(monkeypatch)
    assert_holds(model, solve(model, options, solvers["cbc"], AS_IF_LARGE), exact)


def test_bounds_that_cross_prove_that_there_is_no_state(solvers):
    """The band hardens, so limit analysis alone could not tell: it is the tested strains that are exceeded."""
    model = random_model("flat", 2)
    assert enumerated_bounds(model, model.materials) is None
    result = solve(model, Options(work_limit=150), solvers["cbc"], AS_IF_LARGE)
    assert result.bounds[0].status == "infeasible" and not any("stopped" in text for text in result.warnings)


def test_the_stress_of_a_structure_that_cannot_move(solvers):
    held = {1: ["ux", "uy"], 2: {"ux": 0.003, "uy": 0}}
    model = rod(material([-0.002, 0.002, 0.006], [-2, 2, 3]), [1])
    model = dataclasses.replace(model, supports=held, quantities=["member.1.stress"])
    (bound,) = solve(model, Options(work_limit=150), solvers["cbc"], AS_IF_LARGE).bounds
    assert ends(bound) == approx((2.15, 2.35))


@pytest.mark.parametrize("load", [1e4, -1e4, 0])
def test_the_compliance_with_an_interval_modulus(load):
    """The work of the load falls as any modulus rises, so its extremes have all moduli at one end."""
    s = ddbound.assemble(grid(12, 6, cone(), 1.0))
    L, f = s.L.toarray(), load * s.f
    compliance = f @ np.linalg.solve(L.T @ (70000 * s.volumes[:, None] * L), f)
    band = ddbound.calibrate(modulus=70000, scatter=0.1)
    bound = ddbound.bound_matrices(s.L, s.volumes, f, band, on_displacements=f, work_limit=300)
    assert bound.lower <= compliance / 1.1 and compliance / 0.9 <= bound.upper
    assert ends(bound) == approx((compliance / 1.1, compliance / 0.9), rel=2e-4)


@pytest.mark.filterwarnings("ignore:the objective")
@pytest.mark.parametrize("contrast", [1, 1e6])
def test_a_long_determinate_chain_partly_past_yield(contrast):
    count, band = 400, cone()
    areas, lengths = np.linspace(1, 3, count), np.resize([1, 1 / contrast], count)
    L = sparse.diags([1 / lengths, -1 / lengths[1:]], [0, -1])
    tip, strains = np.eye(count)[-1], np.array([0, 250 / 70000, 0.5])
    exact = [lengths @ np.interp(270 / areas, edge(strains), strains) for edge in (band.upper, band.lower)]
    bound = ddbound.bound_matrices(L, areas * lengths, 270 * tip, band, on_displacements=tip, work_limit=3000)
    assert bound.lower <= exact[0] and exact[1] <= bound.upper
    assert bound.attained == approx(exact, rel=1e-6) and bound.gap < 0.02


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the objective")
@pytest.mark.parametrize(("kind", "seed"), [("cone", 1), ("cone", 2), ("falling", 1), ("specimens", 2)])
def test_the_sum_over_many_unconnected_copies_of_a_tiny_structure(kind, seed):
    model = random_model(kind, seed)
    (problem, objective, _), s = problem_of(model), ddbound.assemble(model)
    copies = 210 // len(problem.kinds) + 1
    bound = ddbound.bound_matrices(
        sparse.block_diag([s.L] * copies),
        np.tile(s.volumes, copies),
        np.tile(s.f, copies),
        [model.materials[name] for name in s.point_materials] * copies,
        initial_strain=np.tile(s.initial_strain, copies),
        on_displacements=np.tile(objective.on_displacements, copies) / copies,
        on_stresses=np.tile(objective.on_stresses, copies) / copies,
        constant=objective.constant,
        work_limit=150,
    )
    least, most = enumerated_bounds(model, model.materials)
    slack = 1e-7 * (most - least)
    assert bound.lower <= least + slack and most - slack <= bound.upper
    assert least - slack <= bound.attained[0] and bound.attained[1] <= most + slack


def test_an_unloaded_cone_has_one_state_and_needs_no_warning():
    result = ddbound.analyze(grid(8, 6, cone(), 1e5, load_factors=[0]), work_limit=150)
    assert result.bounds[0].status == "optimal" and ends(result.bounds[0]) == approx((0, 0), abs=1e-9)
    assert not any("stalled" in warning for warning in result.warnings)
