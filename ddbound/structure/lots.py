"""The lots from which the members of a structure come."""

from collections import defaultdict

from ddbound.structure.assembly import SPRING, Structure
from ddbound.structure.model import Model


def members_by_material(model: Model, structure: Structure) -> dict[str, set[str]]:
    """A member counts under each of its materials: those of its section, and that of its shear."""
    members = defaultdict[str, set[str]](set)
    for (member, _), material in zip(structure.points, structure.point_materials, strict=True):
        if material != SPRING:
            members[material].add(member)
    return dict(members)


def count_lots(model: Model, structure: Structure) -> tuple[dict[str, int], dict[str, int]]:
    """The number of lots of each material whose members name any, and the number of members of every material."""
    members = members_by_material(model, structure)
    lots = {material: {model.members[name].lot for name in names} for material, names in members.items()}
    return (
        {material: len(named) for material, named in lots.items() if named != {None}},
        {material: len(names) for material, names in members.items()},
    )
