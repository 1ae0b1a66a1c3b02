import numpy as np
import pytest

from ddbound.rivals import compare
from tests.rivals.helpers import LENGTH, bars_side_by_side, bilinear_data, only


@pytest.mark.parametrize("seed", range(8))
def test_ends_in_a_local_minimum_found_by_enumeration(seed):
    """For each pair of data, project onto the equations in closed form, and keep the pairs that are then nearest."""
    strain, stress = bilinear_data(seed, count=30)
    areas, initial, load = np.array([100, 300]), np.array([0, 1e-3]), 900
    minima = []
    for pair in map(list, np.ndindex(30, 30)):
        stretch = areas @ (strain[pair] - initial) / areas.sum()
        stresses = stress[pair] + (load - areas @ stress[pair]) / areas.sum()
        distances = np.hypot(
            np.subtract.outer(stretch + initial, strain) / strain.std(),
            np.subtract.outer(stresses, stress) / stress.std(),
        )
        if distances.argmin(axis=1).tolist() == pair:
            minima.append([LENGTH * stretch, stresses[0]])
    model = bars_side_by_side(strain, stress, areas, load, initial)
    found = compare(model, methods=["distance"], quantities=["node.2.ux", "member.0.stress"]).estimates
    assert len(minima) < 100
    assert np.isclose(minima, [estimate.value for estimate in found], rtol=1e-9).all(axis=1).any()
    assert {(e.kind, e.status, e.lower, e.upper) for e in found} == {("point estimate", "converged", None, None)}


@pytest.mark.parametrize("seed", range(8))
def test_global_minimum_on_sparse_data(seed):
    """With one bar, equilibrium sets the stress, so the closest state has the strain of the datum nearest in stress."""
    strain, stress = bilinear_data(seed, count=5)
    found = only("distance", bars_side_by_side(strain, stress, [100], 100))
    assert found.value == pytest.approx(LENGTH * strain[np.argmin(abs(stress - 1))])


def test_converges_to_the_law_as_data_grow_dense():
    exact = LENGTH * (3 - 2) / 400
    found = [only("distance", bars_side_by_side(*bilinear_data(0, count, 0), [100], 300)) for count in (40, 4000)]
    assert abs(found[1].value - exact) < min(abs(found[0].value - exact), 0.02 * exact)
    assert not found[1].extrapolated


def test_load_beyond_the_data_is_marked():
    strain, stress = bilinear_data(0, noise=0)
    found = only("distance", bars_side_by_side(strain, stress, [100], 900))
    assert found.value == pytest.approx(LENGTH * strain.max())
    assert found.extrapolated
