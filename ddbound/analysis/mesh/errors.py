"""Whether the mesh of the fibre beams matters beside a bound."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from ddbound.records.record import Bound

OF_WIDTH = 0.25  # a shift of the reference matters from this share of the width of the bounds
NOTICEABLE = 1e-3  # and from this share of the value
PAST_YIELD = 5  # multiplies the tolerance on a width. A finer one would be lost beside the error of the reference


class WidthChange(NamedTuple):
    """The estimated width of a quantity's bounds, and what a much finer mesh adds to it."""

    width: float
    change: float


class OnFineMesh(NamedTuple):
    """What a much finer mesh gives at one loading, for the quantities that it changes.

    `values` are those of the reference, or None without an equilibrium. A width may change by `tolerance` of itself.
    """

    values: Mapping[str, float] | None
    widths: Mapping[str, WidthChange]
    tolerance: float


class MeshError(NamedTuple):
    """How far a much finer mesh moves the reference of one bound, and by how much it widens the bounds.

    The shift is infinite if only one of the two meshes carries the load. `shift_share` and `width_share` are the two
    as shares of the reference and of the width, or 0 where they are too small to warn of.
    """

    shift: float = 0.0
    widening: float = 0.0
    shift_share: float = 0.0
    width_share: float = 0.0

    @property
    def outwards(self) -> float:
        """How far either end of the bounds may move out. The whole change of the width may fall on one of them."""
        return abs(self.shift) + max(self.widening, 0.0)

    @property
    def inwards(self) -> float:
        return abs(self.shift) + max(-self.widening, 0.0)


def width_tolerance(mesh_tolerance: float, past_yield: bool) -> float:
    return PAST_YIELD * mesh_tolerance if past_yield else mesh_tolerance


def mesh_error(bound: Bound, fine: OnFineMesh, rounding: float) -> MeshError:
    shift = _shift(bound, fine.values)
    shift = shift if abs(shift) > rounding else 0.0
    if bound.quantity not in fine.widths or bound.status in ("infeasible", "unbounded"):
        return MeshError(shift, 0.0, _share_that_matters(bound, shift))
    (estimate, change), (lowest, highest) = fine.widths[bound.quantity], bound.attained
    attained = estimate if lowest is None or highest is None else highest - lowest
    share = change / estimate
    widening = share * max(attained, estimate)
    return MeshError(shift, widening, _share_that_matters(bound, shift), share if abs(share) > fine.tolerance else 0.0)


def mesh_warnings(errors: Mapping[int, MeshError], name_bounds: Callable[[Collection[int]], str]) -> list[str]:
    """`errors` go by the place of their bounds in the result."""
    warnings = []
    if moved := {index: error.shift_share for index, error in errors.items() if error.shift_share}:
        most = max(moved.values())
        effect = (
            f"moves the reference by up to {100 * most:.2g} %" if most < math.inf else "changes whether it is carried"
        )
        warnings.append(
            f"{name_bounds(moved)}: the discretisation of the fibre beams may matter beside the width of the bounds, "
            f"which do not allow for it. A much finer mesh {effect}. To refine it, lower mesh_tolerance under "
            "[analysis], or raise the stations and layers of the members that yield."
        )
    if changed := {index: error.width_share for index, error in errors.items() if error.width_share}:
        effects = [
            f"{word} by up to about {_percent(most)}"
            for word, most in (("wider", max(changed.values())), ("narrower", -min(changed.values())))
            if most > 0
        ]
        warnings.append(
            f"{name_bounds(changed)}: the mesh of the fibre beams is coarse for these bounds. A much finer one would "
            f"make them {', or '.join(effects)} of their width. A verdict allows for that, but the bounds do not. "
            "Raise the members' stations, or for the stress or strain of a fibre their layers."
        )
    return warnings


def _percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g} %"


def _shift(bound: Bound, fine_values: Mapping[str, float] | None) -> float:
    if bound.reference is None:
        return math.inf if bound.status == "infeasible" and fine_values else 0.0
    return math.inf if fine_values is None else fine_values.get(bound.quantity, bound.reference) - bound.reference


def _share_that_matters(bound: Bound, shift: float) -> float:
    """The shift as a share of the reference, or 0 if it is small beside the width of the bounds."""
    if math.isinf(shift):
        return math.inf
    if not shift or bound.reference is None or bound.lower is None or bound.upper is None:
        return 0.0
    size = max(abs(bound.reference), abs(bound.reference + shift))
    return abs(shift) / size if abs(shift) > max(OF_WIDTH * (bound.upper - bound.lower), NOTICEABLE * size) else 0.0
