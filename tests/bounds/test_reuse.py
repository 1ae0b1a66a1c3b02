"""Work that is shared must give what it would have given alone."""

from dataclasses import replace

import numpy as np
from pytest import approx
from scipy import sparse

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.arrays import dense_columns, weighted_transpose
from ddbound.bounds.mechanics.stiffness import PlainMatrices, Stiffness
from ddbound.bounds.presolve.condensation import condense
from ddbound.extremes.side import Side


def test_a_stiffness_is_reused_only_for_the_same_matrix():
    rng = np.random.default_rng(0)
    dense, forces = rng.normal(size=(9, 4)), rng.normal(size=4)
    L, (volumes, other_volumes, moduli) = sparse.csr_array(dense), rng.uniform(0.1, 10, (3, 9))
    for own, change in [(volumes, 1), (volumes, 1), (volumes, 50), (other_volumes, 1), (volumes, 1)]:
        moduli[0] *= change  # in place, as a caller may
        structure = PlainMatrices(L, sparse.csr_array(dense.T * own), own, forces, np.zeros(9))
        expected = np.linalg.solve(dense.T * (own * moduli) @ dense, forces)
        assert Stiffness(structure, moduli).solve(forces)[0] == approx(expected, rel=1e-10)


def test_two_sides_share_an_adjoint_solve():
    sweep = pose(replace(ddbound.example_model("truss"), load_factors=[1.0]), Options()).sweep
    case, objective = sweep.prepare(0), replace(sweep.objective(0, 0), constant=3.0)
    condensed = condense(sweep.problem, 1.0, case.enclosure)
    for side, signed in zip(Side.both_of(condensed, objective, case.reference), (-objective, objective), strict=True):
        alone = Side.of(condensed, signed, case.reference)
        assert np.hstack(side.objective) == approx(np.hstack(alone.objective), rel=1e-12, abs=0)
        assert (side.bound, side.best.value) == approx((alone.bound, alone.best.value), rel=1e-12)


def test_the_shortcuts_for_sparse_matrices():
    rng = np.random.default_rng(1)
    dense, weights = rng.normal(size=(7, 5)) * (rng.random((7, 5)) < 0.3), rng.random(7)
    matrix = sparse.csr_array(dense)
    for rows in ([], [4], [6, 0, 0, 3], range(7)):
        assert np.array_equal(dense_columns(matrix, np.array(rows, dtype=np.intp)), dense[list(rows)].T)
    assert np.array_equal(weighted_transpose(matrix, weights).toarray(), dense.T * weights)
    assert np.array_equal(matrix.toarray(), dense)
