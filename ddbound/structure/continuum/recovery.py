"""What a mesh misses of a field, by the patch recovery of Zienkiewicz and Zhu.

A polynomial of the elements' degree is fitted to the values at the material points around a corner. That is one degree
more than the strains have, so its distance from an element's own field estimates the error there.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.measures import breadth, tangents
from ddbound.structure.continuum.shapes import shape_named

UNDETERMINED = 1e-7  # a patch says nothing of a polynomial whose mean square on its points is less than this share


class _Block(NamedTuple):
    """At the points of the fine rule in each element: the monomials of its patch, the fit to its own points, and V."""

    elements: slice
    monomials: Floats
    own: Floats
    volumes: Floats


class Recovery:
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

        self._blocks, first = [], 0
        for cells, shape in zip(grid.blocks, shapes, strict=True):
            elements, (fine, weights) = slice(first, first := first + len(cells.nodes)), shape.fine_rule
            places = shape.values(fine) @ grid.points[cells.nodes]
            volumes = weights * abs(np.linalg.det(tangents(mesh, cells, fine))) * breadth(mesh, places)
            volumes *= (np.bincount(body.point_elements, body.point_volumes)[elements] / volumes.sum(axis=1))[:, None]
            own = shape.values(fine) @ shape.extrapolation
            self._blocks.append(_Block(elements, self._monomials(places, self._chosen[elements]), own, volumes))

    def products(self, stresses: Floats, strains: Floats) -> Floats:
        """For each element, the work of the error of the stresses on the error of the strains."""
        body, found = self.body, []
        fields = np.hstack([rows.reshape(-1, body.width) for rows in (stresses, strains)])
        fits = (self._inverses @ np.stack([sums @ fields for sums in self._sums], axis=1))[self._chosen]
        for elements, monomials, own, volumes in self._blocks:
            values = fields[body.first_points[elements.start] : body.first_points[elements.stop]]
            errors = monomials @ fits[elements] - own @ values.reshape(len(volumes), own.shape[1], -1)
            found.append(np.einsum("ep,epi,epi->e", volumes, *np.split(errors, 2, axis=2)))
        return np.concatenate(found)

    def _monomials(self, places: Floats, patch: Ints) -> Floats:
        """Of several places for each of these patches."""
        local = (places - self._centres[patch, None]) @ self._axes[patch]
        return np.stack([local[..., np.repeat(np.arange(len(p)), p)].prod(axis=-1) for p in self._powers], axis=-1)


def _patches(body: Body) -> tuple[sparse.csr_array, Ints]:
    """The elements of one material around a corner. Each element takes that of its corners which has the most."""
    grid, materials = body.mesh.grid, body.mesh.element_materials
    corners = [block.nodes[:, : len(shape_named(block.shape).linear.nodes)] for block in grid.blocks]
    elements = np.repeat(
        np.arange(len(materials)), np.concatenate([np.full(len(own), own.shape[1]) for own in corners])
    )
    keys = np.concatenate([own.ravel() for own in corners]) + len(grid.points) * materials[elements]
    around = sparse.csr_array(sparse.csr_array((np.ones(len(keys)), (keys, elements))) > 0, dtype=float)
    largest_last = np.lexsort([np.diff(around.indptr)[keys], elements])
    used, chosen = np.unique(keys[largest_last][np.diff(elements, append=-1) != 0], return_inverse=True)
    return around[used], chosen


def _inverse_root(spreads: Floats) -> Floats:
    values, vectors = np.linalg.eigh(spreads)
    is_spread = values > UNDETERMINED**2 * values[:, -1:]
    return vectors * (is_spread / np.sqrt(np.where(is_spread, values, 1.0)))[:, None]
