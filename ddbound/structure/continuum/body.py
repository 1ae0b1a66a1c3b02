"""The matrices of a meshed body."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.structure.continuum.groups import Groups, by_block
from ddbound.structure.continuum.loads import nodal_forces
from ddbound.structure.continuum.locking import variation_shares
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.continuum.strains import point_strains, thickness_strains
from ddbound.structure.continuum.supports import prescribed_displacements, refuse_free_motion
from ddbound.structure.continuum.tensors import rows_per_point
from ddbound.structure.model import Model
from ddbound.structure.model.loads import Loading
from ddbound.structure.model.mesh import Mesh

MOST_UNKNOWNS = {2: 500_000, 3: 150_000}  # by dimension


@dataclass(frozen=True, eq=False, repr=False)
class Body:
    """ε = L u + initial_strain, and N σ = the forces on the free displacements.

    Each material point has `width` rows, which `tensors` describes. Element e has the points from first_points[e] to
    first_points[e + 1], at `places`. `free` and `held` count through the directions of each node in turn. In plane
    stress, u goes on after the free displacements with the strain across the thickness at each point.
    `variation_shares` has the α of `locking` for each element.
    """

    groups: Groups
    L: sparse.csr_array
    L_held: sparse.csr_array
    volumes: Floats
    places: Floats
    first_points: Ints
    free: Ints
    held: Ints
    prescribed: Floats
    case_forces: Mapping[str, Floats]
    variation_shares: Floats

    @property
    def mesh(self) -> Mesh:
        return self.groups.mesh

    @property
    def width(self) -> int:
        return rows_per_point(self.mesh.grid.dimension)

    @cached_property
    def N(self) -> sparse.csc_array:
        L = self.L
        return sparse.csr_array((L.data * np.repeat(self.volumes, np.diff(L.indptr)), L.indices, L.indptr), L.shape).T

    @cached_property
    def initial_strain(self) -> Floats:
        return self.L_held @ self.prescribed

    @property
    def point_volumes(self) -> Floats:
        return self.volumes[:: self.width]

    @cached_property
    def point_elements(self) -> Ints:
        return np.repeat(np.arange(len(self.first_points) - 1), np.diff(self.first_points))

    @cached_property
    def point_materials(self) -> Ints:
        """Places in `mesh.material_names`."""
        return self.mesh.element_materials[self.point_elements]

    def on_unknowns(self, nodal: Floats) -> Floats:
        """From a value for each direction of each node to one for each entry of u."""
        return np.pad(nodal.ravel()[self.free], (0, self.L.shape[1] - len(self.free)))

    def forces(self, loading: Loading) -> Floats:
        """By node and direction."""
        start = np.zeros(self.mesh.grid.points.shape)
        return sum((factor * self.case_forces[case] for case, factor in loading.factors.items()), start)

    def nodal_displacements(self, u: Floats) -> Floats:
        """By node and direction."""
        moved = np.empty(self.mesh.grid.points.shape)
        moved.flat[self.free], moved.flat[self.held] = u[: len(self.free)], self.prescribed
        return moved

    @cached_property
    def to_nodes(self) -> sparse.csr_array:
        """From values at the points to the mean of those that the elements extrapolate to each node."""
        grid = self.mesh.grid
        each = sparse.block_diag(
            [sparse.kron(sparse.identity(len(one.nodes)), shape_named(one.shape).extrapolation) for one in grid.blocks]
        )
        return sparse.csr_array(self.node_means @ each)

    @cached_property
    def node_means(self) -> sparse.csr_array:
        """From a value at each node of each element to one at each node."""
        nodes = np.concatenate([one.nodes.ravel() for one in self.mesh.grid.blocks])
        return sparse.csr_array((1 / np.bincount(nodes)[nodes], (nodes, np.arange(len(nodes)))))

    @cached_property
    def acting_stresses(self) -> sparse.csr_array:
        """From the stresses of the points' laws to those that balance the loads: a mean stress of p̄ + α (p - p̄)."""
        rows = np.arange(len(self.volumes))
        elements, points = self.point_elements, np.flatnonzero(self.variation_shares[self.point_elements] < 1)
        members = sparse.csr_array(
            (np.ones(len(points)), (self.width * points, elements[points])), (len(rows), len(self.variation_shares))
        )
        means = (members / np.bincount(elements, self.point_volumes)) @ (members.T * self.volumes)
        given_up = members @ (1 - self.variation_shares)
        return sparse.csr_array(sparse.csr_array((1 - given_up, (rows, rows))) + means * given_up[:, None])

    def point_name(self, point: int) -> str:
        place = ", ".join(f"{value:.4g}" for value in self.places[point])
        return f"element {self.mesh.grid.element_ids[self.point_elements[point]]}, near ({place})"

    def __repr__(self) -> str:
        return f"<Body: {len(self.free):,} free displacements, {len(self.places):,} material points>"


def assemble_body(model: Model) -> Body:
    if (mesh := model.mesh) is None:
        raise InputError("the model has no mesh. Use ddbound.assemble for a truss or a frame.")
    grid, groups = mesh.grid, Groups(mesh)
    with located(model.source):
        if grid.points.size > MOST_UNKNOWNS[grid.dimension]:
            raise InputError(
                f"the mesh has {grid.points.size:,} displacements, and the limit in {grid.dimension}D is "
                f"{MOST_UNKNOWNS[grid.dimension]:,}. Use a coarser mesh away from the region of interest, or symmetry."
            )
        poisson = np.array([model.poisson(name) for name in mesh.material_names])[mesh.element_materials]
        shares = list(map(partial(variation_shares, mesh), grid.blocks, by_block(grid, poisson)))
        strains = map(partial(point_strains, mesh), grid.blocks, by_block(grid, grid.element_ids), shares)
        matrices, volumes, places = zip(*strains, strict=True)
        prescribed = prescribed_displacements(model, groups)
        refuse_free_motion(groups, prescribed)
        case_forces = {name: nodal_forces(model, groups, name) for name in model.all_cases}
        free, held = np.flatnonzero(np.isnan(prescribed)), np.flatnonzero(~np.isnan(prescribed))
        if not len(free):
            raise InputError("the supports hold every node in every direction. Refine the mesh, or hold less of it.")
    whole, all_places = sparse.csr_array(sparse.vstack(matrices, format="csr")), np.vstack(places)
    L = whole[:, free]
    if mesh.kind == "plane-stress":
        L = sparse.csr_array(sparse.hstack([L, thickness_strains(len(all_places))], format="csr"))
    counts = [np.full(len(block.nodes), len(shape_named(block.shape).rule.weights)) for block in grid.blocks]
    return Body(
        groups,
        L,
        whole[:, held],
        np.repeat(np.concatenate(volumes) * model.units.force_per_stress_area, rows_per_point(grid.dimension)),
        all_places,
        np.append(0, np.cumsum(np.concatenate(counts))),
        free,
        held,
        prescribed.flat[held],
        case_forces,
        np.concatenate(shares),
    )
