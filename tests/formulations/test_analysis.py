"""Encodings in an analysis: the bundled ones against enumeration, and users' own with their faults."""

import dataclasses
import threading
import time

import mip
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ddbound
from ddbound.analysis.options import Options
from ddbound.extremes import encoded
from ddbound.formulations import ENCODINGS, encoding
from ddbound.formulations.probes import Prober
from ddbound.testing import bands, enumerated_bounds, structures
from tests.bounds.campaign import judge, solve
from tests.bounds.helpers import PIN, ends
from tests.formulations import faulty

KNEE = ddbound.Band.from_lines([1000, 100], [0, 0.9], 0.1)


def rod(band=KNEE, load=1.0):
    """The stress is the load. With KNEE and a load of 1, the strain runs from 0.0009 to 0.002."""
    return ddbound.Model(
        nodes={1: (0, 0), 2: (1, 0)},
        members={1: ddbound.Member((1, 2), "m", 1)},
        materials={"m": band},
        supports={1: PIN, 2: ["uy"]},
        loads={2: {"fx": load}},
        quantities=["node.2.ux"],
    )


@pytest.fixture
def run(solvers):
    return lambda model, formulation, **keys: solve(
        model, Options(formulation, **keys), solvers[keys.get("solver", "cbc")]
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", [*ENCODINGS, "paper", "tight"])
@settings(max_examples=6)
@given(
    structures(bands(["lines", "edges", "scatter", "exact"], max_knots=2, rising=True)), st.booleans(), st.booleans()
)
def test_every_formulation_equals_enumeration(solvers, name, model, enclosure, on_cbc):
    options = Options(name, 1e4 if name == "paper" else None, "cbc" if on_cbc else "highs", enclosure=enclosure, gap=0)
    assert judge(model, solve(model, options, solvers[options.solver]), enumerated_bounds(model)) == "equal"


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("encode", [faulty.big_m(), faulty.in_halves])
def test_an_own_encoding(run, solver, encode):
    result = run(rod(), encode, solver=solver)
    assert result.bounds[0].status == "optimal" and ends(result.bounds[0]) == approx((0.0009, 0.002))
    assert not result.warnings and result.settings["formulation"] == f"own encoding {encode.__name__}"


def only_the_edges(model, strain, stress, pieces):
    """Has both extremes, but not the reference state."""
    encoding("disaggregated")(model, strain, stress, [edge for piece in pieces for edge in (piece[:2], piece[2:])])


@pytest.mark.parametrize(
    ("encode", "fault"),
    [
        (faulty.without_last_piece, "cuts off"),
        (faulty.big_m(0.5), "cuts off"),
        (only_the_edges, "cuts off"),
        (lambda model, strain, stress, pieces: model.add_constr(stress >= 2), "cuts off"),
        (faulty.big_m(var_type=mip.CONTINUOUS), "lets in"),
        (lambda model, strain, stress, pieces: None, "lets in"),
    ],
)
def test_a_wrong_encoding_is_named_and_its_bound_withheld(run, encode, fault):
    result = run(rod(), encode, enclosure=False)
    (bound,), (warning,) = result.bounds, result.warnings
    assert bound.status == "bounded" and ends(bound) == approx((0.0009, 0.002))
    assert f"the encoding is wrong: it {fault}" in warning and "in member.1" in warning


def test_a_known_state_catches_what_the_audit_misses(run, monkeypatch):
    monkeypatch.setattr("ddbound.extremes.audit.SAMPLED", 0)
    assert "cuts off admissible points of the band (strain" in run(rod(), faulty.without_last_piece).warnings[0]
    monkeypatch.setattr(Prober, "holds", lambda *arguments: None)
    result = run(rod(), faulty.without_last_piece)
    assert "cuts off" in result.warnings[0] and ends(result.bounds[0]) == approx((0.0009, 0.002))


def test_an_unproved_encoding_never_narrows_an_open_bound(run, monkeypatch):
    """Neither the audit nor the tight formulation gets anywhere, and no state beyond the encoding's is known."""
    monkeypatch.setattr(Prober, "holds", lambda *arguments: None)
    monkeypatch.setattr(encoded.Maximiser, "tight", lambda self, side, budget: side.extreme(0))
    monkeypatch.setattr("ddbound.extremes.solver_check.local_search", lambda *arguments: None)
    result = run(rod(), faulty.without_last_piece)
    assert result.bounds[0].upper >= 0.002 and any("could not be confirmed" in w for w in result.warnings)


@pytest.mark.parametrize(
    ("encode", "message"),
    [
        (lambda model, strain, stress, pieces: 1 / 0, "raised ZeroDivisionError"),
        (lambda model, strain: None, r"called as encode\(model, strain, stress, pieces\)"),
        (lambda model, strain, stress, pieces: model.add_constr(strain * float("nan") <= 1), "number nan"),
        (lambda model, strain, stress, pieces: model.add_constr(strain <= 1e30 * stress), "must be finite"),
        (lambda model, strain, stress, pieces: model.add_constr(strain + stress), "no equation"),
        (lambda model, strain, stress, pieces: model.__iadd__(strain + stress), "the objective"),
        (lambda model, strain, stress, pieces: model.add_var(obj=1), "the objective"),
        (lambda model, strain, stress, pieces: model.add_var(ub=-1), "lower limit is 0"),
        (lambda model, strain, stress, pieces: model.add_var(var_type="binary"), "mip.BINARY"),
        (lambda model, strain, stress, pieces: model.add_sos([(strain, 1), (stress, 2)], 3), "types are 1 and 2"),
        (lambda model, strain, stress, pieces: model.add_sos([(strain, 1), (stress, 1)], 2), "no clear order"),
        (lambda model, strain, stress, pieces: model.add_sos([(strain, 1), (model.add_var(), 2)], 1), "finite lb"),
        (lambda model, strain, stress, pieces: model.optimize(), "a solve"),
        (lambda model, strain, stress, pieces: [strain <= 1], "model.add_constr"),
        (lambda model, strain, stress, pieces: (yield), "model.add_constr"),
        (lambda model, strain, stress, pieces: model.add_constr(mip.Var(None, 5) <= strain), "another model"),
        ("multiple choice", "Did you mean 'multiple-choice'"),
    ],
)
def test_nonsense_gets_a_clear_error(run, encode, message):
    with pytest.raises(ddbound.InputError, match=message):
        run(rod(), encode)


@pytest.mark.slow
def test_a_closure_reaches_other_processes():
    inner = faulty.big_m()
    result = ddbound.analyze(rod(), formulation=lambda *given: inner(*given), jobs=2)
    assert result.bounds[0].status == "optimal" and ends(result.bounds[0]) == approx((0.0009, 0.002))
    lock = threading.Lock()
    with pytest.raises(ddbound.InputError, match="jobs=1"):
        ddbound.analyze(rod(), formulation=lambda *given: lock, jobs=2)


def test_a_slow_encoding_is_not_called_after_the_time_limit(run):
    calls = []
    result = run(ddbound.grid_model(1, 1), lambda *given: calls.append(time.sleep(0.1)), time_limit=0.1)
    assert len(calls) <= 2 and result.bounds[0].status == "bounded" and all(result.bounds[0].stopped)


def test_a_stopped_solver_proves_nothing(run):
    model = ddbound.grid_model(2, 1, load=4000)
    (bound,), (exact,) = run(model, "big-m", enclosure=False, work_limit=2).bounds, run(model, "tight").bounds
    assert bound.status == "bounded" and bound.lower <= exact.attained[0] and exact.attained[1] <= bound.upper


def test_without_a_finite_range_the_encoding_is_not_used(run):
    softening = rod(ddbound.Band.from_lines([1000, -200], [0, 2.4], 0.1))
    result = run(softening, "incremental")
    assert ends(result.bounds[0]) == approx((0.0009, 0.0075)) and "was not used" in result.warnings[0]
    with pytest.raises(ddbound.InputError, match="extrapolate = false"):
        ddbound.build_milp(softening, "node.2.ux")


def test_a_spring_needs_no_encoding(run):
    def polygons_only(model, strain, stress, pieces):
        assert min(map(len, pieces)) > 2
        encoding("big-m")(model, strain, stress, pieces)

    model = dataclasses.replace(rod(load=2), springs={2: {"ux": 1000}})
    assert judge(model, run(model, polygons_only), enumerated_bounds(model)) == "equal"
