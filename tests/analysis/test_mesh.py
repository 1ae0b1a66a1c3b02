"""The mesh follows the bounds. The oracle is a propped cantilever as a continuum, by the force method."""

import dataclasses
import re

import numpy as np
import pytest

from ddbound.structure import Member, Section
from tests.analysis.helpers import CLAMP, FIBRES, LENGTH, YIELD_MOMENT, analyze, cantilever, says, steel

SCATTER, CLAMPED = 0.1, "member.arm.moment_start"
LOAD = 4 * YIELD_MOMENT / LENGTH**2  # half of first yield
COARSE = "is coarse for these bounds"


def propped(mesh=None, load=LOAD, **keys):
    usual = {"supports": {"wall": CLAMP, "tip": ["uy"]}, "loads": {}, "member_loads": {"arm": {"wy": -load}}}
    return cantilever(FIBRES | (mesh or {}), steel(SCATTER), **usual | {"quantities": [CLAMPED]} | keys)


def true_bounds():
    """The extreme beams are stiff on one side of the place where the moment is zero, and soft on the other."""
    x = (np.arange(20_000) + 0.5) / 20_000
    of_clamp, of_span = 1 - x, LOAD * LENGTH**2 * x * (1 - x) / 2
    ends = []
    for sign in (-1, 1):
        clamped = -LOAD * LENGTH**2 / 8
        for _ in range(30):
            flexibility = 1 / (1 + sign * SCATTER * np.sign(of_span + clamped * of_clamp))
            clamped = -(flexibility * of_span) @ of_clamp / ((flexibility * of_clamp) @ of_clamp)
        ends.append(clamped)
    return np.sort(ends)


def width(result):
    lowest, highest = result.bounds[0].attained
    return highest - lowest


def stated_widening(result):
    [warning] = says(result, COARSE)
    return float(re.search(r"wider by up to about ([\d.]+) %", warning)[1]) / 100


@pytest.mark.parametrize("second_order", [False, True])
def test_the_default_bounds_are_those_of_the_continuum(second_order):
    result, true = analyze(propped(second_order=second_order), work_limit=30), true_bounds()
    assert result.bounds[0].attained == pytest.approx(tuple(true), abs=0.01 * np.ptp(true))
    assert width(result) == pytest.approx(np.ptp(true), rel=0.005)
    assert not says(result, COARSE)


def test_a_lower_tolerance_brings_them_closer():
    result = analyze(propped(mesh_tolerance=0.002), work_limit=30)
    assert width(result) == pytest.approx(np.ptp(true_bounds()), rel=0.002)


def test_a_coarse_mesh_is_kept_and_its_effect_is_stated():
    result = analyze(propped({"stations": 7, "layers": 4}), work_limit=30)
    assert result.model.members["arm"].stations == 7
    assert stated_widening(result) == pytest.approx(np.ptp(true_bounds()) / width(result) - 1, rel=0.1)
    assert says(analyze(propped({"stations": 3})), "narrower by up to about")


def test_a_limit_that_only_the_coarse_mesh_keeps_is_open():
    model, true = propped({"stations": 7}), true_bounds()
    [bound] = analyze(model, work_limit=30).bounds
    assert true[0] < bound.lower
    margin = 0.01 * np.ptp(true)
    allowed = {"open": true[0] + margin / 10, "holds": true[0] - 10 * margin, "broken": bound.attained[0] + margin}
    limits = {status: {"quantity": CLAMPED, "min": least} for status, least in allowed.items()}
    verdicts = analyze(dataclasses.replace(model, limits=limits), work_limit=30).verdicts
    assert [verdict.status for verdict in verdicts] == list(allowed) and "finer mesh" in verdicts[0].reason


def test_only_the_member_that_needs_it_is_refined():
    members = {"arm": Member(("wall", "tip"), "steel", **FIBRES), "other": Member(("wall", "far"), "steel", **FIBRES)}
    nodes = {"wall": (0, 0), "tip": (LENGTH, 0), "far": (-LENGTH, 0)}
    arm, other = analyze(propped(nodes=nodes, members=members, loads={"far": {"fy": -100}})).model.members.values()
    assert arm.stations > 7 and (other.stations, other.layers) == (7, 4)


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("load_factor", [0.5, 1.3])
def test_what_statics_settles_is_not_warned_of(second_order, load_factor):
    model = cantilever(FIBRES, quantities=["reaction.wall.fy", "reaction.wall.fx"], second_order=second_order)
    assert not says(analyze(model, load_factors=[load_factor]), COARSE)


def test_nothing_is_refined_or_warned_of_without_a_load():
    result = analyze(propped(quantities=[CLAMPED, "member.arm.uy_mid"]), load_factors=[0])
    assert result.model.members["arm"].stations == 7 and not says(result, COARSE)


@pytest.mark.slow
@pytest.mark.parametrize("fibre", ["stress_top_start", "strain_top_start", "stress_top@0.0849"])
def test_a_thinner_fibre_has_wider_bounds(fibre):
    """The last is a station of the coarsest mesh only, which must stay although the moment wants more."""
    keys = {"quantities": [f"member.arm.{fibre}"], "sections": {"flat": Section("i", h=140, b=80, tf=10, tw=6)}}
    fine = {"stations": 109 if "@" in fibre else 39, "layers": 40}  # 109 have one at 0.0849 too
    ours, theirs = (analyze(propped(mesh, **keys), work_limit=10) for mesh in (None, fine))
    assert stated_widening(ours) == pytest.approx(width(theirs) / width(ours) - 1, rel=0.15)
    assert len(analyze(propped(**keys | {"quantities": [*keys["quantities"], CLAMPED]})).bounds) == 2


def test_the_width_is_watched_past_yield():
    meshes = ({"stations": 7, "layers": 4}, None, {"stations": 31, "layers": 12})
    coarse, chosen, fine = (analyze(propped(mesh, 3.2 * LOAD), work_limit=10) for mesh in meshes)
    assert width(chosen) == pytest.approx(width(fine), rel=0.05) and not says(chosen, COARSE)
    assert abs(width(coarse) / width(fine) - 1) > 0.05 and says(coarse, COARSE)
