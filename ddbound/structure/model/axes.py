"""Names of the degrees of freedom, and the local axes of a member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.errors import InputError

Vector = tuple[float, ...]
Dof = tuple[str, str]  # node id, component
Row = dict[Dof, float]  # a linear function of the degrees of freedom

TRANSLATIONS = {2: ("ux", "uy"), 3: ("ux", "uy", "uz")}
NODE_ROTATIONS = {2: ("rz",), 3: ("rx", "ry", "rz")}
FORCE_ALONG = {"ux": "fx", "uy": "fy", "uz": "fz", "rx": "mx", "ry": "my", "rz": "mz"}
MOTION_UNDER = {force: motion for motion, force in FORCE_ALONG.items()}

# Directions closer than this angle count as parallel, so that rounded coordinates do not turn a column's section.
PARALLEL_ANGLE = 1e-3


def unit(vector: Sequence[float]) -> Vector:
    size = math.hypot(*vector)
    return tuple(item / size for item in vector)


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def section_axes(along: Vector, orientation: Sequence[float] | None) -> tuple[Vector, Vector]:
    """Local y and z of a 3D member whose local x is the unit vector `along`.

    Local z leans towards `orientation`: by default global z, or global x for a member along global z.

    >>> section_axes((1.0, 0.0, 0.0), None)
    ((0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    """
    for towards in [(0.0, 0.0, 1.0), (1.0, 0.0, 0.0)] if orientation is None else [unit(orientation)]:
        across = cross(towards, along)
        if math.hypot(*across) > PARALLEL_ANGLE:
            y = unit(across)
            return y, cross(along, y)
    raise InputError("orientation is parallel to the member. Give a direction across it, for the section's z axis.")


@dataclass(frozen=True)
class MemberAxes:
    """A member's length, and its local axes as global vectors. They have three components in a 2D model too."""

    length: float
    x: Vector
    y: Vector
    z: Vector


def member_axes(start: Vector, end: Vector, orientation: Sequence[float] | None = None) -> MemberAxes:
    """The axes of the member between two places. In 2D, local z is global z.

    >>> member_axes((0, 0), (0, 2))
    MemberAxes(length=2.0, x=(0.0, 1.0, 0.0), y=(-1.0, 0.0, 0.0), z=(0.0, 0.0, 1.0))
    """
    along = unit([b - a for a, b in zip(start, end, strict=True)])
    if len(along) == 2:
        return MemberAxes(math.dist(start, end), (*along, 0.0), (-along[1], along[0], 0.0), (0.0, 0.0, 1.0))
    return MemberAxes(math.dist(start, end), along, *section_axes(along, orientation))


def runs_forwards(along: Vector) -> bool:
    """Whether a direction leads towards greater x; failing that, greater y; failing that, greater z."""
    return next(item for item in along if abs(item) > PARALLEL_ANGLE) > 0


def add_rows(*terms: tuple[float, Row]) -> Row:
    """The sum of factor times row."""
    total: Row = {}
    for factor, row in terms:
        for dof, value in row.items():
            total[dof] = total.get(dof, 0.0) + factor * value
    return total
