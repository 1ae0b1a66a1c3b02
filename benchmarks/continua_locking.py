"""Bodies that must keep their volume, with known answers. Each function gives relative errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq

from benchmarks.continua_bodies import MODULUS, YIELD, metal, references, remade
from benchmarks.continua_meshes import PLANE_SHAPES, SOLID_SHAPES, Warp, box, by_gmsh, dimension_of
from ddbound import Material, Mesh, Model
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.options import Options
from ddbound.arrays import Floats
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.structure.continuum.fields import point_fields
from ddbound.structure.continuum.shapes import shape_named

COOK = 7.435  # the mean displacement of the loaded side, extrapolated from fine meshes of quad9
FLOWING = 100  # times the strain at yield


def slab(shapes: str, counts: Sequence[int], warp: Warp, kind: str = "plane-strain") -> tuple[Mesh, dict[str, Any]]:
    """With the supports that keep a solid in plane strain. Linear elements get twice as many cells each way."""
    counts = [count * (2 - shape_named(shapes.split()[-1]).is_quadratic) for count in counts]
    if dimension_of(shapes) == 2:
        return box(shapes, counts, warp, kind), {}
    depth = np.linalg.norm(np.subtract(*warp(np.array([[0, 0], [1 / counts[0], 0]]))))
    mesh = box(shapes, [*counts, 2], lambda unit: np.column_stack([warp(unit[:, :2]), 2 * depth * unit[:, 2]]))
    return mesh, {"z0": ["uz"], "z1": ["uz"]}


def hollow(shapes: str, is_sphere: bool, materials: dict[str, Material]) -> Model:
    """A cylinder or a sphere with the radii 1 and 2, under a pressure of 1 inside."""

    def warp(unit: Floats) -> Floats:
        return (1 + unit[:, :1]) * np.sin(np.pi / 2 * np.column_stack([1 - unit[:, 1], unit[:, 1]]))

    if is_sphere and dimension_of(shapes) == 3:
        mesh, supports = _octant(shapes.split()[-1]), {"z0": ["uz"]}
    else:
        mesh, supports = slab(shapes, [4, 8], warp, "axisymmetric" if is_sphere else "plane-strain")
    supports |= {"y0": ["uy"], "y1": ["ux"]}
    return Model(
        mesh=mesh,
        materials=materials,
        supports=supports,
        surface_loads={"x0": {"pressure": 1}},
        quantities=["group.x0.uy"],
    )


def lame(shapes: str, is_sphere: bool, poisson: float = 0.499) -> tuple[float, float]:
    """Of the displacement of the bore. And the worst error of the mean stress at a node, over the pressure."""
    posed = pose_body(hollow(shapes, is_sphere, metal("elastic", poisson)), Options())
    state = posed.sweep.prepare(0).reference
    assert state is not None
    if is_sphere:
        moved, mean = (1 - 2 * poisson + 4 * (1 + poisson)) / 7 / 2, 1 / 7
    else:
        moved, mean = (1 + poisson) * (5 - 2 * poisson) / 3 * 2 / np.pi, 2 * (1 + poisson) / 9
    fields = point_fields(posed.body, state.strains, state.stresses)
    means = posed.body.to_nodes @ sum(fields[f"stress_{axis}{axis}"] for axis in "xyz") / 3
    return posed.sweep.objective(0, 0).at(state) * MODULUS / moved - 1, float(abs(means - mean).max())


def limit_pressure(shapes: str, is_sphere: bool) -> float:
    """Of the pressure under which the bore has flowed far, with a law that is all but flat."""
    law = [(0, 0), (YIELD / MODULUS, YIELD), (1, YIELD * (1 + 1e-3))]
    posed = pose_body(hollow(shapes, is_sphere, {"metal": Material(law=law, mirror=True, poisson=0.3)}), Options())
    problem, objective = posed.sweep.problem_at(0), posed.sweep.objective(0, 0)
    limit = 2 * YIELD * np.log(2) / (1 if is_sphere else 3**0.5)

    def short(factor: float) -> float:
        solution = newton(problem.structure, problem.laws, factor * limit)
        return -1.0 if solution is None else FLOWING * YIELD / MODULUS / objective(solution[0], solution[2]) - 1

    return float(brentq(short, 0.9, 100, xtol=2e-4)) - 1


def cook(shapes: str, count: int = 6) -> float:
    """Of the displacement of Cook's membrane in plane strain."""

    def warp(unit: Floats) -> Floats:
        return np.column_stack([48 * unit[:, 0], 44 * unit[:, 0] + unit[:, 1] * (44 - 28 * unit[:, 0])])

    mesh, supports = slab(shapes, [count, count], warp)
    model = Model(
        mesh=mesh,
        materials={"metal": Material(modulus=250, poisson=0.499)},
        supports=supports | {"x0": ["ux", "uy"]},
        surface_loads={"x1": {"ty": 100 / 16}},
        quantities=["group.x1.uy"],
    )
    return references(model)[0] / COOK - 1


def punch(shapes: str, depth: float = FLOWING) -> float:
    """Of Prandtl's (2 + π) k, under a smooth punch that is pressed far in. Its half spans three quadratic elements."""
    mesh, supports = slab(shapes, [12, 6], lambda unit: unit * [4, 2])
    nodes, top = mesh.grid.points, mesh.group("y1").nodes
    model = Model(
        mesh=remade(mesh, {"punch": {"nodes": top[nodes[top, 0] < 1 + 1e-9]}}),
        materials=metal("flat"),
        supports=supports | {"x0": ["ux"], "x1": ["ux"], "y0": ["ux", "uy"], "punch": {"uy": -depth * YIELD / MODULUS}},
        quantities=["reaction.punch.fy"],
    )
    breadth = nodes[:, 2].max() if supports else 1.0
    return float(-references(model)[0] / breadth / ((2 + np.pi) * YIELD / 3**0.5) - 1)


def _octant(name: str) -> Mesh:
    def add(occ: Any) -> None:
        outer, inner = ([(3, occ.addSphere(0, 0, 0, r, angle1=0, angle3=np.pi / 2))] for r in (2, 1))
        occ.cut(outer, inner)

    nodes, elements = by_gmsh(name, add, 0.3 if name == "tetra10" else 0.15)
    distances = dict(zip(("y1", "y0", "z0"), nodes.T, strict=True)) | {"x0": np.linalg.norm(nodes, axis=1) - 1}
    groups = {side: {"nodes": np.flatnonzero(abs(distance) < 1e-7)} for side, distance in distances.items()}
    return Mesh(kind="solid", materials="metal", nodes=nodes, elements=elements, groups=groups)


HEADINGS = (
    *("Mesh", "Cylinder: bore", "Mean stress", "Limit", "Sphere: bore", "Mean stress", "Limit"),
    *("Cook", "Punch", "Punch, 10 times as deep"),
)
MESHES = (*PLANE_SHAPES, *(f"Gmsh {name}" for name in PLANE_SHAPES), *SOLID_SHAPES, "Gmsh tetra", "Gmsh tetra10")


def rows(meshes: Sequence[str] = MESHES) -> Iterator[list[str]]:
    for shapes in meshes:
        errors = [*lame(shapes, False), limit_pressure(shapes, False)]
        has_sphere = dimension_of(shapes) == 2 or "Gmsh" in shapes
        errors += [*lame(shapes, True), limit_pressure(shapes, True)] if has_sphere else [np.nan] * 3
        errors += [cook(shapes), punch(shapes), punch(shapes, 10 * FLOWING)]
        yield [shapes, *("" if np.isnan(error) else f"{100 * error:+.1f}" for error in errors)]
