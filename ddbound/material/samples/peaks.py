"""The strains at which specimens peaked. A band goes on past them, but those specimens did not."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data import Specimen
from ddbound.data.curves.preparation import beyond
from ddbound.material.samples.curves import loaded_sides
from ddbound.material.samples.rows import sorted_by_strain


def peak_strains(specimen: Specimen, cut: bool, max_strain: float | None) -> tuple[float, ...]:
    """One for each side that the specimen loads. `cut` says that it has been cut at its peak."""
    peaks = []
    sides = loaded_sides(*sorted_by_strain(specimen.strain, specimen.stress))
    longest = max(strain[-1] for _, (strain, _) in sides)
    for sign, (strain, stress) in sides:
        peak = strain[-1] if cut else strain[stress == stress.max()][-1]
        goes_on = max_strain is not None and beyond(max_strain) in specimen.left_out and peak == longest
        if not goes_on:
            peaks.append(sign * float(peak))
    return tuple(peaks)


def ends_of_curves(strain: Floats, stress: Floats) -> tuple[float, ...]:
    """The same from the rows of all specimens, which follow one another and are each sorted by strain."""
    starts = np.flatnonzero(np.diff(strain) < 0) + 1
    curves = zip(np.split(strain, starts), np.split(stress, starts), strict=True)
    return tuple(sorted(sign * float(side[0][-1]) for curve in curves for sign, side in loaded_sides(*curve)))
