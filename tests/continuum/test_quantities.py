"""Means, sums and reactions of fields that the elements hold exactly."""

import numpy as np
import pytest

from benchmarks.continua_bodies import references, remade
from benchmarks.continua_meshes import box, dimension_of
from ddbound import InputError, LinearQuantity, Material
from ddbound.structure.continuum.body import assemble_body
from ddbound.structure.continuum.quantities import resolve_on_body
from tests.continuum.bodies import POISSON, E, model_of


def means(mesh, field, names):
    """Of displacements and strains, for a field that need not be in equilibrium."""
    model = model_of(mesh, supports={"x0": ["ux", "uy", "uz"][: mesh.grid.dimension]}, quantities=names)
    body = assemble_body(model)
    return resolve_on_body(model, body).on_displacements @ body.on_unknowns(np.column_stack(field(*mesh.nodes.T)))


@pytest.mark.parametrize(
    "shapes",
    ["quad8", "quad9", "triangle6", "tetra10", "hexahedron20", "hexahedron27", "wedge15", "wedge18", "pyramid13"],
)
def test_a_linear_strain_has_its_mean_on_every_kind_of_group(shapes):
    dimension = dimension_of(shapes)
    kind, regions = "solid" if dimension == 3 else "plane-strain", {"half": lambda centres: centres[:, 0] - 0.5}
    mesh = box(shapes, [2, 1, 1][:dimension], [4, 2, 1][:dimension], kind, regions)
    x = mesh.nodes[:, 0]
    groups = {
        "half as nodes": {"nodes": np.flatnonzero(x >= 2)},
        "section": {"nodes": np.flatnonzero(x == 2)},
        "ends": {"nodes": [0, len(x) - 1]},
    }
    # The means of x and of its square.
    expected = {"all": (2, 16 / 3), "half": (3, 28 / 3), "half as nodes": (3, 28 / 3), "y1": (2, 16 / 3)}
    expected |= {"section": (2, 4), "ends": (2, 8), "last": (4, 16)}
    names = [f"group.{group}.{component}" for group in expected for component in ("strain_xx", "ux")]
    found = means(remade(mesh, groups), lambda x, *others: [x**2, *np.zeros_like(others)], names)
    assert found == pytest.approx((np.array(list(expected.values())) * [2, 1]).ravel())


@pytest.mark.parametrize("shape", ["hexahedron", "hexahedron20", "tetra10", "wedge"])
def test_the_nodes_of_a_line_in_a_solid_count_by_their_lengths(shape):
    mesh = box(shape, [2, 1, 1], lambda unit: unit + np.maximum(unit - 0.5, 0) * [4, 0, 0])
    edge = np.flatnonzero((mesh.nodes[:, 1:] == 1).all(axis=1))
    mesh = remade(mesh, {"edge": {"nodes": edge}})
    assert means(mesh, lambda x, y, z: [x, 0 * y, 0 * z], ["group.edge.ux"]) == pytest.approx([1.5])


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8", "triangle6"])
def test_means_in_a_body_of_revolution_are_weighted_by_the_radius(shapes):
    mesh = box(shapes, [3, 2], [3, 2], "axisymmetric", jitter=0.2)
    names = ["group.all.ux", "group.y1.ux", "group.x1.ux", "group.all.strain_zz", "group.x0.strain_zz"]
    assert means(mesh, lambda x, y: [x, 0 * y], names) == pytest.approx([2, 2, 3, 1, 1])


def test_every_component_of_a_uniform_stress():
    stress = np.array([[5.0, 1, -2], [1, -3, 4], [-2, 4, 7]])
    strain = ((1 + POISSON) * stress - POISSON * np.trace(stress) * np.eye(3)) / E
    von_mises = (1.5 * ((stress - np.trace(stress) / 3 * np.eye(3)) ** 2).sum()) ** 0.5
    expected = {"von_mises": von_mises, "equivalent_strain": von_mises * (1 + POISSON) / 1.5 / E}
    for name in ("xx", "yy", "zz", "xy", "yz", "xz"):
        place = tuple(map("xyz".index, name))
        expected |= {f"stress_{name}": stress[place], f"strain_{name}": strain[place]}
    tractions = {
        f"{axis}{side}": dict(zip(("tx", "ty", "tz"), (2 * side - 1) * row, strict=True))
        for axis, row in zip("xyz", stress, strict=True)
        for side in (0, 1)
    }
    model = model_of(
        remade(box("hexahedron + wedge", [2, 1, 1], [3, 2, 1], jitter=0.2), {"a": {"nodes": [1]}, "b": {"nodes": [2]}}),
        supports={"first": ["ux", "uy", "uz"], "a": ["ux", "uy"], "b": ["ux"]},
        surface_loads=tractions,
        quantities=[f"group.{group}.{name}" for group in ("all", "x1", "last") for name in expected],
    )
    assert references(model) == pytest.approx(3 * list(expected.values()))


def test_a_strain_across_the_thickness_and_of_a_prescribed_displacement():
    terms = {"group.x1.ux": 1000, "group.all.strain_zz": 1000}
    model = model_of(
        box("quad", [2, 1], [3, 2], "plane-stress", thickness=2),
        supports={"x0": ["ux"], "y0": ["uy"], "x1": {"ux": 0.003}},
        quantities=[
            "group.all.strain_xx",
            "reaction.x1.fx",
            "reaction.x0.fx",
            LinearQuantity("sum", terms, constant=2),
        ],
    )
    assert references(model) == pytest.approx([0.001, 0.004 * E, -0.004 * E, 5 - POISSON])


def test_a_reaction_takes_the_loads_on_its_own_nodes():
    model = model_of(
        box("quad8", [2, 1], [3, 2], "plane-stress"),
        supports={"x0": ["ux", "uy"]},
        surface_loads={"y1": {"ty": -1, "tx": 2}},
        load_factors=[2],
        quantities=["reaction.x0.fx", "reaction.x0.fy"],
    )
    assert references(model) == pytest.approx([-12, 6])


def test_each_material_has_its_own_stress():
    regions = {"foot": lambda centres: 0.5 - centres[:, 1], "head": lambda centres: centres[:, 1] - 0.5}
    mesh = box("quad", [2, 2], [3, 2], "plane-stress", regions, materials={"foot": "metal", "head": "soft"})
    model = model_of(
        mesh,
        materials={"metal": Material(modulus=400, poisson=0), "soft": Material(modulus=100, poisson=0)},
        supports={"x0": ["ux"], "y0": ["uy"], "x1": {"ux": 0.03}},
        quantities=[f"group.{group}.stress_xx" for group in ("foot", "head", "all", "x1")],
    )
    assert references(model) == pytest.approx([4, 1, 2.5, 2.5])


@pytest.mark.parametrize(
    ("name", "message"),
    [("group.y11.uy", "y1"), ("group.y1.uz", "unknown component"), ("reaction.y1.fy", "all held in uy")],
)
def test_a_wrong_name_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        references(model_of(box("quad", [1, 1], [1, 1], "plane-stress"), quantities=[name]))
