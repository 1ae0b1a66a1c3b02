"""A point is in C(τ) exactly when some 0-1 vector satisfies the rows that the formulations build."""

import dataclasses
import itertools
import time

import numpy as np
import pytest
from hypothesis import assume, find, given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

import ddbound
from ddbound import testing
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.formulations.paper import PaperMilp, paper_rows, upright_rows
from ddbound.formulations.tight import tight_program

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@st.composite
def points_in_bands(draw, kinds=testing.strategies.FEW_PIECES):
    """Not so close to an edge that the solvers' tolerances would decide."""
    band = draw(testing.bands(kinds, max_knots=5))
    strain, stress = draw(testing.points_near_edges(band))
    clearance = min(abs(stress - band.lower(strain)), abs(stress - band.upper(strain)))
    assume(clearance > 1e-6 * abs(band.stress).max())
    return band, strain, stress


def reach(band):
    """A range that holds every point that is drawn."""
    return Box(
        *(np.array([end + 0.2 * sign * np.ptp(band.tested)]) for end, sign in zip(band.tested, (-1, 1), strict=True))
    )


def one_bar(band, formulation):
    model = ddbound.Model(
        nodes={1: (0, 0), 2: (1, 0)},
        members={1: ddbound.Member((1, 2), "m", 1)},
        materials={"m": band},
        supports={1: ["ux", "uy"], 2: ["uy"]},
        guarantee=ddbound.Guarantee(calibration="in-sample"),
        quantities=["node.2.ux"],
    )
    return pose(model, Options(formulation)).sweep


def pinned(program, structural_rows, values):
    """The program without the structure's own rows, and with the named variables fixed."""
    row_low, row_high, low, high = (a.copy() for a in (program.row_low, program.row_high, program.low, program.high))
    row_low[:structural_rows], row_high[:structural_rows] = -np.inf, np.inf
    for name, value in values.items():
        low[program.names.index(name)] = high[program.names.index(name)] = value
    return dataclasses.replace(
        program, objective=0 * low.clip(0, 0), row_low=row_low, row_high=row_high, low=low, high=high
    )


def big_m_program(band, strain, stress, cases=None):
    sweep = one_bar(band, "paper")
    (cases,) = sweep.method.formulation.rows if cases is None else [cases]
    big_m = PaperMilp(sweep.problem, [cases], 0).sufficient_m(reach(band)) + 1
    program = PaperMilp(sweep.problem, [cases], big_m).program(0, sweep.objective(0, 0), 1)
    return pinned(program, 2, {"u1": 0, "strain1": strain / cases.scale[0], "stress1": stress / cases.scale[1]})


def hull_program(band, strain, stress):
    sweep = one_bar(band, "tight")
    condensed = condense(sweep.problem, 0, Enclosure(reach(band), np.array([0])))
    z, x = condensed.coordinates(np.array([[strain]]), np.array([[stress]]))
    return pinned(
        tight_program(condensed, condensed.condense_objective(sweep.objective(0, 0))),
        1,
        {"z1": z.item(), "x1": x.item()},
    )


def some_vector_satisfies(program):
    """Try every 0-1 vector. Where other variables are left, a linear program looks for their values."""
    matrix = program.matrix.toarray()
    for vector in itertools.product([0, 1], repeat=program.integer.sum()):
        low, high = program.low.copy(), program.high.copy()
        low[program.integer] = high[program.integer] = vector
        if (low == high).all():
            if ((program.row_low - 1e-9 <= matrix @ low) & (matrix @ low <= program.row_high + 1e-9)).all():
                return True
        else:
            rows = LinearConstraint(1e3 * matrix, 1e3 * program.row_low, 1e3 * program.row_high)
            if milp(program.objective, bounds=Bounds(low, high), constraints=rows).success:
                return True
    return False


@pytest.mark.slow
@pytest.mark.parametrize(("build", "examples"), [(big_m_program, 200), (hull_program, 60)])
def test_rows_agree_with_membership_by_enumeration(build, examples):
    @settings(max_examples=examples)
    @given(points_in_bands())
    def check(case):
        band, strain, stress = case
        assert some_vector_satisfies(build(*case)) == band.contains(strain, stress)

    check()


@pytest.mark.slow
@pytest.mark.parametrize("build", [big_m_program, hull_program])
@settings(max_examples=30)
@given(points_in_bands())
def test_rows_agree_with_membership_on_cbc(solvers, build, case):
    band, strain, stress = case
    program = build(*case)
    answer = solvers["cbc"].solve(program, solvers["cbc"].attempts[0], time.monotonic() + 60)
    if band.contains(strain, stress):
        assert answer.status == "optimal"
    elif answer.status != "infeasible":  # CBC may let in a point that is just outside, but only by bending a row
        x = np.where(program.integer, answer.x.round(), answer.x).clip(program.low, program.high)
        assert np.maximum(program.row_low - program.matrix @ x, program.matrix @ x - program.row_high).max() > 1e-11


@given(points_in_bands())
def test_upright_cases_describe_the_same_band(case):
    band, strain, stress = case
    assume(len(band.slopes) < 5)
    assert some_vector_satisfies(big_m_program(*case, upright_rows(band, band.tested))) == band.contains(strain, stress)


def test_the_printed_sign_fails_the_same_test():
    def disagrees(case):
        band, strain, stress = case
        if (form := band.paper_form()) is None:
            return False
        printed = paper_rows(form.lines, form.lines[:-1] - form.lines[1:], form.tau, form.scale)
        return some_vector_satisfies(big_m_program(*case, printed)) != band.contains(strain, stress)

    band, _, _ = find(points_in_bands(["lines"]), disagrees, settings=settings(max_examples=300, phases=["generate"]))
    assert (np.diff(band.slopes) < 0).any()
