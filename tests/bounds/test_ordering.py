"""The order of elimination, against SuperLU's."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

import ddbound
from ddbound.bounds.mechanics import ldl_kernels
from ddbound.bounds.mechanics.ordering_kernels import elimination_order


def star(size):
    return sparse.hstack([np.ones((size, 1)), sparse.eye_array(size)])


PATTERNS = {
    "a grid": lambda: ddbound.assemble(ddbound.grid_model(24, 10)).L,
    "a frame": lambda: ddbound.assemble(ddbound.example_model("space-frame")).L,
    "random": lambda: sparse.csr_array(np.random.default_rng(0).random((400, 300)) < 0.008),
    "a small star": lambda: star(20),
    "a hub": lambda: star(2000),
    "no links": lambda: sparse.csr_array((3, 5)),
}


@pytest.mark.parametrize("make", PATTERNS.values(), ids=PATTERNS)
@pytest.mark.parametrize("by_degree", [False, True])
def test_the_fill_is_about_that_of_minimum_degree(make, by_degree):
    L = abs(sparse.csr_array(make(), dtype=float)).sign()
    size = L.shape[1]
    links = ldl_kernels.links(L.indptr.astype(np.intp), L.indices.astype(np.intp), size)
    order = elimination_order(*links, by_degree)
    assert sorted(order) == list(range(size))
    matrix = sparse.csc_array(L.T @ L + sparse.eye_array(size))
    theirs = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).perm_c
    ours, least = (len(ldl_kernels.fill(*links, one.astype(np.intp))[1]) for one in (order, theirs))
    assert ours <= 1.15 * least
