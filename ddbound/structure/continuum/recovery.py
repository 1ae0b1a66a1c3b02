"""What a mesh misses of a field, by the patch recovery of Zienkiewicz and Zhu.

A polynomial of the elements' degree is fitted to the values at the material points around a corner. That is one degree
more than the strains have, so its distance from an element's own field estimates the error there.
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.groups import by_block
from ddbound.structure.continuum.measures import breadth, tangents
from ddbound.structure.continuum.quadrature import Rule
from ddbound.structure.continuum.shapes import Shape, shape_named

UNDETERMINED = 1e-7  # a patch says nothing of a polynomial whose mean square on its points is less than this share


class _Block(NamedTuple):
    """The monomials of each element's patch at its samples."""

    shape: Shape
    elements: slice
    samples: Floats
    monomials: Floats


class Recovery:
    """It takes the rows of the material points, and gives a line for each sample. Samples lie closer than points."""

    def __init__(self, body: Body) -> None:
        self.body, mesh, grid = body, body.mesh, body.mesh.grid
        shapes = [shape_named(block.shape) for block in grid.blocks]
        degree = 1 + any(shape.is_quadratic for shape in shapes)
        self._powers = np.array([p for p in itertools.product(range(3), repeat=grid.dimension) if sum(p) <= degree])
        patches, self._chosen = _patches(body)
        starts = np.arange(len(body.places) + 1)
        members = sparse.csr_array(patches @ sparse.csr_array((np.ones(starts[-1]), body.point_elements, starts)).T)
        counts, points = np.diff(members.indptr), members.indices
        patch = np.repeat(np.arange(len(counts)), counts)
        # In the principal axes of its points a patch is round, however slender its elements are.
        self._centres = members @ body.places / counts[:, None]
        arms = body.places[points] - self._centres[patch]
        spreads = np.add.reduceat(arms[:, :, None] * arms[:, None], members.indptr[:-1]) / counts[:, None, None]
        self._axes = _inverse_root(spreads)
        monomials = self._monomials(body.places[points][:, None], patch)[:, 0]
        self._sums = [sparse.csr_array((one, points, members.indptr), members.shape) for one in monomials.T]
        products = [np.add.reduceat(one[:, None] * monomials, members.indptr[:-1]) for one in monomials.T]
        self._inverses = np.linalg.pinv(np.stack(products, axis=1), UNDETERMINED, hermitian=True)

        self._blocks, volumes, first = [], [], 0
        for cells, shape in zip(grid.blocks, shapes, strict=True):
            elements, (samples, weights) = slice(first, first := first + len(cells.nodes)), _sampling(shape)
            places = shape.values(samples) @ grid.points[cells.nodes]
            own = weights * abs(np.linalg.det(tangents(mesh, cells, samples))) * breadth(mesh, places)
            volumes.append(own * (np.bincount(body.point_elements, body.point_volumes)[elements] / own.sum(1))[:, None])
            self._blocks.append(_Block(shape, elements, samples, self._monomials(places, self._chosen[elements])))
        self.volumes = np.concatenate([own.ravel() for own in volumes])
        self.sample_elements, self.node_elements = _owners(volumes), _owners([cells.nodes for cells in grid.blocks])

    def own(self, rows: Floats) -> Floats:
        """At the samples: the fit of each element's corner functions to its own points."""
        return self._fitted(rows, [block.samples for block in self._blocks])

    def smoothed(self, rows: Floats) -> Floats:
        """The same fit at the material points."""
        return self._fitted(rows, [block.shape.rule.points for block in self._blocks])

    def recovered(self, rows: Floats) -> Floats:
        """At the samples."""
        return self._evaluated(rows, [block.monomials for block in self._blocks])

    def at_nodes(self, rows: Floats) -> Floats:
        """The recovered field at each node of each element."""
        grid = self.body.mesh.grid
        places = [grid.points[cells.nodes] for cells in grid.blocks]
        return self._evaluated(rows, list(map(self._monomials, places, by_block(grid, self._chosen))))

    def works(self, stresses: Floats, strains: Floats) -> Floats:
        """For each element, from fields at the samples."""
        return np.bincount(self.sample_elements, self.volumes * np.einsum("si,si->s", stresses, strains)).astype(float)

    def _fitted(self, rows: Floats, places: list[Floats]) -> Floats:
        width, first, found = self.body.width, self.body.first_points, []
        for (shape, elements, *_), own in zip(self._blocks, places, strict=True):
            values = rows.reshape(-1, width)[first[elements.start] : first[elements.stop]]
            found.append(shape.values(own) @ shape.extrapolation @ values.reshape(-1, len(shape.rule.weights), width))
        return np.vstack([one.reshape(-1, width) for one in found])

    def _evaluated(self, rows: Floats, monomials: list[Floats]) -> Floats:
        width = self.body.width
        fits = self._inverses @ np.stack([sums @ rows.reshape(-1, width) for sums in self._sums], axis=1)
        found = map(np.matmul, monomials, by_block(self.body.mesh.grid, fits[self._chosen]))
        return np.vstack([one.reshape(-1, width) for one in found])

    def _monomials(self, places: Floats, patch: Ints) -> Floats:
        """Of several places for each of these patches."""
        local = (places - self._centres[patch, None]) @ self._axes[patch]
        return np.stack([local[..., np.repeat(np.arange(len(p)), p)].prod(axis=-1) for p in self._powers], axis=-1)


def _sampling(shape: Shape) -> Rule:
    """The coarsest rule that is finer than the material points, and integrates the square of an error."""
    rules = map(shape.gauss_rule, itertools.count(2 + shape.is_quadratic))
    return next(rule for rule in rules if len(rule.weights) > len(shape.rule.weights))


def _owners(blocks: list[NDArray[Any]]) -> Ints:
    """The element of each entry, for arrays with a row for each element."""
    counts = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    return np.repeat(np.arange(len(counts)), counts)


def _patches(body: Body) -> tuple[sparse.csr_array, Ints]:
    """The elements of one material around a corner. Each element takes that of its corners which has the most."""
    grid, materials = body.mesh.grid, body.mesh.element_materials
    corners = [block.nodes[:, : len(shape_named(block.shape).linear.nodes)] for block in grid.blocks]
    elements = _owners(corners)
    keys = np.concatenate([own.ravel() for own in corners]) + len(grid.points) * materials[elements]
    around = sparse.csr_array(sparse.csr_array((np.ones(len(keys)), (keys, elements))) > 0, dtype=float)
    largest_last = np.lexsort([np.diff(around.indptr)[keys], elements])
    used, chosen = np.unique(keys[largest_last][np.diff(elements, append=-1) != 0], return_inverse=True)
    return around[used], chosen


def _inverse_root(spreads: Floats) -> Floats:
    values, vectors = np.linalg.eigh(spreads)
    is_spread = values > UNDETERMINED**2 * values[:, -1:]
    return vectors * (is_spread / np.sqrt(np.where(is_spread, values, 1.0)))[:, None]
