"""Fitted lines, and the continuous law that joins them."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats, Ints

# A bridge spans at least this share of its shorter neighbour, so that close points do not make it vertical.
SHORTEST_BRIDGE = 2e-3
GAP_BRIDGED = 0.998  # of the gap between two lines' points: a steep line must not run on, yet each keeps some length
FARTHEST_KNEE = 0.75  # of the stress range, from its middle: steep lines that cross further out make a spike


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines σ = slope ε + intercept, from left to right, each fitted to `sizes` points.

    `objective` is the sum of squared residuals, plus the penalty for each line if one was given.
    """

    slopes: Floats
    intercepts: Floats
    sizes: Ints
    objective: float


@dataclass(frozen=True, eq=False)
class Chain:
    """A continuous law, whose lines i and i + 1 meet at the strain knees[i].

    `fitted` gives the places of the fitted lines. Any other line is a bridge over a jump.
    """

    slopes: Floats
    intercepts: Floats
    knees: Floats
    fitted: Ints


def join(lines: Lines, strain: Floats) -> Chain:
    """Join lines fitted to consecutive runs of the sorted `strain`.

    Neighbours meet where they cross, as in the paper, if that is near their own data and in order with the
    other knees. Otherwise a short bridge joins them where the data break.
    """
    stops = np.cumsum(lines.sizes)
    first, last = strain[stops - lines.sizes], strain[stops - 1]
    breaks = (last[:-1] + first[1:]) / 2
    spans = np.diff([first[0], *breaks, last[-1]])
    lengths = np.maximum(GAP_BRIDGED * (first[1:] - last[:-1]), SHORTEST_BRIDGE * np.minimum(spans[:-1], spans[1:]))
    reach = lengths / 2
    levels = lines.slopes * np.array([first, last]) + lines.intercepts
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        crossings = -np.diff(lines.intercepts) / np.diff(lines.slopes)
        overshoot = np.abs(lines.slopes[1:] * crossings + lines.intercepts[1:] - (levels.max() + levels.min()) / 2)
    meet = (first[:-1] <= crossings) & (crossings <= last[1:]) & (overshoot <= FARTHEST_KNEE * np.ptp(levels))
    while True:
        leave, enter = np.where(meet, crossings, breaks - reach), np.where(meet, crossings, breaks + reach)
        clashes = np.flatnonzero(enter[:-1] >= leave[1:])
        suspects = [knee for knee in {*clashes, *(clashes + 1)} if meet[knee]]
        if not suspects:
            return _with_bridges(lines, leave, enter)
        meet[max(suspects, key=lambda knee: abs(crossings[knee] - breaks[knee]))] = False


def _with_bridges(lines: Lines, leave: Floats, enter: Floats) -> Chain:
    """The law leaves line i at the strain leave[i], and enters line i + 1 at enter[i]."""
    gaps = np.flatnonzero(leave < enter)
    start = lines.slopes[gaps] * leave[gaps] + lines.intercepts[gaps]
    end = lines.slopes[gaps + 1] * enter[gaps] + lines.intercepts[gaps + 1]
    slopes = (end - start) / (enter - leave)[gaps]
    places = np.arange(len(lines.slopes))
    return Chain(
        slopes=np.insert(lines.slopes, gaps + 1, slopes),
        intercepts=np.insert(lines.intercepts, gaps + 1, start - slopes * leave[gaps]),
        knees=np.insert(leave, gaps + 1, enter[gaps]),
        fitted=places + np.searchsorted(gaps, places),
    )
