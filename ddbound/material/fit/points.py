"""The points that the default law is fitted to."""

import numpy as np

from ddbound.arrays import Bools, Floats
from ddbound.data import noise
from ddbound.material.samples.curves import Curve, loaded_sides
from ddbound.material.samples.rows import Samples, evenly, sorted_by_strain

MOST_POINTS, POINTS_ON_A_CURVE = 2000, 300  # enough to place a few lines


def points_to_fit(samples: Samples, mirror: bool) -> tuple[Floats, Floats, float]:
    """Sorted strains and stresses, on the side of tension if `mirror`, and the noise that curves leave in them."""
    strain, stress = samples.strain, samples.stress
    if samples.starts is None:
        if mirror:
            strain, stress = sorted_by_strain(np.abs(strain), np.where(strain < 0, -stress, stress))
        kept = evenly(len(strain), MOST_POINTS)
        return strain[kept], stress[kept], 0.0
    sides: dict[int, list[Curve]] = {}
    for curve in samples.curves():
        for sign, side in loaded_sides(*curve):
            sides.setdefault(1 if mirror else sign, []).append(side)
    strain, stress = np.hstack([sign * np.array(_median_curve(curves)) for sign, curves in sides.items()])
    left = np.median([noise(rows) for _, rows in samples.curves()]) / np.sqrt(len(samples))
    return *sorted_by_strain(np.maximum(strain, 0) if mirror else strain, stress), float(left)


def _median_curve(curves: list[Curve]) -> Curve:
    """The median at equal progress: at equal stress where the curves are steep, at equal strain where they are flat.

    Each specimen counts once, whatever its sampling rate. Shifts in strain do not lower the modulus, as they would
    in a regression on all the rows, and a sharp knee stays sharp, as it would not in a mean.
    """
    width, height = (np.ptp(np.concatenate(values)) or 1.0 for values in zip(*curves, strict=True))
    places = [_progress(x / width, y / height) for x, y in curves]
    start = np.sort([place[0] for place in places])[len(places) // 2]
    steps = np.linspace(start, max(place[-1] for place in places), POINTS_ON_A_CURVE)
    points = np.array(
        [[np.interp(steps, place, values) for values in curve] for place, curve in zip(places, curves, strict=True)]
    )
    running = np.array([(place[0] <= steps) & (steps <= place[-1]) for place in places])
    # Where a specimen ends, the median goes on from where it was, and does not jump to that of the others.
    both = (running[:, :-1] & running[:, 1:])[:, None]
    before, after = (_median(ends, both) for ends in (points[..., :-1], points[..., 1:]))
    gaps = ~both.any(axis=0)
    rises = np.where(gaps, np.diff(points).max(axis=0), after - before)
    first = _median(points[..., :1], (np.array([place[0] for place in places]) <= start)[:, None, None])
    strain, stress = np.cumsum(np.hstack([first, rises]), axis=1)
    return strain, stress


def _median(values: Floats, counted: Bools) -> Floats:
    return np.ma.median(np.ma.array(values, mask=np.broadcast_to(~counted, values.shape)), axis=0).filled(0.0)


def _progress(x: Floats, y: Floats) -> Floats:
    """A place along the curve, for sorted x: it grows with x and with y. The envelopes keep noise from adding to it."""
    return x + (np.maximum.accumulate(y) + np.minimum.accumulate(y[::-1])[::-1]) / 2
