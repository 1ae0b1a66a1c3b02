"""Random linear frames against PyNiteFEA, an independent frame program."""

import itertools

import numpy as np
import pytest
from Pynite import FEModel3D

from ddbound.analysis import analyze
from ddbound.structure import Member
from tests.structure.helpers import CLAMP, CLAMP_3D, E, G, model, respond

FORCES = ["fx", "fy", "fz", "mx", "my", "mz"]
HINGES = {
    2: [[], ["start"], ["end"], ["start", "end"]],
    3: [[], ["start"], ["end"], ["start", "end"], {"end": ["rz"]}, {"start": ["ry", "rz"], "end": ["rx", "ry"]}],
}
# Where PyNite's local end forces hold each section force: those at the start act on the opposite face.
SPACE = {"force": 6, "shear_y": 7, "shear_z": 8, "torque": 9}
SPACE |= {"moment_y_start": 4, "moment_z_start": 5, "moment_y_end": 10, "moment_z_end": 11}
PLANE = {"force": 6, "shear": 7, "moment_start": 5, "moment_end": 11}


def random_frame(seed, dimension):
    """A rigid chain from a clamp, for stability, with bars and hinged beams across it and a support that moves."""
    rng = np.random.default_rng([seed, dimension])
    parts = CLAMP if dimension == 2 else CLAMP_3D

    def member(ends, hinges):
        keys = {"inertia": rng.uniform(1e6, 9e6), "fibre": rng.uniform(20, 200), "hinges": hinges}
        if dimension == 3:
            keys |= {"inertia": rng.uniform(1e6, 9e6, 2), "torsion_constant": rng.uniform(1e6, 9e6)}
            keys |= {"shear_material": "shear", "orientation": rng.normal(size=3)}
        return Member(ends, "steel", rng.uniform(500, 3000), **({} if hinges is None else keys))

    members = [member((i, i + 1), []) for i in range(1, 6)]
    across = rng.permutation([(a, b) for a, b in itertools.permutations(range(1, 7), 2) if a > b + 1])
    members += [member(ends, hinges) for ends, hinges in zip(across, [None, *HINGES[dimension]], strict=False)]
    moved = {str(part): rng.normal() * (1 if part[0] == "u" else 1e-3) for part in rng.permutation(parts)[:dimension]}
    forces = [FORCES[CLAMP_3D.index(part)] for part in parts]
    loads = {node: {key: rng.normal() * (1e3 if key[0] == "f" else 1e6) for key in forces} for node in range(1, 7)}
    return model(list(rng.uniform(0, 3000, (6, dimension))), members, {1: parts, 6: moved}, loads)


def pynite_response(frame):
    planar = frame.dimension == 2
    peer = FEModel3D()
    peer.add_material("steel", E, G, 0.25, 0)
    for name, place in frame.nodes.items():
        peer.add_node(name, *place, *[0] * planar)
        held = frame.supports.get(name, {})
        peer.def_support(name, *(part in held or (planar and part not in CLAMP) for part in CLAMP_3D))
        for part, value in held.items():
            peer.def_node_disp(name, part.upper().replace("U", "D"), value)
        for key, value in frame.loads[name].items():
            peer.add_node_load(name, key.upper(), value)
    for name, member in frame.members.items():
        peer.add_section(name, member.area, *np.broadcast_to(member.inertia or 1, 2), member.torsion_constant or 1)
        peer.add_member(name, *member.nodes, "steel", name)
        _, y, z = peer.members[name].T()[:3, :3]
        towards = np.array(member.orientation or (0, 0, 1))
        peer.members[name].rotation = np.degrees(np.arctan2(-towards @ y, towards @ z))
        start, end = (member.released(end) if member.is_beam else ("rx", "ry", "rz") for end in ("start", "end"))
        free = {f"R{part[1]}i" for part in start} | {f"R{part[1]}j" for part in end}
        if {"Rxi", "Rxj"} <= free:
            free.remove("Rxi")  # PyNite cannot condense a member that may spin
        peer.def_releases(name, **dict.fromkeys(free, True))
    peer.analyze_linear(sparse=False)

    values = {}
    for name, node in peer.nodes.items():
        for part in CLAMP if planar else CLAMP_3D:
            values[f"node.{name}.{part}"] = getattr(node, part.upper().replace("U", "D"))["Combo 1"]
            if part in frame.supports.get(name, {}):
                force = FORCES[CLAMP_3D.index(part)]
                values[f"reaction.{name}.{force}"] = getattr(node, f"Rxn{force.upper()}")["Combo 1"]
    for name, member in frame.members.items():
        ends = np.ravel(peer.members[name].f()) * np.repeat([-1, 1], 6)
        for key, index in ({"force": 6} if not member.is_beam else PLANE if planar else SPACE).items():
            values[f"member.{name}.{key}"] = ends[index]
    return values


def assert_close(found, expected):
    """To 1e-8 of the largest value of the same component."""
    for name, value in expected.items():
        size = max(abs(other) for key, other in expected.items() if key.split(".")[2] == name.split(".")[2])
        assert found[name] == pytest.approx(value, abs=1e-8 * size, rel=0), name


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(15))
def test_matrices(seed, dimension):
    frame = random_frame(seed, dimension)
    expected = pynite_response(frame)
    assert_close(respond(frame, *expected), expected)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", [20, 21])
def test_bounds_from_noise_free_data(seed, dimension):
    frame = random_frame(seed, dimension)
    expected = pynite_response(frame)
    bounds = analyze(frame, quantities=list(expected)).bounds
    assert {bound.status for bound in bounds} == {"optimal"}
    for end in ("lower", "upper", "reference"):
        assert_close({bound.quantity: getattr(bound, end) for bound in bounds}, expected)
