"""A made-up material like that of the paper's truss, whose true distribution is known."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

REACH = 0.005  # strains are uniform between minus and plus this
NOISE = 0.05  # MPa, the standard deviation of the stress around the law
# How the paper makes a band.
PAPERS_KEYS: dict[str, Any] = {
    "calibration": "in-sample",
    "band": "euclidean",
    "scale": {"strain": 0.001, "stress": 1},
    "penalty": 2,
    "max_segments": 5,
}


def true_law(strain: ArrayLike) -> Floats:
    return np.interp(np.asarray(strain, dtype=float), [-REACH, -0.002, 0.0018, REACH], [-3.6, -3.0, 2.7, 3.9])


def draw_sample(count: int, rng: np.random.Generator, noise: float = NOISE) -> tuple[Floats, Floats]:
    strain = rng.uniform(-REACH, REACH, count)
    return strain, true_law(strain) + rng.normal(0, noise, count)
