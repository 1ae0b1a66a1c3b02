"""Whether the mesh of the fibre beams matters beside a bound."""

import math
from collections.abc import Mapping

from ddbound.records.record import Bound

OF_WIDTH = 0.25  # an error of the mesh matters from this share of the width of the bounds
NOTICEABLE = 1e-3  # and from this share of the value


def mesh_shift(bound: Bound, fine_values: Mapping[str, float] | None) -> float:
    """How far a much finer mesh moves the reference. It is infinite if only one of the two carries the load."""
    if bound.reference is None:
        return math.inf if bound.status == "infeasible" and fine_values is not None else 0.0
    return math.inf if fine_values is None else fine_values.get(bound.quantity, bound.reference) - bound.reference


def share_that_matters(bound: Bound, shift: float) -> float:
    """The shift as a share of the reference, or 0 if it is small beside the width of the bounds."""
    if math.isinf(shift):
        return math.inf
    if not shift or bound.reference is None or bound.lower is None or bound.upper is None:
        return 0.0
    size = max(abs(bound.reference), abs(bound.reference + shift))
    return abs(shift) / size if abs(shift) > max(OF_WIDTH * (bound.upper - bound.lower), NOTICEABLE * size) else 0.0


def mesh_warning(which: str, error: float) -> str:
    effect = (
        f"moves the reference by up to {100 * error:.2g} %" if error < math.inf else "changes whether it is carried"
    )
    return (
        f"{which}: the discretisation of the fibre beams may matter beside the width of the bounds, which do not "
        f"allow for it. A much finer mesh {effect}. To refine it, lower mesh_tolerance under [analysis], or raise "
        "the stations and layers of the members that yield."
    )
