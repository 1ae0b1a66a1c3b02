"""Tiny random models with a fibre beam, small enough for enumeration."""

import ddbound
from ddbound.structure import Section

FIBRE_SHAPES = ("cantilever", "propped", "tied", "on a spring")


def tiny_fibre_model(rng, materials, length=1.0, stress=1.0, knee=1e-3):
    """One beam of 3 stations and 2 fibres, with at most one bar or spring: 6 or 7 material points.

    `materials` has the bands "a" and "b", whose first knees lie near the strain `knee` and the stress `stress`.
    The load is proportional, and may act on the span. With "on a spring", `point_materials` has a SPRING.
    """
    shape = rng.choice(FIBRE_SHAPES)
    span, depth, area = 1000 * length, rng.uniform(100, 400) * length, 1000 * length**2
    fibres = [
        {"area": area * rng.uniform(0.5, 2), "up": side * depth / 2, "material": str(rng.choice(["a", "a", "b"]))}
        for side in (-1, 1)
    ]
    hinges = ["end"] if rng.random() < 0.3 else []
    initial = rng.normal(0, knee) if rng.random() < 0.2 else 0.0
    ends = (1, 0) if hinges or rng.random() < 0.5 else (0, 1)
    members = {1: ddbound.Member(ends, "a", initial_strain=initial, hinges=hinges, section="two", stations=3)}
    nodes = {0: (span, span * rng.uniform(-0.15, 0.15)), 1: (0, 0)}
    supports = {1: ["ux", "uy", "rz"], **({0: ["uy"]} if shape == "propped" else {})}
    if shape == "tied":
        nodes[2], supports[2] = (0, span), ["ux", "uy"]
        members[2] = ddbound.Member((0, 2), "b", area * rng.uniform(0.05, 0.5))
    force = rng.choice([0.3, 1, 2.5]) * stress * area
    shear = force * depth / span
    stiffness = rng.uniform(0.2, 2) * stress / knee * area * depth**2 / span**3
    on_span = rng.normal() * shear / span * (8 if shape == "propped" else 2)
    return ddbound.Model(
        nodes=nodes,
        members=members,
        materials=materials,
        sections={"two": Section(fibres=fibres)},
        supports=supports,
        springs={0: {"uy": stiffness}} if shape == "on a spring" else {},
        loads={0: {"fx": force * rng.normal(), "fy": shear * rng.normal()}},
        member_loads={1: {"wy": on_span}} if shape == "propped" or rng.random() < 0.5 else {},
        guarantee=ddbound.Guarantee(calibration="in-sample"),
        quantities=[str(rng.choice(["node.0.ux", "member.1.uy_mid", "member.1.stress_top_mid", "reaction.1.mz"]))],
    )
