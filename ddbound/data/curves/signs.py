"""Tension is positive and compression negative, whatever the machine recorded."""

from dataclasses import replace

import numpy as np

from ddbound.data import vocabulary as known
from ddbound.data.options import option
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError

NEAR_ZERO = 0.1  # of the largest strain: no error of the zero is larger
_FEW_ROWS = 0.1  # of all rows: a rebound after fracture has fewer


def has_both_signs(specimen: Specimen, compression: bool | None) -> bool:
    """Whether the rows cover tension and compression, in which case their signs are their own."""
    strain, stress = specimen.strain, specimen.stress
    sides = [(sign * strain > NEAR_ZERO * np.abs(strain).max()) & (sign * stress > 0) for sign in (1, -1)]
    both = all(side.mean() > _FEW_ROWS for side in sides)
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
    specimen = replace(specimen, notes=(*specimen.notes, f"changed the sign to that of {kind}"))
    if reason:
        specimen = specimen.with_warning(
            f"taken as a compression test, because {reason}; set compression to true or false to decide"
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
