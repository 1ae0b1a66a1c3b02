"""Bars. A large truss would spend most of its assembly on an object for each, so they share one element."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Self

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure.elements.element import ElementSlopes, Role
from ddbound.structure.elements.member_element import MemberElement
from ddbound.structure.elements.modes import axial_mode
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, Dof
from ddbound.structure.sparse_rows import SparseRows


class Bar(MemberElement):
    """One bar, for its loads and its quantities."""

    noun, bends = "bar", False

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self.add_modes([axial_mode(model, name, Role.BAR)])

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        return Bars(self.model, [self.name]).slopes(column)


class Bars:
    """The points that each of these members has as a `Bar`, found all at once."""

    def __init__(self, model: Model, names: Sequence[str]) -> None:
        self.model = model
        self.points, self.roles = [(name, "axial") for name in names], [Role.BAR] * len(names)
        members = [model.members[name] for name in names]
        number = {node: index for index, node in enumerate(model.nodes)}
        self._ends = np.array([number[node] for member in members for node in member.nodes], np.intp).reshape(-1, 2)
        places = np.array(list(model.nodes.values()))
        chords = places[self._ends[:, 1]] - places[self._ends[:, 0]]
        lengths = np.linalg.norm(chords, axis=1)
        self._rates = chords / lengths[:, None] / lengths[:, None]
        self._lengths = lengths
        self.volumes: list[float] = (np.array([member.area for member in members], dtype=float) * lengths).tolist()
        self.initial_strains = [member.initial_strain for member in members]
        self.materials = [member.material for member in members]

    def dofs(self) -> Iterable[Dof]:
        return ()

    def strains(self, column: Mapping[Dof, int]) -> SparseRows:
        return self._differences(self._rates, column)

    def slopes(self, column: Mapping[Dof, int]) -> ElementSlopes:
        """The turn of each bar towards each of the directions across it."""
        along = self._rates * self._lengths[:, None]
        if self.model.dimension == 2:
            across = [along[:, ::-1] * [-1, 1]]
        else:
            first = np.cross(along, np.eye(3)[abs(along).argmin(axis=1)])
            first /= np.linalg.norm(first, axis=1, keepdims=True)
            across = [first, np.cross(along, first)]
        rows = SparseRows.stacked([self._differences(one / self._lengths[:, None], column) for one in across])
        sites = np.arange(len(along))
        return ElementSlopes(rows, np.tile(sites, len(across)), np.ones(len(rows.lengths)), sites, {})

    def skeleton(self) -> Self:
        return self

    def _differences(self, rates: Floats, column: Mapping[Dof, int]) -> SparseRows:
        """rates · (motion of the end − motion of the start)."""
        parts = TRANSLATIONS[self.model.dimension]
        of_nodes = np.array([[column[node, part] for part in parts] for node in self.model.nodes], dtype=np.intp)
        values = np.hstack([-rates, rates])
        return SparseRows(values.ravel(), of_nodes[self._ends].ravel(), np.full(len(values), values.shape[1]))
