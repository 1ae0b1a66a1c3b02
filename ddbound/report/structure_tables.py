"""The members, sections, nodes and supports, for a checker."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from ddbound.plot.supports import support_kind
from ddbound.report.listing import OPEN_ROWS, Entry, derived, heading, listing
from ddbound.structure import Member, Model, Section, element_type
from ddbound.structure.model.axes import NODE_ROTATIONS, TRANSLATIONS
from ddbound.structure.model.fibres import divide
from ddbound.structure.model.plain_data import changed_keys

# The keys of members and sections that have a unit, by its power of length. Any other key is shown without one.
LENGTH_POWERS = {
    "": ("length", "fibre", "torsion_fibre", "h", "b", "tf", "tw", "t", "d", "up", "across"),
    "²": ("area",),
    "⁴": ("inertia", "inertia about y", "inertia about z", "torsion_constant", "buckling_inertia"),
}
POWER_OF = {key: power for power, keys in LENGTH_POWERS.items() for key in keys}
FIRST_KEYS = ("type", "material", "section", "area", "inertia", "buckling_inertia")  # in sight if a table must scroll
EXACT_LAYERS = 16  # with these, fibres give the second moments of every shape to the digits shown


def structure_html(model: Model) -> str:
    return _members(model) + _sections(model) + _supports(model) + _nodes(model)


def _heading(model: Model, key: str) -> str:
    return heading(key, model.units.length + POWER_OF[key] if key in POWER_OF else None)


def _with_units(model: Model, keys: Entry) -> dict[str, Any]:
    return {_heading(model, key): value for key, value in keys.items()}


def _members(model: Model) -> str:
    """The columns come from the fields of Member, so that a new key needs no word here."""
    rows, given = [], set[str]()
    groups: dict[str, dict[str, Any]] = {}
    for name, member in model.members.items():
        start, end = member.nodes
        keys = {"type": element_type(member).noun} | changed_keys(member, without=["nodes"])
        given.update(keys)
        place = {"member": name, "start": start, "end": end, "length": derived(model.length(name))}
        rows.append(_with_units(model, place | keys))
        groups.setdefault(repr(keys), {"members": 0, "first": name} | _with_units(model, keys))["members"] += 1
    order = [_heading(model, key) for key in (*FIRST_KEYS, *(field.name for field in dataclasses.fields(Member)))]
    note = "An empty cell is a key that the member leaves at its default."
    if model.dimension == 3 and "inertia" in given:
        note += " A pair of values is for bending about local y and about local z."
    if "stations" in given:
        note += " The stations and layers are those that the analysis used."
    html = listing("Members", rows, note, ["member", "start", "end", _heading(model, "length"), *order])
    if len(rows) > OPEN_ROWS and 2 * len(groups) <= len(rows):
        note = "The members of a group differ only in their nodes. The smallest groups come first."
        smallest_first = sorted(groups.values(), key=lambda group: group["members"])
        html = listing("Groups of members", smallest_first, note, ["members", "first", *order]) + html
    return html


def _sections(model: Model) -> str:
    rows, parts = [], []
    for name, section in model.sections.items():
        given = changed_keys(section, without=["rectangles", "fibres"]) | {"shape": section.shape or "built up"}
        rows.append(_with_units(model, {"section": name} | given | dict(_properties(section, model.dimension))))
        for part in section.parts:
            kind = "fibre" if "area" in part else "rectangle"
            parts.append(_with_units(model, {"section": name, "part": kind, **part}))
    order = [_heading(model, key) for key in ("section", "part", *(key.name for key in dataclasses.fields(Section)))]
    note = "The area and the constants after it are worked out from the dimensions."
    of_parts = "A part without a material has that of its member."
    return listing("Sections", rows, note, order) + listing("Parts of sections", parts, of_parts, order)


def _properties(section: Section, dimension: int) -> Iterator[tuple[str, float]]:
    yield "area", derived(section.area)
    inertias = divide(section, EXACT_LAYERS, dimension).second_moments.diagonal()
    names = ["inertia"] if dimension == 2 else ["inertia about y", "inertia about z"]
    yield from zip(names, map(derived, inertias), strict=False)
    if dimension == 3 and section.torsion_constant is not None:
        yield "torsion_constant", derived(section.torsion_constant)


def _supports(model: Model) -> str:
    force, length = model.units.force, model.units.length
    translations, rotations = TRANSLATIONS[model.dimension], NODE_ROTATIONS[model.dimension]
    motions = {part: heading(part, length if part in translations else "rad") for part in translations + rotations}
    supports = [
        {"node": node, "support": support_kind(held, model.dimension)} | {motions[part]: held[part] for part in held}
        for node, held in model.supports.items()
    ]
    note = "Each component is held at the value shown, whatever the load factor. An empty cell is not held."
    units = dict.fromkeys(translations, f"{force}/{length}") | dict.fromkeys(rotations, f"{force}·{length}/rad")
    stiffnesses = {part: heading(part, unit) for part, unit in units.items()}
    springs = [
        {"node": node} | {stiffnesses[part]: stiffness for part, stiffness in parts.items()}
        for node, parts in model.springs.items()
    ]
    html = listing("Supports", supports, note, ["node", "support", *motions.values()])
    return html + listing("Springs", springs, "Each ties its node to the ground.", ["node", *stiffnesses.values()])


def _nodes(model: Model) -> str:
    axes = [heading(axis, model.units.length) for axis in "xyz"[: model.dimension]]
    return listing("Nodes", [{"node": node} | dict(zip(axes, at, strict=True)) for node, at in model.nodes.items()])
