"""The centre lines of the members, at rest and displaced."""

import math
from collections.abc import Mapping

import numpy as np

from ddbound.arrays import Floats
from ddbound.material import Band
from ddbound.structure import Loading, Model, Structure, drawing_places, motion_along

LARGEST_MOTION = 0.12  # of the structure's size, once magnified


def points_along(model: Model, member: str, places: Floats) -> Floats:
    """`places` are shares of the member's length."""
    start, end = (np.array(model.nodes[node]) for node in model.members[member].nodes)
    return start + np.outer(places, end - start)


def centre_lines(model: Model) -> list[Floats]:
    """The points along each member: the ends of a bar, and enough of a beam to show it bend."""
    return [points_along(model, name, drawing_places(model, name)) for name in model.members]


def motions(
    model: Model,
    structure: Structure,
    u: Floats,
    loading: Loading | None = None,
    bands: Mapping[str, Band] | None = None,
) -> list[Floats]:
    """How far each of those points moves."""
    shifts = structure.nodal_displacements(u)
    return [
        motion_along(model, structure, name, u, drawing_places(model, name), loading, bands)
        if name in structure.beams
        else np.array([shifts[node] for node in member.nodes])
        for name, member in model.members.items()
    ]


def magnification(size: float, largest: float) -> float:
    """A round factor that makes the largest motion plain to see.

    >>> magnification(3000, 18.9), magnification(3000, 0)
    (10.0, 1.0)
    """
    if largest <= size * np.finfo(float).eps:
        return 1.0
    wanted = LARGEST_MOTION * size / largest
    decade = 10.0 ** math.floor(math.log10(wanted))
    return decade * max((step for step in (2, 5) if step * decade <= wanted), default=1)
