"""The checks that stand between a fault and a wrong answer, each on its own. mutations.py breaks them in turn."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.regions import big_m_rows
from ddbound.analysis.two_extremes import bound_of
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.ldl import Factors
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure, linearise
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.search import simplex
from ddbound.bounds.search.box_search import BoxSearch
from ddbound.bounds.search.branch_and_bound import Polygons, Search
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.search.objective_bound import relaxed_bound
from ddbound.extremes import maximiser
from ddbound.extremes.collapse import Collapse
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.prepared_load import prepare_load
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.side import Side, close_if_infeasible
from ddbound.extremes.sweep import Finished
from ddbound.formulations.paper import PaperMilp
from ddbound.solvers.solver import Attempt
from ddbound.testing import enumerated_bounds
from tests.bounds.campaign import solve
from tests.bounds.helpers import cone, ends, grid, material, problem_of, rod

HARDENING = [-0.002, 0.002, 0.006], [-2, 2, 3]
LEAST, MOST = 0.0036, 0.0044  # the strains of the rod at a stress of 2.5


@pytest.fixture(scope="module")
def hardening_rod():
    return problem_of(rod(material(*HARDENING, extrapolate=False), [2.5]))


def state_of(problem, strain, stress=2.5, displacement=None, load=None):
    values = strain if displacement is None else displacement, strain, stress
    return problem.check(stress if load is None else load, *np.array(values)[:, None])


def side_of(problem, objective, load, state):
    enclosure = Enclosure(problem.regions.domain, np.arange(len(problem.kinds)))
    return Side.of(condense(problem, load, enclosure), objective, state)


FAULTY_STATES = {
    "not compatible": {"strain": 0.004, "displacement": 0.004 * (1 + 1e-5)},
    "not in equilibrium": {"strain": 0.004, "load": 2.5 * (1 + 1e-5)},
    "above the band": {"strain": LEAST * (1 - 1e-5)},
    "below the band": {"strain": MOST * (1 + 1e-5)},
    "above the tested strains": {"strain": 0.006, "stress": 3},
    "below the tested strains": {"strain": -0.002, "stress": -2},
    "not a number": {"strain": np.nan},
}


@pytest.mark.parametrize("fault", FAULTY_STATES.values(), ids=FAULTY_STATES)
def test_a_state_that_breaks_one_condition_is_not_taken(hardening_rod, fault):
    problem, objective, load = hardening_rod
    assert state_of(problem, LEAST).admissible and state_of(problem, MOST).admissible
    best = Incumbent(problem, load, objective)
    best.take(state_of(problem, **fault))
    assert best.state is None


def test_a_candidate_that_cannot_be_mended_is_refused(hardening_rod):
    problem, objective, _ = hardening_rod
    assert Incumbent(problem, 4.0, objective).offer(state_of(problem, 0.01, 4.0).solution) is None


@pytest.mark.parametrize(
    ("bound", "strain", "status", "reported"),
    [
        (MOST, MOST, "optimal", MOST),
        (MOST * (1 - 1e-12), MOST, "optimal", MOST),
        (MOST, MOST * (1 - 1e-5), "bounded", MOST),
        (MOST * (1 - 1e-5), MOST, "bounded", np.inf),
        (-np.inf, MOST, "bounded", np.inf),
        (MOST, None, "bounded", MOST),
        (-np.inf, None, "infeasible", -np.inf),
    ],
)
def test_a_bound_is_held_against_the_best_state(hardening_rod, bound, strain, status, reported):
    side = side_of(*hardening_rod, strain and state_of(hardening_rod[0], strain))
    side.bound = bound
    extreme = side.extreme(0)
    assert (extreme.status, extreme.bound) == (status, reported)
    assert (extreme.caveat == "ill-conditioned") == (reported == np.inf)


def test_a_gap_that_only_a_large_rounding_error_closes_is_not_optimal(hardening_rod):
    side = side_of(*hardening_rod, state_of(hardening_rod[0], MOST))
    side.bound, side.objective = 1.01 * MOST, side.objective._replace(error=0.01 * MOST)
    assert (side.extreme(0).status, side.extreme(0).caveat) == ("bounded", "ill-conditioned")


def test_a_finite_bound_and_a_ray_refute_each_other(hardening_rod):
    side = side_of(*hardening_rod, state_of(hardening_rod[0], MOST))
    side.bound, side.unbounded = MOST, True
    assert (side.extreme(0).status, side.extreme(0).bound) == ("bounded", np.inf)


@pytest.mark.parametrize(
    ("bounds", "strain", "infeasible"), [((-2, 1), None, True), ((-1, 1), None, False), ((-2, 1), MOST, False)]
)
def test_only_crossed_bounds_without_a_state_mean_infeasible(hardening_rod, bounds, strain, infeasible):
    sides = [side_of(*hardening_rod, state) for state in (None, strain and state_of(hardening_rod[0], strain))]
    sides[0].bound, sides[1].bound = bounds
    close_if_infeasible(sides)
    assert [side.bound == -np.inf for side in sides] == [infeasible] * 2


def test_a_state_overrules_limit_analysis(solvers, monkeypatch):
    monkeypatch.setattr("ddbound.extremes.task.analyse_collapse", lambda *_: Collapse(None, 0.5))
    (bound,) = solve(rod(material([-0.002, 0.002, 0.006], [-2, 2, 1.2]), [1]), Options(), solvers["cbc"]).bounds
    assert ends(bound) == approx((0.0009, 0.0075))


def test_a_status_needs_both_extremes(hardening_rod):
    problem, objective, load = hardening_rod
    case, optimal = prepare_load(problem, load, Budget()), Extreme("optimal", MOST, state_of(problem, MOST), MOST)
    for lowest in (Extreme("infeasible", -np.inf), Extreme("bounded", 0.0)):
        assert bound_of(Finished(0, 0, case, lowest, optimal), objective, "u", load, False).status == "bounded"


def test_a_matrix_that_cannot_be_solved_proves_nothing(solvers, monkeypatch):
    def singular(*_):
        raise maximiser.Singular

    monkeypatch.setattr(maximiser, "condense", singular)
    result = solve(rod(material([-0.002, 0.002, 0.006], [-2, 2, 2]), [2.05]), Options(), solvers["cbc"])
    assert result.bounds[0].status == "bounded" and ends(result.bounds[0]) == (None, None)
    assert any("rounding errors" in warning for warning in result.warnings)


@pytest.mark.parametrize(("load", "outside"), [(-1.85, True), (-1.5, False), (2.5, False), (2.9, True)])
def test_strains_on_either_side_of_the_tested_range_are_flagged(load, outside):
    result = ddbound.analyze(rod(material(*HARDENING), [load]))
    assert result.bounds[0].extrapolated == outside == any("extrapolated" in text for text in result.warnings)


def test_the_m_that_is_called_sufficient_is_just_that(solvers):
    model = rod(material(*HARDENING), [2.5])
    (problem, objective, load), rows = problem_of(model), [big_m_rows(ddbound.analyze(model).bands["m"])]
    proved = PaperMilp(problem, rows, 0).sufficient_m(Box(np.array([LEAST]), np.array([MOST])))

    def highest(big_m):
        program = PaperMilp(problem, rows, big_m).program(load, objective, 1e-6)
        return program.offset + program.scale * solvers["highs"].solve(program, Attempt("highs"), np.inf).bound

    assert highest(proved) == approx(MOST) and highest(0.8 * proved) < 0.99 * MOST
    assert PaperMilp(problem, rows, 0).sufficient_m(problem.regions.domain) == np.inf


def test_the_relaxation_is_judged_on_the_whole_of_a_ray():
    """At this load the rod can run along its plateau for ever, though the method is shown only a part of it."""
    problem, objective, load = problem_of(rod(material([-0.002, 0.002, 0.006], [-2, 2, 2]), [2]))
    best = Incumbent(problem, load, objective)
    assert relaxed_bound(Centre(problem, load, None), problem.regions.domain, best, 0, Budget()).bound == np.inf


@pytest.fixture(scope="module")
def braced_bay():
    model = grid(1, 1, cone(), 1.2e5)
    return problem_of(model), enumerated_bounds(model, model.materials)


@pytest.mark.parametrize("outcome", [simplex.SOLVED, simplex.NO_SOLUTION, simplex.GAVE_UP, None])
def test_a_faulty_simplex_method_cannot_narrow_a_bound(braced_bay, monkeypatch, outcome):
    """The search is held to its own bound, which no state is allowed to correct. None stands for no fault."""
    ((problem, objective, load), (least, most)), rng = braced_bay, np.random.default_rng(0)
    honest = simplex.dual_simplex

    def faulty(*arguments):
        _, k, x, z, eta = honest(*arguments)
        return outcome, k, 0 * x, z, eta + rng.choice([0, 0.1, np.nan]) * rng.normal(size=len(eta))

    monkeypatch.setattr(simplex, "dual_simplex", honest if outcome is None else faulty)
    monkeypatch.setattr(Incumbent, "offer", lambda *_: None)
    everyone = np.arange(len(problem.kinds))
    condensed = condense(problem, load, Enclosure(Box(0 * everyone - 0.5, 0 * everyone + 0.5), everyone))
    reference = prepare_load(problem, load, Budget()).reference
    for signed, exact in ((objective, most), (-objective, -least)) * 3:
        side = Side.of(condensed, signed, reference)
        search = Search(Polygons.of(condensed), side.objective, side.best)
        search.run(Budget(), 300 if outcome is None else 10)
        assert search.bound >= exact - 1e-9 * abs(exact)
        assert outcome is not None or search.bound == approx(exact, rel=1e-6)


@pytest.mark.parametrize("member", [2, 12])
def test_splitting_the_box_closes_in_on_the_optimum_from_above(monkeypatch, member):
    """No state but the reference is allowed, so none can correct the bound."""
    model = grid(3, 2, cone(), 1.5e5, quantities=[f"member.{member}.stress"])
    (problem, objective, load), (least, most) = problem_of(model), ddbound.analyze(model).bounds[0].attained
    reference, everyone = prepare_load(problem, load, Budget()).reference, np.ones(len(problem.kinds))
    for signed, exact in ((objective, most), (-objective, -least)):
        best = Incumbent(problem, load, signed)
        best.take(reference)
        monkeypatch.setattr(best, "take", lambda _: None)
        search = BoxSearch(Centre(problem, load, reference.solution), Box(-everyone, everyone), best, np.inf, 0.0)
        search.run(Budget(), 200)
        assert search.nodes > 1 and exact <= search.bound <= exact + 0.02 * (most - least)


@pytest.mark.parametrize(("falls_to", "stays"), [(2, True), (1.2, False)])
def test_a_ray_that_a_solver_proposes_is_checked(solvers, falls_to, stays):
    problem, objective, load = problem_of(rod(material([-0.002, 0.002, 0.006], [-2, 2, falls_to]), [2]))
    side = side_of(problem, objective, load, None)
    search = RaySearch(side.condensed, side.objective, side.best, solvers["cbc"])
    outwards, beyond_the_knee = np.sign(side.objective.slope), Box(np.array([0.002]), np.array([np.inf]))
    assert search._stays(beyond_the_knee, outwards) == stays
    assert not search._stays(beyond_the_knee._replace(high=np.array([0.01])), outwards)


def test_a_state_far_out_on_a_falling_band_is_not_lost_above_the_cap(solvers):
    """The band falls so slowly that its second crossing with the load lies a million yield strains away."""
    model = rod(material([-1, 1, 3], [-1, 1, 1 - 1e-6]), [0.5])
    assert ends(solve(model, Options(), solvers["cbc"]).bounds[0]) == approx((0.4, 1.2e6), rel=1e-4)


def test_a_node_at_the_cap_keeps_its_bound_though_no_state_says_so(solvers, monkeypatch):
    monkeypatch.setattr(Incumbent, "offer", lambda *_: None)
    side = side_of(*problem_of(rod(material([-1, 1, 3], [-1, 1, 1 - 1e-6]), [1])), None)
    search = RaySearch(side.condensed, side.objective, side.best, solvers["cbc"])
    search.run(Budget(), 20)
    assert search.bound >= 2e5 * (1 - 1e-4)  # where the upper edge has fallen to the load


def test_a_strip_holds_its_band():
    problem = problem_of(grid(2, 1, cone(), 1e5))[0]
    regions, rng = problem.regions, np.random.default_rng(0)
    box = Box(*np.sort(rng.uniform(-0.01, 0.01, (2, len(problem.kinds))), axis=0))
    strips = linearise(problem.structure, regions, box)
    for strain in np.linspace(box.low, box.high, 50):
        for edge in (regions.lower, regions.upper):
            assert (abs(edge(strain) - strips.stiffness.moduli * strain - strips.centre) <= strips.radius).all()


def test_a_solve_that_never_settles_is_refused(monkeypatch):
    structure, rng = problem_of(grid(2, 1, cone(), 1e5))[0].structure, np.random.default_rng(0)
    honest = Factors.solve
    monkeypatch.setattr(Factors, "solve", lambda *given: honest(*given) * rng.uniform(0, 3, len(structure.f)))
    with pytest.raises(Singular):
        Stiffness(structure, np.ones(len(structure.volumes)))


@pytest.mark.parametrize("softer", np.geomspace(1e5, 1e6, 5))
def test_the_stretch_of_a_stiff_rod_behind_a_soft_one_is_not_lost_in_rounding(softer):
    """Its ends move far, so their difference keeps few digits. The true stretch is 1 / 3."""
    model = dataclasses.replace(
        rod(ddbound.Material(modulus=3), [1]),
        nodes={1: (0, 0), 2: (1, 0), 3: (2, 0)},
        members={1: ddbound.Member((1, 2), "m", 1 / softer), 2: ddbound.Member((2, 3), "m", 1)},
        supports={1: ["ux", "uy"], 2: ["uy"], 3: ["uy"]},
        loads={3: {"fx": 1}},
        quantities=[ddbound.LinearQuantity("stretch", {"node.3.ux": 1, "node.2.ux": -1})],
    )
    problem, objective, load = problem_of(model)
    condensed = condense(problem, load, prepare_load(problem, load, Budget()).enclosure)
    upper, lower = (Side.of(condensed, signed, None).bound for signed in (objective, -objective))
    assert -lower <= 1 / 3 <= upper


def test_the_tested_strains_hold_a_point_that_lies_on_a_straight_strip(solvers):
    model = rod(material([-0.002, 0.002], [-2, 2], extrapolate=False), [1.8])
    for signed in (model, dataclasses.replace(model, load_factors=[-1.8])):
        result = solve(signed, Options(), solvers["cbc"])
        assert max(map(abs, ends(result.bounds[0]))) == approx(result.bands["m"].domain[1])
