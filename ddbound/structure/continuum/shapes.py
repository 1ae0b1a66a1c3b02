"""The reference cells, with meshio's names and order of nodes."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.structure.continuum.quadrature import Rule, cone, gauss, irons, product, quadratic_simplex, simplex

STEP = 1e-30  # of the complex-step derivative, which takes no difference and so loses no digits
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
TRIANGLE = [(0, 0), (1, 0), (0, 1)]

# The corners of each family, and those of its faces in the order that makes their normals point outwards.
CORNERS: dict[str, tuple[Sequence[Sequence[int]], str]] = {
    "line": ([(-1,), (1,)], ""),
    "triangle": (TRIANGLE, "01 12 20"),
    "quad": (SQUARE, "01 12 23 30"),
    "tetra": ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], "021 013 123 032"),
    "hexahedron": ([(*xy, z) for z in (-1, 1) for xy in SQUARE], "0321 4567 0154 1265 2376 3047"),
    "wedge": ([(*xy, z) for z in (-1, 1) for xy in TRIANGLE], "021 345 0143 1254 2035"),
    "pyramid": ([*((*xy, 0) for xy in SQUARE), (0, 0, 1)], "0321 014 124 234 304"),
}
HEXAHEDRON_EDGES, WEDGE_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37", "01 12 20 34 45 53 03 14 25"


def _serendipity(*powers: int) -> bool:
    return sum(power == 2 for power in powers) <= 1


# For each shape: the corners between which its further nodes lie, which powers its functions have, and its rule.
SHAPES: dict[str, tuple[str, Callable[..., bool], Callable[[], Rule]]] = {
    "line": ("", lambda x: x <= 1, lambda: gauss(2)),
    "line3": ("01", lambda x: True, lambda: gauss(3)),
    "triangle": ("", lambda *p: sum(p) <= 1, lambda: simplex(1, 2)),
    "triangle6": ("01 12 20", lambda *p: sum(p) <= 2, lambda: quadratic_simplex(2)),
    "quad": ("", lambda *p: max(p) <= 1, lambda: gauss(2, 2)),
    "quad8": ("01 12 23 30", _serendipity, lambda: gauss(3, 2)),
    "quad9": ("01 12 23 30 0123", lambda *p: True, lambda: gauss(3, 2)),
    "tetra": ("", lambda *p: sum(p) <= 1, lambda: simplex(1, 3)),
    "tetra10": ("01 12 02 03 13 23", lambda *p: sum(p) <= 2, lambda: quadratic_simplex(3)),
    "hexahedron": ("", lambda *p: max(p) <= 1, lambda: gauss(2, 3)),
    "hexahedron20": (HEXAHEDRON_EDGES, _serendipity, irons),
    "hexahedron27": (
        f"{HEXAHEDRON_EDGES} 0374 1265 0154 3267 0123 4567 01234567",
        lambda *p: True,
        lambda: gauss(3, 3),
    ),
    "wedge": ("", lambda x, y, z: x + y <= 1 and z <= 1, lambda: product(quadratic_simplex(2), gauss(2))),
    "wedge15": (WEDGE_EDGES, lambda x, y, z: x + y <= 2 - z // 2, lambda: product(quadratic_simplex(2), gauss(3))),
    "wedge18": (f"{WEDGE_EDGES} 0143 1254 2035", lambda x, y, z: x + y <= 2, lambda: product(simplex(3, 2), gauss(3))),
    "pyramid": ("", lambda *p: sum(p) <= 1 or p == (1, 1, 0), lambda: cone(gauss(2, 2), 2)),
    "pyramid13": (
        "01 12 23 30 04 14 24 34",
        lambda *p: sum(p) <= 2 or p in ((1, 1, 1), (2, 1, 0), (1, 2, 0)),
        lambda: cone(gauss(3, 2), 2),
    ),
}
FACETS = {2: ("line", "line3"), 3: ("triangle", "triangle6"), 4: ("quad", "quad8", "quad9")}


@dataclass(frozen=True, eq=False)
class Shape:
    """The shape functions span the monomials with these `powers`. The points of `rule` are the material points."""

    name: str
    nodes: Floats
    powers: Ints
    rule: Rule

    @property
    def family(self) -> str:
        return self.name.rstrip("0123456789")

    @property
    def dimension(self) -> int:
        return self.nodes.shape[1]

    @property
    def is_quadratic(self) -> bool:
        return self.name != self.family

    @property
    def linear(self) -> Shape:
        return shape_named(self.family)

    @cached_property
    def fine_rule(self) -> Rule:
        """For loads and means, whose integrands are of a higher degree than the stiffness."""
        return self.gauss_rule(3)

    def gauss_rule(self, count: int) -> Rule:
        """With this many points in each direction."""
        if self.family in ("triangle", "tetra"):
            return simplex(count, self.dimension)
        if self.family == "wedge":
            return product(simplex(count, 2), gauss(count))
        return cone(gauss(count, 2), count) if self.family == "pyramid" else gauss(count, self.dimension)

    def values(self, points: Any) -> Any:
        """By point and node."""
        return self._monomials(points) @ self._coefficients

    def gradients(self, points: Floats) -> Floats:
        """By point, node and direction."""
        steps = 1j * STEP * np.eye(self.dimension)
        return np.stack([self.values(points + step).imag / STEP for step in steps], axis=-1)

    @cached_property
    def extrapolation(self) -> Floats:
        """By node and material point: the least-squares fit of the corners' functions to values at the points."""
        roots = np.sqrt(self.rule.weights)
        return (
            self.linear.values(self.nodes)
            @ np.linalg.pinv(roots[:, None] * self.linear.values(self.rule.points))
            * roots
        )

    @cached_property
    def faces(self) -> list[tuple[Shape, Ints]]:
        """The shape of each face, and which nodes of this shape it has."""
        faces = []
        for corners in _indices(CORNERS[self.family][1]):
            for facet in map(shape_named, reversed(FACETS[len(corners)])):
                places = facet.linear.values(facet.nodes) @ self.nodes[corners]
                same = np.isclose(places[:, None], self.nodes).all(axis=2)
                if same.any(axis=1).all():
                    faces.append((facet, same.argmax(axis=1)))
                    break
        return faces

    @cached_property
    def _coefficients(self) -> Floats:
        return np.linalg.inv(self._monomials(self.nodes))

    def _monomials(self, points: Any) -> Any:
        monomials = np.ones((len(points), len(self.powers)), points.dtype)
        for axis, power in itertools.product(range(self.dimension), (1, 2)):
            monomials[:, self.powers[:, axis] >= power] *= points[:, axis, None]
        if self.family == "pyramid":  # Bedrosian's rational functions, which match those of its neighbours
            below_apex = 1 - points[:, 2:]
            monomials[:, self.powers[:, :2].all(axis=1)] /= np.where(below_apex == 0, 1, below_apex)
        return monomials


@cache
def shape_named(name: str) -> Shape:
    """
    >>> shape_named("triangle6").values(np.array([[0.5, 0.0]])).round(12).tolist()
    [[0.0, 0.0, 0.0, 1.0, 0.0, 0.0]]
    """
    further, has_powers, rule = SHAPES[name]
    corners = np.array(CORNERS[name.rstrip("0123456789")][0], dtype=float)
    nodes = np.vstack([corners, *(corners[between].mean(axis=0) for between in _indices(further))])
    powers = [p for p in itertools.product(range(3), repeat=corners.shape[1]) if has_powers(*p)]
    return Shape(name, nodes, np.array(powers), rule())


def _indices(text: str) -> list[list[int]]:
    return [[int(digit) for digit in word] for word in text.split()]
