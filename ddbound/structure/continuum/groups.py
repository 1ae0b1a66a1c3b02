"""What a group stands for: a volume, a surface, a line or some nodes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbound.arrays import Bools, Floats, Ints
from ddbound.errors import InputError
from ddbound.meshes.grid import Cells, Grid, Group
from ddbound.structure.continuum.measures import summed_measures
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.model.mesh import Mesh


class Faces:
    """Every face of every element. The two sides of an inner face have the same entry in `labels`."""

    def __init__(self, grid: Grid) -> None:
        self.blocks: list[Cells] = []
        owners, first = [], 0
        for block in grid.blocks:
            for facet, nodes in shape_named(block.shape).faces:
                self.blocks.append(Cells(facet.name, block.nodes[:, nodes]))
                owners.append(first + np.arange(len(block.nodes)))
            first += len(block.nodes)
        self.owners, self._corners = np.concatenate(owners), _corners(self.blocks)
        self.labels = _labels(self._corners)
        # An element with repeated nodes has faces that have shrunk to a line or a point.
        self.proper = (self._corners >= 0).sum(axis=1) >= grid.dimension
        self.outer: Bools = (np.bincount(self.labels)[self.labels] == 1) & self.proper

    def cells(self, chosen: Bools) -> list[Cells]:
        return _chosen(self.blocks, chosen)

    def once(self, chosen: Bools) -> Bools:
        """With only one side of each face."""
        places = np.flatnonzero(chosen & self.proper)
        return np.isin(np.arange(len(chosen)), places[np.unique(self.labels[places], return_index=True)[1]])

    def matching(self, facets: Iterable[Cells]) -> tuple[Bools, bool]:
        """Which faces are among the facets, and whether each of those is a face."""
        ours, theirs = np.split(_labels(np.vstack([self._corners, _corners(facets)])), [len(self._corners)])
        return np.isin(ours, theirs), bool(np.isin(theirs, ours).all())


class Extent(NamedTuple):
    """A mean over a group is the sum of `weights` times the values at the nodes. Only a volume has `elements`."""

    dimension: int
    weights: Floats
    elements: Ints


class Groups:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.grid = mesh, mesh.grid

    @cached_property
    def faces(self) -> Faces:
        return Faces(self.grid)

    def elements(self, chosen: Bools) -> list[Cells]:
        return _chosen(self.grid.blocks, chosen)

    def surface(self, name: str, where: str) -> list[Cells]:
        """Faces whose normals point out of the body."""
        group, faces = self.mesh.group(name, where), self.faces
        if facets := self._facets(group, self.grid.dimension - 1):
            chosen, all_found = faces.matching(facets)
            if not all_found or (chosen & faces.proper & ~faces.outer).any():
                raise InputError(
                    f"{where}: a part of the group {name} is not on the surface of the body. Load only outer faces, "
                    "or put a total force on the group under [loads]."
                )
        else:
            chosen = self._within(faces.blocks, group) & (len(group.elements) == 0 or self._has_loose_nodes(group))
        if not (chosen & faces.outer).any():
            edge = "an edge" if self.grid.dimension == 2 else "a face"
            raise InputError(
                f"{where}: the group {name} is no surface. Name a group of faces, or a node set with all nodes of "
                f"{edge} on the boundary. For a total force on any group, use [loads]."
            )
        if not summed_measures(self.mesh, cells := faces.cells(chosen & faces.outer)).any():
            raise InputError(f"{where}: the group {name} is on the axis, and has no area. Load another surface.")
        return cells

    def extent(self, name: str, where: str) -> Extent:
        group, nothing = self.mesh.group(name, where), np.zeros(0, np.intp)
        for dimension, cells, elements in self._readings(group):
            # A line on the axis of a body of revolution has no area, and is measured by its length.
            for with_breadth in (True, False):
                if (weights := summed_measures(self.mesh, cells, with_breadth)).sum() > 0:
                    return Extent(dimension, weights / weights.sum(), elements)
        return Extent(0, np.bincount(group.nodes, minlength=len(self.grid.points)) / len(group.nodes), nothing)

    def _readings(self, group: Group) -> Iterator[tuple[int, list[Cells], Ints]]:
        """A node set stands for the elements, or else the faces or edges, that have all of its nodes and no others."""
        whole, nothing = self.grid.dimension, np.zeros(0, np.intp)
        if len(group.elements):
            yield whole, self.elements(np.isin(np.arange(len(self.grid.element_ids)), group.elements)), group.elements
        for dimension in range(whole - 1, 0, -1):
            yield dimension, self._facets(group, dimension), nothing
        if len(group.nodes) > 1:
            chosen = self._within(self.grid.blocks, group)
            if _covers(cells := self.elements(chosen), group):
                yield whole, cells, np.flatnonzero(chosen)
            chosen = self._within(self.faces.blocks, group)
            for faces in (chosen & self.faces.outer, self.faces.once(chosen)):
                if _covers(cells := self.faces.cells(faces), group):
                    yield whole - 1, cells, nothing
            if whole == 3 and _covers(cells := self._edges_within(group), group):
                yield 1, cells, nothing

    def _edges_within(self, group: Group) -> list[Cells]:
        sides = [
            Cells(line.name, face.nodes[:, nodes])
            for face in self.faces.blocks
            for line, nodes in shape_named(face.shape).faces
        ]
        if not (sides := _chosen(sides, self._within(sides, group))):
            return []
        labels = _labels(_corners(sides))
        return _chosen(sides, np.isin(np.arange(len(labels)), np.unique(labels, return_index=True)[1]))

    def _within(self, blocks: Iterable[Cells], group: Group) -> Bools:
        belongs = np.bincount(group.nodes, minlength=len(self.grid.points)) > 0
        return np.concatenate([belongs[block.nodes].all(axis=1) for block in blocks])

    def _has_loose_nodes(self, group: Group) -> bool:
        return not _covers(self.elements(np.isin(np.arange(len(self.grid.element_ids)), group.elements)), group)

    @staticmethod
    def _facets(group: Group, dimension: int) -> list[Cells]:
        return [cells for cells in group.facets if shape_named(cells.shape).dimension == dimension]


def by_block(grid: Grid, of_elements: NDArray[Any]) -> list[NDArray[Any]]:
    return np.split(of_elements, np.cumsum([len(block.nodes) for block in grid.blocks])[:-1])


def _covers(blocks: list[Cells], group: Group) -> bool:
    return bool(blocks) and bool(np.isin(group.nodes, np.concatenate([one.nodes.ravel() for one in blocks])).all())


def _chosen(blocks: Iterable[Cells], chosen: Bools) -> list[Cells]:
    found, first = [], 0
    for block in blocks:
        if (own := chosen[first : first + len(block.nodes)]).any():
            found.append(Cells(block.shape, block.nodes[own]))
        first += len(block.nodes)
    return found


def _corners(blocks: Iterable[Cells]) -> Ints:
    """The different corners of each face in rising order, after as many entries of -1 as make four."""
    rows = []
    for block in blocks:
        corners = np.sort(block.nodes[:, : len(shape_named(block.shape).linear.nodes)], axis=1)
        corners[:, 1:][np.diff(corners, axis=1) == 0] = -1
        rows.append(np.pad(corners, ((0, 0), (4 - corners.shape[1], 0)), constant_values=-1))
    return np.sort(np.vstack(rows), axis=1)


def _labels(rows: Ints) -> Ints:
    """Equal rows get equal numbers. This is many times as fast as np.unique."""
    order, labels = np.lexsort(rows.T), np.empty(len(rows), np.intp)
    labels[order] = np.append(0, np.cumsum(np.diff(rows[order], axis=0).any(axis=1)))
    return labels
