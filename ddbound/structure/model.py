"""A structure with its materials, loads and questions, checked for everything but stability."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ddbound.checks import LARGEST_NUMBER, by_id, check_keys, is_list, listed, located, number, suggest, words, wrong
from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material
from ddbound.structure.axes import MOTION_UNDER, NODE_ROTATIONS, TRANSLATIONS, Vector, section_axes, unit
from ddbound.structure.linear_quantity import LinearQuantity
from ddbound.structure.member import ENDS, SPACE_KEYS, Member, member_from_table
from ddbound.units import Units

# Nodes closer than this share of their coordinates differ only by rounding.
COINCIDENT = 1e-12


@dataclass(frozen=True, repr=False)
class Model:
    """Everything that a model file holds. Ids become text, and a member may be given as a dict of its keys.

    `nodes` maps an id to 2 or 3 coordinates. `supports` maps a node to the components held at zero,
    ["ux", "uy"], or to prescribed values, {"ux": 0, "uy": -5}; the second form is the one kept. `loads` maps a
    node to forces and moments, {"fy": -100}. The load factor multiplies the loads and nothing else.
    """

    nodes: Mapping[Any, Any]
    members: Mapping[Any, Member]
    materials: Mapping[str, Material | Band]
    supports: Mapping[Any, Any] = field(default_factory=dict)
    loads: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)
    units: Units = field(default_factory=Units)
    guarantee: Guarantee = field(default_factory=Guarantee)
    load_factors: Sequence[float] = (1.0,)
    quantities: Sequence[str | LinearQuantity] = ()
    source: Path | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        def keep(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        if not isinstance(self.source, str | os.PathLike | None):
            raise wrong("source", "a path", self.source)
        for name, kind in (("units", Units), ("guarantee", Guarantee)):
            if not isinstance(getattr(self, name), kind):
                raise wrong(name, f"a ddbound.{kind.__name__}", getattr(self, name))
        keep("source", None if self.source is None else Path(self.source))
        keep("nodes", _nodes(self.nodes))
        keep("materials", _materials(self.materials))
        keep("members", _members(self))
        keep("supports", {node: _support(self, node, held) for node, held in _at_nodes(self, "supports").items()})
        keep("loads", {node: _load(self, node, load) for node, load in _at_nodes(self, "loads").items()})
        keep("load_factors", _load_factors(self.load_factors))
        keep("quantities", checked_quantities(self.quantities))

    @property
    def dimension(self) -> int:
        return len(next(iter(self.nodes.values())))

    def __repr__(self) -> str:
        return f"<Model in {self.dimension}D: {len(self.nodes)} nodes, {len(self.members)} members>"


def checked_quantities(value: object) -> tuple[str | LinearQuantity, ...]:
    expected = 'a list of names such as "node.1.uy"'
    found = (value,) if isinstance(value, str | LinearQuantity) else listed(value, "quantities", expected)
    if not all(isinstance(item, str | LinearQuantity) for item in found):
        raise wrong("quantities", expected, value)
    return found


def _nodes(table: object) -> dict[str, Vector]:
    nodes = {}
    for name, place in by_id(table, "nodes").items():
        where = f"nodes.{name}"
        expected = "[x, y] or [x, y, z]" + (" (put an id with a dot in quotes)" if isinstance(place, Mapping) else "")
        nodes[name] = tuple(number(x, f"{where}: each coordinate") for x in listed(place, where, expected, [2, 3]))
    if not nodes:
        raise InputError("the model has no nodes. Add them under [nodes], as 1 = [0, 0].")
    by_dimension = {len(place): name for name, place in reversed(nodes.items())}
    if len(by_dimension) > 1:
        raise InputError(
            f"nodes.{by_dimension[2]} has 2 coordinates and nodes.{by_dimension[3]} has 3. Give all the same number."
        )
    return nodes


def _materials(table: object) -> dict[str, Material | Band]:
    materials = by_id(table, "materials")
    for name, material in materials.items():
        if not isinstance(material, Material | Band):
            raise wrong(f"materials.{name}", "a ddbound.Material, or a band from ddbound.calibrate", material)
    return materials


def _members(model: Model) -> dict[str, Member]:
    members = {}
    for name, given in by_id(model.members, "members").items():
        with located(f"members.{name}"):
            members[name] = given if isinstance(given, Member) else member_from_table(given, f"members.{name}")
            _check_member(model, members[name])
    if not members:
        raise InputError("the model has no members. Add them under [members], each with nodes, material and area.")
    return members


def _check_member(model: Model, member: Member) -> None:
    for node in member.nodes:
        _check_node(model, node)
    for material in (member.material, member.shear_material):
        if material is not None and material not in model.materials:
            raise InputError(f"unknown material {material!r}. {suggest(material, model.materials)}")
    start, end = (model.nodes[node] for node in member.nodes)
    if math.dist(start, end) <= max(COINCIDENT * math.hypot(*start), 1 / LARGEST_NUMBER):
        first, second = member.nodes
        raise InputError(f"zero length: nodes {first} and {second} are at the same place. Move one, or remove it.")
    if member.is_beam and model.dimension == 2:
        _check_planar_beam(member)
    elif member.is_beam:
        if member.orientation is not None:
            section_axes(unit([b - a for a, b in zip(start, end, strict=True)]), member.orientation)
        if member.twists and (member.torsion_constant is None or member.shear_material is None):
            raise InputError(
                "a beam in 3D needs torsion_constant and shear_material (a material of shear stress against shear "
                'strain). Give both, or free its twist with hinges = { end = ["rx"] }.'
            )


def _check_planar_beam(member: Member) -> None:
    for key in SPACE_KEYS:
        if getattr(member, key) is not None:
            raise InputError(f"{key} is for 3D models. Remove it, or give the nodes three coordinates.")
    for key in ("inertia", "fibre"):
        if is_list(getattr(member, key)):
            raise wrong(key, "one number in a 2D model", getattr(member, key))
    if isinstance(member.hinges, Mapping) and any(set(member.released(end)) - {"rz"} for end in ENDS):
        raise InputError('hinges can only free "rz" in a 2D model. Write hinges = ["start"], ["end"] or both.')


def _check_node(model: Model, node: str) -> None:
    if node not in model.nodes:
        raise InputError(f"unknown node {node!r}. Add it to nodes, or correct the id.")


def _at_nodes(model: Model, where: str) -> dict[str, Any]:
    table = by_id(getattr(model, where), where)
    with located(where):
        for node in table:
            _check_node(model, node)
    return table


def _components(model: Model, table: Any, motions: Mapping[str, str], where: str) -> dict[str, float]:
    """The numbers in `table`; `motions` gives the degree of freedom that each of its possible keys acts on."""
    present = TRANSLATIONS[model.dimension] + NODE_ROTATIONS[model.dimension]
    allowed = [key for key, motion in motions.items() if motion in present]
    for key in motions.keys() - allowed if isinstance(table, Mapping) else ():
        if key in table:
            raise InputError(f"{where}: a 2D model has no {key}. Use {', '.join(allowed)}, or give 3 coordinates.")
    check_keys(table, allowed, where)
    return {key: number(value, f"{where}.{key}") for key, value in table.items()}


def _support(model: Model, node: str, held: object) -> dict[str, float]:
    where = f"supports.{node}"
    if not isinstance(held, Mapping):
        held = dict.fromkeys(words(held, where, 'a list such as ["ux", "uy"] or a table such as { uy = -5 }'), 0.0)
    return _components(model, held, {motion: motion for motion in MOTION_UNDER.values()}, where)


def _load(model: Model, node: str, load: object) -> dict[str, float]:
    return _components(model, load, MOTION_UNDER, f"loads.{node}")


def _load_factors(value: Any) -> tuple[float, ...]:
    factors = tuple(number(item, "each of load_factors") for item in (value if is_list(value) else [value]))
    if not factors:
        raise InputError("load_factors is empty. Give at least one, or leave the key out for [1].")
    return factors
