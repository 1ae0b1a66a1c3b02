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
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.formulations.paper import PaperMilp, paper_rows, upright_rows
from ddbound.formulations.tight import tight_program

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

BIG_M = 1e3
STRAIN = 1e-3
REACH = 8 * STRAIN


@st.composite
def bands(draw):
    """One to six lines, each steeper or flatter than the last."""
    slopes = [draw(st.floats(-0.5, 3))]
    for _ in range(draw(st.integers(0, 5))):
        slopes.append(slopes[-1] + draw(st.floats(0.4, 2)) * draw(st.sampled_from([-1, 1])))
    knots = np.linspace(-6, 6, len(slopes) + 1)
    x = np.linspace(-6, 6, 150)
    y = np.interp(x, knots, np.append(0, np.cumsum(slopes * np.diff(knots))))
    y += np.random.default_rng(draw(st.integers(0, 99))).normal(0, 0.04, len(x))
    keys = draw(st.sampled_from([{}, {"band": "euclidean", "scale": {"strain": STRAIN, "stress": 1}}]))
    return ddbound.calibrate(x * STRAIN, y, penalty=0.05, max_segments=len(slopes), calibration="in-sample", **keys)


@st.composite
def points_in_bands(draw):
    """Mostly close to an edge, and to a corner or the border that joins two corners."""
    band = draw(bands())
    small = st.sampled_from([0, 1e-5, -1e-5, 1e-3, -1e-3, 0.1, -0.1])
    across = draw(st.sampled_from([0.0, 1.0]) | st.floats(-2, 3))
    corners = [(1 - across) * a + across * b for a, b in zip(band.lower.x, band.upper.x, strict=False)]
    strain = draw(st.sampled_from(corners) | st.floats(-7 * STRAIN, 7 * STRAIN)) + STRAIN * draw(small)
    low, high = float(band.lower(strain)), float(band.upper(strain))
    stress = low + across * (high - low) + draw(small)
    assume(abs(strain) < REACH and min(abs(stress - low), abs(stress - high)) > 5e-6)
    return band, strain, stress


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
    program = PaperMilp(sweep.problem, [cases], BIG_M).program(0, sweep.objective(0, 0), 1)
    return pinned(program, 2, {"u1": 0, "strain1": strain / cases.scale[0], "stress1": stress / cases.scale[1]})


def hull_program(band, strain, stress):
    sweep = one_bar(band, "tight")
    condensed = condense(sweep.problem, 0, Enclosure(Box(np.array([-REACH]), np.array([REACH])), np.array([0])))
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


@pytest.mark.parametrize(("build", "examples"), [(big_m_program, 300), (hull_program, 100)])
def test_rows_agree_with_membership_by_enumeration(build, examples):
    @settings(max_examples=examples)
    @given(points_in_bands())
    def check(case):
        band, strain, stress = case
        assert some_vector_satisfies(build(*case)) == band.contains(strain, stress)

    check()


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

    band, _, _ = find(points_in_bands(), disagrees, settings=settings(max_examples=300, phases=["generate"]))
    assert (np.diff(band.slopes) < 0).any()
