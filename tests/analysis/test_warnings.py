"""Each warning appears on one side of its closed-form threshold, and not on the other."""

import itertools
import math

import pytest

import ddbound
from ddbound.structure import Member
from tests.analysis.helpers import (
    AREA,
    CLAMP,
    FIBRES,
    INERTIA,
    LENGTH,
    MODES,
    YIELD,
    YIELD_MOMENT,
    B,
    E,
    H,
    analyze,
    cantilever,
    says,
    steel,
)

LINEAR = ddbound.Material(modulus=E)
PINNED = {"wall": ["ux", "uy"], "tip": ["uy"]}
EULER = math.pi**2 * E * INERTIA / LENGTH**2
UNIFORM = {"loads": {}, "member_loads": {"arm": {"wy": -8 * YIELD_MOMENT / LENGTH**2}}, "quantities": ["reaction.*.fy"]}


def appears_at(model, words, factor):
    below, above = (says(analyze(model, load_factors=[share * factor]), words) for share in (0.95, 1.05))
    return not below and bool(above)


@pytest.mark.parametrize(
    ("member", "keys", "factor"),
    [
        (MODES, {}, 1),
        (MODES, {"loads": {"tip": {"fx": -YIELD * AREA / 2, "mz": YIELD_MOMENT / 2}}}, 1),
        (MODES, UNIFORM | {"supports": PINNED}, 1),
        (MODES, UNIFORM | {"supports": {"wall": CLAMP, "tip": ["uy", "rz"]}}, 1.5),
        (MODES | {"hinges": ["start", "end"]}, UNIFORM | {"supports": PINNED}, 1),
        (MODES | {"fibre": 2 * H}, {"loads": {"tip": {"mz": YIELD_MOMENT}}}, 0.25),
    ],
)
def test_a_beam_given_by_its_inertia_at_first_yield(member, keys, factor):
    assert appears_at(cantilever(member, steel(0), **keys), "a section in place of", factor)


def test_the_weak_edge_of_the_band_counts():
    assert appears_at(cantilever(MODES, steel(0.2)), "first knee", 0.8)


def test_a_linear_law_has_no_knee():
    assert analyze(cantilever(MODES, LINEAR), load_factors=[50]).warnings == ()


@pytest.mark.parametrize("member", [MODES, FIBRES])
@pytest.mark.parametrize(("supports", "critical"), [(PINNED, 1), ({"wall": CLAMP}, 0.25)])
def test_half_of_the_critical_load(member, supports, critical):
    model = cantilever(member, LINEAR, supports=supports, loads={"tip": {"fx": -EULER}})
    assert appears_at(model, "member arm, at load factor", critical / 2)
    assert not says(analyze(model, load_factors=[-5]), "buckl")


def test_a_strut_of_several_members_buckles_as_one():
    nodes = {name: (i * LENGTH / 4, 0) for i, name in enumerate(["wall", 1, 2, 3, "tip"])}
    members = {i: Member(ends, "steel", **MODES) for i, ends in enumerate(itertools.pairwise(nodes))}
    model = cantilever(MODES, LINEAR, nodes=nodes, members=members, supports=PINNED, loads={"tip": {"fx": -EULER}})
    assert appears_at(model, "may buckle", 0.5)


def test_a_space_strut_buckles_about_its_weak_axis():
    model = cantilever(
        FIBRES | {"hinges": ["start", "end"]},
        LINEAR,
        nodes={"wall": (0, 0, 0), "tip": (LENGTH, 0, 0)},
        supports={"wall": ["ux", "uy", "uz"], "tip": ["uy", "uz"]},
        loads={"tip": {"fx": -EULER}},
        quantities=["node.tip.ux"],
    )
    assert appears_at(model, "may buckle", (B / H) ** 2 / 2)


def test_a_scaled_area():
    rigid = MODES | {"area": 1000 * AREA}
    assert says(analyze(cantilever(rigid, LINEAR)), "member arm: the area is very large")
    assert analyze(cantilever(rigid | {"fibre": 29}, LINEAR)).warnings == ()


def test_a_case_that_no_combination_has():
    model = cantilever(MODES, LINEAR, cases={"wind": {"loads": {"tip": {"fx": 1}}}}, combinations={"c": {"wind": 1}})
    assert says(analyze(model), "No combination has the load case main")


def test_a_limit_on_the_axial_stress_of_a_beam():
    for quantity, expected in (("member.*.stress", True), ("member.*.stress_outer_start", False)):
        model = cantilever(FIBRES, LINEAR, limits={"strength": {"quantity": quantity, "max_abs": 235}})
        assert bool(says(analyze(model), "leaves out bending")) == expected


def test_the_mean_shear_of_a_loaded_span():
    model = cantilever(MODES, LINEAR, supports=PINNED, **UNIFORM)
    assert says(analyze(model, quantities=["member.*.shear"]), "shear_start")
    assert analyze(model, quantities=["member.*.shear_end"]).warnings == ()
    with pytest.raises(ddbound.InputError, match="Give it a section, or put a node"):
        analyze(model, quantities=["member.arm.uy_mid"])
