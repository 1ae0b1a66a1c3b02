"""What every element gives the assembly: material points, as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple, Protocol

from ddbound.arrays import Floats, Ints
from ddbound.structure.model.axes import Dof
from ddbound.structure.sparse_rows import SparseRows

Point = tuple[str, str]  # a member and its mode or fibre, or a node and its spring


class Role(IntEnum):
    """What a material point stands for. AXIAL and BENDING are modes of a beam given by its inertia."""

    BAR = 0
    AXIAL = 1
    BENDING = 2
    TORSION = 3
    FIBRE = 4
    SPRING = 5


class ElementSlopes(NamedTuple):
    """Slope k is `rows[k]` · u. It stretches the points of `sites[k]` by `weights[k]` times half its square.

    `point_sites` has the site of each point, or -1. `case_forces` holds, for a load case, the axial force times length
    that each slope has beyond what the points of its site carry.
    """

    rows: SparseRows
    sites: Ints
    weights: Floats
    point_sites: Ints
    case_forces: Mapping[str, Floats]


class Element(Protocol):
    """Points with strain = rows · u + initial strain, each of which does the virtual work volume · σ · δε.

    One element may stand for many members. `column` numbers the degrees of freedom.
    """

    points: list[Point]
    roles: list[Role]
    materials: list[str]
    volumes: list[float]
    initial_strains: list[float]

    def dofs(self) -> Iterable[Dof]:
        """The degrees of freedom that it needs. The translations of the nodes always exist, and may be left out."""

    def strains(self, column: Mapping[Dof, int]) -> SparseRows:
        """A row for each point."""

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        """For second order."""

    def skeleton(self) -> Element:
        """The element with the fewest points that is strained by the same motions of the nodes."""
