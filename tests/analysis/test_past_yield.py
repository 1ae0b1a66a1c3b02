"""Fibre beams past yield, against the moment-curvature relation of a rectangle integrated along the beam."""

import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.structure import Member, Section
from tests.analysis.helpers import (
    CLAMP,
    FIBRES,
    HARDENING,
    INERTIA,
    KNEE,
    LENGTH,
    YIELD_MOMENT,
    E,
    H,
    analyze,
    cantilever,
    says,
    steel,
)

X = np.linspace(0, 1, 20_001)
SHARES = {"holds": -1.1, "open below": -0.9, "open above": 0.9, "broken": 1.1}


def curvature(moment):
    """For a moment in multiples of first yield."""
    ductility = np.geomspace(1, 300, 20_000)
    moments = (1 - HARDENING / E) * (1.5 - 0.5 / ductility**2) + HARDENING / E * ductility
    return np.interp(moment, [0, *moments], [0, *ductility]) * 2 * KNEE / H


def tip_deflection(factor):
    return -np.mean(curvature(factor * X) * X) * LENGTH**2


def test_a_cantilever_and_its_band():
    """With the stress of every fibre 3 % off, the beam responds as if the load were."""
    result = analyze(cantilever(FIBRES), load_factors=[0.8, 1.3, 1.6], quantities=["node.tip.uy"])
    for bound in result.bounds:
        expected = [tip_deflection(bound.load_factor / strength) for strength in (0.97, 1, 1.03)]
        assert [bound.attained[0], bound.reference, bound.attained[1]] == pytest.approx(expected, rel=0.015)
        assert bound.lower <= bound.attained[0] < expected[1] < bound.attained[1] <= bound.upper
    assert not says(result, "discretisation") and not says(result, "knee") and not says(result, "extrapolated")


def test_one_member_for_a_span_that_yields_in_the_middle():
    span = cantilever(
        FIBRES,
        steel(0),
        supports={"wall": ["ux", "uy"], "tip": ["uy"]},
        loads={},
        member_loads={"arm": {"wy": -1.55 * 8 * YIELD_MOMENT / LENGTH**2}},
        quantities=["member.arm.uy_mid", "member.arm.strain_bottom_mid", "member.arm.moment_mid"],
    )
    sag = np.mean(curvature(1.55 * 4 * X * (1 - X)) * np.minimum(X, 1 - X) / 2) * LENGTH**2
    expected = [-sag, curvature(1.55) * H / 2, 1.55 * YIELD_MOMENT]
    assert [bound.reference for bound in analyze(span).bounds] == pytest.approx(expected, rel=0.01)


def test_the_mesh_also_suits_the_weak_edge_of_a_wide_band():
    model = cantilever(FIBRES, steel(0.3), loads={"tip": {"mz": YIELD_MOMENT}}, quantities=["node.tip.rz"])
    result = analyze(model, load_factors=[1.0])
    assert result.bounds[0].attained[1] == pytest.approx(curvature(1 / 0.7) * LENGTH, rel=0.05)


def test_a_hinge_between_stations_does_not_let_the_beam_pass_its_collapse_load():
    collapse = (6 + 4 * 2**0.5) * 1.5 * YIELD_MOMENT / LENGTH**2
    model = cantilever(
        FIBRES,
        ddbound.Material(law=[[0, 0], [KNEE, E * KNEE], [1, E * KNEE]], mirror=True),
        supports={"wall": CLAMP, "tip": ["uy"]},
        loads={},
        member_loads={"arm": {"wy": -1.01 * collapse}},
        quantities=["node.tip.rz"],
    )
    assert analyze(model).bounds[0].reference is None


def test_only_members_that_yield_get_a_fine_mesh():
    members = {name: Member(ends, "steel", **FIBRES) for name, ends in {"root": ("wall", 1), "end": (1, "tip")}.items()}
    nodes = {"wall": (0, 0), 1: (0.6 * LENGTH, 0), "tip": (LENGTH, 0)}
    result = analyze(cantilever(FIBRES, nodes=nodes, members=members), load_factors=[1.6])
    root, end = result.model.members.values()
    assert (end.stations, end.layers) == (7, 4) and root.layers > 4
    assert result.bounds[0].reference == pytest.approx(tip_deflection(1.6), rel=0.01)


def test_a_coarse_mesh_is_kept_and_warned_of_and_a_tolerance_refines():
    coarse = analyze(cantilever({**FIBRES, "stations": 3, "layers": 2}), load_factors=[1.4])
    assert len(coarse.structure.points) == 9
    assert says(coarse, "node.tip.uy at load factor 1.4: the discretisation")
    fine = analyze(cantilever(FIBRES, steel(0), mesh_tolerance=1e-3), load_factors=[1.6])
    assert fine.bounds[0].reference == pytest.approx(tip_deflection(1.6), rel=1e-3)


def test_a_limit_within_the_error_of_the_mesh_is_open():
    model = cantilever({**FIBRES, "stations": 4, "layers": 4}, steel(0), load_factors=[1.4])
    ours, true = analyze(model).bounds[0].reference, tip_deflection(1.4)
    assert abs(ours / true - 1) > 0.02
    limits = {
        name: {"quantity": "node.tip.uy", "min": ours + share * abs(ours - true)} for name, share in SHARES.items()
    }
    verdicts = analyze(dataclasses.replace(model, limits=limits)).verdicts
    assert [verdict.status for verdict in verdicts] == [name.split()[0] for name in SHARES]


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3])
def test_the_order_of_the_nodes_does_not_matter(dimension):
    """An angle, in a law that is weaker in tension, on a member that leans and has a load on its span."""
    angle = Section(rectangles=[{"h": 100, "b": 10}, {"h": 10, "b": 50, "up": 45, "across": 30}])
    law = ddbound.Material(law=[[-0.1, -700], [-0.004, -300], [0, 0], [0.002, 150], [0.1, 550]])
    tip = (1600, 1200, 0)[:dimension]

    def references(ends, at):
        space = {"torsion_constant": 1e5, "shear_material": "steel"} if dimension == 3 else {}
        model = cantilever(
            {"nodes": ends, "section": "angle", "stations": 5, "layers": 4, **space},
            law,
            nodes={"wall": (0,) * dimension, "tip": tip},
            supports={"wall": [*CLAMP, *["uz", "rx", "ry"] * (dimension == 3)]},
            sections={"angle": angle},
            loads={"tip": {"fy": -(5500 if dimension == 2 else 900)}},
            member_loads={"arm": {"fx": 500, "at": at}},
            quantities=["node.tip.ux", "node.tip.uy", "member.arm.strain_top_mid"],
        )
        result = analyze(model)
        assert result.bounds[0].states[0].strains.max() > 0.003
        return [bound.reference for bound in result.bounds]

    assert references(("wall", "tip"), 500) == pytest.approx(references(("tip", "wall"), 1500), rel=1e-7)


def specimens(count=60):
    rng = np.random.default_rng(0)
    strain = np.tile(np.linspace(0, 0.001, 12), count)
    labels = np.repeat(np.arange(count), 12)
    return {"strain": strain, "stress": strain * rng.normal(E, 2000, count)[labels], "specimen": labels, "mirror": True}


def test_extrapolation_goes_by_the_outer_fibres():
    model = cantilever(FIBRES, ddbound.Material(**specimens()))
    first_beyond = 0.001 * E * INERTIA / (H / 2) / YIELD_MOMENT
    result = analyze(model, load_factors=[0.8 * first_beyond, 1.1 * first_beyond])
    assert [bound.extrapolated for bound in result.bounds] == [False, True]


def test_a_fibre_beam_is_one_draw_of_a_guarantee_for_the_structure():
    guarantee = ddbound.Guarantee(0.8, scope="structure")
    model = cantilever(FIBRES, ddbound.Material(**specimens()), guarantee=guarantee, springs={"tip": {"uy": 5}})
    result = analyze(model, load_factors=[0.1])
    assert result.bands["steel"].reliability == pytest.approx(0.8)
    assert "A fibre beam counts as one" in result.guarantee["statement"] and not says(result, "independent points")
    strain = np.random.default_rng(0).uniform(-0.001, 0.001, 100)
    points = {"steel": ddbound.Material(strain=strain, stress=E * strain + np.cos(1e7 * strain))}
    assert says(analyze(dataclasses.replace(model, materials=points), load_factors=[0.1]), "independent points")
