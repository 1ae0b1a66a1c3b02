"""What the loads, the quantities and the diagrams ask of the element of one member."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure.elements.element import Element, ElementSlopes, Point, Role
from ddbound.structure.elements.modes import Mode, Plane
from ddbound.structure.elements.span import Span
from ddbound.structure.model import Model
from ddbound.structure.model.axes import Dof, Row
from ddbound.structure.sparse_rows import SparseRows


class MemberElement(ABC):
    """An `Element` whose strains follow from its `deformations`. Its points are counted from its own first.

    By default each point is a mode, with a deformation of its own, and the member stays straight.
    """

    noun: ClassVar[str]
    bends: ClassVar[bool] = True
    has_mesh: ClassVar[bool] = False  # whether it takes stations and layers

    def __init__(self, model: Model, name: str) -> None:
        self.model, self.name, self.member = model, name, model.members[name]
        self.planes: list[Plane] = []
        self.deformations: list[Row] = []
        self.points: list[Point] = []
        self.roles: list[Role] = []
        self.materials: list[str] = []
        self.volumes: list[float] = []
        self.initial_strains: list[float] = []
        self.modes: dict[int, Mode] = {}  # by their points

    def add_modes(self, modes: Iterable[Mode]) -> None:
        for mode in modes:
            self.modes[len(self.points)] = mode
            self.deformations.append(mode.strain)
            self.points.append((self.name, mode.name))
            self.roles.append(mode.role)
            self.materials.append(mode.material)
            self.volumes.append(mode.volume)
            self.initial_strains.append(mode.initial_strain)

    def dofs(self) -> Iterable[Dof]:
        return (dof for row in self.deformations for dof in row)

    def strains(self, column: Mapping[Dof, int]) -> SparseRows:
        return SparseRows.of(self.deformations, column)

    @abstractmethod
    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes: ...

    def skeleton(self) -> Element:
        return self

    def from_stresses(self, force: str) -> dict[int, float]:
        """What a unit stress at each point adds to a mean force or an end moment."""
        return {point: mode.forces[force] for point, mode in self.modes.items() if force in mode.forces}

    def from_span(self, span: Span) -> dict[str, float]:
        """What the load on the span adds to the mean forces and end moments."""
        return {}

    def span_work(self, span: Span) -> Floats:
        """The work of the simply supported span's section forces, for a unit of each deformation."""
        return np.zeros(len(self.deformations))

    def moment_shares(self, plane: Plane, place: float, after: bool, derivative: int) -> tuple[Floats, Floats]:
        """The moment at a place, or its derivative by the place: for a unit stress at each point, and for a unit of
        work on each deformation.
        """
        return np.zeros(len(self.points)), np.zeros(len(self.deformations))

    def bowing(self, places: Floats) -> Floats:
        """The global displacement from the chord for a unit of each deformation: places × dimension × deformations."""
        return np.zeros((len(places), self.model.dimension, len(self.deformations)))

    def elastic_sag(self, span: Span, places: Floats) -> Floats:
        """For a modulus of 1: the global displacement under the loads on the span that `bowing` leaves out."""
        return np.zeros((len(places), self.model.dimension))

    def check_displacement(self, place: float) -> None:  # noqa: B027
        """Raise an InputError if `bowing` does not give the displacement at this place."""

    def stretch_shares(self) -> dict[int, float]:
        """The share of each point in the member's mean stretch in second order."""
        return {0: 1.0}

    @property
    def axial_point(self) -> int | None:
        """The point whose stress and strain are the member's mean ones, if there is one."""
        return 0

    @property
    def outer_fibres(self) -> dict[str, int]:
        """The fibre at each side of the section, and of each of its parts."""
        return {}

    @property
    def peak_sides(self) -> list[str]:
        """A name among `outer_fibres` for each fibre at which the stress of some material may peak."""
        return []

    def fibre_places(self) -> Iterable[tuple[float, bool]]:
        """The places that have fibres, and whether each lies just after a load."""
        return ()

    def fibre_point(self, side: str, place: float, after: bool) -> int:
        """The point of one of `outer_fibres`."""
        raise KeyError(side)
