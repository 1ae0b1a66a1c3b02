"""Sections against the formulas of the handbooks, and fibre beams against the beam that is given by its inertia."""

import dataclasses
import math

import numpy as np
import pytest

from ddbound.errors import InputError
from ddbound.structure import Member, Section, assemble, draws
from ddbound.structure.model.fibres import divide
from tests.structure.helpers import CLAMP, CLAMP_3D, PIN_3D, E, G, model, respond

TEE = Section(rectangles=[{"h": 20, "b": 100, "up": 50}, {"h": 80, "b": 10}])
CORNERS = Section(fibres=[{"area": 100, "up": up, "across": across} for up in (0, 80) for across in (-30, 30)])
# Each with its area, its second moments upright and sideways, and the height of its top and bottom from the centroid.
KNOWN = {
    "rectangle": (Section("rectangle", h=100, b=50), 5000, 50e6 / 12, 125e5 / 12, (50, -50)),
    "i": (Section("I", h=200, b=100, tf=10, tw=5), 2900, (8e8 - 95 * 180**3) / 12, (2e7 + 180 * 125) / 12, (100, -100)),
    "box": (Section("box", h=100, b=60, t=5), 1500, (6e7 - 50 * 90**3) / 12, (216e5 - 90 * 50**3) / 12, (50, -50)),
    "circle": (Section("circle", d=80), 1600 * math.pi, 64e4 * math.pi, 64e4 * math.pi, (40, -40)),
    "tube": (Section("tube", d=80, t=10), 700 * math.pi, 4375e2 * math.pi, 4375e2 * math.pi, (40, -40)),
    "tee": (TEE, 2800, (8e5 + 512e4) / 12 + 2000 * 800 / 2800 * 2500, (2e7 + 8e4) / 12, (170 / 7, -530 / 7)),
    "fibres": (CORNERS, 400, 64e4, 36e4, (40, -40)),
}


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("dimension", [2, 3])
def test_every_division_has_the_exact_properties(name, dimension):
    section, area, upright, sideways, faces = KNOWN[name]
    assert section.area == pytest.approx(area)
    for layers in (2, 3, 4, 7, 12, 40):
        fibres = divide(section, layers, dimension)
        assert fibres.areas.min() > 0
        assert [fibres.areas.sum(), fibres.areas @ fibres.up] == pytest.approx([area, 0], abs=1e-6)
        expected = np.diag([upright, sideways * (dimension == 3)])
        assert fibres.second_moments == pytest.approx(expected, abs=1e-9 * upright)
        assert [fibres.up[fibres.outermost(side)] for side in ("top", "bottom")] == pytest.approx(faces)


@pytest.mark.parametrize(
    ("section", "constant", "tolerance"),
    [
        (Section("rectangle", h=10, b=10), 1406, 1e-3),  # Timoshenko and Goodier's 0.1406 and 0.229
        (Section("rectangle", h=10, b=20), 4580, 2e-3),
        (Section("tube", d=80, t=10), 875e3 * math.pi, 1e-12),
        (Section("box", h=105, b=55, t=5), 4 * 5000**2 * 5 / 300, 1e-12),  # Bredt
        (Section("i", h=210, b=100, tf=10, tw=5), (2e5 + 200 * 125) / 3, 1e-12),
    ],
)
def test_torsion_constants(section, constant, tolerance):
    assert section.torsion_constant == pytest.approx(constant, rel=tolerance)


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("dimension", [2, 3])
def test_with_a_linear_law_a_fibre_beam_is_the_beam_of_the_same_inertia(name, dimension):
    section, area, upright, sideways, _ = KNOWN[name]
    space = {"shear_material": "shear", "torsion_constant": 1e6} if dimension == 3 else {}
    keys = [{"nodes": (1, 2), "initial_strain": 1e-4}, {"nodes": (3, 2)}, {"nodes": (2, 4), "hinges": ["start"]}]
    nodes = [place[:dimension] for place in [(0, 0, 0), (900, 1500, 300), (2500, 1200, 0), (3000, 0, 900)]]
    clamp = CLAMP if dimension == 2 else CLAMP_3D
    supports = {1: clamp, 3: dict.fromkeys(clamp, 0) | {"uy": -1, "rz": 1e-3}, 4: clamp}

    def values(**size):
        members = [Member(material="steel", **size, **space, **own) for own in keys]
        frame = model(nodes, members, supports, {2: {"fx": 1e4, "mz": 1e6}}, sections={"s": section})
        forces = ["shear", "moment_start", "moment_end"] if dimension == 2 else ["shear_z", "torque", "moment_y_mid"]
        along = [f"member.*.{part}" for part in ("force", "stress", "strain", "uy@0.3", *forces)]
        return respond(frame, "node.2.ux", "node.2.rz", "reaction.*.mz", *along)

    expected = values(area=area, inertia=upright if dimension == 2 else (upright, sideways))
    assert values(section="s", stations=4, layers=2) == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("ends", [(1, 2), (2, 1)])
def test_the_top_of_a_planar_section_faces_up_unless_it_is_turned(ends):
    _, area, inertia, _, (top, bottom) = KNOWN["tee"]
    root = "start" if ends == (1, 2) else "end"
    for orientation, sign in ((None, 1), ((0.2, -1), -1)):
        arm = Member(ends, "steel", section="tee", orientation=orientation)
        frame = model([(0, 0), (1000, 0)], [arm], {1: CLAMP}, {2: {"fx": 7e3, "fy": -1e3}}, sections={"tee": TEE})
        found = respond(frame, f"member.1.stress_outer_{root}", f"member.1.strain_part1_bottom_{root}")
        stresses = [7e3 / area + sign * 1e6 * height / inertia for height in (top, bottom, top - 20)]
        assert list(found.values()) == pytest.approx([*stresses[:2], stresses[2] / E])


@pytest.mark.parametrize("ends", [(1, 2), (2, 1)])
def test_the_corners_of_a_space_beam(ends):
    section, _, upright, sideways, _ = KNOWN["box"]
    arm = Member(ends, "steel", section="box", shear_material="shear")
    loads = {2: {"fy": 300, "fz": -1e3, "mx": 1e5}}
    frame = model([(0, 0, 0), (1000, 0, 0)], [arm], {1: CLAMP_3D}, loads, sections={"box": section})
    found = respond(frame, "member.1.stress_outer_mid", "node.2.rx")
    assert found.pop("node.2.rx") == pytest.approx(1e8 / (G * section.torsion_constant))
    corners = {"top_left": (50, -30), "top_right": (50, 30), "bottom_left": (-50, -30), "bottom_right": (-50, 30)}
    expected = {f"member.1.stress_{k}_mid": 5e5 * z / upright - 15e4 * y / sideways for k, (z, y) in corners.items()}
    assert found == pytest.approx(expected)


def test_two_materials_bend_about_their_elastic_centre():
    layered = Section(rectangles=[{"h": 20, "b": 10, "up": 10, "material": "shear"}, {"h": 20, "b": 10, "up": -10}])
    frame = model(
        [(0, 0), (1000, 0)],
        [Member((1, 2), "steel", section="layered")],
        {1: CLAMP},
        {2: {"mz": 1e4}},
        sections={"layered": layered},
        cases={"weight": {"self_weight": {"shear": 1e-5}, "scaled": False}},
    )
    rigidity = (E + G) * 10 * 20**3 / 12 + 200 * E * G / (E + G) * 20**2
    assert respond(frame, "node.2.rz")["node.2.rz"] == pytest.approx(1e7 / rigidity)
    structure = assemble(frame)
    assert structure.case_loads["weight"][[structure.dof_index["2", "uy"], -2]].sum() == pytest.approx(-200 * 1e-2)
    assert draws(frame, structure) == {"steel": 1, "shear": 1}


def test_a_fibre_beam_that_can_spin_is_a_mechanism():
    shaft = Member((1, 2), "steel", section="s", shear_material="shear")
    frame = model([(0, 0, 0), (1, 0, 0)], [shaft], {1: PIN_3D, 2: PIN_3D}, sections={"s": KNOWN["tube"][0]})
    with pytest.raises(InputError, match=r"mechanism: node . can move in rx"):
        assemble(frame)
    assert assemble(dataclasses.replace(frame, supports={1: [*PIN_3D, "rx"], 2: PIN_3D})).L.shape[0] > 9


def test_every_place_along_a_span_with_a_point_load():
    loads = {1: [{"fy": -900, "at": 1000}, {"fy": -50, "at": 0}, {"fy": -70, "at": 3000}]}
    span = model(
        [(0, 0), (3000, 0)],
        [Member((1, 2), "steel", section="s")],
        {1: ["ux", "uy"], 2: ["uy"]},
        member_loads=loads,
        sections={"s": KNOWN["rectangle"][0]},
    )
    shears, moments = respond(span, "member.1.shear@*"), respond(span, "member.1.moment@*")
    assert list(shears.values()) == pytest.approx([-600] * 5 + [300] * 8)
    assert max(moments, key=moments.get) == "member.1.moment@0.333333"
    assert respond(span, *shears) == pytest.approx(shears)
    assert max(respond(span, "member.1.stress_bottom@*").values()) == pytest.approx(6e5 / (50 * 100**2 / 6))
    assert list(respond(span, "reaction.*.fy").values()) == pytest.approx([650, 370])
