"""Converting a model of PyNite (the package PyNiteFEA), which need not be installed otherwise."""

import copy
import math
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ddbound.checks import flag, located, suggest, wrong
from ddbound.errors import InputError
from ddbound.material import Band, Material
from ddbound.structure import LinearQuantity, Member, Model
from ddbound.structure.model.axes import NODE_ROTATIONS
from ddbound.units import Units

COMPONENTS = {"DX": "ux", "DY": "uy", "DZ": "uz", "RX": "rx", "RY": "ry", "RZ": "rz"}
SURFACES = {"plates": "plate", "quads": "quad", "meshes": "mesh", "shear_walls": "shear wall", "mats": "mat foundation"}
DEFAULT_CASE, DEFAULT_COMBINATION = "Case 1", "Combo 1"
MOST_NAMED = 10  # of one kind


def from_pynite(
    source: Any,
    units: Units,
    *,
    materials: Mapping[str, Material | Band] | None = None,
    quantities: Sequence[str | LinearQuantity] = ("node.*.ux", "node.*.uy", "node.*.uz"),
    strict: bool = False,
    second_order: bool = False,
) -> Model:
    """Convert a PyNite model: its nodes, members, releases, supports, springs, loads, cases and combinations.

    PyNite knows a section by its area and inertias only, so the members become 3D beams given by `inertia`, with
    the same local axes. A member that passes through nodes is divided there, into M1a, M1b and so on.

    Parameters
    ----------
    source : Pynite.FEModel3D
        It is not changed, and need not have been analysed.
    units : Units
        The length and force in which its numbers are given, and the stress unit that you want.
    materials : mapping of str to Material or Band, optional
        Test data or laws, to replace materials by name. The others keep their exact modulus E. The shear modulus
        of a material "Steel" becomes the material "Steel shear".
    quantities : list of str or LinearQuantity, optional
        What to bound. By default it is the displacement of every node.
    strict : bool, default False
        Raise InputError, in place of the warning, if anything cannot be carried over.
    second_order : bool, default False
        Bound the displaced structure, as PyNite's P-Delta analysis solves it.

    Returns
    -------
    Model

    Warns
    -----
    UserWarning
        It names everything that is left out or changed, such as plates and tension-only members.

    Notes
    -----
    The load factor multiplies every case. A spring between two nodes becomes a bar with an exact linear material.

    Plates, quads, meshes, shear walls and mat foundations are left out, and so are the nodes that only they join.
    Tension-only and compression-only members and springs act both ways. Releases of axial force or shear are ignored.
    The analysis is static.

    Examples
    --------
    >>> import ddbound, Pynite
    >>> peer = Pynite.FEModel3D()
    >>> _ = peer.add_node("wall", 0, 0, 0), peer.add_node("tip", 2000, 0, 0)
    >>> _ = peer.add_material("Steel", 200e3, 80e3, 0.25, 0), peer.add_section("Bar", 5e3, 1e6, 4e6, 3e6)
    >>> _ = peer.add_member("arm", "wall", "tip", "Steel", "Bar")
    >>> peer.def_support("wall", *[True] * 6)
    >>> peer.add_node_load("tip", "FY", -3000)
    >>> steel = ddbound.Material(modulus=200e3, scatter=0.2)
    >>> model = ddbound.from_pynite(peer, ddbound.Units(), materials={"Steel": steel}, quantities=["node.tip.uy"])
    >>> round(ddbound.analyze(model).bounds[0].lower, 3)
    -12.5
    """
    if not all(hasattr(source, key) for key in ("nodes", "members", "materials", "load_combos")):
        raise wrong("the model to convert", "a Pynite.FEModel3D", source)
    if not isinstance(units, Units):
        raise wrong("units", 'a ddbound.Units, such as Units("in", "kip", "ksi")', units)
    if not source.members and not source.springs:
        raise InputError(
            "the PyNite model has no members and no springs, and only those can be converted. Add them with "
            "add_member. Plates and meshes are left out."
        )
    conversion = _Conversion(copy.deepcopy(source), units, flag(second_order, "second_order"))
    for name in materials or ():
        if name not in conversion.materials:
            raise InputError(f"materials: no member is made of {name!r}. {suggest(name, conversion.materials)}")
    if conversion.lost:
        kinds = (f"{what}: {_some(names)}" for what, names in conversion.lost.items())
        message = f"These parts of the PyNite model cannot be carried over, so results will differ. {'. '.join(kinds)}."
        if flag(strict, "strict"):
            raise InputError(f"{message} Remove them from the PyNite model, or convert it without strict.")
        warnings.warn(message, stacklevel=2)
    return Model(
        nodes=conversion.nodes,
        members=conversion.members,
        materials=conversion.materials | dict(materials or {}),
        supports=conversion.supports,
        units=units,
        quantities=quantities,
        cases=conversion.cases,
        combinations=conversion.combinations,
        springs=conversion.springs,
        gravity=(0, -1, 0),
        second_order=second_order,
    )


class _Conversion:
    """The keys of the Model, and under `lost` the names of what is not in them, by what became of it."""

    def __init__(self, source: Any, units: Units, second_order: bool) -> None:
        self.source, self.units = source, units
        self.lost: dict[str, list[str]] = defaultdict(list)
        self.materials: dict[str, Material | Band] = {}
        self.members: dict[str, Member] = {}
        self.nodes: dict[str, tuple[float, ...]] = {}
        self.supports: dict[str, dict[str, float]] = {}
        self.springs: dict[str, dict[str, float]] = {}
        self.cases: Any = defaultdict(lambda: {"loads": defaultdict(dict), "member_loads": defaultdict(list)})
        for table, noun in SURFACES.items():
            for name in getattr(source, table, ()):
                self.lost[f"Each {noun} is left out, with its loads"].append(name)
        for name, member in source.members.items():
            with located(f"member {name}"):
                self._add_member(name, member)
        for name, spring in source.springs.items():
            with located(f"spring {name}"):
                self._add_axial_spring(name, spring)
        joined = {node for member in self.members.values() for node in member.nodes}
        for name, node in source.nodes.items():
            if str(name) in joined:
                self._add_node(str(name), node)
            else:
                self.lost["Each node that no member joins is left out, with its supports and loads"].append(name)
        self.combinations = self._combinations()
        if source.solution == "P-Delta" and not second_order:
            self.lost["Without second_order=True the analysis becomes first-order; it was"].append(source.solution)
        elif source.solution in ("Pushover", "Modal"):
            self.lost["The analysis becomes static and elastic; it was"].append(source.solution)

    def _add_member(self, name: str, member: Any) -> None:
        self._note_one_way(name, member)
        if any(member.Releases[end + axis] for end in (0, 6) for axis in range(3)):
            self.lost["Releases of axial force and shear are ignored, on the members"].append(name)
        material, section = member.material, member.section
        shear = f"{material.name} shear"
        self._add_material(material.name, material.E)
        self._add_material(shear, material.G)
        member.descritize()
        for part_name, part in member.sub_members.items():
            free = {
                end: [rotation for axis, rotation in enumerate(NODE_ROTATIONS[3]) if part.Releases[first + axis]]
                for end, first in (("start", 3), ("end", 9))
            }
            new_name = name if len(member.sub_members) == 1 else self._unused(part_name)
            self.members[new_name] = Member(
                (part.i_node.name, part.j_node.name),
                material.name,
                section.A,
                inertia=(section.Iy, section.Iz),
                hinges={end: rotations for end, rotations in free.items() if rotations} or (),
                torsion_constant=section.J,
                shear_material=shear,
                orientation=part.T()[2, :3],
            )
            self._add_member_loads(new_name, part)

    def _add_member_loads(self, name: str, part: Any) -> None:
        """PyNite writes a local direction as Fy and a global one as FY."""

        def axes(direction: str) -> dict[str, str]:
            return {"axes": "local"} if direction[1].islower() else {}

        for direction, size, at, case in part.PtLoads:
            self.cases[case]["member_loads"][name].append({direction.lower(): size, "at": at, **axes(direction)})
        for direction, first, last, start, end, case, *_ in part.DistLoads:
            load = {f"w{direction[1].lower()}": first if first == last else (first, last), **axes(direction)}
            if start != 0 or not math.isclose(end, part.L()):
                load |= {"from": start, "to": end}
            if end != start:
                self.cases[case]["member_loads"][name].append(load)

    def _add_axial_spring(self, name: str, spring: Any) -> None:
        """As a bar of unit area, in a material of its own."""
        self._note_one_way(name, spring)
        material = f"spring {name}"
        self._add_material(material, spring.ks * spring.L())
        self.members[self._unused(name)] = Member((spring.i_node.name, spring.j_node.name), material, area=1.0)

    def _add_node(self, name: str, node: Any) -> None:
        self.nodes[name] = (node.X, node.Y, node.Z)
        for theirs, ours in COMPONENTS.items():
            moved, (stiffness, one_way, _) = getattr(node, f"Enforced{theirs}"), getattr(node, f"spring_{theirs}")
            if moved is not None or getattr(node, f"support_{theirs}"):
                self.supports.setdefault(name, {})[ours] = moved or 0.0
            elif stiffness:
                self.springs.setdefault(name, {})[ours] = float(stiffness)
                if one_way is not None:
                    self.lost["One-way support springs act both ways, at the nodes"].append(f"{name} ({theirs})")
        for direction, size, case in node.NodeLoads:
            loads = self.cases[case]["loads"][name]
            loads[direction.lower()] = loads.get(direction.lower(), 0.0) + size

    def _add_material(self, name: str, modulus: float) -> None:
        self.materials[name] = Material(modulus=modulus / self.units.force_per_stress_area)

    def _note_one_way(self, name: str, element: Any) -> None:
        if element.tension_only or element.comp_only:
            self.lost["Tension-only and compression-only members and springs act both ways"].append(name)

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}'") if name in self.members or name in self.source.members else name

    def _combinations(self) -> dict[str, dict[str, float]]:
        """Without any combinations, PyNite applies its default case and no other."""
        given = {name: dict(combination.factors) for name, combination in self.source.load_combos.items()}
        if not given and set(self.cases) - {DEFAULT_CASE}:
            given = {DEFAULT_COMBINATION: {DEFAULT_CASE: 1.0}}
        for name in [name for name, factors in given.items() if not factors]:
            self.lost["Each empty combination is left out"].append(name)
            del given[name]
        for factors in given.values():
            for case in factors:
                self.cases.setdefault(case, {})
        return given


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(map(str, names[:MOST_NAMED])) + more
