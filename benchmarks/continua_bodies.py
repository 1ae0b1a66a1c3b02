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
LAWS: dict[str, list[tuple[float, float]]] = {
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
            found.append(Estimate(value, errors.of(quantity, load, state) if with_errors else None))
    return found


def cantilever(
    shapes: str, counts: Sequence[int], law: str, load: float, root: tuple[float, float] = (8, 4), away: float = 0.0
) -> Model:
    """80 by 20 by 20 or in plane stress, under a traction across its end.

    The group `root` is at the top of the clamped end, and has the length and the depth divided by these numbers.
    It is moved `away` from there by a share of the length.
    """
    axes = "xyz"[: dimension_of(shapes)]
    regions: dict[str, Warp] = {
        "root": lambda at: np.minimum(0.5 / root[0] - abs(at[:, 0] - away - 0.5 / root[0]), at[:, 1] - 1 + 1 / root[1])
    }
    return Model(
        mesh=box(shapes, counts, [80, 20, 20][: len(axes)], "solid" if "z" in axes else "plane-stress", regions),
        materials=metal(law),
        supports={"x0": [f"u{axis}" for axis in axes]},
        surface_loads={"x1": {"ty": -load}},
        quantities=["group.x1.uy", "group.root.stress_xx"],
    )


def holed_strip(shapes: str, count: int, law: str, load: float, kind: str = "plane-stress") -> Model:
    """A quarter of a strip of 20 by 30 with a hole of 10, pulled along y. As a solid it is an eighth, and 4 thick.

    With the kind "axisymmetric" it is a round bar of 20 with a notch of that radius. The group `root` is within about
    2 of the point `first` at the root of the hole or the notch.
    """
    is_bar, dimension = kind == "axisymmetric", dimension_of(shapes)

    def warp(unit: Floats) -> Floats:
        outwards, around = (3 ** unit[:, :1] - 1) / 2, np.column_stack([1 - unit[:, 1], unit[:, 1]])
        inner, outer = 5 * np.sin(np.pi / 2 * around), np.minimum(2 * around, 1) * [10, 15]
        plane = inner + outwards * (outer - inner)
        return np.hstack([plane * [-1, 1] + [10, 0] if is_bar else plane, 2 * unit[:, 2:]])

    regions: dict[str, Warp] = {"root": lambda at: np.minimum(1 / 2 - at[:, 0], 1 / 4 - at[:, 1])}
    mesh = box(shapes, [count, 2 * count, count // 2][:dimension], warp, kind if dimension == 2 else "solid", regions)
    return Model(
        mesh=remade(mesh, {"top": {"nodes": np.flatnonzero(mesh.grid.points[:, 1] > 15 - 1e-9)}}),
        materials=metal(law),
        supports={"y0": ["uy"]} | ({} if is_bar else {"y1": ["ux"]}) | ({"z0": ["uz"]} if dimension == 3 else {}),
        surface_loads={"top": {"ty": load}},
        quantities=["group.top.uy", "group.root.stress_yy"],
    )


def remade(mesh: Mesh, groups: dict[str, Any] | None = None, **changes: Any) -> Mesh:
    """With further groups, and other values of any keys."""
    keys = {key: getattr(mesh, key) for key in ("kind", "thickness", "materials", "nodes", "elements")}
    return Mesh(**keys | changes, groups={**(mesh.groups or {}), **(groups or {})})
