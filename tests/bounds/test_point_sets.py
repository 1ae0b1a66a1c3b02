"""Points with two strains each, through Newton's method, the check, the local search and the certificate."""

import itertools
from dataclasses import dataclass

import numpy as np
from pytest import approx
from scipy import sparse

from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.moduli import Blocks
from ddbound.bounds.mechanics.stiffness import PlainMatrices, Stiffness
from ddbound.bounds.problem import Objective, Problem
from ddbound.extremes.maximiser import Maximiser, Method
from ddbound.extremes.prepared_load import prepare_load

POINTS, SOFT, STIFF = 5, 0.9, 1.1
D = np.array([[2.0, 0.7], [0.7, 1.0]])
RNG = np.random.default_rng(3)
L = RNG.normal(size=(2 * POINTS, 4))
VOLUMES, LOAD = np.repeat(RNG.uniform(1, 2, POINTS), 2), RNG.normal(size=4)
STRUCTURE = PlainMatrices(sparse.csr_array(L), sparse.csr_array(L.T * VOLUMES), VOLUMES, LOAD, np.zeros(2 * POINTS))
ONES = np.ones(2 * POINTS)


def by_point(values):
    return np.repeat(values.reshape(-1, 2).sum(axis=1), 2)


def elastic(strain):
    return (strain.reshape(-1, 2) @ D).ravel()


@dataclass
class Scaled:
    """σ = scale × D ε."""

    scales: np.ndarray
    sizes = ONES, ONES

    def __call__(self, strain):
        return self.scales * elastic(strain)

    def tangent(self, strain):
        return Blocks.of(self.scales[::2, None, None] * D)

    def is_linear(self, start, end):
        return True


@dataclass
class ScaledTerms:
    box: Box
    strain: np.ndarray
    stress: np.ndarray

    def greatest(self, fields, mu):
        """The term is linear in the scale, and for each scale a concave parabola in the strain."""
        if not mu > 0:
            return np.inf * ONES
        a, b, terms = fields[0] + mu * self.strain, fields[1] + mu * self.stress, []
        for scale in (SOFT, STIFF):
            rise = scale * elastic(a) + b
            terms.append(by_point(rise * np.linalg.solve(D, rise.reshape(-1, 2).T).T.ravel()) / (4 * mu * scale))
        return (np.max(terms, axis=0) - by_point(a * self.stress + fields[1] * self.strain)) / 2


class ScaledSets:
    modulus, rounding, domain = ONES, 1e-15 * ONES, Box(-np.inf * ONES, np.inf * ONES)

    def shares(self, strain, stress):
        return np.clip((by_point(stress * strain) / by_point(elastic(strain) * strain) - SOFT) / (STIFF - SOFT), 0, 1)

    def membership(self, strain, stress):
        return abs(stress - self.laws_at(self.shares(strain, stress))(strain)), by_point(abs(stress))

    def widths(self, strain):
        return (STIFF - SOFT) * abs(elastic(strain))

    def laws_at(self, shares):
        return Scaled(SOFT + (STIFF - SOFT) * shares)

    def tangent(self, shares, strain):
        return self.laws_at(shares).tangent(strain)

    def gains(self, sensitivity, shares, strain):
        return (STIFF - SOFT) * by_point(sensitivity * elastic(strain))

    def terms(self, box, centre, reserve):
        return ScaledTerms(box, *centre)


def displacements(scales):
    return np.linalg.solve(L.T * VOLUMES @ np.kron(np.diag(scales), D) @ L, LOAD)


def test_blocks_give_the_dense_stiffness_matrix():
    scales = np.linspace(0.5, 2, POINTS)
    laws = Scaled(np.repeat(scales, 2))
    assert Stiffness(STRUCTURE, laws.tangent(ONES)).solve(LOAD)[0] == approx(displacements(scales))
    assert newton(STRUCTURE, laws, 1.0)[0] == approx(displacements(scales))


def test_a_stress_that_is_not_parallel_to_the_law_is_no_state():
    problem = Problem.of_sets(STRUCTURE, ScaledSets(), Scaled(ONES))
    u, strain, stress = newton(STRUCTURE, Scaled(ONES), 1.0)
    self_stress = np.linalg.svd(L.T * VOLUMES)[2][-1]
    assert problem.check(1.0, u, strain, stress).admissible
    assert problem.check(1.0, u, strain, stress + 1e-4 * self_stress).residuals.membership > 1e-6


def test_the_stages_that_need_no_scalar_points_bound_every_corner(solvers):
    problem = Problem.of_sets(STRUCTURE, ScaledSets(), Scaled(ONES))
    maximiser = Maximiser(problem, prepare_load(problem, 1.0, Budget()), Method(gap=1e-3), solvers["cbc"])
    corners = np.array([displacements(np.array(scales)) for scales in itertools.product((SOFT, STIFF), repeat=POINTS)])
    for on_u, slack in ((LOAD, 0.01), (np.eye(4)[0], 0.5)):
        values = corners @ on_u
        lowest, highest = maximiser.both_ways(Objective(on_u, 0 * ONES), Budget())
        assert (-lowest.value, highest.value) == approx((values.min(), values.max()))
        assert -lowest.bound <= values.min() + 1e-12 and values.max() <= highest.bound + 1e-12
        assert lowest.bound + highest.bound < (1 + slack) * np.ptp(values)
