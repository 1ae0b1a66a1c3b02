"""Boxes meshed with any shape, for the benchmarks and the tests of continua."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ddbound import Mesh
from ddbound.arrays import Floats, Ints
from ddbound.structure.continuum.shapes import shape_named

PLANE_SHAPES = ("triangle", "triangle6", "quad", "quad8", "quad9")
SOLID_SHAPES = (
    *("tetra", "tetra10", "hexahedron", "hexahedron20", "hexahedron27"),
    *("wedge", "wedge15", "wedge18", "pyramid", "pyramid13"),
)
HALVES = ([(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)])
PLACES = 4  # every node lies at a quarter of a cell

Warp = Callable[[Floats], Floats]


def dimension_of(shapes: str) -> int:
    return shape_named(shapes.split()[-1]).dimension


def box(
    shapes: str,
    counts: Sequence[int],
    warp: Warp | Sequence[float],
    kind: str = "solid",
    regions: Mapping[str, Warp] | None = None,
    jitter: float = 0.0,
    **more: Any,
) -> Mesh:
    """The unit square or cube, stretched to a size or mapped by a function.

    The columns of cells take the `shapes` in turn, as in "quad + triangle". A "collapsed quad" has a repeated node,
    and "Gmsh triangle" is an unstructured mesh.
    The node sets x0, x1, y0 and so on are the sides. Each of `regions` has the elements at whose centre, in the unit
    box, it is positive. `jitter` moves the corners at random within their sides, by this share of a cell.
    """
    unit, elements = _unstructured(shapes.split()[-1], counts) if "Gmsh" in shapes else _structured(shapes, counts)
    groups: dict[str, Any] = {
        f"{axis}{side}": {"nodes": np.flatnonzero(along == side)}
        for axis, along in zip("xyz", unit.T, strict=False)
        for side in (0, 1)
    }
    groups |= {name: {"nodes": [node]} for name, node in (("first", 0), ("last", len(unit) - 1))}
    centres = np.vstack([unit[nodes].mean(axis=1) for nodes in elements.values()])
    groups |= {name: {"elements": np.flatnonzero(inside(centres) > 0)} for name, inside in (regions or {}).items()}
    moved = _jittered(unit, elements, counts, jitter)
    nodes = warp(moved) if callable(warp) else moved * warp
    settings: dict[str, Any] = {"materials": "metal", "thickness": 1.0 if kind.startswith("plane") else None} | more
    return Mesh(kind=kind, nodes=nodes, elements=elements, groups=groups, **settings)


def _structured(shapes: str, counts: Sequence[int]) -> tuple[Floats, dict[str, Ints]]:
    names, found = shapes.split(" + "), dict[str, list[Floats]]()
    origins = np.array(list(itertools.product(*map(range, counts))))
    for turn, name in enumerate(names):
        own = origins[origins[:, :2].sum(axis=1) % len(names) == turn]
        found.setdefault(name.split()[-1], []).extend(own[:, None] + cell for cell in _cells(name))
    blocks = {name: np.rint(PLACES * np.vstack(cells)).astype(int) for name, cells in found.items()}
    lattice = PLACES * np.array(counts) + 1
    keys = {name: np.ravel_multi_index(tuple(np.moveaxis(own, 2, 0)), lattice) for name, own in blocks.items()}
    used = np.unique(np.concatenate([own.ravel() for own in keys.values()]))
    unit = np.column_stack(np.unravel_index(used, lattice)) / (lattice - 1)
    return unit, {name: np.searchsorted(used, own) for name, own in keys.items() if len(own)}


def _unstructured(name: str, counts: Sequence[int]) -> tuple[Floats, dict[str, Ints]]:
    add = (lambda occ: occ.addBox(0, 0, 0, *counts)) if counts[2:] else (lambda occ: occ.addRectangle(0, 0, 0, *counts))
    nodes, elements = by_gmsh(name, add, 1.0)
    return (nodes / counts).round(10), elements


def by_gmsh(name: str, add: Callable[[Any], object], size: float) -> tuple[Floats, dict[str, Ints]]:
    """The nodes and the elements of what `add` makes with OpenCASCADE."""
    import gmsh

    shape = shape_named(name)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    options = {"General.Terminal": 0, "Mesh.MeshSizeMin": size, "Mesh.MeshSizeMax": size}
    options |= {"Mesh.ElementOrder": 1 + shape.is_quadratic, "Mesh.SecondOrderIncomplete": name == "quad8"}
    for key, value in (options | {"Mesh.RecombineAll": shape.family == "quad", "Mesh.Algorithm": 5}).items():
        gmsh.option.setNumber(key, value)
    add(gmsh.model.occ)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.generate(shape.dimension)
    (tags, places, _), (_, _, (nodes,)) = gmsh.model.mesh.getNodes(), gmsh.model.mesh.getElements(shape.dimension)
    gmsh.finalize()
    nodes = np.searchsorted(np.sort(tags), nodes).reshape(-1, len(shape.nodes))
    nodes = nodes[:, [*range(8), 9, 8]] if name == "tetra10" else nodes
    return places.reshape(-1, 3)[np.argsort(tags), : shape.dimension], {name: nodes}


def _cells(name: str) -> list[Floats]:
    """The nodes of each element that fills the unit cell."""
    shape, cube = shape_named(name.split()[-1]), shape_named("hexahedron")
    corners: list[Any] = [(shape.linear.nodes + 1) / 2]
    if shape.family == "wedge" or name.startswith("collapsed"):
        corners = [half if shape.family == "wedge" else [*half, half[-1]] for half in HALVES]
        if shape.dimension == 3:
            corners = [[(*xy, z) for z in (0, 1) for xy in half] for half in corners]
    elif shape.family == "pyramid":
        corners = [np.vstack([(cube.nodes[face[::-1]] + 1) / 2, [0.5] * 3]) for _, face in cube.faces]
    elif shape.family in ("triangle", "tetra"):
        corners = []
        for steps in map(np.array, itertools.permutations(np.eye(shape.dimension))):
            path = np.vstack([0 * steps[0], steps.cumsum(axis=0)])
            corners.append(path if np.linalg.det(steps) > 0 else path[[1, 0, *range(2, len(path))]])
    return [shape.linear.values(shape.nodes) @ np.array(own, dtype=float) for own in corners]


def _jittered(unit: Floats, elements: Mapping[str, Ints], counts: Sequence[int], jitter: float) -> Floats:
    from scipy.interpolate import RegularGridInterpolator

    if not jitter:
        return unit
    axes = [np.linspace(0, 1, count + 1) for count in counts]
    corners = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    shifts = np.random.default_rng(0).uniform(-jitter, jitter, corners.shape) / counts * (corners % 1 > 0)
    moved = unit + RegularGridInterpolator(axes, shifts)(unit)
    for name, nodes in elements.items():  # the edges stay straight
        shape = shape_named(name)
        moved[nodes] = shape.linear.values(shape.nodes) @ moved[nodes[:, : len(shape.linear.nodes)]]
    return moved
