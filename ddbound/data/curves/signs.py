"""Tension is positive and compression negative, whatever the machine recorded."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data import vocabulary as known
from ddbound.data.curves.noise import NOISE_WIDTH, noise
from ddbound.data.options import option
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError

NEAR_ZERO = 0.1  # of the largest strain: no error of the zero is larger
_FEW_ROWS = 0.1  # of all rows: a rebound after fracture has fewer
_CARRIES_LOAD = 0.02  # of the peak stress: a broken specimen reads less, on either side of zero
_LEVELS = 50  # of stress, at which the direction of the strain is taken
_AGREEING = 0.2  # of the rise of the stress: seating turns the strain back for less than this


def loading_signs(strain: Floats, stress: Floats) -> tuple[float, float]:
    """The directions, 1 or -1, in which the strain and the stress of a curve run while it is loaded.

    Each change of strain counts by the stress that was gained with it, not by its own size. So the jump of a
    slipping extensometer counts for next to nothing.
    """
    stress_sign = float(np.sign(stress[np.abs(stress).argmax()])) or 1.0
    highest = np.maximum.accumulate(stress_sign * stress)
    rows = np.unique(np.searchsorted(highest, np.linspace(highest[0], highest[-1], _LEVELS)))
    least = NOISE_WIDTH * noise(strain)
    gained = {1.0: 0.0, -1.0: 0.0}
    anchor = 0
    for row in rows.tolist():
        change = strain[row] - strain[anchor]
        if abs(change) > least:
            gained[np.sign(change)] += highest[row] - highest[anchor]
            anchor = row
    if anchor == 0:  # the stress peaks before the strain has left its noise
        return float(np.sign(np.median(strain) - strain[0])) or stress_sign, stress_sign
    agrees = gained[stress_sign] >= _AGREEING * sum(gained.values())
    return (stress_sign if agrees else -stress_sign), stress_sign


def has_both_signs(specimen: Specimen, compression: bool | None) -> bool:
    """Whether the rows cover tension and compression, in which case their signs are their own."""
    strain, stress = specimen.strain, specimen.stress
    sides = [(sign * strain > NEAR_ZERO * np.abs(strain).max()) & (sign * stress > 0) for sign in (1, -1)]
    least = _CARRIES_LOAD * np.abs(stress).max()
    both = all(side.mean() > _FEW_ROWS and np.median(np.abs(stress[side])) > least for side in sides)
    if both and compression is not None:
        raise InputError(f"{specimen.name} has both tension and compression. Leave out {option('compression')}.")
    return both


def signed(specimen: Specimen, strain_sign: float, stress_sign: float, compression: bool | None) -> Specimen:
    """Give strain and stress, which now run in the directions stated, the sign of the kind of test."""
    reason = ""
    if compression is None:
        headed = _headed_compression(specimen)
        compression = headed or strain_sign < 0 or stress_sign < 0
        reason = "its headings say so" if headed else "its strain and stress have opposite signs"
    sign = -1.0 if compression else 1.0
    if strain_sign == stress_sign == sign:
        return specimen
    kind = "compression, which is negative" if compression else "tension, which is positive"
    specimen = specimen.with_note(f"changed the sign to that of {kind}")
    if reason:
        specimen = specimen.with_warning(
            f"taken as a compression test, because {reason}; to decide, set --compression or --tension "
            "(compression = true or false in a model)"
        )
    return specimen.scaled(sign * strain_sign, sign * stress_sign)


def signed_points(specimen: Specimen, compression: bool | None) -> Specimen:
    """Scattered points show no direction of loading, so only the user or a heading changes their signs."""
    if has_both_signs(specimen, compression):
        return specimen
    if compression is not None or _headed_compression(specimen):
        strain_sign, stress_sign = (np.sign(values.sum()) or 1.0 for values in (specimen.strain, specimen.stress))
        return signed(specimen, strain_sign, stress_sign, compression)
    if np.mean(np.sign(specimen.strain) * np.sign(specimen.stress)) < -0.5:
        return specimen.with_warning(
            f"strain and stress have opposite signs; if this is compression, set {option('compression')}"
        )
    return specimen


def _headed_compression(specimen: Specimen) -> bool:
    return any(known.COMPRESSIVE.among(known.words(source.name)) for source in specimen.columns.values())
