"""The sparse factorisation against dense algebra."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import ddbound
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.mechanics.memo import magnitudes
from ddbound.bounds.mechanics.stiffness import PlainMatrices, Stiffness


def random_l(rng, columns):
    links = rng.normal(size=(2 * columns, columns)) * (rng.random((2 * columns, columns)) < 2 / columns)
    return sparse.csr_array(np.vstack([links, np.eye(columns)]))


def untidy(rng):
    """Entries in any order, some of them twice and some zero, and rows that have none."""
    lengths = np.append(rng.integers(0, 6, 30), np.ones(12, int))
    columns = np.append(rng.integers(0, 12, lengths[:30].sum()), np.arange(12))
    entries = np.append(rng.choice([0, 1, -2, 0.5], lengths[:30].sum()), np.ones(12))
    return sparse.csr_array((entries, columns, np.append(0, np.cumsum(lengths))))


MATRICES = {
    "one unknown": lambda rng: random_l(rng, 1),
    "sparse": lambda rng: random_l(rng, 60),
    "dense": lambda rng: sparse.csr_array(rng.normal(size=(20, 11))),
    "diagonal": lambda rng: sparse.csr_array(np.eye(5)),
    "disconnected": lambda rng: sparse.csr_array(sparse.block_diag([random_l(rng, size) for size in (7, 1, 12)])),
    "untidy": untidy,
    "a grid": lambda rng: 1000 * ddbound.assemble(ddbound.grid_model(6, 4)).L,
}


@pytest.mark.parametrize("make", MATRICES.values(), ids=MATRICES)
def test_one_weight_for_each_row(make):
    rng = np.random.default_rng(0)
    L = make(rng)
    dense, columns = L.toarray(), L.indices.copy()
    for _ in range(2):  # the second time with the remembered pattern
        weights, right = rng.uniform(0.1, 10, len(dense)), rng.normal(size=(L.shape[1], 3))
        expected, factors = np.linalg.solve(dense.T @ (weights[:, None] * dense), right), Factors(L, weights)
        assert factors.solve(right) == approx(expected, rel=1e-8)
        assert factors.solve(right[:, 0]) == approx(expected[:, 0], rel=1e-8)
    assert magnitudes(L).toarray() == approx(abs(dense))
    assert np.array_equal(L.indices, columns), "other threads may be reading L"


@pytest.mark.parametrize("make", MATRICES.values(), ids=MATRICES)
def test_an_indefinite_block_for_each_row(make):
    rng = np.random.default_rng(1)
    L = make(rng)
    first, coupling, second = rng.uniform(0.5, 2, (3, L.shape[0]))
    blocks = np.array([[first, coupling], [coupling, -second]]).transpose(2, 0, 1)
    dense = sum(np.kron(np.outer(row, row), block) for row, block in zip(L.toarray(), blocks, strict=True))
    right = rng.normal(size=len(dense))
    assert Factors(L, blocks).solve(right) == approx(np.linalg.solve(dense, right), rel=1e-8)


def test_a_wheel_whose_distant_spokes_barely_feel_each_other():
    spokes = 3000
    rim = sparse.identity(spokes) - sparse.eye(spokes, k=1) - sparse.eye(spokes, k=1 - spokes)
    L = sparse.csr_array(sparse.bmat([[rim, None], [sparse.identity(spokes), -np.ones((spokes, 1))], [None, [[1]]]]))
    weights, x = np.append(np.full(spokes, 1e6), np.ones(spokes + 1)), np.cos(np.arange(spokes + 1))
    assert Factors(L, weights).solve(L.T @ (weights * (L @ x))) == approx(x, abs=1e-5)


def test_no_unknowns():
    assert Factors(sparse.csr_array((3, 0)), np.ones(3)).solve(np.zeros(0)).shape == (0,)


@pytest.mark.parametrize("weight", [0, np.nan, np.inf])
def test_a_pivot_that_is_of_no_use_is_refused(weight):
    with pytest.raises(Singular):
        Factors(sparse.csr_array(np.eye(2)), np.array([1, weight]))


def test_a_new_matrix_does_not_inherit_what_was_remembered_of_a_dead_one():
    for entry in range(1, 20):  # Python gives most of them the same address
        assert magnitudes(sparse.csr_array([[-entry]])).toarray() == entry


def chain(count):
    """Bars of unit length and area in a row, held at one end and pulled at the other."""
    L = sparse.csr_array(np.eye(count) - np.eye(count, k=-1))
    return PlainMatrices(L, sparse.csr_array(L.T), np.ones(count), np.eye(count)[-1], np.zeros(count))


@pytest.mark.parametrize("contrast", [1, 1e6, 1e11])
def test_refinement_recovers_the_strains_of_stiff_members(contrast):
    moduli = np.resize([1, contrast], 20) * np.linspace(1, 2, 20)
    stiffness = pickle.loads(pickle.dumps(Stiffness(chain(20), moduli)))
    assert stiffness.respond(1, np.zeros(20))[2] == approx(np.ones(20), rel=1e-10)


def test_a_matrix_that_refinement_cannot_mend_is_refused():
    with pytest.raises(Singular):
        Stiffness(chain(200), np.resize([1, 1e15], 200) * np.linspace(1, 2, 200))
