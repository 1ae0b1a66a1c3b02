"""The rows of all bars at once. A large truss would spend most of its assembly on an object for each."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, Dof


class Bars:
    """The members that do not bend, in the model's order. Each has the one point that `axial_mode` gives it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = [name for name, member in model.members.items() if not member.is_beam]
        members = [model.members[name] for name in self.names]
        number = {node: index for index, node in enumerate(model.nodes)}
        self._ends = np.array([number[node] for member in members for node in member.nodes], np.intp).reshape(-1, 2)
        places = np.array(list(model.nodes.values()))
        chords = places[self._ends[:, 1]] - places[self._ends[:, 0]]
        lengths = np.linalg.norm(chords, axis=1)
        self._rates = chords / lengths[:, None] / lengths[:, None]
        self._lengths = lengths
        self.volumes = np.array([member.area for member in members], dtype=float) * lengths
        self.initial_strains = [member.initial_strain for member in members]
        self.materials = [member.material for member in members]

    def strains(self, column: Mapping[Dof, int]) -> sparse.csr_array:
        return self._differences(self._rates, column)

    def slopes(self, column: Mapping[Dof, int]) -> list[sparse.csr_array]:
        """The turn of each bar towards each of the directions across it."""
        along = self._rates * self._lengths[:, None]
        if self.model.dimension == 2:
            across = [along[:, ::-1] * [-1, 1]]
        else:
            first = np.cross(along, np.eye(3)[abs(along).argmin(axis=1)])
            first /= np.linalg.norm(first, axis=1, keepdims=True)
            across = [first, np.cross(along, first)]
        return [self._differences(direction / self._lengths[:, None], column) for direction in across]

    def _differences(self, rates: Floats, column: Mapping[Dof, int]) -> sparse.csr_array:
        """rates · (motion of the end − motion of the start)."""
        parts = TRANSLATIONS[self.model.dimension]
        of_nodes = np.array([[column[node, part] for part in parts] for node in self.model.nodes], dtype=np.int32)
        values = np.hstack([-rates, rates])
        starts = np.arange(len(values) + 1, dtype=np.int32) * values.shape[1]
        return sparse.csr_array((values.ravel(), of_nodes[self._ends].ravel(), starts), (len(values), len(column)))
