"""Random linear frames with loads on members, springs and combinations, against PyNiteFEA."""

import itertools

import numpy as np
import pytest
from Pynite import FEModel3D

import ddbound
from ddbound.modelfile import from_pynite
from ddbound.structure import Member, Model, Section, assemble, forces_along, motion_along, resolve_quantities
from tests.structure.helpers import CLAMP, CLAMP_3D, E, G, linear_state

FORCES = dict(zip(CLAMP_3D, ["fx", "fy", "fz", "mx", "my", "mz"], strict=True))
HINGES = [[], [], ["start"], ["end"], ["start", "end"]]
WEIGHT, LOAD_FACTOR, PLACE = 7.7e-5, 1.7, 0.37
MATERIALS = {"steel": ddbound.Material(modulus=E), "shear": ddbound.Material(modulus=G)}
COMBINATIONS = {"service": {"dead": 1.0, "live": 1.0}, "uplift": {"dead": 0.9, "live": -1.5}}


def random_loads(rng, length, dimension):
    axes, places = "xyz"[:dimension], length * (np.array([0.1, 0.3, 0.6, 0.8]) + rng.uniform(0, 0.05, 4))
    moment = rng.choice(["my", "mz"][3 - dimension :])
    loads = [
        {f"w{axis}": rng.normal() for axis in axes},
        {f"w{rng.choice(list(axes))}": tuple(rng.normal(size=2)), "from": places[0], "to": places[2]},
        {f"f{axis}": 1e3 * rng.normal() for axis in axes} | {"at": places[1]},
    ]
    loads = [load | {"axes": str(rng.choice(["global", "local"]))} for load in loads]
    loads.append({str(moment): 1e6 * rng.normal(), "at": places[3], "axes": "local"})
    return [load for load in loads if rng.random() < 0.5]


def random_frame(seed, dimension):
    """A rigid chain from a clamp, with hinged beams across it. Half of the members are fibre beams."""
    rng = np.random.default_rng([seed, dimension])
    nodes = dict(enumerate(rng.uniform(0, 3000, (5, dimension)), 1))
    ends = [*itertools.pairwise(nodes), (3, 1), (4, 2), (5, 3), (5, 1)]
    members, sections = {}, {}
    for name, pair in enumerate(ends, 1):
        sections[name] = Section("rectangle", h=rng.uniform(60, 120), b=rng.uniform(30, 60))
        h, b = sections[name].dimensions.values()
        inertia = (b * h**3 / 12, h * b**3 / 12) if dimension == 3 else b * h**3 / 12
        keys = {"section": name, "layers": 2} if rng.random() < 0.5 else {"area": h * b, "inertia": inertia}
        if dimension == 3:
            keys |= {"shear_material": "shear", "orientation": rng.normal(size=3), "torsion_constant": 2e6}
        members[name] = Member(pair, "steel", hinges=HINGES[rng.integers(5)] if name > 4 else [], **keys)
    lengths = {name: np.linalg.norm(nodes[a] - nodes[b]) for name, (a, b) in enumerate(ends, 1)}
    on_members = [{name: random_loads(rng, size, dimension) for name, size in lengths.items()} for _ in range(2)]
    if dimension == 3:
        on_members[1][1].append({"mx": 1e6, "at": 0.45 * lengths[1], "axes": "local"})
    return Model(
        nodes,
        members,
        MATERIALS,
        supports={1: CLAMP if dimension == 2 else CLAMP_3D},
        springs={5: {"uy": rng.uniform(100, 900), "rz": rng.uniform(1e8, 9e8)}, 3: {"ux": 300}},
        sections=sections,
        cases={
            "dead": {"scaled": False, "self_weight": {"steel": WEIGHT}, "member_loads": on_members[0]},
            "live": {"loads": {4: {"fx": 900, "mz": 1e5}, 1: {"fy": 50}}, "member_loads": on_members[1]},
        },
        combinations=COMBINATIONS,
        load_factors=[LOAD_FACTOR],
    )


def as_pynite(frame):
    planar = frame.dimension == 2
    peer = FEModel3D()
    peer.add_material("steel", E, G, 0.25, WEIGHT)
    for name, place in frame.nodes.items():
        peer.add_node(name, *place, *[0] * planar)
        held = frame.supports.get(name, {})
        peer.def_support(name, *(part in held or (planar and part not in CLAMP) for part in CLAMP_3D))
        for part, stiffness in frame.springs.get(name, {}).items():
            peer.def_support_spring(name, part.upper().replace("U", "D"), stiffness)
    for name, member in frame.members.items():
        h, b = frame.sections[name].dimensions.values()
        peer.add_section(name, h * b, b * h**3 / 12, b * h**3 / 12 if planar else h * b**3 / 12, 2e6)
        peer.add_member(name, *member.nodes, "steel", name)
        _, y, z = peer.members[name].T()[:3, :3]
        towards = np.array(member.orientation or (0, 0, 1))
        peer.members[name].rotation = np.degrees(np.arctan2(-towards @ y, towards @ z))
        free = {f"R{part[1]}{i}" for end, i in (("start", "i"), ("end", "j")) for part in member.released(end)}
        peer.def_releases(name, **dict.fromkeys(free - ({"Rxi"} if "Rxj" in free else set()), True))
    peer.add_member_self_weight("FY" if planar else "FZ", -1, "dead")
    for case, loads in frame.cases.items():
        for node, load in loads.loads.items():
            for key, value in load.items():
                peer.add_node_load(node, key.upper(), value, case)
        for name, load in ((name, load) for name, some in loads.member_loads.items() for load in some):
            for key in load.keys() - {"at", "from", "to", "axes"}:
                direction = key[0].replace("w", "f").upper() + (key[1] if load["axes"] == "local" else key[1].upper())
                if "at" in load:
                    peer.add_member_pt_load(name, direction, load[key], load["at"], case)
                else:
                    first, last = np.broadcast_to(load[key], 2)
                    peer.add_member_dist_load(name, direction, first, last, load.get("from"), load.get("to"), case)
    for name, factors in COMBINATIONS.items():
        peer.add_load_combo(name, factors | {"live": factors["live"] * LOAD_FACTOR})
    return peer


def pynite_values(peer, frame, combination):
    """PyNite's diagrams are of the forces on the other face of a cut, so all but its My have the other sign."""
    planar, values = frame.dimension == 2, {}
    for name, node in peer.nodes.items():
        for part in CLAMP if planar else CLAMP_3D:
            values[f"node.{name}.{part}"] = getattr(node, part.upper().replace("U", "D"))[combination]
            if part in frame.supports.get(name, {}) or part in frame.springs.get(name, {}):
                values[f"reaction.{name}.{FORCES[part]}"] = getattr(node, f"Rxn{FORCES[part].upper()}")[combination]
    for name, member in peer.members.items():
        for ending, share in (("_start", 0), (f"@{PLACE}", PLACE), ("_end", 1)):
            x = share * member.L()
            forces = {"force": member.axial(x, combination), "torque": member.torque(x, combination)}
            forces |= {f"shear_{axis}": member.shear(f"F{axis}", x, combination) for axis in "yz"}
            forces |= {f"moment_{axis}": member.moment(f"M{axis}", x, combination) for axis in "yz"}
            forces["moment_y"] *= -1
            if planar:
                forces = {"force": forces["force"], "shear": forces["shear_y"], "moment": forces["moment_z"]}
            values |= {f"member.{name}.{force}{ending}": -value for force, value in forces.items()}
    return values


def pynite_motion(peer, name, combination):
    member = peer.members[name]
    return [member.deflection(f"d{axis}", PLACE * member.L(), combination) for axis in "xyz"] @ member.T()[:3, :3]


def assert_close(found, expected, tolerance=1e-7):
    def kind(name):
        return name.split(".")[2][0]

    for name, value in expected.items():
        size = max(abs(other) for key, other in expected.items() if kind(key) == kind(name))
        assert found[name] == pytest.approx(value, abs=tolerance * size, rel=0), name


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "dimension"), [(0, 2), (1, 2), (2, 2), (0, 3), (1, 3)])
def test_every_response(seed, dimension):
    frame = random_frame(seed, dimension)
    peer, structure = as_pynite(frame), assemble(frame)
    peer.analyze_linear(sparse=False)
    bands = {"steel": ddbound.calibrate(modulus=E)}
    quantities = resolve_quantities(frame, structure, list(pynite_values(peer, frame, "service")))
    for loading in frame.loadings():
        expected = pynite_values(peer, frame, loading.combination)
        u, stress = linear_state(structure.under(loading))
        assert_close(dict(zip(quantities.names, quantities.under(loading).values(u, stress, 0), strict=True)), expected)
        for name, member in frame.members.items():
            for force, [value] in forces_along(frame, structure, name, stress, [PLACE], loading).items():
                assert value == pytest.approx(expected[f"member.{name}.{force}@{PLACE}"], rel=1e-6, abs=1e-2)
            motion = pynite_motion(peer, name, loading.combination)[:dimension]
            [drawn] = motion_along(frame, structure, name, u, [PLACE], loading, bands)
            assert drawn == pytest.approx(
                motion, abs=(1e-6 if member.section else 1e-3) * np.abs(motion).max() + 5e-3 * (not member.section)
            )
            if member.section:
                along = resolve_quantities(frame, structure, [f"member.{name}.uy@{PLACE}"])
                assert along.values(u, stress, 0) == pytest.approx(motion[1], abs=1e-6 * np.abs(motion).max())


def test_bounds_of_an_exact_law():
    frame = random_frame(3, 2)
    peer = as_pynite(frame)
    peer.analyze_linear(sparse=False)
    asked = ["node.5.uy", "reaction.5.fy", "reaction.1.mz", "member.2.shear_end", f"member.6.moment@{PLACE}"]
    result = ddbound.analyze(frame, quantities=asked)
    assert [(b.combination, b.load_factor) for b in result.bounds[::5]] == [
        (name, LOAD_FACTOR) for name in COMBINATIONS
    ]
    for bound in result.bounds:
        expected = pynite_values(peer, frame, bound.combination)[bound.quantity]
        assert (bound.lower, bound.upper, bound.reference) == pytest.approx([expected] * 3, rel=1e-5)
        assert (bound.status, bound.extrapolated) == ("optimal", False)


def converted_values(peer, names, units):
    model = from_pynite(peer, units, strict=True)
    structure = assemble(model)
    moduli = {name: material.modulus for name, material in model.materials.items()}
    quantities = resolve_quantities(model, structure, names)
    for loading in model.loadings():
        u, stress = linear_state(structure.under(loading), moduli)
        yield loading.combination, dict(zip(names, quantities.under(loading).values(u, stress, 0), strict=True))


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_converted_model_responds_as_in_pynite(dimension):
    frame = random_frame(4, dimension)
    peer = as_pynite(frame)
    start, end = (np.pad(frame.nodes[node], (0, 3 - dimension)) for node in "23")
    peer.add_node("on 2", *(start + 0.25 * (end - start)))
    peer.add_node_load("on 2", "FY", 500, "live")
    peer.add_spring("link", "on 2", "5", 700)
    peer.def_node_disp("1", "DY", -2)
    peer.analyze_linear(sparse=False)
    names = [f"node.{node}.{part}" for node in peer.nodes for part in CLAMP_3D]
    for combination, found in converted_values(peer, names, ddbound.Units("mm", "N", "ksi")):
        theirs = [getattr(n, part.upper().replace("U", "D")) for n in peer.nodes.values() for part in CLAMP_3D]
        assert_close(found, {name: value[combination] for name, value in zip(names, theirs, strict=True)})
    assert peer.solution == "Linear"


def test_what_cannot_be_converted_is_named():
    peer = as_pynite(random_frame(0, 3))
    for name, place in zip("abcd", [(0, 0, 0), (9, 0, 0), (9, 9, 0), (0, 9, 0)], strict=True):
        peer.add_node(name, *place)
    peer.add_quad("slab", *"abcd", 1, "steel")
    peer.add_member("cable", "1", "4", "steel", "1", tension_only=True)
    peer.def_support_spring("2", "DZ", 10, "-")
    peer.def_releases("3", Dxi=True)
    message = (
        r"quad.*: slab\..*shear.*: 3\. Tension-only.*: cable\. One-way.*: 2 \(DZ\)\..*no member joins.*: a, b, c, d"
    )
    with pytest.warns(UserWarning, match=message):
        assert "cable" in from_pynite(peer, ddbound.Units()).members
    with pytest.raises(ddbound.InputError, match=message):
        from_pynite(peer, ddbound.Units(), strict=True)
    with pytest.raises(ddbound.InputError, match="Did you mean 'steel'"):
        from_pynite(peer, ddbound.Units(), materials={"Steel": MATERIALS["steel"]})


def twisted_beam(released):
    peer = FEModel3D()
    for name, x in (("a", 0), ("b", 3000)):
        peer.add_node(name, x, 0, 0)
        peer.def_support(name, *[True] * 6)
    peer.add_material("Steel", E, G, 0.3, 0)
    peer.add_section("Bar", 5e3, 1e6, 4e6, 3e6)
    peer.add_member("arm", "a", "b", "Steel", "Bar")
    peer.def_releases("arm", **dict.fromkeys(released, True))
    peer.add_member_pt_load("arm", "Mx", 5e5, 1000)
    return peer


@pytest.mark.parametrize("released", ["Rxi", "Rxj"])
def test_a_torque_goes_to_the_end_that_holds_the_twist(released):
    peer, asked = twisted_beam([released]), ["reaction.*.mx", "member.arm.torque_start", "member.arm.torque_end"]
    result = ddbound.analyze(from_pynite(peer, ddbound.Units(), quantities=asked))
    peer.analyze_linear()
    theirs = [peer.nodes[node].RxnMX["Combo 1"] for node in "ab"] + [-peer.members["arm"].torque(x) for x in (0, 3000)]
    assert [bound.reference for bound in result.bounds] == pytest.approx(theirs, abs=1e-3)
    assert sorted(theirs[:2]) == pytest.approx([-5e5, 0], abs=1e-3)


def test_a_member_that_spins_and_a_model_without_members_are_refused():
    with pytest.raises(ddbound.InputError, match="at both ends"):
        ddbound.analyze(from_pynite(twisted_beam(["Rxi", "Rxj"]), ddbound.Units()))
    bare = FEModel3D()
    bare.add_node("a", 0, 0, 0)
    with pytest.raises(ddbound.InputError, match="has no members"):
        from_pynite(bare, ddbound.Units())


def test_second_order_agrees_with_p_delta():
    peer = twisted_beam([])
    peer.def_support("b")
    for i in range(1, 6):
        peer.add_node(f"n{i}", 500 * i, 0, 0)
    peer.add_node_load("b", "FX", -30e3)
    peer.add_node_load("b", "FZ", 100)
    peer.analyze_PDelta()
    [bound] = ddbound.analyze(from_pynite(peer, ddbound.Units(), quantities=["node.b.uz"], second_order=True)).bounds
    assert bound.reference == pytest.approx(peer.nodes["b"].DZ["Combo 1"], rel=2e-3)
    assert bound.reference > 2 * 100 * 3000**3 / (3 * E * 1e6)
