"""Bounds in second order against closed forms, and against a dense solver for bars with exact rotations."""

import dataclasses
import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, fsolve

import ddbound
from ddbound import InputError, Material, Member, Model
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.second_order.path import follow
from ddbound.bounds.second_order.tangent_problem import Linearised
from tests.analysis.helpers import AREA, FIBRES, INERTIA, LAW, LENGTH, MODES, YIELD_MOMENT, E, cantilever, says, steel

EULER = math.pi**2 * E * INERTIA / (2 * LENGTH) ** 2  # of the cantilever
SHEAR = 200.0


def column(member, share, scatter=0.04, **keys):
    """The cantilever under this share of its Euler load, and a small load across it."""
    keys = {"loads": {"tip": {"fx": -share * EULER, "fy": SHEAR}}, "second_order": True} | keys
    return cantilever(member, Material(modulus=E, scatter=scatter), **keys)


def sway(share, stiffness=1.0):
    k = math.sqrt(abs(share) * EULER / (stiffness * E * INERTIA))
    turn = math.tan if share > 0 else math.tanh
    return SHEAR / (share * EULER) * (turn(k * LENGTH) / k - LENGTH)


@pytest.mark.parametrize("member", [FIBRES, MODES], ids=["fibres", "modes"])
@pytest.mark.parametrize("share", [0.5, -2.0])
def test_a_beam_column_has_its_closed_form(member, share):
    quantities = ["node.tip.uy", "member.arm.moment_start", "reaction.wall.mz", "member.arm.moment_mid"]
    tip, moment, reaction, middle = ddbound.analyze(column(member, share, 0.0, quantities=quantities)).bounds
    at_wall = SHEAR * LENGTH + share * EULER * sway(share)
    k, wave = math.sqrt(abs(share) * EULER / (E * INERTIA)), math.sin if share > 0 else math.sinh
    for bound, exact in zip(
        (tip, moment, reaction, middle),
        (sway(share), at_wall, -at_wall, at_wall * wave(k * LENGTH / 2) / wave(k * LENGTH)),
        strict=True,
    ):
        assert (bound.lower, bound.reference, bound.upper) == approx([exact] * 3, rel=1e-3)


@pytest.mark.parametrize("share", [0.5, 0.8, -2.0])
def test_the_bounds_are_those_of_the_softest_and_the_stiffest_column(share):
    [bound] = ddbound.analyze(column(MODES, share)).bounds
    least, most = sway(share, 1.04), sway(share, 0.96)
    assert bound.lower <= least * (1 + 1e-4) and bound.upper >= most * (1 - 1e-4)
    assert bound.upper - bound.lower < 1.5 * (most - least)
    assert all(state.admissible for state in bound.states)


def test_a_column_in_space_bows_in_both_planes():
    twist = {"shear_material": "steel", "torsion_constant": INERTIA, "area": AREA, "inertia": (INERTIA, 2 * INERTIA)}
    keys = {"nodes": {"wall": (0, 0, 0), "tip": (LENGTH, 0, 0)}, "quantities": ["node.tip.uy", "node.tip.uz"]}
    keys |= {"supports": {"wall": ["ux", "uy", "uz", "rx", "ry", "rz"]}}
    model = column(twist, 0.6, loads={"tip": {"fx": -0.6 * EULER, "fy": SHEAR, "fz": SHEAR}}, **keys)
    for bound, stiffness in zip(ddbound.analyze(model).bounds, (2, 1), strict=True):
        assert bound.reference == approx(sway(0.6, stiffness), rel=1e-3)
        assert bound.lower < sway(0.6, 1.039 * stiffness) and sway(0.6, 0.961 * stiffness) < bound.upper


@pytest.mark.parametrize("share", [0.98, 1.3])
def test_there_is_no_bound_if_a_column_in_the_band_buckles(share):
    result = ddbound.analyze(column(MODES, share, loads={"tip": {"fx": -share * EULER}}))
    [bound] = result.bounds
    assert (bound.status, bound.lower, bound.upper) == ("bounded", None, None)
    assert says(result, "no bound was proved in second order") and says(result, "may buckle")
    assert result.critical_load_ratio == approx(1 / share, rel=0.015)


def test_too_little_work_gives_no_bound_and_says_so():
    result = ddbound.analyze(column(FIBRES | {"stations": 21}, 0.5), work_limit=1)
    assert result.bounds[0].upper is None and says(result, "within the limit on time or work")


def arch(load, material, rise=150.0, **keys):
    """Three bars that meet at an apex, which is free to move in the plane."""
    feet = {"a": (-3000.0, 0.0), "b": (2500.0, 0.0), "c": (3500.0, 60.0)}
    return Model(
        feet | {"top": (0.0, rise)},
        {foot: Member((foot, "top"), "steel", area=1000) for foot in feet},
        {"steel": material},
        supports=dict.fromkeys(feet, ("ux", "uy")),
        loads={"top": {"fy": -load}},
        **{"second_order": True, "quantities": ["node.top.uy", "member.b.strain", "reaction.a.fy"]} | keys,
    )


def exact_arch(model, scales):
    """The three quantities, with exact lengths and directions."""
    chords = np.array([np.subtract(model.nodes["top"], model.nodes[foot]) for foot in "abc"])

    def pulls(u):
        lengths = np.linalg.norm(chords + u, axis=1)
        strains = lengths / np.linalg.norm(chords, axis=1) - 1
        stresses = np.sign(strains) * np.interp(abs(strains), *np.transpose(LAW))
        return strains, (1000 * scales * stresses / lengths)[:, None] * (chords + u)

    u = np.zeros(2)
    for level in np.linspace(0.1, 1, 10):
        u = fsolve(lambda u, level=level: pulls(u)[1].sum(axis=0) - [0, level * model.loads["top"]["fy"]], u)
    return u[1], pulls(u)[0][1], -pulls(u)[1][0, 1]


@pytest.mark.parametrize(("load", "rise"), [(8e3, 150), (-75e3, 150), (-140e3, 500)])
def test_every_arch_within_the_band_is_within_the_bounds(load, rise):
    model = arch(load, steel(0.05), rise)
    values = np.array([exact_arch(model, np.array(scales)) for scales in itertools.product((0.95, 1.05), repeat=3)])
    for bound, own in zip(ddbound.analyze(model).bounds, values.T, strict=True):
        theory = (0.003 if load > 0 else 0.02) * abs(own).max()
        assert bound.lower - theory <= own.min() and own.max() <= bound.upper + theory
        assert bound.attained == approx((own.min(), own.max()), abs=theory)
        assert bound.lower <= bound.attained[0] and bound.attained[1] <= bound.upper


def test_a_shallow_truss_gives_way_at_its_snap_load():
    def resisted(height):
        length = math.hypot(3000, height)
        return 2 * E * 3000 * (1 - length / math.hypot(3000, 100)) * height / length

    snap = resisted(brentq(lambda height: resisted(height + 0.01) - resisted(height), 10, 99))
    members = {foot: Member((foot, "top"), "steel", area=3000) for foot in "ab"}
    model = arch(snap / 0.8, steel(), 100, quantities=["node.top.uy"])
    model = dataclasses.replace(
        model,
        nodes={"a": (-3000, 0), "b": (3000, 0), "top": (0, 100)},
        members=members,
        supports=dict.fromkeys("ab", ("ux", "uy")),
    )
    result = ddbound.analyze(model)
    assert result.critical_load_ratio == approx(0.8, abs=0.01)
    assert result.bounds[0].reference is None and result.bounds[0].lower is None


@pytest.fixture(scope="module")
def yielded():
    """A yielded cantilever that is propped by a bar, and states with every point on an edge of its band."""
    keys = {"nodes": {"wall": (0, 0), "tip": (LENGTH, 0), "foot": (LENGTH + 900, 600)}, "second_order": True}
    arm = Member(("wall", "tip"), "steel", section="flat", stations=5, layers=4)
    keys["members"] = {"arm": arm, "stay": Member(("tip", "foot"), "steel", area=8)}
    keys["supports"] = {"wall": ["ux", "uy", "rz"], "foot": ["ux", "uy"]}
    keys["loads"] = {"tip": {"fx": -0.15 * EULER, "fy": -1.05 * YIELD_MOMENT / LENGTH}}
    keys["quantities"] = ["node.tip.uy", "member.arm.strain_top_start", "reaction.foot.fy", "member.arm.strain"]
    model = cantilever(FIBRES, steel(0.03), **keys)
    sweep, rng = pose(model, Options()).sweep, np.random.default_rng(0)
    regions, count = sweep.problem.regions, len(sweep.problem.kinds)
    shares = [np.zeros(count), np.ones(count), *rng.integers(0, 2, (12, count)).astype(float)]
    states = [follow(sweep.displaced[0], regions.lower.blend(regions.upper, one)).state for one in shares]
    bounds = ddbound.analyze(model).bounds
    states += [sweep.displaced[0].completed(*state.solution) for bound in bounds for state in bound.states]
    return sweep, bounds, states


def test_random_states_past_yield_keep_to_the_ranges_and_the_bounds(yielded):
    sweep, bounds, states = yielded
    case = sweep.prepare(0)
    linearised = Linearised(sweep.problem, sweep.displaced[0], case.centre, case.laws)
    assert abs(case.centre.strains).max() > 1.1 * LAW[1][0]
    for state in states:
        assert linearised.holds(case.proof[0], state)
        for quantity, bound in enumerate(bounds):
            assert bound.lower <= sweep.objective(quantity, 0).response.at(state) <= bound.upper


def test_each_state_is_one_of_the_tangent_problem_and_keeps_its_reserve(yielded):
    """With ranges that only just hold the state, so that no term of the proof has room to be wrong."""
    sweep, _, states = yielded
    reference, k = follow(sweep.displaced[0], sweep.problem.laws).state, sweep.displaced[0].kinematics
    linearised = Linearised(sweep.problem, sweep.displaced[0], reference, sweep.problem.laws)
    s, template = linearised.matrices, sweep.prepare(0).proof[0]
    for state in states:
        turns, axial = state.slopes - reference.slopes, linearised.mean_axial @ (state.stresses - reference.stresses)
        changes = [(one, 1e-12 * abs(one).max()) for one in (state.strains - reference.strains, turns, axial)]
        boxes = [template.strains._make([np.minimum(x, 0) - room, np.maximum(x, 0) + room]) for x, room in changes]
        ranges = template._make(boxes)
        stretches = np.bincount(k.sites, k.weights * turns**2 / 2)
        u = np.append(state.displacements - reference.displacements, stretches)
        strains = np.concatenate([state.strains, turns, stretches])
        of_sites = -(k.in_site @ (k.volumes * (state.stresses - reference.stresses))) / (k.in_site @ k.volumes)
        stresses = np.concatenate([state.stresses, state.forces / linearised.slope_volumes * turns, of_sites])
        assert linearised.within(ranges).check(1.0, u, strains, stresses).admissible
        box, change = linearised.box(ranges), strains - linearised.centre[1]
        assert (box.low <= strains + 1e-15).all() and (strains <= box.high + 1e-15).all()
        shifts, moduli = linearised.reserve(ranges)
        assert s.volumes @ (change * (shifts + moduli * change)) >= 0
        for quantity in sweep.quantities:
            for response in (sweep.objective(quantity, 0).response, -sweep.objective(quantity, 0).response):
                assert linearised.objective(response, ranges)(u, stresses) >= response.at(state) - 1e-8 * abs(
                    response.at(state)
                )


def test_an_executor_and_a_saved_result_give_the_same_bounds(tmp_path):
    model = column(MODES, 0.5, load_factors=[0.5, 1])
    result = ddbound.analyze(model)
    with ThreadPoolExecutor(1) as executor:
        assert ddbound.analyze(model, executor=executor).bounds == result.bounds
    (tmp_path / "result.json").write_text(result.to_json())
    loaded = ddbound.load_result(tmp_path)
    assert loaded == result and loaded.model.second_order and loaded.critical_load_ratio == approx(2, rel=0.011)


@pytest.mark.parametrize(
    "call",
    [
        lambda model: ddbound.analyze(model, formulation="paper"),
        lambda model: ddbound.build_milp(model, "node.tip.uy"),
        lambda model: ddbound.rivals.compare(model),
    ],
)
def test_what_needs_first_order_is_refused(call):
    import ddbound.rivals  # noqa: F401

    with pytest.raises(InputError, match="first order only"):
        call(column(MODES, 0.5))


def test_without_a_load_the_bounds_are_exact():
    result = ddbound.analyze(column(FIBRES, 0.5, load_factors=[0]))
    assert result.bounds[0].status == "optimal" and result.warnings == ()
