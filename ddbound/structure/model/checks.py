"""Checking the parts of a model against one another, and bringing each to its usual form."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.checks import (
    LARGEST_NUMBER,
    by_id,
    flag,
    is_list,
    listed,
    located,
    number,
    positive,
    suggest,
    words,
    wrong,
)
from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material
from ddbound.material.calibration import source_of
from ddbound.structure.model.axes import FORCE_ALONG, MOTION_UNDER, PARALLEL_ANGLE, Vector, member_axes, unit
from ddbound.structure.model.fibres import divide
from ddbound.structure.model.limit import Limit, limit_from_table
from ddbound.structure.model.linear_quantity import LinearQuantity
from ddbound.structure.model.loads import (
    MAIN,
    LoadCase,
    case_from_table,
    checked_combinations,
    checked_member_loads,
    checked_self_weight,
    components,
)
from ddbound.structure.model.member import ENDS, TORSION_KEYS, Member, direction, member_from_table
from ddbound.structure.model.mesh_checks import FRAME_KEYS, along_axes, checked_mesh, on_groups, refuse_with_mesh
from ddbound.structure.model.section import Section, section_from_table
from ddbound.units import Units

# Nodes closer than this share of their coordinates differ only by rounding.
COINCIDENT = 1e-12
# A section whose least second moment is below this share of its greatest has its fibres in one line.
IN_LINE = 1e-12
MOTIONS = {motion: motion for motion in FORCE_ALONG}
LOAD_KEYS = ("loads", "member_loads", "self_weight", "surface_loads")

Fields = dict[str, Any]  # those of a Model, with "dimension" once the nodes are checked


def check_model(given: Fields) -> Fields:
    """The fields of a Model in their usual form. Each step relies on the ones before it."""
    _check_settings(given)
    model: Fields = given | _body(given)
    model["source"] = None if given["source"] is None else Path(given["source"])
    model["supports"] = _supports(model)
    model["springs"] = _springs(model)
    main = _case(model, LoadCase(**{key: given[key] for key in LOAD_KEYS}), "")
    model |= {key: getattr(main, key) for key in LOAD_KEYS}
    own = [MAIN] if main != LoadCase() else []
    model["cases"] = _cases(model, has_main=bool(own))
    model["combinations"] = checked_combinations(given["combinations"], [*own, *model["cases"]])
    model["gravity"] = None if given["gravity"] is None else _gravity(model)
    model["load_factors"] = _load_factors(given["load_factors"])
    model["quantities"] = checked_quantities(given["quantities"])
    model["limits"] = _limits(model)
    model["mesh_tolerance"] = positive(given["mesh_tolerance"], "mesh_tolerance")
    model["second_order"] = flag(given["second_order"], "second_order")
    return {name: model[name] for name in given}


def _body(given: Fields) -> Fields:
    """The materials, and either the mesh or the nodes and members."""
    if given["mesh"] is not None:
        materials = _materials(given["materials"])
        mesh = checked_mesh(given | {"materials": materials})
        return {key: {} for key in FRAME_KEYS} | dict(materials=materials, mesh=mesh, dimension=mesh.grid.dimension)
    model: Fields = given | {"nodes": _nodes(given["nodes"]), "materials": _materials(given["materials"])}
    model["dimension"] = len(next(iter(model["nodes"].values())))
    model["sections"] = _sections(model)
    return model | {"members": _members(model)}


def checked_quantities(value: object) -> tuple[str | LinearQuantity, ...]:
    expected = 'a list of names such as "node.1.uy"'
    found = (value,) if isinstance(value, str | LinearQuantity) else listed(value, "quantities", expected)
    if not all(isinstance(item, str | LinearQuantity) for item in found):
        raise wrong("quantities", expected, value)
    return found


def _check_settings(model: Fields) -> None:
    if not isinstance(model["source"], str | os.PathLike | None):
        raise wrong("source", "a path", model["source"])
    if not isinstance(model["title"], str | None):
        raise wrong("title", "text", model["title"])
    for name, kind in (("units", Units), ("guarantee", Guarantee)):
        if not isinstance(model[name], kind):
            raise wrong(name, f"a ddbound.{kind.__name__}", model[name])


def _nodes(table: object) -> dict[str, Vector]:
    nodes = {}
    for name, place in by_id(table, "nodes").items():
        where = f"nodes.{name}"
        expected = "[x, y] or [x, y, z]" + (" (put an id with a dot in quotes)" if isinstance(place, Mapping) else "")
        nodes[name] = tuple(number(x, f"{where}: each coordinate") for x in listed(place, where, expected, [2, 3]))
    if not nodes:
        raise InputError("the model has no nodes. Add them under [nodes], as 1 = [0, 0], or give a [mesh].")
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
        with located(f"materials.{name}"):
            source_of(material)
    return materials


def _sections(model: Fields) -> dict[str, Section]:
    sections = {}
    for name, given in by_id(model["sections"], "sections").items():
        with located(f"sections.{name}"):
            section = given if isinstance(given, Section) else section_from_table(given, f"sections.{name}")
            for part in section.parts:
                _check_known(part.get("material"), model["materials"], "material")
            if section.shape is None and not section.rectangles:
                _refuse_fibres_in_line(section, model["dimension"])
        sections[name] = section
    return sections


def _refuse_fibres_in_line(section: Section, dimension: int) -> None:
    moments = np.linalg.eigvalsh(divide(section, 2, dimension).second_moments)
    levels = {fibre["up"] for fibre in section.fibres}
    if len(levels) == 1 or (dimension == 3 and moments[0] <= IN_LINE * moments[1]):
        keys = "up" if dimension == 2 else "up and across"
        raise InputError(f"the fibres lie in one line, so the section cannot resist bending. Spread them with {keys}.")


def _members(model: Fields) -> dict[str, Member]:
    members = {}
    for name, given in by_id(model["members"], "members").items():
        with located(f"members.{name}"):
            members[name] = given if isinstance(given, Member) else member_from_table(given, f"members.{name}")
            _check_member(model, members[name])
    if not members:
        raise InputError("the model has no members. Add them under [members], each with nodes, material and area.")
    return members


def _check_member(model: Fields, member: Member) -> None:
    for node in member.nodes:
        _check_node(model, node)
    for material in (member.material, member.shear_material):
        _check_known(material, model["materials"], "material")
    _check_known(member.section, model["sections"], "section")
    start, end = (model["nodes"][node] for node in member.nodes)
    if math.dist(start, end) <= max(COINCIDENT * math.hypot(*start), 1 / LARGEST_NUMBER):
        first, second = member.nodes
        raise InputError(f"zero length: nodes {first} and {second} are at the same place. Move one, or remove it.")
    if member.is_beam:
        (_check_planar_beam if model["dimension"] == 2 else _check_space_beam)(model, member, start, end)


def _check_planar_beam(model: Fields, member: Member, start: Vector, end: Vector) -> None:
    for key in TORSION_KEYS if member.section else (*TORSION_KEYS, "orientation"):
        if getattr(member, key) is not None:
            raise InputError(f"{key} is for 3D models. Remove it, or give the nodes three coordinates.")
    for key in ("inertia", "fibre"):
        if is_list(getattr(member, key)):
            raise wrong(key, "one number in a 2D model", getattr(member, key))
    if isinstance(member.hinges, Mapping) and any(set(member.released(end)) - {"rz"} for end in ENDS):
        raise InputError('hinges can only free "rz" in a 2D model. Write hinges = ["start"], ["end"] or both.')
    if member.orientation is not None:
        towards = unit(_vector(model, member.orientation, "orientation"))
        if abs(np.dot(towards, member_axes(start, end).y[:2])) <= PARALLEL_ANGLE:
            raise InputError("orientation is parallel to the member. Give a direction across it, for the top.")


def _check_space_beam(model: Fields, member: Member, start: Vector, end: Vector) -> None:
    if member.orientation is not None:
        member_axes(start, end, _vector(model, member.orientation, "orientation"))
    standard = member.section is not None and model["sections"][member.section].shape is not None
    needed = ["shear_material"] if standard else ["torsion_constant", "shear_material"]
    if member.twists and any(getattr(member, key) is None for key in needed):
        raise InputError(
            f"a beam in 3D needs {' and '.join(needed)} (a material of shear stress against shear strain). "
            f'Give {"it" if standard else "both"}, or free its twist with hinges = {{ end = ["rx"] }}.'
        )


def _vector(model: Fields, value: object, where: str) -> Vector:
    expected = "a vector [x, y]" if model["dimension"] == 2 else "a vector [x, y, z]"
    return direction(listed(value, where, expected, [model["dimension"]]), where)


def _gravity(model: Fields) -> Vector:
    gravity = _vector(model, model["gravity"], "gravity")
    if model["mesh"] is not None and model["mesh"].kind == "axisymmetric" and gravity[0]:
        raise InputError("gravity must act along the axis of an axisymmetric body. Give [0, -1] or [0, 1].")
    return gravity


def _check_known(name: str | None, known: Mapping[str, Any], noun: str) -> None:
    if name is not None and name not in known:
        raise InputError(f"unknown {noun} {name!r}. {suggest(name, known)}")


def _check_node(model: Fields, node: str) -> None:
    if node not in model["nodes"]:
        raise InputError(f"unknown node {node!r}. Add it to nodes, or correct the id.")


def _at_nodes(model: Fields, given: object, where: str) -> dict[str, Any]:
    table = by_id(given, where)
    with located(where):
        for node in table:
            _check_node(model, node)
    return table


def _supports(model: Fields) -> dict[str, dict[str, float]]:
    supports, mesh, given = {}, model["mesh"], model["supports"]
    for node, held in (mesh.by_group(given, "supports") if mesh else _at_nodes(model, given, "supports")).items():
        where = f"supports.{node}"
        if not isinstance(held, Mapping):
            held = dict.fromkeys(words(held, where, 'a list such as ["ux", "uy"] or a table such as { uy = -5 }'), 0.0)
        if mesh:
            supports[node] = along_axes(mesh, held, "u", where)
        else:
            supports[node] = components(held, MOTIONS, model["dimension"], where)
    return supports


def _springs(model: Fields) -> dict[str, dict[str, float]]:
    springs = {}
    for node, table in _at_nodes(model, model["springs"], "springs").items():
        springs[node] = components(table, MOTIONS, model["dimension"], f"springs.{node}")
        for part, stiffness in springs[node].items():
            positive(stiffness, f"springs.{node}.{part}")
            if part in model["supports"].get(node, ()):
                raise InputError(f"springs.{node}: a support already holds {part}. Remove it there, or the spring.")
    return springs


def _cases(model: Fields, has_main: bool) -> dict[str, LoadCase]:
    cases = {}
    for name, given in by_id(model["cases"], "cases").items():
        if name == MAIN and has_main:
            raise InputError(f"cases.{MAIN}: the model's own loads are already the case {MAIN!r}. Rename this one.")
        case = given if isinstance(given, LoadCase) else case_from_table(given, f"cases.{name}")
        cases[name] = _case(model, case, f"cases.{name}.")
    return cases


def _case(model: Fields, case: LoadCase, prefix: str) -> LoadCase:
    loads = (_on_frame if model["mesh"] is None else _on_mesh)(model, case, prefix)
    weights = checked_self_weight(case.self_weight, model["materials"], f"{prefix}self_weight")
    return LoadCase(**loads, self_weight=weights, scaled=flag(case.scaled, f"{prefix}scaled"))


def _on_mesh(model: Fields, case: LoadCase, prefix: str) -> dict[str, Any]:
    refuse_with_mesh(case.member_loads, f"{prefix}member_loads")
    return {
        "loads": on_groups(model["mesh"], case.loads, "f", f"{prefix}loads"),
        "surface_loads": on_groups(model["mesh"], case.surface_loads, "t", f"{prefix}surface_loads", ["pressure"]),
    }


def _on_frame(model: Fields, case: LoadCase, prefix: str) -> dict[str, Any]:
    if by_id(case.surface_loads, f"{prefix}surface_loads"):
        raise InputError(f"{prefix}surface_loads act on a mesh, and the model has none. Use loads or member_loads.")
    dimension = model["dimension"]
    loads = {
        node: components(load, MOTION_UNDER, dimension, f"{prefix}loads.{node}")
        for node, load in _at_nodes(model, case.loads, f"{prefix}loads").items()
    }
    on_members = {}
    for name, given in by_id(case.member_loads, f"{prefix}member_loads").items():
        with located(f"{prefix}member_loads"):
            _check_known(name, model["members"], "member")
        length = math.dist(*(model["nodes"][node] for node in model["members"][name].nodes))
        on_members[name] = checked_member_loads(given, length, dimension, f"{prefix}member_loads.{name}")
    return {"loads": loads, "member_loads": on_members}


def _load_factors(value: Any) -> tuple[float, ...]:
    factors = tuple(number(item, "each of load_factors") for item in (value if is_list(value) else [value]))
    if not factors:
        raise InputError("load_factors is empty. Give at least one, or leave the key out for [1].")
    return factors


def _limits(model: Fields) -> dict[str, Limit]:
    limits = {}
    for name, given in by_id(model["limits"], "limits").items():
        with located(f"limits.{name}"):
            limits[name] = given if isinstance(given, Limit) else limit_from_table(given, name)
            for combination in limits[name].combinations:
                _check_known(combination, model["combinations"], "combination")
    return limits
