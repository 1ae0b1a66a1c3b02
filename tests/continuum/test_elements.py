"""Every shape and kind against closed forms and scikit-fem."""

import numpy as np
import pytest

import ddbound
from benchmarks.continua_bodies import LAWS, metal, references, remade
from benchmarks.continua_meshes import PLANE_SHAPES, SOLID_SHAPES, box, dimension_of
from ddbound import InputError, Mesh, Model
from ddbound.structure.continuum import body as body_module
from ddbound.structure.continuum.body import assemble_body
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.continuum.tensors import COMPONENTS, rows_to_stress
from tests.continuum.bodies import EVERY_MESH, PLANE, POISSON, SOLID, E, bulging, model_of, sampled, strains_of

SHAPES = (*PLANE_SHAPES, *SOLID_SHAPES)


def kind_of(shapes):
    return "solid" if dimension_of(shapes) == 3 else "plane-strain"


def element(name, nodes=None, kind=None):
    """One element, all of whose nodes but the last are held."""
    nodes, kind = shape_named(name).nodes if nodes is None else nodes, kind or kind_of(name)
    mesh = Mesh(
        kind=kind,
        thickness=1 if kind.startswith("plane") else None,
        materials="metal",
        nodes=nodes,
        elements={name: [range(len(nodes))]},
        groups={"held": {"nodes": range(len(nodes) - 1)}},
    )
    return model_of(mesh, supports={"held": ["ux", "uy", "uz"][: nodes.shape[1]]})


def whole_stiffness(body):
    """For all displacements, by node and direction."""
    whole = np.zeros((body.L.shape[0], body.mesh.grid.points.size))
    whole[:, body.free], whole[:, body.held] = body.L[:, : len(body.free)].toarray(), body.L_held.toarray()
    moduli = np.where(np.arange(len(whole)) % body.width, 1.5 * E / (1 + POISSON), E / (3 - 6 * POISSON))
    return whole.T @ ((body.volumes * moduli)[:, None] * whole)


@pytest.mark.parametrize(("shapes", "kind"), sampled(EVERY_MESH))
def test_a_linear_field_has_its_strain_on_curved_elements(shapes, kind):
    dimension = dimension_of(shapes)
    body = assemble_body(model_of(box(shapes, [2] * dimension, bulging, kind, jitter=0.15)))
    gradient = np.random.default_rng(0).normal(size=(dimension, dimension))
    if kind == "axisymmetric":
        gradient[0, 1] = 0
    strain = np.pad((gradient + gradient.T) / 2, (0, 3 - dimension))
    strain[2, 2] += (kind == "axisymmetric") * gradient[0, 0]
    expected = [strain[tuple(map("xyz".index, name))] for name in COMPONENTS[: body.width]]
    assert abs(strains_of(body, body.mesh.grid.points @ gradient.T) - expected).max() < 1e-11


@pytest.mark.parametrize(("shapes", "kind"), EVERY_MESH)
def test_a_uniform_stress_balances_its_tractions_on_distorted_elements(shapes, kind):
    dimension = dimension_of(shapes)
    mesh = box(shapes, [2] * dimension, [3, 2, 1][:dimension], kind, jitter=0.2)
    pressures = {f"{axis}{side}": {"pressure": -1.0} for axis in "xyz"[:dimension] for side in (0, 1)}
    if kind == "axisymmetric":
        del pressures["x0"]
    body = assemble_body(model := model_of(mesh, surface_loads=pressures))
    stress = np.linalg.solve(rows_to_stress(body.width), [1, 1, kind != "plane-stress", 0, 0, 0][: body.width])
    forces = body.on_unknowns(body.forces(model.loadings()[0]))
    assert body.N @ np.tile(stress, len(body.places)) == pytest.approx(forces, abs=1e-12)


@pytest.mark.parametrize("name", SHAPES)
def test_only_rigid_motions_take_no_work(name):
    values = np.linalg.eigvalsh(whole_stiffness(assemble_body(element(name))))
    assert (values < 1e-5 * values[-1]).sum() == (6 if dimension_of(name) == 3 else 3)


@pytest.mark.parametrize("name", PLANE_SHAPES[1:])
def test_a_ring_can_only_move_along_its_axis(name):
    nodes = shape_named(name).nodes + np.array([2, 0])
    values = np.linalg.eigvalsh(whole_stiffness(assemble_body(element(name, nodes, "axisymmetric"))))
    assert (values < 1e-6 * values[-1]).sum() == 1


@pytest.mark.parametrize(
    "shapes", [name for name in (*PLANE, *SOLID) if name[-1].isdigit() and "collapsed" not in name]
)
def test_quadratic_elements_bend_exactly(shapes):
    dimension = dimension_of(shapes)
    body = assemble_body(model_of(box(shapes, [2, 1, 1][:dimension], [3, 2, 1][:dimension], kind_of(shapes))))
    x, y = body.mesh.grid.points.T[:2]
    strains = strains_of(body, np.column_stack([x * y, -(x**2) / 2, 0 * x][:dimension]))
    assert abs(strains - np.outer(body.places[:, 1], np.eye(body.width)[0])).max() < 1e-11


@pytest.mark.parametrize(
    ("name", "meshes", "theirs"),
    [
        ("triangle", "MeshTri", "ElementTriP1"),
        ("triangle6", "MeshTri", "ElementTriP2"),
        ("quad", "MeshQuad", "ElementQuad1"),
        ("quad8", "MeshQuad", "ElementQuadS2"),
        ("quad9", "MeshQuad", "ElementQuad2"),
        ("tetra", "MeshTet", "ElementTetP1"),
        ("tetra10", "MeshTet", "ElementTetP2"),
    ],
)
def test_a_cantilever_moves_as_in_scikit_fem(name, meshes, theirs):
    skfem = pytest.importorskip("skfem")
    from skfem.models.elasticity import lame_parameters, linear_elasticity

    dimension, corners = dimension_of(name), len(shape_named(name).linear.nodes)
    kind, axes = ("plane-stress", "xy") if dimension == 2 else ("solid", "xyz")
    mesh = box(name, [3, 2, 1][:dimension], [3, 2, 1][:dimension], kind, jitter=0.2 * (dimension == 2))
    supports = {"x0": [f"u{axis}" for axis in axes]}
    model = model_of(mesh, supports=supports, surface_loads={"x1": {"ty": 1}}, quantities=["group.x1.uy"])

    used, cells = np.unique(mesh.grid.blocks[0].nodes[:, :corners], return_inverse=True)
    same = getattr(skfem, meshes)(mesh.grid.points[used].T.copy(), cells.reshape(-1, corners).T.copy())
    basis = skfem.Basis(same, skfem.ElementVector(getattr(skfem, theirs)()), intorder=3 if name == "quad" else 5)
    first, shear = lame_parameters(E, POISSON)
    first *= 1 if dimension == 3 else 2 * shear / (first + 2 * shear)
    forces = skfem.LinearForm(lambda v, _: v[1]).assemble(basis.boundary(lambda x: np.isclose(x[0], 3)))
    held = basis.get_dofs(lambda x: np.isclose(x[0], 0))
    u = skfem.solve(*skfem.condense(linear_elasticity(first, shear).assemble(basis), forces, D=held))
    assert references(model) == pytest.approx([forces @ u / 2], rel=1e-9)


@pytest.mark.parametrize(("shapes", "kind"), sampled(one for one in EVERY_MESH if one[1] != "plane-strain"))
def test_a_prism_in_tension_follows_the_tensile_curve(shapes, kind):
    dimension = dimension_of(shapes)
    mesh = box(shapes, [2, 2, 1][:dimension], [3, 20, 1][:dimension], kind, jitter=0.2)
    loading = {"surface_loads": {"y1": {"ty": 100}}, "load_factors": [1, 3], "quantities": ["group.y1.uy"]}
    strains, stresses = np.transpose(LAWS["hardening"])
    expected = 20 * np.interp([100, 300], stresses, strains)
    assert references(model_of(mesh, metal("hardening")["metal"], **loading)) == pytest.approx(expected, rel=1e-7)


def test_a_prism_has_the_reference_of_a_bar():
    common = {"materials": metal("hardening"), "load_factors": [-3, 1, 3]}
    bar = Model(
        nodes={"foot": (0, 0), "head": (0, 20)},
        members={"bar": ddbound.Member(("foot", "head"), "metal", area=6)},
        supports={"foot": ["ux", "uy"], "head": ["ux"]},
        loads={"head": {"fy": 600}},
        quantities=["node.head.uy"],
        **common,
    )
    mesh = box("tetra10", [1, 2, 1], [3, 20, 2])
    prism = model_of(mesh, loads={"y1": {"fy": 600}}, quantities=["group.y1.uy"], **common)
    assert references(prism) == pytest.approx([bound.reference for bound in ddbound.analyze(bar).bounds], rel=1e-7)


@pytest.mark.parametrize("name", ["tetra", "tetra10", "hexahedron", "hexahedron20", "pyramid"])
def test_a_mirrored_element_is_refused(name):
    with pytest.raises(InputError, match=r"element \d is inverted"):
        assemble_body(element(name, shape_named(name).nodes * [1, 1, -1]))


@pytest.mark.parametrize(
    ("name", "node", "place"),
    [
        ("quad", 2, (-0.15, -0.15)),
        ("hexahedron", 6, (0.2, 0.2, 0.2)),
        ("triangle6", 3, (0.2, 0)),
        ("quad8", 4, (0.6, -1)),
        ("tetra10", 4, (0.2, 0, 0)),
        ("hexahedron20", 8, (0.6, -1, -1)),
    ],
)
def test_an_element_that_folds_over_at_a_corner_is_refused(name, node, place):
    nodes = shape_named(name).nodes.copy()
    nodes[node] = place
    with pytest.raises(InputError, match=r"element \d is inverted"):
        assemble_body(element(name, nodes))


@pytest.mark.parametrize(
    ("name", "node", "place", "area"),
    [("quad", 2, (0, 0), 2), ("quad8", 4, (0.5, -1), 4), ("triangle6", 3, (0.25, 0), 0.5)],
)
def test_a_straight_corner_and_a_quarter_point_are_allowed(name, node, place, area):
    nodes = shape_named(name).nodes.copy()
    nodes[node] = place
    assert assemble_body(element(name, nodes)).point_volumes.sum() == pytest.approx(area)


@pytest.mark.parametrize(
    ("shapes", "kind", "supports", "motion"),
    [
        ("quad", "plane-stress", {"x0": ["ux"]}, "move along y"),
        ("quad", "plane-strain", {"first": ["ux", "uy"]}, "turn about z"),
        ("quad", "axisymmetric", {"x1": ["ux"]}, "move along y"),
        ("tetra", "solid", {"x0": ["ux"], "first": ["uy", "uz"]}, "turn about x"),
        ("tetra", "solid", {"first": ["ux", "uy", "uz"], "last": ["ux", "uy", "uz"]}, "turn about"),
    ],
)
def test_a_free_body_is_refused(shapes, kind, supports, motion):
    dimension = dimension_of(shapes)
    with pytest.raises(InputError, match=f"the body is free to {motion}"):
        assemble_body(model_of(box(shapes, [2] * dimension, [3, 2, 1][:dimension], kind), supports=supports))


def test_parts_on_a_hinge_must_each_be_held():
    nodes = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 1), (2, 2), (1, 2)]
    groups = {"foot": {"nodes": [0, 1]}, "prop": {"nodes": [4]}}
    elements = {"quad": [(0, 1, 2, 3), (2, 4, 5, 6)]}
    mesh = Mesh(kind="plane-stress", thickness=1, materials="metal", nodes=nodes, elements=elements, groups=groups)
    for prop in ({}, {"prop": ["ux"]}):
        with pytest.raises(InputError, match=r"the part with element \d is free to turn about z"):
            assemble_body(model_of(mesh, supports={"foot": ["ux", "uy"]} | prop))
    assert len(assemble_body(model_of(mesh, supports={"foot": ["ux", "uy"], "prop": ["uy"]})).free) == 9


@pytest.mark.parametrize(("length", "offset"), [(1e-6, 0), (1e5, 0), (1, 1e7)])
def test_a_clamped_strip_is_held_at_any_size_and_place(length, offset):
    mesh = box("quad", [200, 1], [length * 1e4, length], "plane-stress")
    body = assemble_body(model_of(remade(mesh, nodes=mesh.nodes + offset), supports={"x0": ["ux", "uy"]}))
    assert body.point_volumes.sum() == pytest.approx(1e4 * length**2, rel=1e-9)


def test_a_mesh_beyond_the_limit_is_refused_before_any_work(monkeypatch):
    monkeypatch.setitem(body_module.MOST_UNKNOWNS, 2, 10)
    monkeypatch.delattr(body_module, "point_strains")
    with pytest.raises(InputError, match="has 18 displacements, and the limit in 2D is 10"):
        assemble_body(model_of(box("quad", [2, 2], [1, 1], "plane-stress")))
