"""What the order of the rows says: one test curve, a cyclic test, or independent points."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError


def looks_like_curve(strain: Floats, stress: Floats) -> bool:
    """Whether the rows trace one smooth curve."""
    return len(stress) > 20 and bool(np.abs(np.diff(stress)).sum() < 3 * np.ptp(stress)) and strain.min() > -0.001


def refuse_cyclic(specimen: Specimen) -> None:
    """Raise if the strain goes back and forth."""
    strain = specimen.strain
    steps = np.abs(np.diff(strain))
    if steps.sum() > 3 * np.ptp(strain) and np.median(steps) < 0.05 * np.ptp(strain):
        raise InputError(f"{specimen.name} is a cyclic test. Use a monotonic one.")
