"""The bodies of the benchmarks of continua, and their reference solutions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from benchmarks.continua_meshes import Warp, box, dimension_of
from ddbound import Material, Mesh, Model
from ddbound.analysis.continuum.mesh_error import MeshErrors
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.options import Options
from ddbound.arrays import Floats

MODULUS, YIELD = 70e3, 245.0
LAWS = {
    "elastic": [(0, 0), (1, MODULUS)],
    "hardening": [(0, 0), (YIELD / MODULUS, YIELD), (0.1, 450)],
    "flat": [(0, 0), (YIELD / MODULUS, YIELD), (1, YIELD)],
}


def metal(law: str, poisson: float = 0.3) -> dict[str, Material]:
    return {"metal": Material(law=LAWS[law], scatter=0.05, mirror=True, poisson=poisson)}


def references(model: Model) -> list[float]:
    """The value of each quantity under the law itself, at each load in turn."""
    return [value for value, _ in solve(model, with_errors=False)]


class Estimate(NamedTuple):
    value: float
    mesh_error: float | None


def solve(model: Model, with_errors: bool = True) -> list[Estimate]:
    posed, found = pose_body(model, Options()), []
    errors = MeshErrors(posed)
    for load in range(len(posed.loadings)):
        state = posed.sweep.prepare(load).reference
        for quantity in range(len(posed.quantities.names)):
            objective = posed.sweep.objective(quantity, load)
            value = np.nan if state is None else objective.at(state)
            found.append(Estimate(value, errors.of(objective, load, state) if with_errors else None))
    return found


def cantilever(shapes: str, counts: Sequence[int], law: str, load: float, kind: str = "plane-stress") -> Model:
    """80 by 20 by 20, under a traction across its end. `root` is the upper quarter of the first eighth."""
    axes = "xyz"[: dimension_of(shapes)]
    regions: dict[str, Warp] = {"root": lambda centres: np.minimum(1 / 8 - centres[:, 0], centres[:, 1] - 3 / 4)}
    regions = regions if counts[0] >= 8 and counts[1] >= 4 else {"root": lambda centres: 1 / 2 - centres[:, 0]}
    return Model(
        mesh=box(shapes, counts, [80, 20, 20][: len(axes)], "solid" if "z" in axes else kind, regions),
        materials=metal(law),
        supports={"x0": [f"u{axis}" for axis in axes]},
        surface_loads={"x1": {"ty": -load}},
        quantities=["group.x1.uy", "group.root.stress_xx"],
    )


def holed_strip(shapes: str, count: int, law: str, load: float, kind: str = "plane-stress") -> Model:
    """A quarter of a strip of 20 by 40, which narrows to 10 at a hole. It is pulled along y.

    With the kind "axisymmetric" it is a round bar with a notch in place of the hole. `root` lies beside either.
    """
    is_bar, dimension = kind == "axisymmetric", dimension_of(shapes)

    def warp(unit: Floats) -> Floats:
        # The first half goes round the hole to the corner of a square, and the second up the strip from there.
        across, round_hole, beyond = unit[:, :1], np.minimum(unit[:, 1:2] * 2, 1), np.maximum(unit[:, 1:2] * 2 - 1, 0)
        angle = np.pi / 2 * round_hole
        inner = 5 * np.hstack([np.cos(angle), np.sin(angle)]) + beyond * [0, 15]
        outer = np.hstack([10 + 0 * angle, 10 * round_hole + 10 * beyond])
        return np.hstack([inner + across * (outer - inner), 2 * unit[:, 2:]])

    regions: dict[str, Warp] = {"root": lambda centres: np.minimum(1 / 2 - centres[:, 0], 1 / 8 - centres[:, 1])}
    counts, kind = [count, 4 * count, max(count // 2, 1)][:dimension], kind if dimension == 2 else "solid"
    mesh = box(shapes, counts, warp, "plane-strain" if is_bar else kind, regions)
    supports = {"y0": ["uy"]} | ({} if is_bar else {"axis": ["ux"]}) | ({"z0": ["uz"]} if dimension == 3 else {})
    nodes = mesh.grid.points
    if is_bar:
        mesh = remade(mesh, nodes=nodes * [-1, 1] + [10, 0], kind=kind, thickness=None)
    else:
        mesh = remade(mesh, groups={"axis": {"nodes": np.flatnonzero(abs(nodes[:, 0]) < 1e-9)}})
    return Model(
        mesh=mesh,
        materials=metal(law),
        supports=supports,
        surface_loads={"y1": {"ty": load}},
        quantities=["group.y1.uy", "group.root.stress_yy"],
    )


def remade(mesh: Mesh, groups: dict[str, Any] | None = None, **changes: Any) -> Mesh:
    """With further groups, and other values of any keys."""
    keys = {key: getattr(mesh, key) for key in ("kind", "thickness", "materials", "nodes", "elements")}
    return Mesh(**keys | changes, groups={**(mesh.groups or {}), **(groups or {})})
