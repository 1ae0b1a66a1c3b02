"""Whatever the multipliers are, what they prove must hold for every admissible state."""

import dataclasses
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound.analysis.options import Options
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry import edge_kernels
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.bounds.relaxation.certificate import Centre, Multipliers, adjoint_multipliers, certify
from ddbound.bounds.relaxation.interior_point import relax
from ddbound.bounds.relaxation.tightening import Tightening
from ddbound.bounds.settings import Settings
from ddbound.testing import enumerated_bounds
from tests.bounds.campaign import solve
from tests.bounds.helpers import cone, grid, material, problem_of, rod
from tests.bounds.problems import KNEE, random_laws, random_model

PROBLEMS = [("rising", 1), ("flat", 1), ("falling", 1), ("cone", 1), ("cone", 2), ("specimens", 2)]
WIDE = 30 * KNEE


def wide_box(problem):
    count = len(problem.kinds)
    return problem.regions.domain.meet(Box(np.full(count, -WIDE), np.full(count, WIDE)))


@cache
def sampled(kind, seed):
    """A model, and admissible states of it within the wide box, many of them on edges."""
    model, rng = random_model(kind, seed), np.random.default_rng(seed)
    structure, problem = ddbound.assemble(model), problem_of(model)[0]
    bands, box = [model.materials[name] for name in structure.point_materials], wide_box(problem)
    solutions = filter(None, (solve_laws(structure, random_laws(rng, bands), 1.0) for _ in range(25)))
    states = [problem.check(1.0, *solution) for solution in solutions]
    states = [state for state in states if state.admissible and holds(box, state.strains)]
    assert len(states) > 5
    return model, states


def holds(box, strains):
    return (box.low <= strains).all() and (strains <= box.high).all()


def best_multipliers(centre, box, objective):
    start = adjoint_multipliers(centre, centre.stiffness, objective)
    attained = objective(centre.u, centre.stress)
    return relax(centre, centre.edges(box), objective, start, Budget(), attained, -np.inf, 1e-6).multipliers


def shaken(multipliers, rng, size):
    v, b, mu = (part * (1 + size * rng.normal(size=np.shape(part))) for part in multipliers)
    return Multipliers(v, b, abs(mu))


@pytest.mark.parametrize(("kind", "seed"), PROBLEMS)
def test_any_multipliers_give_a_bound_and_narrow_the_box_to_all_better_states(kind, seed):
    (model, states), rng = sampled(kind, seed), np.random.default_rng(seed)
    problem, quantity, load = problem_of(model)
    box, narrower = wide_box(problem), 0
    for objective, centre in [
        (quantity, Centre(problem, load, states[0].solution)),
        (-quantity, Centre(problem, load, None)),
    ]:
        values, best = [objective.at(state) for state in states], best_multipliers(centre, box, objective)
        for size in (0, 1e-3, 0.03, 1, 100):
            for edges in (centre.edges(box), centre.edges(problem.regions.domain)):
                certificate = certify(centre, edges, objective, shaken(best, rng, size))
                assert certificate.bound >= max(values)
                for value, state in zip(values, states, strict=True):
                    assert holds(certificate.narrowed(value), state.strains)
                    assert holds(certificate.narrowed(-np.inf), state.strains)
                narrower += (certificate.narrowed(max(values)).high < edges.box.high).any()
    assert narrower


def hardening_rod():
    """Its stress is 2.5, so that its strain and displacement lie between 0.0036 and 0.0044."""
    return problem_of(rod(material([-0.002, 0.002, 0.006], [-2, 2, 3]), [2.5]))


@pytest.mark.parametrize("part", range(3), ids=["displacements", "strains", "stresses"])
@pytest.mark.parametrize("error", [-1e-3, 0, 1e-3])
def test_a_centre_that_misses_the_equations_is_allowed_for(part, error):
    problem, objective, load = hardening_rod()
    state = [np.array([0.004]), np.array([0.004]), np.array([2.5])]
    state[part] *= 1 + error
    centre, box = Centre(problem, load, tuple(state)), wide_box(problem)
    for signed, exact in ((objective, 0.0044), (-objective, -0.0036)):
        bound = certify(centre, centre.edges(box), signed, best_multipliers(centre, box, signed)).bound
        assert exact <= bound <= exact + 1e-8 + 0.5 * abs(error)


@pytest.mark.parametrize("odd", [np.nan, np.inf, -np.inf, 1e300, -1e300, -1.0, 0.0])
@pytest.mark.parametrize("part", Multipliers._fields)
def test_multipliers_from_a_method_that_broke_down_prove_nothing_false(part, odd):
    problem, objective, load = hardening_rod()
    centre = Centre(problem, load, None)
    broken = adjoint_multipliers(centre, centre.stiffness, objective)._replace(
        **{part: odd if part == "mu" else np.array([odd])}
    )
    for box in (wide_box(problem), problem.regions.domain):
        with np.errstate(all="ignore"):
            certificate = certify(centre, centre.edges(box), objective, broken)
            assert certificate.bound >= 0.0044 and holds(certificate.narrowed(0.0043), 0.00435)


@pytest.mark.parametrize("strain", [0.001, 0.002], ids=["on a segment", "at a knot"])
def test_a_box_of_one_strain_keeps_the_band_at_that_strain(strain):
    problem, _, load = hardening_rod()
    centre = Centre(problem, load, None)
    edges = centre.edges(Box(np.array([strain]), np.array([strain])))
    highest_stress = edge_kernels.greatest_terms(edges.first, edges.parts, np.eye(5)[:, :1].copy(), 0.0)
    assert centre.stress + highest_stress == approx(1000 * strain + 0.1)


@pytest.mark.parametrize("mu", [0.0, 0.7])
def test_the_kernels_against_a_fine_grid(mu):
    rng, count = np.random.default_rng(0), 200
    start, end = np.sort(rng.normal(size=(2, count, 1)), axis=0)
    gap, slope = rng.normal(size=(count, 1)), rng.choice([-1, 0, 0.3, 2], (count, 1))
    fields = np.vstack([rng.normal(size=(2, count)), rng.uniform(0, 0.1, (3, count))])
    fields[2:, : count // 2] = 0
    (a, b, *errors), x = fields[:, :, None], np.linspace(start[:, 0], end[:, 0], 501, axis=1)
    terms = np.full(x.shape, -np.inf)
    for a_sign, b_sign, edge_sign in 2 * np.array(list(np.ndindex(2, 2, 2))) - 1:
        stress = gap + slope * x
        by_errors = a_sign * errors[0] * stress + b_sign * errors[1] * x + edge_sign * errors[2] * (a - mu * x)
        terms = np.maximum(terms, a * stress + b * x - mu * x * stress + by_errors)

    given = np.arange(count + 1), np.hstack([start, end, gap, slope, gap, slope]), fields, mu
    greatest, exact = edge_kernels.greatest_terms(*given), slice(count // 2)
    assert (greatest >= terms.max(axis=1) - 1e-12).all()
    assert greatest[exact] == approx(terms.max(axis=1)[exact], abs=1e-4)
    levels = np.quantile(terms, 0.7, axis=1) - 1e-12
    least, most = edge_kernels.strains_reaching(*given, levels)
    reaching = np.where(terms >= levels[:, None], x, np.nan)
    assert (least <= np.nanmin(reaching, axis=1)).all() and (np.nanmax(reaching, axis=1) <= most).all()
    assert (most - least)[exact] == approx((np.nanmax(reaching, 1) - np.nanmin(reaching, 1))[exact], abs=0.03)


@pytest.mark.parametrize(("kind", "seed"), [("rising", 1), ("flat", 1), ("cone", 2)])
def test_tightening_keeps_the_enumerated_range_of_every_strain(kind, seed):
    model, states = sampled(kind, seed)
    problem, _, load = problem_of(model)
    box = wide_box(problem)
    tightening = Tightening(Centre(problem, load, states[0].solution), box)
    for _ in range(6):
        tightening.round(np.ones(len(box.low)), Budget())
    asking = (dataclasses.replace(model, quantities=[f"member.{name}.strain"]) for name in model.members)
    least, most = np.array([enumerated_bounds(each, model.materials) for each in asking]).T
    assert holds(tightening.box, least + 1e-9 * KNEE) and holds(tightening.box, most - 1e-9 * KNEE)
    assert (tightening.box.high - tightening.box.low).sum() < 0.2 * (box.high - box.low).sum()


@pytest.mark.parametrize(("stress", "strain"), [(2.5, 0.004), (0, 0)])
def test_tightening_copes_with_a_band_of_no_width(stress, strain):
    problem, _, load = problem_of(rod(ddbound.calibrate(law=[[0, 0], [0.002, 2], [0.006, 3]], mirror=True), [stress]))
    tightening = Tightening(Centre(problem, load, None), wide_box(problem))
    tightening.round(np.ones(1), Budget())
    assert holds(tightening.box, strain)
    assert stress == 0 or tightening.box.low > 0.002


@pytest.mark.parametrize("load", [3e4, 1e5], ids=["elastic", "past yield"])
def test_the_relaxation_is_sharp_on_cones(solvers, load):
    """These 215 bars are too many for branching. The attained values are those of checked states."""
    model = grid(10, 5, cone(), load)
    no_branching = Settings(most_boxes=0, most_entries=0, most_for_solver=0)
    (tip,), (stress,) = (
        solve(replace(model, quantities=[quantity]), Options(work_limit=600), solvers["cbc"], no_branching).bounds
        for quantity in (*model.quantities, "member.1.stress")
    )
    assert tip.nodes == stress.nodes == (0, 0)
    assert tip.gap <= 0.002 and stress.gap <= 0.1


@pytest.mark.slow
def test_a_second_quantity_does_not_widen_the_first():
    model, asked = grid(8, 5, cone(), 1.5e5), ["member.5.stress", "member.30.stress"]
    alone, together = (ddbound.analyze(model, quantities=asked[:n], gap=0.02).bounds[0] for n in (1, 2))
    assert max(alone.gap, together.gap) <= 0.02
