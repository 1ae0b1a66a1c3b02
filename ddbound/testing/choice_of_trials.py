"""Which bands and ranges of strain an encoding is tried on: fixed ones of every sort, and then random ones."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from random import Random
from typing import Any

import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from ddbound.arrays import Floats
from ddbound.checks import is_list, wrong
from ddbound.material import Band, calibrate
from ddbound.testing import strategies
from ddbound.testing.strategies import STRAIN, STRESS
from ddbound.testing.trial import Trial

STEPS = 8  # a random range starts and ends at a knot, or on a grid of so many steps over the tested strains
WITH_WIDTH = [kind for kind in strategies.BAND_KINDS if kind != "exact"]


def trials(bands: Any, count: int, seed: int) -> Iterator[Trial]:
    """At most `count` different ones. `bands` is as `check_encoding` takes it."""
    fixed: Iterator[Trial]
    if bands is None:
        fixed, strategy = _of_every_sort(), strategies.bands(WITH_WIDTH)
    elif isinstance(bands, st.SearchStrategy):
        fixed, strategy = iter([]), bands
    else:
        each = list(bands) if is_list(bands) else [bands]
        if not each or not all(isinstance(band, Band) for band in each):
            raise wrong("bands", "a Band, a list of them or a Hypothesis strategy", bands)
        fixed, strategy = _whole_and_halves(each), st.sampled_from(each)
    # Hypothesis starts with the plainest, which the fixed trials of every sort have covered.
    drawn = _drawn(strategy.flatmap(_ranges), count, seed, last_first=bands is None)
    return islice(_distinct(chain(fixed, drawn)), count)


def _of_every_sort() -> Iterator[Trial]:
    """What an analysis hands an encoding, the simplest first. Strains and stresses are in units of a knee's."""

    def lines(slopes: list[float], intercepts: list[float], width: float = 0.1) -> Band:
        return Band.from_lines(np.multiply(slopes, STRESS / STRAIN), np.multiply(intercepts, STRESS), width * STRESS)

    def over(band: Band, low: float, high: float, reach: float = 0.0) -> Trial:
        """Other material points have strains up to ±reach."""
        ends = low * STRAIN, high * STRAIN
        return Trial(band, *ends, (-reach * STRAIN, reach * STRAIN) if reach else ends)

    hardening = lines([0.1, 1, 0.1], [-0.9, 0, 0.9])
    yield over(hardening, -2, 2)
    yield over(hardening, -2, -0.5)  # wholly in compression
    yield over(hardening, 0.5, 2)
    softening = lines([0, -0.5, 1, -0.5, 0], [-0.25, -1.5, 0, 1.5, 0.25])
    yield over(softening, -4, 4)
    cone = calibrate(law=np.array([(0, 0), (1, 1), (4, 1.3)]) * [STRAIN, STRESS], scatter=0.1, mirror=True)
    yield over(cone, -4, 4)  # with triangles
    yield over(hardening, -0.6, -0.4, reach=2)  # a single piece
    yield over(hardening, -1.02, -0.98, reach=2)  # a tight enclosure around a knee
    yield over(cone, 1 - 1e-6, 3)  # an enclosure that ends just beyond a knot
    yield over(cone, -0.002, 0.001, reach=4)  # a member with hardly any load
    yield over(softening, -3, -0.5)
    yield over(hardening, -100, 100)  # without an enclosure, the elastic piece is short and steep
    yield over(lines([0, 1], [0, 0], 0.02), -3, 1)  # a cable
    yield over(lines([1, 0.1], [-3, -1.2]), 1, 3)  # strain and stress have opposite signs
    yield over(lines([1, 0.1], [3, 1.2]), -3, -1)
    yield over(lines([1, 0.1], [1, 1.9]), -2, 2)  # the origin is in the box, but not in the band
    yield over(lines([1, 0.5], [0, 0.5], 1e-4), -1, 3)  # very little scatter
    yield over(lines([1, 0.99], [0, 0.01]), 0, 2)  # hardly a bend
    # A side that faces the far corner of the box needs nearly the greatest M that there is, 2√2.
    yield over(lines([-1, 1, -1], [-2, 0, 2], 0.005), -1.005, 1.005)
    x = np.linspace(-1, 1, 9)
    barrel = [np.column_stack([STRAIN * x, STRESS * (x + side * (0.3 - 0.2 * x**2))]) for side in (-1, 1)]
    yield over(Band.from_edges(*map(_with_parallel_ends, barrel)), -2, 2)  # a piece with many corners
    specimens = strategies.envelope_of_specimens(cone.law, seed=0)
    yield Trial.of(specimens)
    yield over(specimens, -2, -0.5)
    yield Trial.of(strategies.around_curve(knots=34, scatter=0.05))  # more pieces than five binaries can tell apart


def _with_parallel_ends(edge: Floats) -> Floats:
    step = np.array([STRAIN, STRESS])
    return np.vstack([edge[0] - step, edge, edge[-1] + step])


def _whole_and_halves(bands: list[Band]) -> Iterator[Trial]:
    yield from map(Trial.of, bands)
    for band in bands:
        first, last = band.tested
        for ends in ((first, first + (last - first) / 3), (last - (last - first) / 3, last)):
            yield Trial(band, *ends, ends)


@st.composite
def _ranges(draw: st.DrawFn, band: Band) -> Trial:
    """The whole tested range, or what an enclosure may leave: a part of it, or strains beyond it."""
    if not draw(st.booleans()):
        return Trial.of(band)
    first, last = band.tested
    grid = first + (last - first) * np.array([-1, *np.arange(STEPS + 1) / STEPS, 2])
    places = np.unique(np.clip([*grid, *band.lower.x, *band.upper.x], *band.domain)).tolist()
    low, high = sorted(draw(st.lists(st.sampled_from(places), min_size=2, max_size=2, unique=True)))
    return Trial(band, low, high, draw(st.sampled_from([band.tested, (low, high)])))


def _drawn(strategy: st.SearchStrategy[Trial], count: int, seed: int, last_first: bool) -> Iterator[Trial]:
    drawn: list[Trial] = []
    options = settings(
        max_examples=count,
        phases=[Phase.generate],
        derandomize=False,
        database=None,
        deadline=None,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )

    def keep(trial: Trial) -> bool:
        drawn.append(trial)
        return False

    with suppress(NoSuchExample):
        find(strategy, keep, settings=options, random=Random(seed))
    yield from reversed(drawn) if last_first else drawn


def _distinct(each: Iterator[Trial]) -> Iterator[Trial]:
    seen = set()
    for trial in each:
        if (key := (trial.corners.tobytes(), trial.units)) not in seen:
            seen.add(key)
            yield trial
