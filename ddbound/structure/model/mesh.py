"""A meshed body, as the user describes it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Ints
from ddbound.checks import by_id, identifier, one_of, positive, wrong
from ddbound.errors import InputError
from ddbound.meshes import Grid, Group, read_grid
from ddbound.meshes.building import FLAT, build_grid
from ddbound.meshes.grid import same_grid
from ddbound.meshes.groups import group_name
from ddbound.meshes.in_memory import draft_from_arrays
from ddbound.meshes.other_formats import draft_from_meshio
from ddbound.structure.model.mesh_labels import label_elements

PLANE_KINDS = ("plane-stress", "plane-strain")
KINDS = (*PLANE_KINDS, "axisymmetric", "solid")
MESH_KEYS = ("file", "kind", "thickness", "materials", "lots", "nodes", "elements", "groups")


class _Read(NamedTuple):
    """A grid with its file, so that a changed copy of a mesh need not read it again."""

    file: str | None
    grid: Grid
    inputs: Mapping[str, str]


@dataclass(frozen=True, repr=False, eq=False)
class Mesh:
    """A plate, a body of revolution or a solid: the keys of [mesh]. Give a `file`, or `nodes` and `elements`.

    Parameters
    ----------
    file : path or meshio.Mesh, optional
        Gmsh's .msh (2.2 or 4.1), an .inp deck of Abaqus or CalculiX, or with the extra ``mesh`` any other format of
        meshio. It is read at once. Physical groups, element sets, node sets and surfaces become groups, and the
        group ``all`` is the whole mesh, unless the file has its own.
    kind : str
        "plane-stress", "plane-strain", "axisymmetric" (x is the radius, y the axis) or "solid". It decides the
        theory, whatever the file calls its elements.
    thickness : float, optional
        Needed for the two plane kinds.
    materials : str or mapping
        The material of each group of elements, or one for the whole mesh.
    lots : mapping, optional
        The lot of each group of elements. Those of one material that are in none form one lot.
    nodes : array_like, optional
        The coordinates, one row for each node.
    elements : mapping, optional
        For each shape, one row of nodes for each element. Nodes count from 0, in meshio's order. The shapes are
        triangle, triangle6, quad, quad8, quad9, tetra, tetra10, hexahedron, hexahedron20, hexahedron27, wedge,
        wedge15, wedge18, pyramid and pyramid13.
    groups : mapping, optional
        For each name, its ``nodes``, its ``elements``, which count from 0 through the shapes, or its ``facets``,
        such as ``{"line": [[0, 1]]}``.

    Attributes
    ----------
    grid : Grid
        The points, the elements and the groups. Its `notes` say what in the file was not used.
    inputs : dict
        The SHA-256 of each file that was read, by its absolute path.
    material_names : tuple of str
        The materials that the elements have.
    element_materials : array of int
        For each element, the place of its material in `material_names`.
    lot_counts : dict
        The number of lots of each material.

    Examples
    --------
    >>> mesh = Mesh(
    ...     kind="plane-stress",
    ...     thickness=2,
    ...     materials="steel",
    ...     nodes=[(0, 0), (10, 0), (20, 0), (0, 5), (10, 5), (20, 5)],
    ...     elements={"quad": [(0, 1, 4, 3), (1, 2, 5, 4)]},
    ...     groups={"left": {"nodes": [0, 3]}, "root": {"elements": [0]}},
    ... )
    >>> mesh, mesh.group("root").nodes.tolist()
    (<Mesh, plane-stress: 6 nodes, 2 elements>, [0, 1, 3, 4])
    """

    file: Any = None
    kind: str = ""
    thickness: float | None = None
    materials: str | Mapping[Any, Any] = field(default_factory=dict)
    lots: Mapping[Any, Any] = field(default_factory=dict)
    nodes: ArrayLike | None = None
    elements: Mapping[str, ArrayLike] | None = None
    groups: Mapping[Any, Mapping[str, Any]] | None = None
    _read: _Read | None = field(default=None, kw_only=True)
    grid: Grid = field(init=False)
    inputs: Mapping[str, str] = field(init=False)
    material_names: tuple[str, ...] = field(init=False)
    element_materials: Ints = field(init=False)
    lot_counts: Mapping[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self._set(thickness=_thickness(self.kind, self.thickness))
        if isinstance(self.file, str | os.PathLike):
            self._set(file=str(Path(self.file).absolute()))
        read = self._source()
        self._set(_read=read, grid=read.grid, inputs=read.inputs)
        _check_kind(self.kind, self.grid)
        if isinstance(self.materials, Mapping):
            self._set(materials=self._labels(self.materials, "mesh.materials"))
        else:
            self._set(materials=identifier(self.materials, "mesh.materials"))
        self._set(lots=self._labels(self.lots, "mesh.lots"))
        names, materials, lot_counts = label_elements(self.grid, self.materials, self.lots)
        self._set(material_names=names, element_materials=materials, lot_counts=lot_counts)

    def _source(self) -> _Read:
        file, arrays = self.file, (self.nodes, self.elements, self.groups)
        if file is None and self.nodes is not None and self.elements is not None:
            return _Read(None, build_grid(draft_from_arrays(*arrays)), {})
        if file is None or any(value is not None for value in arrays):
            raise InputError('a mesh needs either a file, as in file = "part.msh", or nodes, elements and any groups.')
        if isinstance(file, Grid):
            return _Read(None, file, {})
        if all(hasattr(file, name) for name in ("points", "cells", "cell_sets")):
            return _Read(None, build_grid(draft_from_meshio(file)), {})
        if not isinstance(file, str):
            raise wrong("mesh.file", "a path", file)
        if self._read is not None and self._read.file == file:
            return self._read
        inputs: dict[str, str] = {}
        return _Read(file, read_grid(file, inputs), inputs)

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _labels(self, table: object, where: str) -> dict[str, str]:
        return {name: identifier(label, f"{where}.{name}") for name, label in self.by_group(table, where).items()}

    def group_name(self, name: object, where: str = "mesh") -> str:
        """The mesh's own spelling of a group's name. `where` begins the message if there is no such group."""
        return group_name(self.grid, identifier(name, f"{where}: the name of a group"), where)

    def group(self, name: object, where: str = "mesh") -> Group:
        """The nodes, elements and facets of a group. Case matters only where it tells two groups apart."""
        return self.grid.groups[self.group_name(name, where)]

    def by_group(self, table: object, where: str) -> dict[str, Any]:
        """A table whose keys are groups, with each in the mesh's own spelling."""
        entries = {}
        for given, value in by_id(table, where).items():
            if isinstance(value, Mapping) and any(f"{given}.{key}" in self.grid.groups for key in value):
                raise InputError(f'{where}: put a name with a dot in quotes, as in "{given}.{next(iter(value))}".')
            if (name := self.group_name(given, where)) in entries:
                raise InputError(f"{where}: the group {name!r} is given twice, in two spellings. Join the entries.")
            entries[name] = value
        return entries

    def __eq__(self, other: object) -> bool:
        """It plays no part where the grid came from."""
        if not isinstance(other, Mesh):
            return NotImplemented
        keys = ("kind", "thickness", "materials", "lots")
        return all(getattr(self, key) == getattr(other, key) for key in keys) and same_grid(self.grid, other.grid)

    def __repr__(self) -> str:
        return f"<Mesh, {self.kind}: {len(self.grid.points)} nodes, {len(self.grid.element_ids)} elements>"


def _thickness(kind: str, thickness: object) -> float | None:
    if isinstance(kind, str) and not kind:
        raise InputError(f"mesh.kind is missing. Choose from: {', '.join(KINDS)}.")
    if one_of(kind, "mesh.kind", KINDS) not in PLANE_KINDS:
        if thickness is not None:
            raise InputError(f"mesh.thickness is only for {' and '.join(PLANE_KINDS)}, not for {kind}. Remove it.")
        return None
    if thickness is None:
        raise InputError(f"mesh.thickness is missing. Give the size along z, which {kind} needs for its forces.")
    return positive(thickness, "mesh.thickness")


def _check_kind(kind: str, grid: Grid) -> None:
    if kind == "solid" and grid.dimension == 2:
        raise InputError(
            "mesh.kind is solid, but the mesh has only plane elements. Choose plane-stress, plane-strain or "
            "axisymmetric, or mesh the volume."
        )
    if kind != "solid" and grid.dimension == 3:
        raise InputError(f'mesh.kind is {kind}, but the mesh has solid elements. Write kind = "solid".')
    radii = grid.points[:, 0]
    if kind == "axisymmetric" and radii.min() < -FLAT * np.ptp(grid.points, axis=0).max():
        raise InputError(
            f"node {grid.node_ids[radii.argmin()]} has the negative radius x = {radii.min():g}. In an axisymmetric "
            "mesh y is the axis, so mesh only the half at x ≥ 0."
        )
