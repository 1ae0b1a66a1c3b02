"""Elements stay accurate where the volume must be kept, or are warned of."""

from dataclasses import replace

import numpy as np
import pytest

import ddbound
from benchmarks.continua_bodies import metal, references, remade
from benchmarks.continua_locking import cook, hollow, lame, limit_pressure, punch
from benchmarks.continua_meshes import box, dimension_of
from ddbound.structure.continuum.locking import prone_to_lock
from tests.continuum.bodies import model_of

PLANE = ["triangle6", "quad", "quad8", "quad9"]
SOLID = [
    pytest.param(name, marks=pytest.mark.slow)
    for name in ("tetra10", "hexahedron", "hexahedron20", "hexahedron27", "wedge15", "wedge18", "pyramid13")
]


@pytest.mark.parametrize("is_sphere", [False, True])
@pytest.mark.parametrize("shape", PLANE)
def test_a_nearly_incompressible_vessel_follows_lame(shape, is_sphere):
    displacement, mean_stress = lame(shape, is_sphere)
    assert abs(displacement) < 0.005
    assert mean_stress < (0.07 if shape == "triangle6" else 0.005)


def test_the_stress_at_a_node_is_the_one_that_balances_the_load():
    model = replace(hollow("triangle6", False, metal("elastic", 0.499)), quantities=["group.last.stress_zz"])
    assert references(model) == pytest.approx([2 * 0.499 / 3], abs=0.02)


@pytest.mark.parametrize("shape", [*PLANE, *SOLID])
def test_cooks_membrane_bends(shape):
    assert abs(cook(shape)) < 0.035


@pytest.mark.slow
@pytest.mark.parametrize("is_sphere", [False, True])
@pytest.mark.parametrize("shape", PLANE)
def test_a_vessel_flows_at_its_limit_pressure(shape, is_sphere):
    assert abs(limit_pressure(shape, is_sphere)) < 0.006


@pytest.mark.parametrize("shape", ["triangle6", *(pytest.param(name, marks=pytest.mark.slow) for name in PLANE[1:])])
def test_the_load_of_a_punch_levels_off(shape):
    assert 0 < punch(shape) < punch(shape, 300) < 0.08


@pytest.mark.parametrize("shapes", ["triangle", "collapsed quad", "tetra", "wedge", "collapsed hexahedron"])
def test_the_shapes_that_lock_are_known(shapes):
    kind = "solid" if dimension_of(shapes) == 3 else "plane-strain"
    assert cook(shapes, 2) < -0.5
    assert prone_to_lock(box(shapes, [2] * dimension_of(shapes), lambda unit: unit, kind)).all()


def test_a_few_triangles_among_quadrilaterals_do_not_count():
    mesh = box("quad", [3, 3], [1, 1], "plane-strain")
    quads = mesh.elements["quad"]
    elements = {"quad": np.delete(quads, 4, axis=0), "triangle": [quads[4, :3], quads[4, [0, 2, 3]]]}
    assert not prone_to_lock(remade(mesh, elements=elements)).any()


@pytest.mark.parametrize(
    ("shape", "kind", "poisson", "load", "warned"),
    [
        ("wedge", "solid", 0.3, 300, True),
        ("triangle", "plane-strain", 0.499, 50, True),
        ("triangle", "plane-strain", 0.3, 50, False),
        ("triangle", "plane-stress", 0.499, 300, False),
        ("triangle6", "axisymmetric", 0.499, 300, False),
    ],
)
def test_an_analysis_warns_of_locking(shape, kind, poisson, load, warned):
    mesh, material = (
        box(shape, [1] * dimension_of(shape), lambda unit: unit, kind),
        metal("hardening", poisson)["metal"],
    )
    model = model_of(mesh, material, surface_loads={"y1": {"ty": load}}, quantities=["group.y1.uy"])
    assert any("lock past yield" in warning for warning in ddbound.analyze(model).warnings) == warned
