"""The critical load ratio against the eigenvalues of dense matrices."""

import numpy as np
import pytest
from scipy import linalg, sparse

from ddbound.bounds.second_order import path
from ddbound.bounds.second_order.kinematics import Kinematics


def stable_state(seed):
    """The arguments of `critical_ratio`, with tension and compression, and its exact value."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 40))
    L, G = rng.normal(size=(2, 3 * size, size))
    moduli, forces, sites = rng.uniform(1, 10, len(L)), rng.normal(size=len(L)), np.arange(len(L))
    forces *= -np.sign(forces @ G[:, 0] ** 2)
    softening = linalg.eigh(-G.T * forces @ G, L.T * moduli @ L, eigvals_only=True)[-1]
    exact, ones = 1.001 * 90 ** rng.random(), np.ones(len(L))
    kinematics = Kinematics(sparse.csr_array(L), ones, sparse.csr_array(G), sites, ones, sites, sites)
    return (kinematics, moduli, 0 * ones, forces / (softening * exact)), exact


@pytest.mark.parametrize("seed", range(20))
def test_the_ratio_is_rounded_down_by_less_than_its_accuracy(seed):
    state, exact = stable_state(seed)
    assert exact / path.RATIO_ACCURACY <= path.critical_ratio(*state) <= exact


def test_few_factorisations_confirm_the_estimate(monkeypatch):
    honest, calls = path.is_stable, []
    monkeypatch.setattr(path, "is_stable", lambda *given: calls.append(1) or honest(*given))
    for seed in range(20):
        path.critical_ratio(*stable_state(seed)[0])
    assert len(calls) < 4 * 20, "a bisection takes ten"


@pytest.mark.parametrize("seed", range(5))
def test_a_poor_estimate_costs_only_time(seed, monkeypatch):
    monkeypatch.setattr(path, "MOST_LANCZOS_STEPS", 1)
    state, exact = stable_state(seed)
    assert exact / path.RATIO_ACCURACY <= path.critical_ratio(*state) <= exact
