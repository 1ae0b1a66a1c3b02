"""The cross-sections along a member at which it is integrated. Places are shares of its length, from 0 to 1."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ddbound.arrays import Bools, Floats

SAME_PLACE = 1e-9  # of the length: what rounding does to a distance that is divided by it
CUBIC = 4  # stations that follow the elastic curvature under a linearly varying load exactly
STENCIL = 7  # stations whose curvatures correct one slope: all those of the coarsest mesh


@dataclass(frozen=True, eq=False)
class Stations:
    """Gauss-Lobatto points on each stretch between two breaks. Two stations stand at a break, one on each side."""

    places: Floats
    weights: Floats
    stretches: tuple[range, ...]

    @property
    def after(self) -> Bools:
        """Whether each station lies just after a load at its place, rather than just before."""
        return np.isin(np.arange(len(self.places)), [stretch[0] for stretch in self.stretches])

    def integrals(self, places: Floats) -> tuple[Floats, Floats]:
        """Matrices that integrate values at the stations once and twice, less the line through the two ends."""
        at = np.append(places, 1.0)
        once, twice = np.zeros((2, len(at), len(self.places)))
        for stretch in self.stretches:
            low, high = self.places[stretch[0]], self.places[stretch[-1]]
            half = (high - low) / 2
            within = (np.clip(at, low, high) - low) / half - 1
            first, second = (legendre.legval(within, series).T for series in _lagrange_integrals(len(stretch)))
            once[:, stretch] = half * first
            twice[:, stretch] = half**2 * second + np.maximum(at - high, 0)[:, None] * half * first
        return once[:-1] - np.outer(places, once[-1]), twice[:-1] - np.outer(places, twice[-1])

    def interpolation(self, place: float, after: bool, derivative: int = 0) -> Floats:
        """The share of each station's value in that at a place, or in its derivative, by the stretch's polynomial."""
        starts = self.places[[stretch[0] for stretch in self.stretches]]
        found = np.searchsorted(starts, place + (SAME_PLACE if after else -SAME_PLACE)) - 1
        stretch, shares = self.stretches[max(int(found), 0)], np.zeros(len(self.places))
        low, high = self.places[stretch[0]], self.places[stretch[-1]]
        series = legendre.legder(_lagrange(len(stretch)), derivative, 2 / (high - low))
        shares[stretch] = legendre.legval(2 * (place - low) / (high - low) - 1, series)
        return shares

    def resampling(self, other: "Stations") -> Floats:
        """The matrix that interpolates from these stations to others with the same breaks."""
        shares = np.zeros((len(other.places), len(self.places)))
        for ours, theirs in zip(self.stretches, other.stretches, strict=True):
            shares[theirs.start : theirs.stop, ours.start : ours.stop] = _resampling(len(ours), len(theirs))
        return shares

    def running_sum_errors(self) -> Floats:
        """The matrix that gives the integral up to each station, less the weighted sum up to and including it.

        It is exact for polynomials through the nearest stations, which keeps it banded however many there are.
        """
        errors = np.zeros((len(self.places),) * 2)
        for stretch in self.stretches:
            block = slice(stretch[0], stretch[-1] + 1)
            errors[block, block] = (self.places[stretch[-1]] - self.places[stretch[0]]) / 2 * _sum_errors(len(stretch))
        return errors


def stations_between(breaks: Sequence[float], count: int, least: int = CUBIC) -> Stations:
    """`count` stations if there are no `breaks`. A shorter stretch gets fewer, as closely spaced at its ends.

    >>> stations_between([], 3).weights.round(4).tolist()
    [0.1667, 0.6667, 0.1667]
    """
    places: list[float] = []
    weights: list[float] = []
    stretches = []
    for low, high in itertools.pairwise([0.0, *breaks, 1.0]):
        points, shares = _lobatto(max(min(count, least), math.ceil(round(count * math.sqrt(high - low), 6))))
        stretches.append(range(len(places), len(places) + len(points)))
        places += [low, *(low + (high - low) * (points[1:-1] + 1) / 2), high]
        weights += list((high - low) * shares / 2)
    return Stations(np.array(places), np.array(weights), tuple(stretches))


@cache
def _lobatto(count: int) -> tuple[Floats, Floats]:
    """Points and weights on [-1, 1], exactly symmetric."""
    highest = legendre.Legendre.basis(count - 1)
    points = np.array([-1.0, *np.sort(highest.deriv().roots().real), 1.0])
    points = (points - points[::-1]) / 2
    return points, 2 / (count * (count - 1) * highest(abs(points)) ** 2)


@cache
def _lagrange_integrals(count: int) -> tuple[Floats, Floats]:
    """Legendre series of the first and second integral, from -1, of each station's Lagrange polynomial."""
    once, twice = (np.asarray(legendre.legint(_lagrange(count), times, lbnd=-1), dtype=float) for times in (1, 2))
    return once, twice


@cache
def _lagrange(count: int) -> Floats:
    """The Legendre series of each station's Lagrange polynomial, in the columns."""
    return np.asarray(np.linalg.inv(legendre.legvander(_lobatto(count)[0], count - 1)), dtype=float)


@cache
def _resampling(count: int, other: int) -> Floats:
    return legendre.legvander(_lobatto(other)[0], count - 1) @ _lagrange(count)


@cache
def _sum_errors(count: int) -> Floats:
    """`running_sum_errors` on [-1, 1]. Each row sums from the nearer end, for high powers grow fast."""
    (points, weights), width, errors = _lobatto(count), min(STENCIL, count), np.zeros((count, count))
    degrees = np.arange(width)
    for k in range(count):
        near = degrees + min(max(k - width // 2, 0), count - width)
        size = np.ptp(points[near])
        powers = ((points - points[k]) / size) ** degrees[:, None]
        end, summed, sign = (0, slice(k + 1), -1) if 2 * k < count else (-1, slice(k + 1, None), 1)
        integrals = (points[k] - points[end]) * powers[:, end] / (degrees + 1)
        errors[k, near] = np.linalg.solve(powers[:, near], integrals + sign * powers[:, summed] @ weights[summed])
    return errors
