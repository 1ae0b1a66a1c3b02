"""For each check, a structure just on the safe side of a closed form, which holds, and one just beyond it."""

import dataclasses
import math

import numpy as np
import pytest
from pytest import approx

import ddbound
from ddbound import Band, Limit, Material, Member, Model
from ddbound.structure import LoadCase, Section
from tests.analysis.helpers import (
    FIBRES,
    INERTIA,
    KNEE,
    LAW,
    LENGTH,
    MODES,
    YIELD,
    YIELD_MOMENT,
    B,
    E,
    H,
    cantilever,
    says,
    steel,
)
from tests.analysis.test_second_order import EULER, column, sway

LOOSE = {"loose": Limit("node.tip.uy", max_abs=1e6)}


def verdict(model, **keys):
    [found] = ddbound.analyze(model, **keys).verdicts
    return found


def rod(stress, material, **member):
    """One bar of unit area."""
    return Model(
        {"wall": (0, 0), "tip": (0, LENGTH)},
        {"rod": Member(("wall", "tip"), "steel", area=1, **member)},
        {"steel": material},
        supports={"wall": ["ux", "uy"], "tip": ["ux"]},
        loads={"tip": {"fy": stress}},
        limits=LOOSE,
    )


def fan(load, material):
    """Three bars of unit area. Past yield they carry 1 + √2 times the stress."""
    feet = {"l": (-1000, 1000), "m": (0, 1000), "r": (1000, 1000)}
    members = {foot: Member((foot, "tip"), "steel", area=1) for foot in feet}
    keys = {"supports": dict.fromkeys(feet, ("ux", "uy")), "loads": {"tip": {"fy": -load}}, "limits": LOOSE}
    return Model(feet | {"tip": (0, 0)}, members, {"steel": material}, **keys)


@pytest.mark.parametrize(
    ("stress", "words"),
    [(2270, ""), (2290, "A state that was found"), (2530, "It is proved that every state"), (-10, "in compression")],
)
def test_a_law_ends_with_its_points(stress, words):
    found = verdict(rod(stress, Material(law=[[0, 0], [0.015, 2400]], scatter=0.05)))
    assert (found.status, found.extrapolated) == (("open", True) if words else ("holds", False))
    assert words in found.reason


def test_a_modulus_and_a_slack_cable_have_no_end():
    assert verdict(rod(9000, Material(modulus=E, scatter=0.05))).status == "holds"
    assert Band.from_edges([[-0.01, 0], [0, 0], [0.01, 900]], [[-0.01, 0], [0, 0], [0.01, 1000]]).known[0] == -math.inf


def test_a_strain_that_no_extreme_state_shows_must_still_be_proved():
    """The limit is on another rod, so its states leave this one on its law."""
    model = rod(2290, Material(law=[[0, 0], [0.015, 2400]], scatter=0.05))
    model = dataclasses.replace(
        model,
        nodes={**model.nodes, "end": (500, 0)},
        members={**model.members, "other": Member(("wall", "end"), "steel", area=1)},
        supports={**model.supports, "end": ["uy"]},
        loads={**model.loads, "end": {"fx": 100}},
        limits={"other": Limit("member.other.stress", max=200)},
    )
    assert {verdict(model, work_limit=work).status for work in (1, 3, None)} == {"open"}


def test_specimens_that_peaked_are_counted():
    ends = np.linspace(0.004, 0.0098, 30)
    strain = np.concatenate([np.linspace(0, end, 20) for end in ends])
    stress = strain * np.repeat(1e4 + 100 * np.cos(np.arange(30)), 20)
    material = Material(strain=strain, stress=stress, specimen=np.repeat(np.arange(30), 20))
    assert verdict(rod(35, material)).status == "holds"
    found = verdict(rod(50.9, material))
    assert found.status == "open" and found.extrapolated and "6 specimens peaked" in found.reason


@pytest.mark.parametrize(("share", "status"), [(0.94, "holds"), (0.96, "open")])
def test_a_bound_against_the_end_of_a_band_is_no_bound(share, status):
    found = verdict(rod(share * 2400, Material(law=[[0, 0], [0.015, 2400]], scatter=0.05, extrapolate=False)))
    assert found.status == status and ("extrapolate = false" in found.reason) == (status == "open")


@pytest.mark.parametrize("work", [1, None])
def test_the_weakest_structure_must_carry_the_load(work):
    plastic = Band.from_lines([0, E, 0], [-YIELD, 0, YIELD], 10)
    weakest = (YIELD - 10) * (1 + math.sqrt(2))
    stresses = {"stress": Limit("member.*.stress", max_abs=400)}
    found = verdict(dataclasses.replace(fan(1.01 * weakest, plastic), limits=stresses), work_limit=work)
    assert found.status == "open" and "collapse load" in found.reason
    assert work or verdict(dataclasses.replace(fan(0.99 * weakest, plastic), limits=stresses)).status == "holds"


@pytest.mark.parametrize("member", [FIBRES, MODES], ids=["fibres", "modes"])
def test_a_column_must_stand_on_the_weak_edge(member):
    def straight(share):
        return column(member, share, second_order=False, loads={"tip": {"fx": -share * EULER}}, limits=LOOSE)

    result = ddbound.analyze(straight(0.3))
    assert result.verdict == "holds" and result.critical_load_ratio == approx(1 / 0.3, rel=0.011)
    assert "on the weak edge of its band: it buckles or collapses at 0.97" in verdict(straight(0.985)).reason


def test_yield_lowers_the_critical_load():
    def squat(stress):
        nodes = {"wall": (0, 0), "tip": (300, 0)}
        return cantilever(FIBRES, nodes=nodes, loads={"tip": {"fx": -stress * H * B}}, limits=LOOSE)

    assert verdict(squat(0.8 * YIELD)).status == "holds"
    assert "unstable" in verdict(squat(1.05 * YIELD)).reason


@pytest.mark.parametrize(("margin", "status"), [(0.99, "open"), (1.03, "holds")])
def test_the_displaced_geometry_must_keep_the_limit_too(margin, status):
    limits = {"sway": Limit("node.tip.uy", max=margin * sway(0.3, 0.96))}
    result = ddbound.analyze(column(MODES, 0.3, second_order=False, limits=limits))
    assert result.verdict == status and says(result, "second-order effects lie outside the bounds")
    assert ("second_order = true" in result.verdicts[0].reason) == (status == "open")


def test_scatter_alone_can_bend_a_straight_column():
    """Uniform columns stay straight, and statics gives no moment in first order."""
    limits = {"moment": Limit("member.arm.moment_start", max_abs=1e4)}
    model = column(FIBRES, 0.3, second_order=False, loads={"tip": {"fx": -0.3 * EULER}}, limits=limits)
    assert verdict(model).status == "open"
    assert verdict(dataclasses.replace(model, second_order=True)).status == "broken"


@pytest.mark.slow
def test_a_leaning_bar_counts():
    def leaning(share):
        model = column(MODES, 0, second_order=False, limits=LOOSE)
        return dataclasses.replace(
            model,
            nodes={**model.nodes, "foot": (0, 900), "head": (LENGTH, 900)},
            members={
                **model.members,
                "prop": Member(("foot", "head"), "steel", area=1e4),
                "link": Member(("head", "tip"), "steel", area=1e4),
            },
            supports={**model.supports, "foot": ["ux", "uy"]},
            loads={"head": {"fx": -share * 3 * E * INERTIA / LENGTH**2}},
        )

    assert verdict(leaning(0.4)).status == "holds"
    assert ddbound.analyze(leaning(1.25)).critical_load_ratio == approx(0.8, abs=0.01)


@pytest.mark.parametrize(("margin", "status"), [(0.99, "open"), (1.01, "holds")])
def test_a_strut_must_stay_below_its_euler_load(margin, status):
    needed = 100 * LENGTH**2 / (math.pi**2 * 0.97 * E)
    assert verdict(rod(-100, steel(), buckling_inertia=margin * needed)).status == status
    unchecked = ddbound.analyze(rod(-100, steel()))
    assert (
        says(unchecked, f"rod ({math.ceil(needed)})") and "buckling of the bar rod" in unchecked.verdicts[0].unchecked
    )


def test_a_strut_takes_the_greatest_force_that_the_others_leave_it():
    """The middle bar has 1 / (1 + r / √2) of the load, where r is the stiffness of the others over its own."""
    model, euler = fan(-100, Material(modulus=E, scatter=0.05)), math.pi**2 * 0.95 * E / 1000**2
    for margin, status in ((0.995, "open"), (1.005, "holds")):
        strut = dataclasses.replace(
            model.members["m"], buckling_inertia=margin * 100 / (1 + 0.95 / 1.05 / 2**0.5) / euler
        )
        assert verdict(dataclasses.replace(model, members={**model.members, "m": strut})).status == status


def test_a_strut_past_yield_has_its_tangent_modulus():
    assert "Euler load" in verdict(rod(-0.99 * YIELD, steel(), buckling_inertia=2000)).reason


@pytest.mark.parametrize(("quantity", "per_moment"), [("stress_bottom", 6 / (B * H**2)), ("moment", 1.0)])
@pytest.mark.parametrize(("margin", "status"), [(0.999, "open"), (1.001, "holds")])
def test_a_peak_between_the_places_counts(quantity, per_moment, margin, status):
    """An end moment moves the peak to 0.65 of the span."""
    w = 10.0
    limits = {"peak": Limit(f"member.arm.{quantity}@*", max=margin * per_moment * w * (0.35 * LENGTH) ** 2 / 2)}
    keys = {"supports": {"wall": ["ux", "uy"], "tip": ["uy"]}, "member_loads": {"arm": {"wy": -w}}, "limits": limits}
    found = verdict(cantilever(FIBRES, Material(modulus=E), loads={"wall": {"mz": 0.15 * w * LENGTH**2}}, **keys))
    assert found.status == status and ("near 0.65" in found.reason) == (status == "open")


@pytest.mark.parametrize(("margin", "status"), [(0.99, "open"), (1.01, "holds")])
def test_a_peak_between_the_fibres_of_a_round_section_counts(margin, status):
    limits = {"peak": Limit("member.arm.stress_outer_start", max_abs=margin * 100 * LENGTH * 32 / (math.pi * H**3))}
    keys = {"nodes": {"wall": (0, 0, 0), "tip": (LENGTH, 0, 0)}, "sections": {"flat": Section("circle", d=H)}}
    keys |= {"supports": {"wall": ["ux", "uy", "uz", "rx", "ry", "rz"]}, "limits": limits}
    loads = {"tip": {"fy": 100 * math.cos(math.pi / 8), "fz": 100 * math.sin(math.pi / 8)}}
    assert (
        verdict(cantilever(FIBRES | {"shear_material": "steel"}, Material(modulus=E), loads=loads, **keys)).status
        == status
    )


@pytest.mark.parametrize(("factor", "status"), [(0.9, "holds"), (1.1, "open")])
def test_a_beam_given_by_its_inertia_must_stay_elastic(factor, status):
    assert verdict(cantilever(MODES, load_factors=[factor], limits=LOOSE)).status == status


@pytest.mark.parametrize(
    ("overload", "warns", "status"), [(0.9, False, "holds"), (1.1, True, "holds"), (3, True, "open")]
)
def test_another_combination_can_leave_a_set_or_break_the_structure(overload, warns, status):
    model = dataclasses.replace(
        rod(0, steel()),
        loads={},
        cases={"pull": LoadCase({"tip": {"fy": YIELD}})},
        combinations={"service": {"pull": 0.5}, "overload": {"pull": overload}},
        limits={"stretch": Limit("node.tip.uy", max=KNEE * LENGTH, combinations=["service"])},
    )
    result = ddbound.analyze(model)
    assert (bool(says(result, "permanent set")), result.verdict) == (warns, status)


@pytest.mark.parametrize("stress", [40, 400])
def test_a_cable_that_sags_is_named(stress):
    rope, weight, span = Material(law=[[-0.01, 0], [0, 0], [0.008, 1280]]), 8e-5, 1e5
    model = dataclasses.replace(
        rod(stress, rope),
        nodes={"wall": (0, 0), "tip": (span, 0)},
        supports={"wall": ["ux", "uy"], "tip": ["uy"]},
        loads={"tip": {"fx": stress}},
        self_weight={"steel": weight},
        limits={"stretch": Limit("node.tip.ux", max=1.2 * span * stress / 160e3)},
    )
    ernst, result = (weight * span) ** 2 * 160e3 / (12 * stress**3), ddbound.analyze(model)
    assert bool(says(result, "sags")) == (ernst > 0.1) == (result.verdict == "open")


@pytest.mark.parametrize("span", [300, 3000])
def test_a_short_web_is_named(span):
    keys = {"nodes": {"wall": (0, 0), "tip": (span, 0)}, "sections": {"flat": Section("i", h=300, b=150, tf=10, tw=5)}}
    result = ddbound.analyze(cantilever(FIBRES, loads={"tip": {"fy": -1e8 / span}}, limits=LOOSE, **keys))
    yields = 1e8 / span / (300 * 5) > YIELD / math.sqrt(3)
    assert bool(says(result, "the web carries")) == bool(says(result, "shear deformation")) == yields
    assert (result.verdict == "open") == yields


@pytest.mark.parametrize(("across", "words"), [(55, "up to 1.5 times"), (5, "")])
def test_an_angle_in_the_plane_is_named_and_a_tee_is_not(across, words):
    legs = [{"h": 90, "b": 10, "up": 55, "across": 5}, {"h": 10, "b": 100, "up": 5, "across": across - 5 * bool(words)}]
    result = ddbound.analyze(cantilever(FIBRES, sections={"flat": Section(rectangles=legs)}, load_factors=[0.1]))
    assert [words in warning for warning in says(result, "unsymmetric")] == [True] * bool(words)


def test_a_stocky_frame_holds_and_says_what_was_not_checked():
    limits = {"strain": Limit("member.arm.strain_outer@*", max_abs=LAW[-1][0])}
    result = ddbound.analyze(
        cantilever(FIBRES, loads={"tip": {"fy": -1.2 * YIELD_MOMENT / LENGTH}}, limits=limits), gap=1
    )
    assert result.verdict == "holds" and "local and lateral-torsional buckling" in result.verdicts[0].unchecked
    assert "not checked: movement out of the plane" in result.to_table()
