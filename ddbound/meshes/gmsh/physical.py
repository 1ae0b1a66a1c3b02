"""Naming Gmsh's physical groups."""

from collections import defaultdict

from ddbound.arrays import Ints
from ddbound.meshes.draft import NamedSet, joined

Members = dict[tuple[int, int], list[Ints]]  # the cells of each physical group, by its dimension and tag
KINDS = ("point", "curve", "surface", "volume")


def physical_sets(members: Members, names: dict[tuple[int, int], str]) -> tuple[list[NamedSet], dict[str, str]]:
    """The sets, and the names that cannot be used. A group without a name goes by its number."""
    by_name = defaultdict[str, dict[str, list[Ints]]](dict)
    for (dimension, tag), cells in sorted(members.items()):
        by_name[names.get((dimension, tag)) or str(tag)].setdefault(KINDS[dimension], []).extend(cells)
    empty = "it has no elements. Check its entities, and save without Mesh.SaveAll, with which MSH 2 drops the groups."
    sets, unusable = [], {name: empty for name in names.values() if name and name not in by_name}
    for name, kinds in by_name.items():
        own = {kind: name if len(kinds) == 1 else f"{name}-{kind}" for kind in kinds}
        sets += [NamedSet(own[kind], kind, cells=joined(cells)) for kind, cells in kinds.items()]
        if len(kinds) > 1:
            unusable[name] = f"it stands for groups of several dimensions. Write {' or '.join(own.values())}."
    return sets, unusable
