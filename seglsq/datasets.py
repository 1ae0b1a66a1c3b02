"""Synthetic data for examples, tests and benchmarks: x sorted and uniform on [−5, 5], y with Gaussian noise."""

from collections.abc import Callable

import numpy as np

from seglsq.samples import Floats


def three_lines(count: int, noise: float = 0.04, seed: int = 0) -> tuple[Floats, Floats]:
    """Slopes 0.2, 1.5 and 0.4 with knees at x = ±2, like the material of Kanno's truss."""
    return _sample(lambda x: np.interp(x, [-5, -2, 2, 5], [-3.6, -3, 3, 4.2]), count, noise, seed)


def smooth_curve(count: int, noise: float = 0.04, seed: int = 0) -> tuple[Floats, Floats]:
    """3 tanh(x / 2), which has no best place for a break."""
    return _sample(lambda x: 3 * np.tanh(x / 2), count, noise, seed)


def pure_noise(count: int, noise: float = 1.0, seed: int = 0) -> tuple[Floats, Floats]:
    return _sample(np.zeros_like, count, noise, seed)


def _sample(law: Callable[[Floats], Floats], count: int, noise: float, seed: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(-5, 5, count))
    return x, law(x) + random.normal(0, noise, count)
