"""Random frames and trusses, from stocky to slender, under loads from slight to beyond collapse."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

import ddbound
from ddbound import Material, Member, Model
from ddbound.structure import Section

YIELD = 0.00175
LAWS: list[list[list[float]]] = [
    [[-0.1, -743], [-YIELD, -350], [0, 0], [YIELD, 350], [0.1, 743]],
    [[-0.15, -490], [-YIELD, -350], [0, 0], [YIELD, 350], [0.15, 490]],
    [[-0.08, -190], [-0.004, -150], [-YIELD, -120], [0, 0], [YIELD, 120], [0.004, 150], [0.08, 190]],
]
Keys = dict[str, Any]
Rng = np.random.Generator


def random_structure(seed: int) -> tuple[str, Model]:
    """Its load gives a peak strain of 0.3 to 1.5 times yield by linear theory."""
    rng = np.random.default_rng(seed)
    layout = LAYOUTS[seed % len(LAYOUTS)]
    steel = Material(law=LAWS[rng.integers(len(LAWS))], scatter=float(rng.choice([0.02, 0.05])))
    size = rng.uniform(0.6, 1.3)
    sections = {
        "column": Section("i", h=200 * size, b=200 * size, tf=15 * size, tw=9 * size),
        "beam": Section("i", h=300, b=150, tf=10.7, tw=7.1),
        "box": Section("box", h=180 * size, b=140 * size, t=8 * size),
    }
    model = Model(materials={"metal": steel, "shear": Material(modulus=77e3)}, sections=sections, **layout(rng))
    slight = ddbound.analyze(model, load_factors=[1e-4], work_limit=1)
    [state, _] = slight.bounds[0].states
    assert state is not None
    strains = state.strains[np.array(slight.structure.point_materials) == "metal"]
    factor = 1e-4 * YIELD / abs(strains).max() * rng.uniform(0.3, 1.5)
    return layout.__name__.strip("_").replace("_", " "), replace(model, load_factors=[factor])


def _frame(rng: Rng, leaning: bool = False, braced: bool = False) -> Keys:
    storeys, bays, height = rng.integers(1, 3), rng.integers(1, 3), rng.uniform(3000, 5000)
    nodes = {f"{i}{j}": (6000.0 * i, height * j) for i in range(bays + 1 + leaning) for j in range(storeys + 1)}
    members, loads, spans = {}, {}, Keys()
    for i, j in itertools.product(range(bays + 1 + leaning), range(1, storeys + 1)):
        column, beam = ({"area": 9000.0},) * 2 if i > bays else ({"section": "column"}, {"section": "beam"})
        members[f"c{i}{j}"] = Member((f"{i}{j - 1}", f"{i}{j}"), "metal", **column)
        loads[f"{i}{j}"] = {"fx": 1e3 * (i == 0), "fy": -1e3 * rng.choice([1, 10, 40]) * rng.uniform(0.5, 1)}
        if i:
            members[f"b{i}{j}"] = Member((f"{i - 1}{j}", f"{i}{j}"), "metal", **beam)
            spans |= {f"b{i}{j}": {"wy": -rng.uniform(0, 1.5)}} if i <= bays else {}
        if braced and i == 1:
            members[f"d{j}"] = Member((f"0{j - 1}", f"1{j}"), "metal", area=rng.uniform(50, 300))
    base = ["ux", "uy", "rz"][: rng.integers(2, 4)]
    supports = {f"{i}0": base if i <= bays else base[:2] for i in range(bays + 1 + leaning)}
    keys = {"nodes": nodes, "members": members, "supports": supports, "loads": loads, "member_loads": spans}
    return keys | {"quantities": [f"node.0{storeys}.ux"]}


def _leaning_frame(rng: Rng) -> Keys:
    return _frame(rng, leaning=True)


def _braced_frame(rng: Rng) -> Keys:
    return _frame(rng, braced=True)


def _beam_column(rng: Rng) -> Keys:
    """In compression, in tension, or held at both ends so that its sag stretches it."""
    supports = {"a": ["ux", "uy", "rz"][: rng.integers(2, 4)], "b": ["uy", "ux"][: rng.choice([1, 1, 2])]}
    keys = {"nodes": {"a": (0, 0), "b": (rng.uniform(4000, 9000), 0)}, "supports": supports}
    keys |= {"members": {"1": Member(("a", "b"), "metal", section="column")}, "member_loads": {"1": {"wy": -1}}}
    return keys | {"loads": {"b": {"fx": 1e3 * rng.uniform(-150, 40)}}, "quantities": ["member.1.uy_mid"]}


def _shallow_arch(rng: Rng) -> Keys:
    """A Warren truss between two pins."""
    panels, rise, depth = 2 * rng.integers(1, 4), rng.uniform(150, 900), rng.uniform(60, 400)
    shares = np.arange(2 * panels + 1) / (2 * panels)
    nodes = {str(i): (12000 * x, 4 * rise * x * (1 - x) + depth * (i % 2)) for i, x in enumerate(shares)}
    pairs = [(i, i + step) for step in (1, 2) for i in range(len(shares) - step)]
    members = {f"{a}-{b}": Member((a, b), "metal", area=rng.uniform(800, 1600)) for a, b in pairs}
    loads = {str(i): {"fy": -1e3 * rng.uniform(0.8, 1.2)} for i in range(1, 2 * panels, 2)}
    keys = {"nodes": nodes, "members": members, "supports": {"0": ["ux", "uy"], str(2 * panels): ["ux", "uy"]}}
    return keys | {"loads": loads, "quantities": [f"node.{panels}.uy"]}


def _tower(rng: Rng) -> Keys:
    """A plane truss with crossed diagonals."""
    levels, width = rng.integers(3, 9), rng.uniform(200, 800)
    nodes = {f"{side}{j}": (width * i, 1000.0 * j) for i, side in enumerate("ab") for j in range(levels + 1)}
    members = {}
    for j in range(1, levels + 1):
        pairs = [(f"{a}{j - 1}", f"{b}{j}", 1000 if a == b else 200) for a, b in itertools.product("ab", "ab")]
        for a, b, area in [*pairs, (f"a{j}", f"b{j}", 200)]:
            members[a + b] = Member((a, b), "metal", area=area * rng.uniform(0.7, 1.3))
    loads = {f"{side}{levels}": {"fx": 1e3, "fy": -1e3 * rng.uniform(5, 100)} for side in "ab"}
    keys = {"nodes": nodes, "members": members, "supports": {"a0": ["ux", "uy"], "b0": ["ux", "uy"]}, "loads": loads}
    return keys | {"quantities": [f"node.a{levels}.ux"]}


def _space_frame(rng: Rng) -> Keys:
    """Three columns under a triangle of beams."""
    plan, height = {"a": (0, 0), "b": (5000, 0), "c": (1500, 4000)}, rng.uniform(3000, 5500)
    nodes = {f"{line}{j}": (*place, height * j) for line, place in plan.items() for j in (0, 1)}
    pairs = [(f"{line}0", f"{line}1") for line in plan] + [(f"{a}1", f"{b}1") for a, b in itertools.pairwise("abca")]
    members = {a + b: Member((a, b), "metal", section="box", shear_material="shear") for a, b in pairs}
    loads = {f"{line}1": {"fx": 1e3 * (line == "a"), "fy": 500.0, "fz": -1e3 * rng.uniform(2, 30)} for line in plan}
    supports = {f"{line}0": ["ux", "uy", "uz", "rx", "ry", "rz"] for line in plan}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads, "quantities": ["node.a1.ux"]}


def _dome(rng: Rng) -> Keys:
    """Bars from a ring of pins to one apex."""
    angles = np.linspace(0, 2 * np.pi, rng.integers(3, 7), endpoint=False)
    feet = {str(i): (3000 * np.cos(angle), 3000 * np.sin(angle), 0) for i, angle in enumerate(angles)}
    members = {foot: Member((foot, "top"), "metal", area=rng.uniform(800, 1200)) for foot in feet}
    keys = {"nodes": feet | {"top": (0, 0, rng.uniform(150, 700))}, "members": members}
    keys |= {"supports": {foot: ["ux", "uy", "uz"] for foot in feet}, "loads": {"top": {"fx": 300.0, "fz": -1e3}}}
    return keys | {"quantities": ["node.top.uz"]}


LAYOUTS = (_frame, _leaning_frame, _braced_frame, _beam_column, _shallow_arch, _tower, _space_frame, _dome)
