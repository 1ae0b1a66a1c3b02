"""What the tests of elements, loads and quantities share."""

import numpy as np
import pytest

from benchmarks.continua_meshes import PLANE_SHAPES, SOLID_SHAPES
from ddbound import Material, Model
from ddbound.structure.continuum.tensors import rows_to_strain

E, POISSON = 70e3, 0.3
ELASTIC = Material(modulus=E, scatter=0.05, poisson=POISSON)
PLANE = (*PLANE_SHAPES, "quad + triangle", "quad8 + triangle6", "collapsed quad", "collapsed quad8")
SOLID = (
    *SOLID_SHAPES,
    *("hexahedron + wedge", "hexahedron + pyramid", "hexahedron20 + wedge15", "hexahedron20 + pyramid13"),
    *("hexahedron27 + wedge18", "collapsed hexahedron", "collapsed hexahedron20"),
)
EVERY_MESH = [
    *((shapes, kind) for kind in ("plane-stress", "plane-strain", "axisymmetric") for shapes in PLANE),
    *((shapes, "solid") for shapes in SOLID),
]


def sampled(meshes, every=4):
    """The others are marked as slow."""
    return [pytest.param(*one, marks=[pytest.mark.slow] if i % every else []) for i, one in enumerate(meshes)]


def model_of(mesh, material=ELASTIC, **more):
    """By default it rests on the sides through the origin, and is free to slide along them."""
    supports = {f"{axis}0": [f"u{axis}"] for axis in "xyz"[: mesh.grid.dimension]}
    return Model(**{"mesh": mesh, "materials": {"metal": material}, "supports": supports} | more)


def strains_of(body, nodal):
    """The components of the tensor at each point, for displacements of all nodes."""
    rows = body.L @ body.on_unknowns(nodal) + body.L_held @ nodal.flat[body.held]
    return rows.reshape(-1, body.width) @ rows_to_strain(body.width).T


def bulging(unit):
    """It curves the inner faces of the unit box and leaves its sides."""
    return unit + 0.04 * np.sin(np.pi * unit) * np.cos(3 * np.roll(unit, 1, axis=1))
