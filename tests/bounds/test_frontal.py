"""The multifrontal factorisation against dense linear algebra."""

import numpy as np
import pytest
from scipy import linalg, sparse

from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.mechanics.moduli import Blocks, factorise, stresses_of


def random_mesh(rng, elements, width):
    """Elements of one to three points on a ring of unknowns, some with an unknown of their own and one with none."""
    counts, size = rng.integers(1, 4, elements), 2 * elements
    first, L = np.append(0, np.cumsum(counts)), np.zeros((width * counts.sum(), size + elements // 3))
    for e in range(elements - (elements > 20)):
        columns = [*(2 * e + np.array([0, 1, 2, 3, 20])) % size, *[size + e // 3] * (e % 3 == 0 and e < elements - 2)]
        L[width * first[e] : width * first[e + 1], columns] = rng.normal(size=(width * counts[e], len(columns)))
    roots = rng.normal(size=(counts.sum(), width, width))
    return L[:, L.any(axis=0)], first, roots @ roots.swapaxes(1, 2) + np.eye(width)


@pytest.mark.parametrize(("elements", "width"), [(1, 6), (4, 4), (150, 4), (97, 6)])
def test_solutions_are_those_of_the_dense_matrix(elements, width):
    rng = np.random.default_rng(elements)
    L, first, blocks = random_mesh(rng, elements, width)
    volumes, principal = np.repeat(rng.uniform(1, 2, len(blocks)), width), Blocks.of(blocks)
    moduli, dense = Blocks(principal.values, principal.axes, first), linalg.block_diag(*blocks)
    factors, forces = factorise(sparse.csr_array(L), volumes, moduli), rng.normal(size=(L.shape[1], 2))
    expected = np.linalg.solve(L.T * volumes @ dense @ L, forces)
    assert factors.solve(forces) == pytest.approx(expected, rel=1e-7, abs=1e-10)
    assert factors.solve(forces[:, 0]) == pytest.approx(expected[:, 0], rel=1e-7, abs=1e-10)
    assert stresses_of(moduli, volumes) == pytest.approx(dense @ volumes)


@pytest.mark.parametrize("factor", [-1.0, 0.0, np.nan])
def test_a_matrix_that_is_not_positive_definite_is_refused(factor):
    L, _, blocks = random_mesh(np.random.default_rng(0), 30, 4)
    moduli = Blocks.of(blocks)
    with pytest.raises(Singular):
        factorise(
            sparse.csr_array(L), np.ones(len(L)), Blocks(factor * moduli.values, moduli.axes, moduli.first_points)
        )
