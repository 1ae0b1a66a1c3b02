"""The estimate of the mesh error against the true error, which much finer meshes give."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.continua_bodies import cantilever, holed_strip, references, remade, solve
from benchmarks.continua_meshes import PLANE_SHAPES
from ddbound import Model
from ddbound.structure.continuum.shapes import shape_named

QUANTITIES = ("displacement", "mean stress", "mean von Mises stress", "stress at a node", "reaction")
SOLID_SHAPES = ("tetra", "tetra10", "hexahedron", "hexahedron20", "wedge15")
UNSURE = 3  # a true error counts if it is this many times the last change of the fine meshes
GOOD, WARNED = 0.005, 0.025  # of the value. The second draws a warning beside bounds of ±5 %
FAR_OFF = 0.3  # an estimate of this share of the value says only that the mesh is useless


def beam(shapes: str, count: int, law: str, is_pushed: bool, is_thin: bool = False) -> Model:
    """With `count` elements through its depth. The node is on top, at a quarter of the length."""
    counts = [4 * count, count, max(count // 2, 1)][: shape_named(shapes).dimension]
    model = cantilever(shapes, counts, law, 15, (4, 1 if is_thin else 2))
    assert model.mesh is not None
    node = np.linalg.norm(model.mesh.grid.points - [20, 20, 0][: len(counts)], axis=1).argmin()
    model = replace(model, mesh=remade(model.mesh, {"node": {"nodes": [node]}}))
    if is_pushed:
        return replace(
            model, supports={**model.supports, "x1": {"uy": -2}}, surface_loads={}, quantities=["reaction.x1.fy"]
        )
    stress = "group.root.stress_xy" if is_thin else "group.root.stress_xx"
    return replace(model, quantities=["group.x1.uy", stress, "group.root.von_mises", "group.node.stress_xx"])


def strip(shapes: str, count: int, law: str, is_pushed: bool, kind: str = "plane-stress") -> Model:
    model = holed_strip(shapes, count, law, 85 if kind == "axisymmetric" else 135, kind)
    if is_pushed:
        supports = {**model.supports, "top": {"uy": 0.08}}
        return replace(model, supports=supports, surface_loads={}, quantities=["reaction.top.fy"])
    return replace(model, quantities=[*model.quantities, "group.root.von_mises", "group.first.stress_yy"])


class Study(NamedTuple):
    build: Callable[[str, int, str, bool], Model]
    shapes: tuple[str, ...]
    counts: tuple[int, ...]
    fine: tuple[str, int, int]


STUDIES = {
    "cantilever": Study(beam, PLANE_SHAPES, (2, 4, 8), ("quad9", 16, 32)),
    "cantilever, one element deep": Study(partial(beam, is_thin=True), PLANE_SHAPES, (1,), ("quad9", 16, 32)),
    "holed strip": Study(strip, PLANE_SHAPES, (2, 4, 8, 16), ("quad9", 32, 48)),
    "holed strip, plane strain": Study(partial(strip, kind="plane-strain"), PLANE_SHAPES, (2, 4, 8), ("quad9", 24, 40)),
    "notched bar": Study(partial(strip, kind="axisymmetric"), PLANE_SHAPES, (2, 4, 8, 16), ("quad9", 32, 48)),
    "solid cantilever": Study(beam, SOLID_SHAPES, (2, 4), ("hexahedron20", 6, 8)),
    "solid strip": Study(strip, SOLID_SHAPES, (2, 4), ("hexahedron20", 6, 8)),
}


class Comparison(NamedTuple):
    """The errors are shares of the true value. `doubt` is the last change of that value."""

    body: str
    law: str
    shape: str
    elements: int
    quantity: str
    error: float
    estimate: float
    doubt: float


def fine_values(study: Study, law: str) -> list[list[float]]:
    shape, *counts = study.fine
    return [
        [*references(study.build(shape, n, law, False)), *references(study.build(shape, n, law, True))] for n in counts
    ]


def comparisons() -> Iterator[Comparison]:
    for body, study in STUDIES.items():
        for law in ("elastic", "hardening"):
            before, true = fine_values(study, law)
            for shape, count in ((shape, count) for shape in study.shapes for count in study.counts):
                found = [*solve(study.build(shape, count, law, False)), *solve(study.build(shape, count, law, True))]
                for quantity, (value, estimate), last, best in zip(QUANTITIES, found, before, true, strict=True):
                    errors = np.array([value - best, np.inf if estimate is None else estimate, last - best])
                    yield Comparison(body, law, shape, count, quantity, *abs(errors / best).tolist())


HEADINGS = ("Quantity", "Elements", "Law", "Meshes", "Below 1", "Least", "Tenth", "Median", "Ninth tenth", "Needless")


def rows() -> Iterator[list[object]]:
    """The estimate over the true error. It is needless if it draws a warning although the mesh is good."""
    ratios, needless = defaultdict(list), Counter[tuple[str, str, str]]()
    for one in comparisons():
        key = one.quantity, "quadratic" if shape_named(one.shape).is_quadratic else "linear", one.law
        needless[key] += one.error < GOOD and one.estimate > WARNED
        if one.error > max(UNSURE * one.doubt, 1e-6) and one.estimate < FAR_OFF:
            ratios[key].append(one.estimate / one.error)
    for key, own in sorted(ratios.items(), key=lambda item: (QUANTITIES.index(item[0][0]), item[0])):
        spread = np.quantile(own, [0, 0.1, 0.5, 0.9])
        yield [*key, len(own), sum(ratio < 1 for ratio in own), *(f"{ratio:.2f}" for ratio in spread), needless[key]]
