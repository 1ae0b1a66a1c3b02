"""The points that the default law is fitted to."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data import noise
from ddbound.material.samples.rows import Samples, sorted_by_strain

MOST_POINTS, POINTS_ON_A_CURVE = 4000, 300  # enough to place a few lines
STRAY = 0.1  # a curve that passes zero by less than this share of its strain is a gauge settling, not a second branch


def points_to_fit(samples: Samples, mirror: bool) -> tuple[Floats, Floats, float]:
    """Sorted strains and stresses, on the side of tension if `mirror`, and the scatter of specimens about them."""
    if samples.starts is not None:
        return _mean_curve(_tension_sides(samples) if mirror else samples.curves())
    strain, stress = _folded(samples.strain, samples.stress) if mirror else (samples.strain, samples.stress)
    kept = evenly(len(strain), MOST_POINTS)
    return strain[kept], stress[kept], 0.0


def evenly(count: int, most: int) -> list[int]:
    """At most `most` indices, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def progress(x: Floats, y: Floats) -> Floats:
    """A place along the curve, for sorted x: it grows with x and with y. The envelopes keep noise from adding to it."""
    return x + (np.maximum.accumulate(y) + np.minimum.accumulate(y[::-1])[::-1]) / 2


def _folded(strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
    return sorted_by_strain(np.abs(strain), np.where(strain < 0, -stress, stress))


def _tension_sides(samples: Samples) -> list[tuple[Floats, Floats]]:
    sides = [(x, y, side) for x, y in samples.curves() for side in (x >= 0, x <= 0) if side.any()]
    return [_folded(x[side], y[side]) for x, y, side in sides if np.abs(x[side]).max() >= STRAY * np.abs(x).max()]


def _mean_curve(curves: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats, float]:
    """Average the curves at equal progress: at equal stress where they are steep, at equal strain where flat.

    Each specimen counts once, whatever its sampling rate, and shifts in strain do not lower the modulus as they
    would in a regression on all the rows.
    """
    width, height = (np.ptp(np.concatenate(values)) or 1.0 for values in zip(*curves, strict=True))
    places = [progress(x / width, y / height) for x, y in curves]
    steps = np.linspace(min(place[0] for place in places), max(place[-1] for place in places), POINTS_ON_A_CURVE)
    points = np.array(
        [
            [np.interp(steps, place, values, np.nan, np.nan) for values in curve]
            for place, curve in zip(places, curves, strict=True)
        ]
    )
    points = points[:, :, np.isfinite(points[:, 0]).any(axis=0)]
    strain, stress = np.nanmean(points, axis=0)
    variance = np.nanmean((points[:, 1] - stress) ** 2) + np.mean([noise(y) ** 2 for _, y in curves])
    return *sorted_by_strain(strain, stress), float(np.sqrt(variance))
