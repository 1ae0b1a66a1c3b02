"""The meshes that a fibre beam can get, and a model with them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from ddbound.structure import Model, element_type
from ddbound.structure.model.fibres import divide
from ddbound.structure.model.member import MOST_DIVISIONS, Member


class Mesh(NamedTuple):
    stations: int
    layers: int


LADDER = [Mesh(7, 4), Mesh(9, 8), Mesh(11, 8), Mesh(13, 12), Mesh(15, 12), Mesh(17, 12), Mesh(21, 16)]
LADDER += [Mesh(25, 16), Mesh(31, 16), Mesh(39, 24), Mesh(49, 24), Mesh(61, 32)]
# What they are compared with: the first of these that fits. A yield plateau makes the curvature jump, and needs many.
FINE = [Mesh(99, 40), Mesh(71, 24), Mesh(45, 16), Mesh(29, 16), Mesh(19, 12), Mesh(13, 8)]
MOST_FINE_POINTS = 100_000  # a larger fine mesh would take longer than the bounds


def mesh_of(member: Member) -> Mesh:
    """What the member sets, and otherwise the coarsest."""
    return own_or(member, LADDER[0])


def own_or(member: Member, mesh: Mesh) -> Mesh:
    return Mesh(member.stations or mesh.stations, member.layers or mesh.layers)


def much_finer(member: Member, fine: Mesh) -> Mesh:
    """`fine`, or twice what the member sets if that is more."""
    stations = min(max(fine.stations, 2 * (member.stations or 0) + 1), MOST_DIVISIONS - 1)
    return Mesh(stations, min(max(fine.layers, 2 * (member.layers or 0)), MOST_DIVISIONS))


def finest_that_fits(model: Model, members: Collection[str]) -> Mesh:
    return next((mesh for mesh in FINE if count_points(model, members, mesh) <= MOST_FINE_POINTS), FINE[-1])


def with_meshes(model: Model, meshes: Mapping[str, Mesh]) -> Model:
    changed = {
        name: replace(model.members[name], stations=mesh.stations, layers=mesh.layers)
        for name, mesh in meshes.items()
        if mesh != (model.members[name].stations, model.members[name].layers)
    }
    return replace(model, members={**model.members, **changed}) if changed else model


def coarsest(model: Model) -> Model:
    return with_meshes(model, {name: mesh_of(one) for name, one in model.members.items() if element_type(one).has_mesh})


def count_points(model: Model, members: Collection[str], mesh: Mesh) -> int:
    """About how many material points these members have. Loads at points add stations."""
    sections = [model.members[name].section or "" for name in members]
    fibres = {name: len(divide(model.sections[name], mesh.layers, model.dimension).areas) for name in set(sections)}
    return mesh.stations * sum(fibres[name] for name in sections)
