"""Elements and quantities against textbook formulas."""

import math

import numpy as np
import pytest

from ddbound.errors import InputError
from ddbound.structure import LinearQuantity, assemble, resolve_quantities
from ddbound.units import Units
from tests.structure.helpers import (
    AREA,
    CLAMP,
    CLAMP_3D,
    INERTIA,
    PIN,
    PIN_3D,
    TORSION,
    E,
    G,
    bar,
    beam,
    model,
    respond,
    space_beam,
)

P, SPAN = 1000.0, 2000.0
EI = E * INERTIA


def check(given, expected, load_factor=1.0):
    assert respond(given, *expected, load_factor=load_factor) == pytest.approx(expected, rel=1e-9, abs=1e-9)


def test_two_bars():
    given = model([(0, 0), (6000, 0), (3000, 4000)], [bar(1, 3), bar(2, 3)], {1: PIN, 2: PIN}, {3: {"fy": -P}})
    force = -P / (2 * 0.8)
    check(
        given,
        {
            "member.1.force": force,
            "member.2.stress": force / AREA,
            "member.2.strain": force / (E * AREA),
            "node.3.uy": force * 5000 / (E * AREA) / 0.8,
            "node.1.ux": 0,
            "reaction.1.fx": -0.6 * force,
            "reaction.2.fy": P / 2,
        },
    )


def test_tripod():
    feet = [(3000 * math.cos(a), 3000 * math.sin(a), 0) for a in 2 * math.pi / 3 * np.arange(3)]
    legs, supports = [bar(foot, 4) for foot in (1, 2, 3)], dict.fromkeys((1, 2, 3), PIN_3D)
    given = model([*feet, (0, 0, 4000)], legs, supports, {4: {"fz": -P}})
    check(given, {"member.2.force": -P / 2.4, "node.4.uz": -P * 5000 / (3 * 0.64 * E * AREA), "reaction.3.fz": P / 3})


@pytest.mark.parametrize("fibre", [None, 1.0, 1000.0])
def test_cantilever_for_any_fibre(fibre):
    given = model([(0, 0), (SPAN, 0)], [beam(1, 2, fibre=fibre)], {1: CLAMP}, {2: {"fy": -P}})
    c = fibre or math.sqrt(INERTIA / AREA)
    check(
        given,
        {
            "node.2.uy": -P * SPAN**3 / (3 * EI),
            "node.2.rz": -P * SPAN**2 / (2 * EI),
            "member.1.moment_start": -P * SPAN,
            "member.1.moment_end": 0,
            "member.1.shear": -P,
            "member.1.stress_symmetric": -P * SPAN / 2 * c / INERTIA,
            "member.1.stress_antisymmetric": P * SPAN / 6 * c / INERTIA,
            "reaction.1.mz": P * SPAN,
        },
    )


def test_beam_propped_by_a_bar():
    given = model(
        [(0, 0), (SPAN, 0), (SPAN, 900)], [beam(1, 2), bar(2, 3, area=2)], {1: CLAMP, 3: PIN}, {2: {"fy": -P}}
    )
    check(given, {"node.2.uy": -P / (3 * EI / SPAN**3 + E * 2 / 900)})
    assert [dof for dof in assemble(given).dofs if dof[1] == "rz"] == [("2", "rz")]


@pytest.mark.parametrize("hinges", [["end"], "end", {"end": ["rz"]}])
def test_propped_cantilever_through_a_hinge(hinges):
    nodes = [(0, 0), (SPAN / 2, 0), (SPAN, 0)]
    given = model(nodes, [beam(1, 2), beam(2, 3, hinges=hinges)], {1: CLAMP, 3: CLAMP}, {2: {"fy": -P}})
    check(
        given,
        {
            "node.2.uy": -7 * P * SPAN**3 / (768 * EI),
            "member.1.moment_start": -3 * P * SPAN / 16,
            "member.2.moment_start": 5 * P * SPAN / 32,
            "member.2.moment_end": 0,
            "reaction.3.fy": 5 * P / 16,
        },
    )


def test_three_hinged_arch():
    members = [beam(1, 2, hinges=["end"]), beam(2, 3, hinges=["start"])]
    given = model([(0, 0), (SPAN / 2, 300), (SPAN, 0)], members, {1: PIN, 3: PIN}, {2: {"fy": -P}})
    check(given, {"reaction.1.fx": P * SPAN / (4 * 300)})
    assert ("2", "rz") not in assemble(given).dofs


@pytest.mark.parametrize("load_factor", [0.0, 3.0])
def test_settlement_and_initial_strain_ignore_the_load_factor(load_factor):
    supports = {1: CLAMP, 2: {"ux": 0, "uy": -4, "rz": 0}}
    given = model([(0, 0), (SPAN, 0)], [beam(1, 2, initial_strain=1e-3)], supports, {2: {"fy": -P, "mz": 7}})
    expected = {
        "node.2.uy": -4,
        "member.1.force": E * AREA * 1e-3,
        "member.1.strain": 1e-3,
        "member.1.moment_end": 6 * EI * 4 / SPAN**2,
        "reaction.2.fy": -12 * EI * 4 / SPAN**3 + load_factor * P,
        "reaction.2.mz": 6 * EI * 4 / SPAN**2 - load_factor * 7,
    }
    check(given, expected, load_factor)
    assert assemble(given).nodal_displacements([])["2"].tolist() == [0, -4]


def test_bent_cantilever_twists():
    members = [space_beam(1, 2, torsion_fibre=40), space_beam(2, 3)]
    given = model([(0, 0, 0), (SPAN, 0, 0), (SPAN, 800, 0)], members, {1: CLAMP_3D}, {3: {"fz": -P}})
    check(
        given,
        {
            "node.3.uz": -P * (SPAN**3 + 800**3) / (3 * EI) - P * 800**2 * SPAN / (G * TORSION),
            "member.1.torque": -P * 800,
            "member.1.stress_torsion": -P * 800 * 40 / TORSION,
            "member.1.moment_y_start": P * SPAN,
            "member.1.shear_z": -P,
            "reaction.1.mx": P * 800,
        },
    )


@pytest.mark.parametrize(
    ("tip", "orientation", "along", "inertia"),
    [
        ((SPAN, 0, 0), None, "z", 5e6),
        ((SPAN, 0, 0), None, "y", 1e6),
        ((SPAN, 0, 0), (3, 1, 0), "y", 5e6),
        ((0, 0, SPAN), None, "x", 5e6),
        ((0, 1e-5, SPAN), None, "x", 5e6),
        ((0, 0, SPAN), (0, 1, 0), "x", 1e6),
    ],
)
def test_orientation_turns_the_section(tip, orientation, along, inertia):
    member = space_beam(1, 2, inertia=(5e6, 1e6), orientation=orientation)
    given = model([(0, 0, 0), tip], [member], {1: CLAMP_3D}, {2: {f"f{along}": P}})
    check(given, {f"node.2.u{along}": P * SPAN**3 / (3 * E * inertia)})


def test_units_need_not_be_consistent():
    member = beam(1, 2, area=AREA * 1e-6, inertia=INERTIA * 1e-12)
    given = model([(0, 0), (2, 0)], [member], {1: CLAMP}, {2: {"fx": 3, "fy": -1}}, units=Units("m", "kN", "MPa"))
    expected = {
        "node.2.uy": -P * SPAN**3 / (3 * EI) / 1000,
        "member.1.stress": 3000 / AREA,
        "member.1.force": 3,
        "member.1.moment_start": -2,
        "reaction.1.mz": 2,
        "node.1.rz": 0,
    }
    check(given, expected)
    assert resolve_quantities(given, assemble(given), list(expected)).units == ("m", "MPa", "kN", "kN·m", "kN·m", "rad")


MIXED = model(
    {"a.1": (0, 0), "a.2": (SPAN, 0), "top": (SPAN, 900)},
    {"b.1": beam("a.1", "a.2"), "tie": bar("a.2", "top")},
    {"a.1": CLAMP, "top": PIN},
    {"a.2": {"fy": -P}, "top": {"fy": -5}},
)


@pytest.mark.parametrize(
    ("pattern", "ids"),
    [
        ("node.*.uy", ["a.1", "a.2", "top"]),
        ("node.*.rz", ["a.1", "a.2"]),
        ("member.*.stress", ["b.1", "tie"]),
        ("member.*.moment_end", ["b.1"]),
        ("reaction.*.fy", ["a.1", "top"]),
    ],
)
def test_star_means_all_that_have_it(pattern, ids):
    names = [pattern.replace("*", name) for name in ids]
    assert resolve_quantities(MIXED, assemble(MIXED), [pattern, names[0]]).names == tuple(names)
    assert respond(MIXED, pattern) == respond(MIXED, *names)


def test_linear_quantities():
    mix = LinearQuantity("mix", {"node.a.2.uy": 2, "member.tie.stress": -3}, constant=1)
    found = respond(MIXED, LinearQuantity("total", {"reaction.*.fy": 1}), mix, *mix.terms, load_factor=2)
    assert found["total"] == pytest.approx(2 * (P + 5))
    assert found["mix"] == pytest.approx(2 * found["node.a.2.uy"] - 3 * found["member.tie.stress"] + 1)


@pytest.mark.parametrize(
    ("quantities", "message"),
    [
        (["node.a.3.uy"], "unknown node 'a.3'"),
        (["member.tei.force"], "Did you mean 'tie'"),
        (["node.top.uz"], "node top has no 'uz'"),
        (["node.top.rz"], "without a hinge"),
        (["node.top.fy"], "reaction.top.fy"),
        (["reaction.a.2.fy"], "only where a support"),
        (["member.tie.moment_end"], "force, stress, strain"),
        (["member.*.torque"], "no member has 'torque'"),
        (["uy"], "unknown quantity"),
        (["node.uy"], "unknown quantity"),
        ([], "no quantity"),
        ([3], "list of names"),
        (["node.top.ux", LinearQuantity("node.top.ux", {"node.a.2.uy": 1})], "two different quantities"),
    ],
)
def test_unknown_quantities(quantities, message):
    with pytest.raises(InputError, match=message):
        resolve_quantities(MIXED, assemble(MIXED), quantities)
