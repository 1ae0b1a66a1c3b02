import numpy as np
import pytest
from scipy.optimize import linprog

from ddbound.examples import example_model
from ddbound.rivals import ellipsoid
from ddbound.rivals.cone_solver import ConeSolution, maximise
from ddbound.rivals.least_ellipse import enclosing_ellipse
from ddbound.structure import assemble, resolve_quantities
from tests.rivals.helpers import LENGTH, bars_side_by_side, only

# The affine image of a regular polygon, whose least ellipse is the image of its circle.
ANGLES = 2 * np.pi * np.random.default_rng(0).permutation(30) / 30
STRAIN, STRESS = 1e-3 + 4e-3 * np.cos(ANGLES), 1 + 4 * np.cos(ANGLES) + 0.5 * np.sin(ANGLES)


def test_triangle_gives_steiners_ellipse():
    rng = np.random.default_rng(0)
    triangle = rng.normal(size=(3, 2))
    found = enclosing_ellipse(np.vstack([triangle, rng.dirichlet([1, 1, 5], 50) @ triangle]))
    area = abs(np.linalg.det(triangle[1:] - triangle[0])) / 2
    assert abs(np.linalg.det(found.axes)) == pytest.approx(4 * area / 27**0.5, rel=1e-6)
    assert found.centre == pytest.approx(triangle.mean(axis=0), abs=1e-4)
    assert np.linalg.norm(np.linalg.solve(found.axes, (triangle - found.centre).T), axis=0).max() <= 1 + 1e-12


@pytest.mark.parametrize("stress", [-2.5, 1.0, 5.0])
def test_one_bar_cuts_a_chord(stress):
    found = only("ellipsoid", bars_side_by_side(STRAIN, STRESS, [100], 100 * stress))
    size = np.hypot(4, 0.5)
    along = (stress - 1) / size
    chord = [1e-3 + 4e-3 * (4 * along + side * 0.5 * np.sqrt(1 - along**2)) / size for side in (-1, 1)]
    assert [found.lower / LENGTH, found.upper / LENGTH] == pytest.approx(chord, rel=1e-5)
    assert found.status == "optimal"


def test_load_beyond_the_ellipse_is_infeasible():
    assert only("ellipsoid", bars_side_by_side(STRAIN, STRESS, [100], 504)).status == "infeasible"


def test_data_on_one_line():
    found = only("ellipsoid", bars_side_by_side(STRAIN, 1000 * STRAIN, [100, 300], 800))
    assert found.lower <= 2 <= found.upper < found.lower + 1e-6


@pytest.mark.parametrize("quantity", ["node.6.uz", "member.13.force"])
def test_between_inner_and_outer_polygons(quantity):
    model = example_model("cable-strut")
    s = assemble(model)
    q = resolve_quantities(model, s, [quantity])
    points, dofs = s.L.shape
    angles = 2 * np.pi * np.arange(200) / 200
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    rows, centres = np.zeros((points, 200, dofs + points)), np.zeros((points, 200))
    for e, name in enumerate(s.point_materials):
        data = np.loadtxt(model.source.parent / f"{name}.csv", delimiter=",", skiprows=1)
        ellipse = enclosing_ellipse(data / data.std(axis=0))
        sides = normals @ np.linalg.inv(ellipse.axes) / data.std(axis=0)
        rows[e, :, :dofs], rows[e, :, dofs + e] = np.outer(sides[:, 0], s.L.toarray()[e]), sides[:, 1]
        centres[e] = sides @ (ellipse.centre * data.std(axis=0) - [s.initial_strain[e], 0])
    cost = np.concatenate([q.on_displacements.toarray()[0], q.on_stresses.toarray()[0]])
    balance = np.hstack([np.zeros((dofs, dofs)), s.N.toarray()])

    def least(sign, radius):
        limits = (centres + radius).ravel()
        return linprog(sign * cost, rows.reshape(len(limits), -1), limits, balance, s.f, bounds=(None, None)).fun

    found = only("ellipsoid", model, quantities=[quantity], load_factors=[1])
    assert least(1, 1) <= found.lower <= least(1, np.cos(np.pi / 200))
    assert least(-1, 1) <= -found.upper <= least(-1, np.cos(np.pi / 200))


@pytest.mark.parametrize("error", [1e-3, 1, 1e3])
def test_a_wrong_solver_only_widens_the_bounds(monkeypatch, error):
    model = bars_side_by_side(STRAIN, STRESS, [100, 300], 800, (0, 1e-3))
    exact = only("ellipsoid", model)
    rng = np.random.default_rng(1)

    def wrong(*problem):
        found = maximise(*problem)
        return ConeSolution(found.unknowns, found.multipliers + rng.normal(0, error, len(found.multipliers)), True)

    monkeypatch.setattr(ellipsoid, "maximise", wrong)
    for _ in range(5):
        found = only("ellipsoid", model)
        assert found.lower <= exact.lower + 1e-7
        assert found.upper >= exact.upper - 1e-7
        assert found.status == "bounded"
