"""Units, tiny displacements, large contrasts in stiffness and slender shapes."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

import ddbound
from tests.analysis.helpers import FIBRES, cantilever, steel
from tests.bounds.helpers import PIN, ends, material, rod

# Each with the size of a millimetre, a newton and a megapascal in it.
SYSTEMS = {
    "SI": (ddbound.Units("m", "N", "Pa"), 1e-3, 1, 1e6),
    "mixed": (ddbound.Units("m", "kN", "MPa"), 1e-3, 1e-3, 1),
    "US": (ddbound.Units("in", "lbf", "psi"), 1 / 25.4, 1 / 4.4482216152605, 25.4**2 / 4.4482216152605),
}


def converted(model, units, mm, newton):
    members = {
        name: dataclasses.replace(
            member,
            area=member.area * mm**2,
            **({"inertia": member.inertia * mm**4, "fibre": member.fibre * mm} if member.is_beam else {}),
        )
        for name, member in model.members.items()
    }
    return dataclasses.replace(
        model,
        units=units,
        nodes={name: np.multiply(place, mm) for name, place in model.nodes.items()},
        members=members,
        loads={node: {key: value * newton for key, value in load.items()} for node, load in model.loads.items()},
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        pytest.param({"solver_only": True}, marks=pytest.mark.slow),
        pytest.param({"solver_only": True, "solver": "highs"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
@pytest.mark.parametrize(("name", "stiffer"), [("truss", 1), ("frame", 1e4), ("cable-strut", 1)])
def test_the_same_bounds_in_any_units(name, stiffer, options):
    """At `stiffer` the displacements are a few times 1e-6 m."""
    model = ddbound.example_model(name)
    bands = ddbound.analyze(model, load_factors=[0]).bands
    found = []
    for units, mm, newton, mpa in [(model.units, 1, 1, 1), *SYSTEMS.values()]:
        materials = {
            key: ddbound.Material(strain=band.strain / stiffer, stress=band.stress * mpa) for key, band in bands.items()
        }
        twin = dataclasses.replace(
            converted(model, units, mm, newton), materials=materials, guarantee=ddbound.Guarantee()
        )
        bounds = ddbound.analyze(
            twin, load_factors=[1], quantities=[*model.quantities, "member.1.stress"], **options
        ).bounds
        assert {bound.status for bound in bounds} == {"optimal"}
        found.append([*np.divide(ends(bounds[0]), mm), *np.divide(ends(bounds[1]), mpa)])
    assert np.array(found[1:]) == approx(np.array(found[:1] * 3), rel=1e-6)


@pytest.mark.parametrize("contrast", [1e-6, 1e6])
def test_two_rods_in_series_with_very_different_stiffness(contrast):
    strains, stresses = np.array([-0.002, 0.002, 0.006]), [-2, 2, 3]
    model = dataclasses.replace(
        rod(material(strains, stresses), [2]),
        nodes={1: (0, 0), 2: (1, 0), 3: (2, 0)},
        members={1: ddbound.Member((1, 2), "a", 1), 2: ddbound.Member((2, 3), "b", 1)},
        materials={"a": material(strains, stresses), "b": material(strains / contrast, stresses)},
        supports={1: PIN, 2: ["uy"], 3: ["uy"]},
        loads={3: {"fx": 1}},
        quantities=["member.1.strain", "member.2.strain", "member.2.stress"],
    )
    first, second, stress = ddbound.analyze(model).bounds
    assert first.status == second.status == stress.status == "optimal"
    assert ends(first) == approx((0.0019, 0.0024), rel=1e-6)
    assert ends(second) == approx((0.0019 / contrast, 0.0024 / contrast), rel=1e-6, abs=0)
    assert ends(stress) == approx((2, 2), rel=1e-6)


def test_a_slender_determinate_cantilever_matches_the_unit_load_method():
    bays = 400
    nodes = {f"{side}{n}": (n, y) for n in range(bays + 1) for side, y in (("low", 0), ("top", 1))}
    pairs = [("low", 0, "low"), ("top", 0, "top"), ("top", 0, "low"), ("top", 1, "low")]
    bars = [(f"{a}{n + step}", f"{b}{n + 1}") for n in range(bays) for a, step, b in pairs]
    strains, stresses = np.array([-0.006, -0.002, 0.002, 0.006]), np.array([-3, -2, 2, 3])
    load = 2.8 / bays
    model = dataclasses.replace(
        rod(material(strains, stresses), [load]),
        nodes=nodes,
        members={n: ddbound.Member(pair, "m", 1) for n, pair in enumerate(bars)},
        supports={"low0": PIN, "top0": PIN},
        loads={f"low{bays}": {"fy": 1}},
        quantities=[f"node.low{bays}.uy"],
    )
    arms = np.arange(bays)
    forces = np.concatenate([arms + 1, -arms, np.full(bays, -np.sqrt(2)), np.ones(bays - 1)])
    lengths = np.concatenate([np.ones(2 * bays), np.full(bays, np.sqrt(2)), np.ones(bays - 1)])
    exact = [lengths * forces @ np.interp(load * forces + h * np.sign(forces), stresses, strains) for h in (-0.1, 0.1)]
    (bound,) = ddbound.analyze(model).bounds
    assert bound.status == "optimal" and ends(bound) == approx(exact, rel=1e-6)
    assert bound.lower <= exact[0] and exact[1] <= bound.upper


def test_fibres_that_carry_nothing_do_not_spoil_the_relaxation():
    """At the free end of a cantilever, a band that closes at the origin leaves the fibres no room at all."""
    model = cantilever(FIBRES, steel(scatter=0.2), load_factors=[1.5])
    (bound,) = ddbound.analyze(model, work_limit=300).bounds
    assert bound.gap < 0.1
