"""The measured curve of each specimen, as a law that a member can follow."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.material import Band, Material
from ddbound.material.calibration import source_of
from ddbound.material.samples.curves import loaded_sides
from ddbound.material.samples.sources import load_samples
from ddbound.polyline import Polyline
from ddbound.units import Units

# Beyond its last row a curve goes on along the chord of its end, where this share of its strains or of its stresses
# lies. The last two rows alone would give the slope of the noise.
END_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class SpecimenLaw:
    """A law, and the range of strain in which it is known."""

    law: Polyline
    known: tuple[float, float]
    name: str = ""


@dataclass(frozen=True, eq=False)
class Specimens:
    """`fingerprint` is equal for materials with the same curves. `files` holds the SHA-256 of each input file.

    `excluded` counts the specimens that were read, but are not among the `curves`.
    """

    curves: tuple[SpecimenLaw, ...]
    fingerprint: int
    files: frozenset[str]
    excluded: int = 0


def specimens_of(material: Material | Band, units: Units) -> Specimens | None:
    """None for a material that is a set of points, a band that is already made, or a law without data."""
    material = source_of(material)
    if isinstance(material, Band) or material.saved is not None or material.assumed:
        return None
    loaded = load_samples(material, units)
    samples = loaded.samples
    if samples.starts is None:
        return None
    curves = (
        measured_curve(*rows, material.mirror, name) for rows, name in zip(samples.curves(), samples.names, strict=True)
    )
    fingerprint = int.from_bytes(hashlib.sha256(samples.strain.tobytes() + samples.stress.tobytes()).digest())
    excluded = sum(record.is_excluded for record in loaded.records)
    return Specimens(tuple(curves), fingerprint, frozenset(loaded.inputs.values()), excluded)


def measured_curve(strain: Floats, stress: Floats, mirror: bool, name: str = "") -> SpecimenLaw:
    """Straight from row to row. Rows at one strain count with their mean stress.

    >>> curve = measured_curve(np.array([0.0, 1.0, 2.0]), np.array([0.0, 10.0, 11.0]), mirror=True)
    >>> curve.law([-1.5, 3]).tolist(), curve.known
    ([-10.5, 12.0], (-2.0, 2.0))
    """
    sides = loaded_sides(strain, stress)
    if mirror and len(sides) == 1:  # a curve that was tested both ways needs no image
        [(_, (strain, stress))] = sides
        tested = strain > 0  # the image replaces the few rows that noise puts on the other side of zero
        strain, stress = np.r_[strain[tested], -strain[tested]], np.r_[stress[tested], -stress[tested]]
    x, row_of = np.unique(strain, return_inverse=True)
    y = np.bincount(row_of, stress) / np.bincount(row_of)
    law = Polyline(x, y, _end_slope(x, y), _end_slope(x[::-1], y[::-1]))
    return SpecimenLaw(law, _known_range(law), name)


def _end_slope(x: Floats, y: Floats) -> float:
    """At the first row. It is never negative, for a falling line would go on to stresses of the wrong sign."""
    far = (abs(x - x[0]) >= END_SHARE * np.ptp(x)) | (abs(y - y[0]) > END_SHARE * np.ptp(y))
    row = far.argmax()
    return max(float((y[row] - y[0]) / (x[row] - x[0])), 0.0)


def _known_range(law: Polyline) -> tuple[float, float]:
    """The strains of the rows. A test starts unloaded, so the short way from there to its first row counts too."""
    low, high = float(law.x[0]), float(law.x[-1])
    start_up = END_SHARE * np.ptp(law.y)
    if 0 < law.y[0] <= start_up and law.left > 0:
        low -= law.y[0] / law.left
    if 0 < -law.y[-1] <= start_up and law.right > 0:
        high -= law.y[-1] / law.right
    return low, high
