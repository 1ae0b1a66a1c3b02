"""What the curve of one specimen shows: the sides that it loads, and its elastic line."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.samples.rows import sorted_by_strain

Curve = tuple[Floats, Floats]  # strain, sorted, and stress

STRAY = 0.1  # a curve that passes zero by less than this share of its stress is settling, not loading the other way
ELASTIC = np.array([0.15, 0.4])  # shares of the peak stress: above most toes, and below the knee of most metals


def loaded_sides(strain: Floats, stress: Floats) -> list[tuple[int, Curve]]:
    """The sign of each side that the curve loads, and that part of it, turned so that it is one of tension."""
    least = STRAY * np.abs(stress).max()
    signs = [sign for sign in (1, -1) if np.any((sign * stress > least) & (sign * strain > 0))]
    if len(signs) < 2:
        sign = signs[0] if signs else 1 if strain[-1] >= -strain[0] else -1
        return [(sign, _turned(sign, strain, stress))]
    middle = np.searchsorted(strain, 0.0)
    if strain[middle] > 0:  # both parts get the point at which the curve crosses zero strain
        strain, stress = np.insert(strain, middle, 0.0), np.insert(stress, middle, np.interp(0, strain, stress))
    return [(sign, _turned(sign, strain[sign * strain >= 0], stress[sign * strain >= 0])) for sign in signs]


def elastic_line(strain: Floats, stress: Floats) -> tuple[float, float]:
    """The slope of a tension curve well below its peak, and the strain at which that line has no stress."""
    reached = np.maximum.accumulate(stress)
    levels = reached[0] + ELASTIC * (reached[-1] - reached[0])
    start, stop = np.interp(levels, reached, strain)
    if not (start < stop and levels[0] < levels[1]):
        return float(np.abs(stress).max() / np.abs(strain).max()), 0.0
    slope = (levels[1] - levels[0]) / (stop - start)
    return float(slope), float(start - levels[0] / slope)


def _turned(sign: int, strain: Floats, stress: Floats) -> Curve:
    return sorted_by_strain(sign * strain, sign * stress)
