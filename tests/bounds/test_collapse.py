"""Limit analysis, against the collapse loads of the classical three-bar truss."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound.analysis.options import Options
from ddbound.bounds.budget import Budget
from ddbound.bounds.problem import Objective
from ddbound.bounds.settings import Settings
from ddbound.extremes.collapse import _carried_load, _stress_limits, analyse_collapse, runs_away, static_bound
from ddbound.extremes.mechanisms import _branches
from ddbound.solvers.program import Answer
from tests.bounds.campaign import solve
from tests.bounds.helpers import PIN, cone, ends, grid, problem_of
from tests.bounds.large import find_no_states

PLASTIC = cone(hardening=0)
WEAKEST, STRONGEST = 250 * (1 + np.sqrt(2)) * np.array([0.9, 1.1])  # all three bars yield


def three_bars(load, band=PLASTIC, **changes):
    """Three bars of unit area hang from the ceiling, and meet at 45 degrees."""
    return ddbound.Model(
        nodes={0: (0, 0), 1: (-1, 1), 2: (0, 1), 3: (1, 1)},
        members={top: ddbound.Member((0, top), "m", 1) for top in (1, 2, 3)},
        materials={"m": band},
        supports=dict.fromkeys((1, 2, 3), PIN),
        loads={0: {"fy": -1}},
        load_factors=[load],
        quantities=["node.0.uy"],
        **changes,
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("load", "status"),
    [(1.001 * WEAKEST, "unbounded"), (0.999 * STRONGEST, "unbounded"), (1.001 * STRONGEST, "infeasible")],
)
def test_between_and_beyond_the_collapse_loads(solvers, sign, load, status):
    result = solve(three_bars(sign * load), Options(work_limit=200), solvers["cbc"])
    (bound,) = result.bounds
    assert bound.status == status and ends(bound)[sign < 0] is None
    assert bound.collapse == approx((sign * WEAKEST, sign * STRONGEST), rel=1e-5)
    assert abs(bound.collapse[1]) >= STRONGEST
    assert any("by limit analysis" in warning for warning in result.warnings)


def test_just_below_the_weakest_collapse_load_the_bounds_are_finite(solvers):
    (bound,) = solve(three_bars(0.999 * WEAKEST), Options(work_limit=200), solvers["cbc"]).bounds
    assert bound.status == "optimal"


@pytest.mark.parametrize("fixed", [400, -400])
def test_a_fixed_load_takes_its_part_of_the_strength(solvers, fixed):
    cases = {"dead": ddbound.LoadCase(loads={0: {"fy": -fixed}}, scaled=False)}
    for load, status in ((STRONGEST - fixed - 1, "unbounded"), (STRONGEST - fixed + 1, "infeasible")):
        (bound,) = solve(three_bars(load, cases=cases), Options(work_limit=200), solvers["cbc"]).bounds
        assert bound.status == status and bound.collapse == approx((WEAKEST - fixed, STRONGEST - fixed), rel=1e-5)


def test_the_loads_between_the_collapse_loads_are_not_excluded(solvers):
    problem = problem_of(three_bars(1))[0]
    for load in (0.999 * STRONGEST, 1.001 * STRONGEST):
        f = load * problem.structure.f
        assert analyse_collapse(problem, f, 0 * f, solvers["cbc"], Budget()).exceeded == (load > STRONGEST)


class Proposing:
    """A solver that answers with random motions, or always with the given one."""

    attempts = range(4)

    def __init__(self, motion=None):
        self.motion, self.rng = motion, np.random.default_rng(0)

    def solve(self, program, *_):
        x = self.rng.normal(size=len(program.objective))
        x[:2] = x[:2] if self.motion is None else self.motion
        return Answer("optimal", x, 0.0)


def test_no_mechanism_that_a_solver_proposes_proves_too_low_a_load():
    (problem, _, _), solver = problem_of(three_bars(1)), Proposing()
    load = problem.structure.f
    found = [analyse_collapse(problem, load, 0 * load, solver, Budget()) for _ in range(30)]
    assert min(collapse.strongest for collapse in found if collapse) >= STRONGEST


def test_a_band_that_hardens_in_tension_never_collapses_in_tension():
    band = ddbound.calibrate(law=[[-0.1, -250], [-0.004, -250], [0.004, 250], [0.1, 300]], scatter=0.1)
    problem = problem_of(three_bars(1, band))[0]
    load = problem.structure.f
    assert analyse_collapse(problem, load, 0 * load, Proposing([0, -1]), Budget()) is None
    assert analyse_collapse(problem, -load, 0 * load, Proposing([0, 1]), Budget()).strongest == approx(
        STRONGEST, rel=1e-5
    )


@pytest.mark.parametrize(
    ("hardening", "sag", "motion", "on_uy", "expected"),
    [
        (0, 1, (0, -1), -1, True),
        (0, -1, (0, 1), 1, True),
        (0, 1, (0, -1), 1, False),  # the objective falls
        (0, 1, (0, 1), 1, False),  # the bars would unload
        (0, -1, (0, -1), -1, False),
        (0, 1e-3, (0, -1), -1, False),  # they are still elastic
        (0, -1e-3, (0, 1), 1, False),
        (65, 1, (0, -1), -1, False),  # they harden
        (65, -1, (0, 1), 1, False),
    ],
)
def test_a_state_runs_away_only_along_plateaus(hardening, sag, motion, on_uy, expected):
    problem = problem_of(three_bars(1, cone(hardening)))[0]
    s, u = problem.structure, np.array([0.0, -sag])
    stress = problem.laws(s.L @ u)
    state = problem.check(-(s.N @ stress)[1], u, s.L @ u, stress)
    objective = Objective(np.array([0.0, on_uy]), np.zeros(3))
    assert state.admissible and runs_away(problem, state, objective, Proposing(motion), Budget()) == expected


@pytest.mark.parametrize("solver", ["cbc", "highs", None])
def test_the_static_bounds_on_the_middle_bar(solvers, solver):
    """It carries what the outer two leave, within its own strength. None stands for a solver that guesses."""
    load = 1.05 * WEAKEST
    problem, objective, _ = problem_of(dataclasses.replace(three_bars(load), quantities=["member.2.stress"]))
    exact = np.array([275 * np.sqrt(2) - load, 275])
    proposing = solvers[solver] if solver else Proposing()
    for _ in range(1 if solver else 30):
        found = [static_bound(problem, load, signed, proposing, Budget()) for signed in (-objective, objective)]
        assert (found >= exact).all() and (solver is None or found == approx(exact))


def test_statics_alone_bound_no_displacement_and_no_stress_that_hardens(solvers):
    mixed = ddbound.LinearQuantity("mixed", {"member.2.stress": 1, "node.0.uy": -1})
    for band, quantity in ((PLASTIC, mixed), (cone(), "member.2.stress")):
        problem, objective, load = problem_of(dataclasses.replace(three_bars(1, band), quantities=[quantity]))
        assert static_bound(problem, load, objective, solvers["cbc"], Budget()) == np.inf


def test_a_determinate_moment_is_exact_between_the_collapse_loads(solvers):
    model = ddbound.Model(
        nodes={1: (0, 0), 2: (1000, 0)},
        members={1: ddbound.Member((1, 2), "m", section="flat", stations=5, layers=8)},
        materials={"m": PLASTIC},
        sections={"flat": ddbound.Section("rectangle", h=100, b=10)},
        supports={1: ["ux", "uy", "rz"]},
        loads={2: {"fy": 250 * 10 * 100**2 / 4 / 1000}},
        quantities=["member.1.moment_start"],
    )
    (bound,) = solve(model, Options(work_limit=200), solvers["cbc"]).bounds
    assert ends(bound) == approx((6.25e6, 6.25e6))


def test_cables_carry_no_push(solvers):
    cable = ddbound.calibrate(law=[[-1, 0], [0, 0], [0.0035, 250], [0.05, 300]], scatter=0.1)
    problem = problem_of(three_bars(1, cable))[0]
    push = -problem.structure.f
    assert 0 <= analyse_collapse(problem, push, 0 * push, solvers["cbc"], Budget()).strongest < 1e-6


def test_a_band_whose_stress_is_zero_but_for_rounding_is_not_taken_for_a_tension():
    edge = [[-1, 1e-15], [0, 1e-15], [0.0035, 250], [0.05, 300]]
    cable = ddbound.Band.from_edges(edge, edge)
    regions = problem_of(three_bars(1, cable))[0].regions
    assert (_stress_limits(regions, regions.lower, regions.upper)[0] <= 0).all()


def test_a_perfectly_plastic_grid_of_215_bars(solvers):
    def at(load_factor):
        model = dataclasses.replace(grid(10, 5, PLASTIC, 1e5), load_factors=[load_factor])
        return solve(model, Options(work_limit=300), solvers["highs"]).bounds[0]

    beyond = at(10)
    weakest, strongest = beyond.collapse
    assert beyond.status == "infeasible" and strongest / weakest == approx(1.1 / 0.9, rel=1e-5)
    between = at((weakest + strongest) / 2)
    assert between.status == "unbounded" and between.lower is None and between.states[0].admissible
    assert None not in ends(at(0.95 * weakest))


def test_the_collapse_loads_with_a_rigid_link(solvers):
    """The middle bar is far too strong to yield, so the two others carry the load across."""
    model = three_bars(1.2 * 250 * np.sqrt(2))
    members = {**model.members, "2": ddbound.Member((0, 2), "m", 1e10)}
    model = dataclasses.replace(model, members=members, loads={0: {"fx": 1}})
    (bound,) = solve(model, Options(work_limit=200), solvers["cbc"]).bounds
    assert bound.status == "infeasible" and bound.collapse == approx(250 * np.sqrt(2) * np.array([0.9, 1.1]), rel=1e-5)


def test_no_field_of_stresses_that_a_solver_proposes_proves_too_high_a_load():
    (problem, _, _), solver = problem_of(three_bars(1)), Proposing()
    s, regions = problem.structure, problem.regions
    weak = _stress_limits(regions, regions.upper, regions.lower)
    found = [_carried_load(s, *weak, s.f, 0 * s.f, solver, Budget()) for _ in range(60)]
    assert 0 < max(load for load in found if load is not None) <= WEAKEST


@pytest.mark.slow
@pytest.mark.parametrize("member", ["1", "6", "9"])
def test_a_stress_past_the_weakest_collapse_load_by_branching_on_mechanisms(solvers, caplog, monkeypatch, member):
    model = grid(2, 1, PLASTIC, 1.0, quantities=[f"member.{member}.stress"], guarantee=ddbound.Guarantee())
    problem = problem_of(model)[0]
    weakest = analyse_collapse(problem, problem.structure.f, 0 * problem.structure.f, solvers["cbc"], Budget()).weakest
    model = dataclasses.replace(model, load_factors=[1.03 * weakest])
    by_pieces = solve(model, Options(gap=0), solvers["cbc"]).bounds[0]
    with caplog.at_level("DEBUG", "ddbound"):
        (bound,) = solve(model, Options(gap=1e-9), solvers["cbc"], Settings(few_rays=0)).bounds
    assert by_pieces.status == "optimal" and ends(bound) == approx(ends(by_pieces), abs=1e-4)
    assert "branch on the pieces" not in caplog.text
    find_no_states(monkeypatch)
    (alone,) = solve(model, Options(work_limit=2000), solvers["cbc"], Settings(few_rays=0, most_for_solver=0)).bounds
    assert ends(alone) == approx(ends(by_pieces), abs=1e-3)


def test_the_branches_of_a_mechanism_hold_every_state_that_cannot_move_back_along_it():
    problem, mechanism = problem_of(three_bars(1))[0], np.array([1.0, 0.0, -2.0])
    boxes = list(_branches(problem, problem.regions.domain, mechanism))
    for strains in np.random.default_rng(0).uniform(-0.1, 0.1, (200, 3)):
        can_move_back = min(strains[0], -strains[2]) > 250 / 70000  # both are past the knee
        assert any(((box.low <= strains) & (strains <= box.high)).all() for box in boxes) != can_move_back
