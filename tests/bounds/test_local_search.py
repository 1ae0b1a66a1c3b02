"""The attained states against those of a plain adjoint search that shares no code with them."""

import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.bounds.budget import Budget
from ddbound.bounds.search.local_search import Incumbent, local_search
from tests.bounds.helpers import problem_of
from tests.bounds.problems import KNEE, medium_model
from tests.bounds.stopped_campaign import adjoint_search


def dipping_model(seed):
    """Loaded so far that members pass through a dip, which gives the objective several local maxima."""
    model, rng = medium_model(seed), np.random.default_rng(seed)
    law = [[0, 0], [KNEE, 1], [2 * KNEE, rng.uniform(0.6, 0.95)], [4 * KNEE, 1.3]]
    band = ddbound.calibrate(law=law, mirror=True, scatter=rng.choice([0.03, 0.1, 0.2]))
    loads = {node: {key: 1.6 * force for key, force in load.items()} for node, load in model.loads.items()}
    return dataclasses.replace(model, materials={"m": band}, loads=loads)


@pytest.mark.parametrize(
    ("make", "seed"),
    [*((medium_model, seed) for seed in (5, 6, 7, 8, 40)), *((dipping_model, seed) for seed in (23, 91, 99, 155))],
)
def test_the_local_search_is_no_worse_than_a_plain_one(make, seed):
    model = make(seed)
    problem, objective, load = problem_of(model)
    for sign, signed in ((1, objective), (-1, -objective)):
        best, plain = Incumbent(problem, load, signed), adjoint_search(model, sign)
        local_search(best, Budget())
        assert np.isfinite(plain) and best.value >= plain - 1e-6 * abs(plain)
