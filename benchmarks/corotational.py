"""A model of bars and fibre beams in OpenSees, with large displacements. It shares no code with ddbound's elements."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops

from benchmarks.frames_opensees import fibres_of
from ddbound import Model

ELEMENTS, GRID, STEPS = 16, 30, 10  # for each beam; fibres across a section; load increments
OWN_TAGS = 1000  # the tags of a beam's own nodes and elements start at this multiple of its number


class Solved(NamedTuple):
    """The displacements of the nodes and of the middles of beams, and the stress and the strain of greatest size."""

    values: dict[str, float]
    stress: float
    strain: float


def solve(model: Model, scales: Mapping[str, float]) -> Solved | None:
    """With the stresses of each member's law multiplied by its scale. None if it becomes unstable on the way."""
    parts = ["ux", "uy", "rz"] if model.dimension == 2 else ["ux", "uy", "uz", "rx", "ry", "rz"]
    tags = {node: tag for tag, node in enumerate(model.nodes, 1)}
    ops.wipe()
    ops.model("basic", "-ndm", model.dimension, "-ndf", len(parts))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    turning = {node for member in model.members.values() if member.is_beam for node in member.nodes}
    for node, tag in tags.items():
        ops.node(tag, *model.nodes[node])
        ops.fix(tag, *(int(p in model.supports.get(node, ()) or (p[0] == "r" and node not in turning)) for p in parts))
        forces = [part.replace("u", "f").replace("r", "m") for part in parts]
        ops.load(tag, *(model.load_factors[0] * model.loads.get(node, {}).get(force, 0.0) for force in forces))
    for number, name in enumerate(model.members, 1):
        strains, stresses = np.transpose(model.materials[model.members[name].material].law)  # type: ignore[arg-type]
        ops.uniaxialMaterial(
            "ElasticMultiLinear", number, 0.0, "-strain", *strains, "-stress", *scales[name] * stresses
        )
        if model.members[name].is_beam:
            _add_beam(model, name, number, tags, len(parts))
        else:
            ops.element("corotTruss", number, *map(tags.get, model.members[name].nodes), model.area(name), number)
    if not _raise_load():
        return None
    places = {f"node.{node}.{{}}": tag for node, tag in tags.items()}
    beams = [(number, name) for number, name in enumerate(model.members, 1) if model.members[name].is_beam]
    places |= {f"member.{name}.{{}}_mid": OWN_TAGS * number + ELEMENTS // 2 for number, name in beams}
    values = {text.format(p): ops.nodeDisp(tag, k) for text, tag in places.items() for k, p in enumerate(parts, 1)}
    return Solved(values, *np.max([_peak(model, name, n, scales[name]) for n, name in enumerate(model.members, 1)], 0))


def _add_beam(model: Model, name: str, number: int, tags: Mapping[str, int], dofs: int) -> None:
    member, planar = model.members[name], model.dimension == 2
    section = model.sections[member.section or ""]
    twist = [] if planar else ["-GJ", model.materials["shear"].modulus * section.torsion_constant]  # type: ignore[union-attr, operator]
    ops.section("Fiber", number, *twist)
    for up, across, area in fibres_of(section, planar, GRID):
        ops.fiber(*((up, 0.0) if planar else (across, up)), area, number)
    ops.beamIntegration("Lobatto", number, number, 3)
    ops.geomTransf("Corotational", number, *([] if planar else model.axes(name).z))
    start, end = member.nodes
    chain = [tags[start], *(OWN_TAGS * number + i for i in range(1, ELEMENTS)), tags[end]]
    for tag, place in zip(
        chain[1:-1], np.linspace(model.nodes[start], model.nodes[end], ELEMENTS + 1)[1:], strict=False
    ):
        ops.node(tag, *place)
    for i, ends in enumerate(itertools.pairwise(chain)):
        ops.element("forceBeamColumn", OWN_TAGS * number + i, *ends, number, number, "-iter", 20, 1e-8)
        for load, tag in itertools.product(model.member_loads.get(name, ()), ends):
            share = model.load_factors[0] * model.length(name) / ELEMENTS / 2
            forces = [share * load.get(key, 0.0) for key in ("wx", "wy", "wz")[: model.dimension]]
            ops.load(tag, *forces, *[0.0] * (dofs - model.dimension))


def _raise_load() -> bool:
    """Load control can land on an unstable branch, so the last tangent is tested."""
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-5, 15)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    level, step = 0.0, 1 / STEPS
    while level < 1 - 1e-9:
        step = min(step, 1 - level)
        ops.integrator("LoadControl", step)
        if ops.analyze(1) == 0:
            level, step = level + step, min(2 * step, 1 / STEPS)
        elif (step := step / 4) < 2e-3:
            return False
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    ops.analyze(1)
    tangent = np.reshape(ops.printA("-ret"), (ops.systemSize(),) * 2)
    scale = abs(np.diag(tangent)) ** -0.5
    return bool(np.linalg.eigvalsh(scale * (tangent + tangent.T) * scale[:, None])[0] > 0)


def _peak(model: Model, name: str, number: int, scale: float) -> tuple[float, float]:
    member = model.members[name]
    if member.section is None:
        strains = np.ravel(ops.eleResponse(number, "material", "strain"))
    else:
        size = model.sections[member.section].dimensions
        stations = itertools.product(range(OWN_TAGS * number, OWN_TAGS * number + ELEMENTS), (1, 2, 3))
        found = np.array([ops.eleResponse(element, "section", k, "deformation") for element, k in stations])
        levers = [size["h"] / 2] if model.dimension == 2 else [size["b"] / 2, size["h"] / 2]
        strains = abs(found[:, 0]) + abs(found[:, 1 : model.dimension]) @ levers
    strain = float(abs(strains).max())
    return scale * float(np.interp(strain, *np.transpose(model.materials[member.material].law))), strain  # type: ignore[arg-type]
