"""Tolerance limits at each strain, if the logarithm of the stress is normal there."""

import warnings

import numpy as np

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.material.samples.curves import STRAY
from ddbound.material.sets.brackets import GridSet, both_sides
from ddbound.material.sets.own_range import Bundle, Bundles
from ddbound.material.statistics.tolerance_factor import tolerance_factor
from ddbound.polyline import SAME_CURVE

FEWEST, HANDFUL = 3, 10  # specimens: fewer cannot test the assumption, and with more it often fails on real coupons
SIGNIFICANCE = 0.05  # how often data that are lognormal get a warning, at most
CHECKED = ((0, 20), (1, 12), (1, 37))  # of the probes: one on the rise, and a quarter and three quarters along


def lognormal_limits(bundles: Bundles, reliability: float, confidence: float) -> GridSet:
    """They hold the specimens too, wherever one lies beyond its limit."""
    if any(len(side.owners) < FEWEST for _, side in bundles.loaded()):
        raise InputError(
            f'band = "lognormal" takes at least {FEWEST} specimens, and without mirror as many on each side that is '
            "tested. Test more, or leave band out."
        )
    return both_sides(bundles.grid, *(_limits(bundles.grid, side, reliability, confidence) for side in bundles.sides))


def _limits(grid: Floats, side: Bundle, reliability: float, confidence: float) -> tuple[Floats, Floats]:
    """exp(m ± k s) for the mean m and the standard deviation s of the logarithms.

    Where the start of the curves is lost in noise or toes, logarithms mean nothing, and the stress itself is used.
    """
    lowest, highest = side.edges()
    if not len(side.owners):
        return lowest, highest
    factor, stresses = tolerance_factor(len(side.owners), reliability, confidence), side.middles
    plain = _interval(stresses, factor)
    mean = plain.mean(axis=0)
    lost = (stresses.min(axis=0) <= SAME_CURVE * mean.max()) | ((plain[0] <= 0) & (mean < STRAY * mean.max()))
    lower, upper = np.where(lost, plain, np.exp(_interval(np.log(np.where(lost, 1.0, stresses)), factor)))
    return np.where(grid < 0, lowest, np.minimum(lowest, lower)), np.where(
        grid < 0, highest, np.maximum(highest, upper)
    )


def _interval(values: Floats, factor: float) -> Floats:
    return values.mean(axis=0) + np.outer([-factor, factor], values.std(axis=0, ddof=1))


def lognormal_warnings(bundles: Bundles, names: tuple[str, ...]) -> list[str]:
    """Shapiro and Wilk's test at a few strains, which share the level of significance."""
    remedy = 'scope = "response" without this band assumes no distribution.'
    tests = [
        (*_shapiro(bundles.at(side, strain), side, names), sign * strain)
        for sign, side in bundles.loaded()
        for strain in bundles.probes(side)[tuple(np.transpose(CHECKED))]
    ]
    chance, furthest, strain = min(tests)
    found = []
    if chance * len(tests) < SIGNIFICANCE:
        found.append(
            f"the data speak against a lognormal distribution: at a strain of {strain:.3g} the Shapiro-Wilk test gives "
            f"p = {chance:.1g}, and {furthest} lies furthest out. Do not quote this reliability; {remedy}"
        )
    if len(names) > HANDFUL:
        found.append(
            f'band = "lognormal" is meant for {FEWEST} to {HANDFUL} specimens. With more, its limits are so close that '
            f"real materials often miss the stated reliability; {remedy}"
        )
    return found


def _shapiro(stresses: Floats, side: Bundle, names: tuple[str, ...]) -> tuple[float, str]:
    """The p-value, and the specimen that lies furthest from the median."""
    from scipy.stats import shapiro

    if stresses.min() <= 0:
        return 0.0, names[side.owners[stresses.argmin()]]
    logarithms = np.log(stresses)
    with warnings.catch_warnings(action="ignore"):  # of equal values, or very many
        chance = float(shapiro(logarithms).pvalue) if np.ptp(logarithms) > SAME_CURVE else 1.0
    return chance, names[side.owners[np.abs(logarithms - np.median(logarithms)).argmax()]]
