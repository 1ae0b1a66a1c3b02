"""Data for examples, tests and benchmarks."""

from collections.abc import Callable

import numpy as np

from seglsq.samples import Floats

_TITANIUM_THOUSANDTHS = (
    644, 622, 638, 649, 652, 639, 646, 657, 652, 655, 644, 663, 663, 668, 676, 676, 686,
    679, 678, 683, 694, 699, 710, 730, 763, 812, 907, 1044, 1336, 1881, 2169, 2075, 1598, 1211,
    916, 746, 672, 627, 615, 607, 606, 609, 603, 601, 603, 601, 611, 601, 608,
)  # fmt: skip


def three_lines(count: int, noise: float = 0.04, seed: int = 0) -> tuple[Floats, Floats]:
    """Slopes 0.2, 1.5 and 0.4 with knots at x = ±2, like the material of Kanno's truss.

    Parameters
    ----------
    count : int
        The number of samples.
    noise : float, default 0.04
        The standard deviation of the Gaussian noise in y.
    seed : int, default 0
        The same seed gives the same data.

    Returns
    -------
    x, y : ndarray
        x is sorted, and uniform from −5 to 5.

    Examples
    --------
    >>> import seglsq
    >>> seglsq.fit(*seglsq.datasets.three_lines(200)).slopes.round(1)
    array([0.2, 1.5, 0.4])
    """
    return _sample(lambda x: np.interp(x, [-5, -2, 2, 5], [-3.6, -3, 3, 4.2]), count, noise, seed)


def smooth_curve(count: int, noise: float = 0.04, seed: int = 0) -> tuple[Floats, Floats]:
    """The curve 3 tanh(x / 2), which has no true knots.

    Parameters
    ----------
    count : int
        The number of samples.
    noise : float, default 0.04
        The standard deviation of the Gaussian noise in y.
    seed : int, default 0
        The same seed gives the same data.

    Returns
    -------
    x, y : ndarray
        x is sorted, and uniform from −5 to 5.

    Examples
    --------
    >>> import seglsq
    >>> x, y = seglsq.datasets.smooth_curve(200, noise=0)
    >>> y[[0, -1]].round(2)
    array([-2.96,  2.96])
    """
    return _sample(lambda x: 3 * np.tanh(x / 2), count, noise, seed)


def pure_noise(count: int, noise: float = 1.0, seed: int = 0) -> tuple[Floats, Floats]:
    """Noise about y = 0, in which a fit should find one line.

    Parameters
    ----------
    count : int
        The number of samples.
    noise : float, default 1.0
        The standard deviation of the Gaussian noise in y.
    seed : int, default 0
        The same seed gives the same data.

    Returns
    -------
    x, y : ndarray
        x is sorted, and uniform from −5 to 5.

    Examples
    --------
    >>> import seglsq
    >>> seglsq.fit(*seglsq.datasets.pure_noise(200)).n_segments
    1
    """
    return _sample(np.zeros_like, count, noise, seed)


def titanium_heat() -> tuple[Floats, Floats]:
    """The titanium heat data of C. de Boor and J. R. Rice (1968), the usual test of a fit with free knots.

    Returns
    -------
    x, y : ndarray
        49 temperatures, and a thermal property of titanium with one sharp peak.

    Examples
    --------
    >>> import seglsq
    >>> seglsq.fit(*seglsq.datasets.titanium_heat(), n_segments=4, continuous=True).breakpoints.round(1)
    array([858.5, 897.8, 940.3])
    """
    return np.arange(595.0, 1076.0, 10.0), np.array(_TITANIUM_THOUSANDTHS) / 1000


def _sample(law: Callable[[Floats], Floats], count: int, noise: float, seed: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(-5, 5, count))
    return x, law(x) + random.normal(0, noise, count)
