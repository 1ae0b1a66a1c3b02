"""Loads against their resultants and closed forms."""

import numpy as np
import pytest

from benchmarks.continua_bodies import references, remade
from benchmarks.continua_meshes import box, dimension_of
from ddbound import InputError, Material, Units
from ddbound.structure.continuum.body import assemble_body
from tests.continuum.bodies import EVERY_MESH, POISSON, E, bulging, model_of, sampled


def forces_of(mesh, **loads):
    model = model_of(mesh, **loads)
    return assemble_body(model).forces(model.loadings()[0])


@pytest.mark.parametrize(("shapes", "kind"), sampled(EVERY_MESH))
def test_each_load_has_its_resultant_and_its_moment(shapes, kind):
    dimension, thickness = dimension_of(shapes), {"thickness": 5} if kind.startswith("plane") else {}
    mesh = box(shapes, [2] * dimension, [3, 2, 5][:dimension], kind, jitter=0.2, **thickness)
    area, centroid = (9 * np.pi, 2) if kind == "axisymmetric" else (15, 1.5)
    cases = {
        "traction": {"surface_loads": {"y1": {"ty": -1}}},
        "pressure": {"surface_loads": {"y1": {"pressure": 1}}},
        "suction": {"surface_loads": {"y0": {"pressure": -1}}},
        "force on a surface": {"loads": {"y1": {"fy": -area}}},
        "force on a volume": {"loads": {"all": {"fy": -area}}},
        "weight": {"self_weight": {"metal": 0.5}},
    }
    body = assemble_body(model_of(mesh, cases=cases, gravity=[0, -1, 0][:dimension]))
    for name in cases:
        forces = body.case_forces[name]
        assert forces.sum(axis=0) == pytest.approx([0, -area, 0][:dimension], abs=1e-10), name
        assert forces[:, 1] @ mesh.grid.points[:, 0] == pytest.approx(-area * centroid), name


@pytest.mark.parametrize("shapes", ["quad8", "triangle6", "hexahedron20", "tetra10", "wedge15", "pyramid13"])
def test_a_pressure_on_a_curved_surface_acts_on_its_projection(shapes):
    dimension = dimension_of(shapes)

    def domed(unit):
        return bulging(unit) + np.outer(unit[:, 1] * np.sin(np.pi * unit[:, 0]) / 5, np.eye(dimension)[1])

    mesh = box(shapes, [2] * dimension, domed, "solid" if dimension == 3 else "plane-strain")
    forces = forces_of(mesh, surface_loads={"y1": {"pressure": 2}})
    assert forces.sum(axis=0) == pytest.approx([0, -2, 0][:dimension], abs=1e-12)


@pytest.mark.parametrize(("shape", "facet", "order"), [("quad", "line", [0, 1]), ("hexahedron", "quad", [0, 1, 3, 2])])
@pytest.mark.parametrize("way", [1, -1])
def test_a_pressure_pushes_whichever_way_its_facets_face(shape, facet, order, way):
    dimension = dimension_of(shape)
    mesh = box(shape, [1] * dimension, [3, 2, 1][:dimension], "solid" if dimension == 3 else "plane-strain")
    mesh = remade(mesh, {"top": {"facets": {facet: [mesh.group("y1").nodes[order][::way]]}}})
    assert forces_of(mesh, surface_loads={"top": {"pressure": 1}}).sum(axis=0) == pytest.approx([0, -3, 0][:dimension])


@pytest.mark.parametrize("group", ["last", "all", "inner nodes", "inner line"])
def test_a_pressure_needs_a_surface(group):
    groups = {"inner nodes": {"nodes": [3, 4, 5]}, "inner line": {"facets": {"line": [[3, 4]]}}}
    mesh = remade(box("quad", [2, 2], [1, 1], "plane-stress"), groups)
    with pytest.raises(InputError, match=rf"surface_loads.{group}: .*(no surface|not on the surface)"):
        forces_of(mesh, surface_loads={group: {"pressure": 1}})


def test_a_traction_on_the_axis_is_refused():
    with pytest.raises(InputError, match=r"surface_loads\.x0: .* no area"):
        forces_of(box("quad", [2, 2], [1, 1], "axisymmetric"), surface_loads={"x0": {"ty": 1}})


def test_cases_combine_and_prescribed_displacements_are_not_scaled():
    model = model_of(
        box("quad", [2, 2], [3, 2], "plane-stress"),
        supports={"x0": ["ux"], "y0": ["uy"], "x1": {"ux": 0.003}},
        cases={"live": {"surface_loads": {"y1": {"ty": 10}}}, "dead": {"loads": {"y1": {"fy": -3}}, "scaled": False}},
        combinations={"both": {"live": 1.5, "dead": 2}},
        load_factors=[1, 2],
        quantities=["group.all.stress_xx", "reaction.y0.fy"],
    )
    expected = [[E * 0.001 + POISSON * stress, -3 * stress] for stress in (13, 28)]
    assert references(model) == pytest.approx(np.ravel(expected))


@pytest.mark.parametrize(
    ("shapes", "kind"), [("quad8", "plane-stress"), ("quad8", "axisymmetric"), ("tetra10", "solid")]
)
def test_the_units_change_only_the_numbers(shapes, kind):
    def values(units, length, force):
        dimension, thickness = dimension_of(shapes), {"thickness": 4 * length} if kind == "plane-stress" else {}
        model = model_of(
            box(shapes, [1] * dimension, length * np.array([3, 2, 1][:dimension]), kind, **thickness),
            units=units,
            surface_loads={"y1": {"ty": 3}, "x1": {"pressure": 2}},
            loads={"y1": {"fy": 7 * force}},
            self_weight={"metal": 0.5 * force / length**3},
            quantities=["group.y1.uy", "group.all.stress_yy", "reaction.y0.fy"],
        )
        return np.divide(references(model), [length, 1, force])

    assert values(Units(length="m", force="kN", stress="MPa"), 1e-3, 1e-3) == pytest.approx(values(Units(), 1, 1))


def test_a_column_of_two_materials_shortens_under_its_weight():
    regions = {"foot": lambda centres: 0.5 - centres[:, 1], "head": lambda centres: centres[:, 1] - 0.5}
    model = model_of(
        box("quad8 + triangle6", [2, 2], [3, 2], "plane-strain", regions, materials={"foot": "stiff", "head": "soft"}),
        materials={"soft": Material(modulus=100, poisson=0), "stiff": Material(modulus=400, poisson=0)},
        self_weight={"soft": 1, "stiff": 2},
        quantities=["group.y1.uy", "reaction.y0.fy"],
    )
    assert references(model) == pytest.approx([-(0.5 / 100 + 2 / 400), 9])
