"""Whether toes and offsets, and not the material, make the specimens differ."""

import numpy as np

from ddbound.data import Preparation
from ddbound.material.samples.curves import ELASTIC, elastic_line, loaded_sides
from ddbound.material.samples.rows import Samples

NOTICEABLE = 0.05  # of the elastic strain: a smaller range of offsets does not matter, whatever else there is


def offset_warnings(samples: Samples, preparation: Preparation, mirror: bool) -> list[str]:
    """Compare the range of strains in the middle of the elastic part with what the moduli alone would give."""
    if samples.starts is None or preparation.toe:
        return []
    sides = [side for curve in samples.curves() for _, side in loaded_sides(*curve)]
    moduli, offsets = np.array([elastic_line(*side) for side in sides]).T
    peak = np.median([stress.max() for _, stress in sides])
    if min(moduli.min(), peak) <= 0:
        return []
    elastic = ELASTIC.mean() * peak / moduli
    # A mirrored band holds the images too, so an offset that all the specimens share widens it as well.
    width = np.ptp(np.r_[offsets + elastic, elastic if mirror else []])
    if width < 2 * np.ptp(elastic) or width < NOTICEABLE * np.median(elastic):
        return []
    remedy = "--toe (toe in a model)"
    if not preparation.zero_offset:
        remedy += ", or --zero-offset (zero_offset) if only the gauge was not zeroed"
    return [
        f"toes or offsets cause {1 - np.ptp(elastic) / width:.0%} of the band's width in the elastic range: the "
        f"straight parts of the curves reach zero stress at strains from {offsets.min():.3g} to {offsets.max():.3g}. "
        f"If they come from the test and not from the material, set {remedy}."
    ]
