"""The reference solution on the default mesh against OpenSees, on random beams and frames past yield.

OpenSees gets force-based elements with fibre sections and the same elastic law, with many elements for each member
and a fine grid of fibres. It shares no code with ddbound's sections.
"""

import dataclasses
import itertools
import math
from typing import Any

import numpy as np
import openseespy.opensees as ops

import ddbound
from ddbound import Material, Member, Model
from ddbound.structure import Section

ELEMENTS, GRID, STEPS = 96, 120, 20  # for each member; fibres across a section; load increments
SHEAR_MODULUS = 77e3
LAWS: dict[str, list[list[float]]] = {
    "bilinear": [[-0.5, -2343], [-0.00175, -350], [0, 0], [0.00175, 350], [0.5, 2343]],
    "unequal": [[-0.5, -994], [-0.0043, -300], [0, 0], [0.0021, 150], [0.5, 847]],
    "plateau": [[-0.5, -1400], [-0.02, -358], [-0.00175, -350], [0, 0], [0.00175, 350], [0.02, 358], [0.5, 1400]],
}
SECTIONS = {
    "rectangle": Section("rectangle", h=200, b=80),
    "i": Section("i", h=240, b=120, tf=10, tw=6),
    "box": Section("box", h=200, b=120, t=8),
    "circle": Section("circle", d=150),
    "tube": Section("tube", d=200, t=8),
    "tee": Section(rectangles=[{"h": 20, "b": 160, "up": 100}, {"h": 180, "b": 14}]),
}
LAYOUTS = ("cantilever", "simple span", "clamped span", "portal", "space bracket")


def random_model(seed: int) -> tuple[str, Model]:
    """Loaded to between 1.1 and 1.7 times first yield, with one member for each span."""
    rng = np.random.default_rng(seed)
    layout, section = LAYOUTS[seed % len(LAYOUTS)], list(SECTIONS)[seed % len(SECTIONS)]
    law = str(rng.choice(list(LAWS)))
    clamp = ["ux", "uy", "rz"]
    keys: dict[str, Any] = {"nodes": {1: (0, 0), 2: (4000, 0)}, "supports": {1: clamp}}
    keys |= {"member_loads": {1: {"wy": -1}}, "quantities": ["member.1.uy_mid"]}
    if layout == "cantilever":
        keys |= {"loads": {2: {"fx": -rng.uniform(0, 1e5), "fy": -1e3}}, "quantities": ["node.2.uy"]}
    elif layout == "simple span":
        keys |= {"supports": {1: ["ux", "uy"], 2: ["uy"]}}
    elif layout == "clamped span":
        keys |= {"supports": {1: clamp, 2: clamp}, "member_loads": {1: [{"wy": -1}, {"fy": -5e3, "at": 1000}]}}
    elif layout == "portal":
        keys |= {"nodes": {1: (0, 0), 2: (0, 3000), 3: (5000, 3000), 4: (5000, 0)}, "supports": {1: clamp, 4: clamp}}
        keys |= {"member_loads": {2: {"wy": -1}}, "loads": {2: {"fx": 3e3}}, "quantities": ["node.2.ux"]}
    else:
        keys |= {"nodes": {1: (0, 0, 0), 2: (3000, 0, 0), 3: (3000, 1000, 0)}, "member_loads": {}}
        keys |= {"supports": {1: [*clamp, "uz", "rx", "ry"]}, "quantities": ["node.2.uz", "node.2.uy"]}
        keys |= {"loads": {3: {"fy": 300, "fz": -1e3}}}
    twist = {"shear_material": "shear", "torsion_constant": 1e7} if layout == "space bracket" else {}
    ends = itertools.pairwise(keys["nodes"])
    members = {n: Member(pair, "metal", section=section, **twist) for n, pair in enumerate(ends, 1)}  # type: ignore[arg-type]
    materials = {"metal": Material(law=LAWS[law], scatter=0.03), "shear": Material(modulus=SHEAR_MODULUS)}
    model = Model(members=members, materials=materials, sections=SECTIONS, **keys)
    elastic = ddbound.analyze(model, load_factors=[1e-3], work_limit=1)
    [state, _] = elastic.bounds[0].states
    assert state is not None
    strains = state.strains[np.array(elastic.structure.point_materials) == "metal"]
    knees = np.array(LAWS[law])[:, 0]
    first_yield = 1e-3 / max(strains.max() / knees[knees > 0][0], strains.min() / knees[knees < 0][-1])
    factor = first_yield * rng.uniform(1.1, 1.7)
    return f"{layout}, {section}, {law}", dataclasses.replace(model, load_factors=[factor])


def fibres_of(section: Section, planar: bool, grid: int = GRID) -> list[tuple[float, float, float]]:
    """(up, across, area) from the centroid, by the midpoint rule."""
    size = section.dimensions
    cells = []
    if "d" in size:
        radii = np.linspace(size["d"] / 2 - size.get("t", size["d"] / 2), size["d"] / 2, 4 if "t" in size else 17)
        for (low, high), angle in itertools.product(itertools.pairwise(radii), np.arange(0.5, 72) * math.pi / 36):
            radius = math.sqrt((low**2 + high**2) / 2)
            cells.append((radius * math.sin(angle), radius * math.cos(angle), math.pi * (high**2 - low**2) / 72))
        return cells
    plates = [(one["h"], one["b"], one["up"], one["across"]) for one in section.rectangles]
    if section.shape == "rectangle":
        plates = [(size["h"], size["b"], 0, 0)]
    elif section.shape is not None:
        h, b, wall = size["h"], size["b"], size.get("tf") or size["t"]
        plates = [(wall, b, side * (h - wall) / 2, 0) for side in (-1, 1)]
        webs = [(size["tw"], 0.0)] if "tw" in size else [(wall, side * (b - wall) / 2) for side in (-1, 1)]
        plates += [(h - 2 * wall, width, 0, across) for width, across in webs]
    for h, b, up, across in plates:
        rows, columns = max(3, round(grid * h / 200)), 1 if planar else max(2, round(grid * b / 800))
        for i, j in itertools.product(np.arange(0.5, rows) / rows - 0.5, np.arange(0.5, columns) / columns - 0.5):
            cells.append((up + i * h, across + j * b, h * b / rows / columns))
    centre = np.average(np.array(cells)[:, 0], weights=np.array(cells)[:, 2])
    return [(up - centre, across, area) for up, across, area in cells]


def opensees_values(model: Model) -> list[float]:
    planar, factor = model.dimension == 2, model.load_factors[0]
    parts = ["ux", "uy", "rz"] if planar else ["ux", "uy", "uz", "rx", "ry", "rz"]
    ops.wipe()
    ops.model("basic", "-ndm", model.dimension, "-ndf", len(parts))
    strains, stresses = np.transpose(model.materials["metal"].law)  # type: ignore[arg-type]
    ops.uniaxialMaterial("ElasticMultiLinear", 1, 0.0, "-strain", *strains, "-stress", *stresses)
    ops.section("Fiber", 1, *([] if planar else ["-GJ", SHEAR_MODULUS * 1e7]))
    for up, across, area in fibres_of(model.sections[model.members["1"].section or ""], planar):
        ops.fiber(*((up, 0.0) if planar else (across, up)), area, 1)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("Linear", 1, *([] if planar else [0, 0, 1]))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for name, place in model.nodes.items():
        ops.node(int(name), *place)
        ops.fix(int(name), *(int(part in model.supports.get(name, ())) for part in parts))
        forces = [part.replace("u", "f").replace("r", "m") for part in parts]
        ops.load(int(name), *(factor * model.loads.get(name, {}).get(force, 0.0) for force in forces))
    for name in model.members:
        _add_member(model, name, factor)
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-6, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    if ops.analyze(STEPS) != 0:
        return []
    asked = [str(quantity).split(".") for quantity in model.quantities]
    tags = [int(name) if kind == "node" else 100 * int(name) + ELEMENTS // 2 for kind, name, _ in asked]
    return [ops.nodeDisp(tag, parts.index(part[:2]) + 1) for tag, (_, _, part) in zip(tags, asked, strict=True)]


def _add_member(model: Model, name: str, factor: float) -> None:
    """Only level members carry loads. OpenSees' top follows local y, so a member that runs down is turned round."""
    start, end = sorted(model.members[name].nodes, key=model.nodes.__getitem__)
    tags = [int(start), *(100 * int(name) + i for i in range(1, ELEMENTS)), int(end)]
    for tag, place in list(zip(tags, np.linspace(model.nodes[start], model.nodes[end], ELEMENTS + 1), strict=True))[
        1:-1
    ]:
        ops.node(tag, *place)
    for i, ends in enumerate(itertools.pairwise(tags)):
        ops.element("forceBeamColumn", 100 * int(name) + i, *ends, 1, 1, "-iter", 100, 1e-10)
    for load in model.member_loads.get(name, ()):
        if "at" in load:
            ops.load(tags[round(ELEMENTS * load["at"] / model.length(name))], 0.0, factor * load["fy"], 0.0)
        else:
            elements = range(100 * int(name), 100 * int(name) + ELEMENTS)
            ops.eleLoad("-ele", *elements, "-type", "-beamUniform", factor * load["wy"])


def compare(count: int) -> str:
    errors = []
    for seed in range(count):
        label, model = random_model(seed)
        result = ddbound.analyze(model, work_limit=1)
        if not (theirs := opensees_values(model)):
            print(f"{seed:3} {label:36} OpenSees did not converge")
            continue
        errors.append(max(abs((b.reference or 0) / value - 1) for b, value in zip(result.bounds, theirs, strict=True)))
        print(f"{seed:3} {label:36} {len(result.structure.points):6} points  {100 * errors[-1]:.2f} %", flush=True)
    median, largest = 100 * np.median(errors), 100 * max(errors)
    return f"On {len(errors)} structures, the median difference is {median:.1f} %, and the largest {largest:.1f} %."
