"""The material and the lot of each element of a mesh."""

from collections.abc import Mapping

import numpy as np

from ddbound.arrays import Ints
from ddbound.errors import InputError
from ddbound.meshes import Grid
from ddbound.meshes.draft import some


def label_elements(
    grid: Grid, materials: str | Mapping[str, str], lots: Mapping[str, str]
) -> tuple[tuple[str, ...], Ints, dict[str, int]]:
    """The names of the materials, the place among them of each element's, and the number of lots of each."""
    names: tuple[str, ...]
    if isinstance(materials, str):
        names, places = (materials,), np.zeros(len(grid.element_ids), np.intp)
    else:
        names, places = _labels(grid, materials, "material")
    if (places < 0).any():
        raise _no_material(grid, places)
    in_lot = _labels(grid, lots, "lot")[1]
    return names, places, {name: len(np.unique(in_lot[places == place])) for place, name in enumerate(names)}


def _labels(grid: Grid, table: Mapping[str, str], noun: str) -> tuple[tuple[str, ...], Ints]:
    """Groups may overlap where they agree. An element in none gets -1."""
    names, groups = tuple(dict.fromkeys(table.values())), list(table)
    places, owners = np.full((2, len(grid.element_ids)), -1, np.intp)
    for owner, (group, label) in enumerate(table.items()):
        elements, place = _elements(grid, group, f"mesh.{noun}s"), names.index(label)
        for element in elements[(places[elements] >= 0) & (places[elements] != place)][:1]:
            other = groups[owners[element]]
            raise InputError(
                f"mesh.{noun}s: element {grid.element_ids[element]} has two {noun}s, {table[other]!r} from the group "
                f"{other!r} and {label!r} from {group!r}. Use groups that do not overlap."
            )
        places[elements], owners[elements] = place, owner
    return names, places


def _elements(grid: Grid, name: str, where: str) -> Ints:
    for one in (name, f"{name}-elements"):  # the second is a deck's element set whose name a node set has taken
        if one in grid.groups and len(grid.groups[one].elements):
            return grid.groups[one].elements
    choices = some(one for one, group in grid.groups.items() if len(group.elements))
    raise InputError(f"{where}: the group {name!r} has only nodes or boundaries, no elements. Choose from: {choices}.")


def _no_material(grid: Grid, places: Ints) -> InputError:
    bare = np.flatnonzero(places < 0)
    holding = some(name for name, group in grid.groups.items() if bare[0] in group.elements)
    return InputError(
        f"mesh.materials gives no material to {len(bare):,} of the {len(places):,} elements, such as element "
        f"{grid.element_ids[bare[0]]}, whose groups are: {holding or 'none'}. Give each part a material, or write "
        'materials = "NAME" for the whole mesh.'
    )
