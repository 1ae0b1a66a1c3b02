"""A box that holds the strains of every admissible state. docs/proofs.md has the proof."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Bools, Floats, Ints
from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.mechanics.stiffness import Matrices, Singular, Stiffness
from ddbound.bounds.presolve.work_box import off_plateaus, work_box
from ddbound.bounds.problem import Problem
from ddbound.bounds.settings import DEFAULTS, Settings
from ddbound.bounds.tolerances import FLAT, NEGLIGIBLE, ROUNDING

INFLATION = 0.05  # of a box's length, on each side, for each round of growth
MOST_ROUNDS = 40
RUNAWAY = 30.0  # growth by this factor will not come to rest
WORTH_A_ROUND = 0.02  # shrinking goes on while it gains this share
BLOCK = 32  # rows of G in memory at once; more would leave the processor's cache
ROWS_PER_STEP = 128  # rows of G that cost as much as a factorisation
USUAL_PASSES = 12  # that growth takes when few points lie on straight strips
PLATEAU_MARGINS = (0.25, 0.03, 0.003)  # a wider one gives a smaller box, but only for loads further from collapse


class OutOfBudget(Exception):
    """The budget does not last for a whole pass over the points."""


@dataclass(frozen=True, eq=False)
class Strips:
    """Within a box, every region lies in the strip σ = E ε + w, |w - centre| <= radius."""

    stiffness: Stiffness
    centre: Floats
    radius: Floats
    rounding: Floats


@dataclass(frozen=True, eq=False)
class Enclosure:
    """Every admissible state has its strains in `box`, which is empty if there is none.

    Only the `undecided` points can be anywhere but on one known straight strip of their band. With
    `may_grow`, a far smaller box may still be had from `grow_late`.
    """

    box: Box
    undecided: Ints
    may_grow: bool = False


def enclose(
    problem: Problem, load_factor: float, reference: Solution | None, budget: Budget, settings: Settings = DEFAULTS
) -> Enclosure:
    """A box that may be infinite. The passes over G are spent only if they are likely to decide nearly all points."""
    if not problem.scalar:
        return Enclosure(problem.points.domain, np.arange(len(problem.kinds)))
    regions, monotone = problem.regions, problem.monotone
    box = regions.domain
    if monotone is None or _is_linear(regions, box).all():
        return shrink(problem, load_factor, box, budget, settings)
    seed = _seed(problem.structure, monotone, load_factor, reference, budget)
    if seed is None:
        return shrink(problem, load_factor, box, budget, settings)
    box = box.meet(_work_box(problem.structure, monotone, load_factor, seed, budget))
    count = len(box.low)
    few = min(settings.few_undecided, settings.few_entries / count)
    if count > settings.few_points and box.finite and _near_knots(monotone, seed[1]) > few:
        return Enclosure(box, np.arange(count), may_grow=True)
    return shrink(
        problem, load_factor, box.meet(_grown(problem, load_factor, seed, budget, settings)), budget, settings
    )


def grow_late(
    problem: Problem,
    load_factor: float,
    enclosure: Enclosure,
    start: Solution,
    budget: Budget,
    settings: Settings = DEFAULTS,
) -> Enclosure:
    """The passes over G that `enclose` put off. The enclosure is returned as it is if they fail or cost too much."""
    assert problem.monotone is not None
    if budget.steps_left < USUAL_PASSES * len(problem.kinds) / ROWS_PER_STEP:
        return enclosure
    seed = _seed(problem.structure, problem.monotone, load_factor, start, budget)
    if seed is None or not (grown := _grown(problem, load_factor, seed, budget, settings)).finite:
        return enclosure
    return Enclosure(shrink(problem, load_factor, enclosure.box.meet(grown), budget, settings).box, enclosure.undecided)


def linearise(structure: Matrices, regions: Regions, box: Box) -> Strips:
    """Secant strips. A point that is not linear throughout an infinite box gets an infinite radius."""
    endless = ~np.isfinite(box.high - box.low)
    anywhere = np.clip(0.0, box.low, box.high)
    finite = Box(np.where(endless, anywhere, box.low), np.where(endless, anywhere, box.high))
    strain, low, high = regions.corners(finite)
    length = finite.high - finite.low
    moduli = regions.strip_slopes(box)
    rise = (low[:, -1] + high[:, -1] - low[:, 0] - high[:, 0]) / 2
    # In a tiny box the rise is mostly rounding, and the secant can come out steeper than any part of an edge.
    steepest = np.maximum(regions.lower.slopes, regions.upper.slopes).max(axis=1)
    secants = np.minimum(np.divide(rise, length, out=np.zeros_like(rise), where=length > 0), steepest)
    moduli = np.where(np.isnan(moduli), secants, moduli)
    # K must be regular, so a flat strip is given a slope: one that widens it by about a quarter.
    gentle = np.divide((high - low).max(axis=1), 4 * length, out=regions.modulus.copy(), where=length > 0)
    gentle = np.clip(gentle, NEGLIGIBLE * regions.modulus, regions.modulus)
    moduli = np.where(moduli > FLAT * regions.modulus, moduli, gentle)

    linear = moduli[:, None] * strain
    least, most = (low - linear).min(axis=1), (high - linear).max(axis=1)
    rounding = ROUNDING * (abs(linear) + abs(low) + abs(high)).max(axis=1) + regions.rounding
    radius = np.where(endless & ~_is_linear(regions, box), np.inf, abs(most - least) / 2 + rounding)
    return Strips(Stiffness(structure, moduli), (least + most) / 2, radius, rounding)


def strain_error(strips: Strips, u: Floats, strain: Floats) -> Floats:
    """An allowance for the rounding error in strains computed with these strips."""
    stiffness = strips.stiffness
    radius = np.where(np.isfinite(strips.radius), strips.radius, 0)
    size = abs(strain) + abs(stiffness.structure.initial_strain) + (abs(strips.centre) + radius) / stiffness.moduli
    largest = np.minimum(size.max(), (size * stiffness.moduli).max() / stiffness.moduli)
    return stiffness.error * (size + largest) + stiffness.lost_strains(u)


def _is_linear(regions: Regions, box: Box) -> Bools:
    return regions.strip_slopes(box) > FLAT * regions.modulus


def _image(strips: Strips, load_factor: float, rows: Ints, budget: Budget) -> tuple[Floats, Floats, Floats, Floats]:
    """For each of `rows`, a slab low <= a ε + b σ <= high that holds whenever all points lie in their strips.

    It is ε = ε_c + G w with the point's own term kept exact, and the others bounded by |G| times the radii.
    """
    stiffness = strips.stiffness
    u, strain, stress = stiffness.respond(load_factor, strips.centre)
    own, spread = np.empty(len(rows)), np.empty(len(rows))
    steps, started = len(rows) / ROWS_PER_STEP, WorkClock.now()
    if steps > budget.steps_left:
        raise OutOfBudget
    budget.spend(steps)
    for first in range(0, len(rows), BLOCK):
        # Once the pace is known, a pass that cannot finish is given up at once.
        spent = WorkClock.now() - started
        if started + spent * (len(rows) / first if first > ROWS_PER_STEP else 1) > budget.end:
            raise OutOfBudget
        part = slice(first, first + BLOCK)
        block = stiffness.influence(rows[part])
        diagonal = np.arange(len(block)), rows[part]
        own[part] = block[diagonal]
        block[diagonal] = 0
        spread[part] = np.abs(block, out=block) @ strips.radius
    moduli = stiffness.moduli[rows]
    on_stress = np.clip(-own, 0, 1 / moduli)
    on_strain = 1 - on_stress * moduli
    middle = on_strain * strain[rows] + on_stress * stress[rows]
    spread += stiffness.error * spread + strain_error(strips, u, strain)[rows]
    return on_strain, on_stress, middle - spread, middle + spread


def _seed(
    structure: Matrices, monotone: Regions, load_factor: float, start: Solution | None, budget: Budget
) -> Solution | None:
    """One state of the monotone bands."""
    middle = monotone.laws_at(np.full(len(structure.volumes), 0.5))
    return newton(structure, middle, load_factor, start, budget)


def _work_box(structure: Matrices, monotone: Regions, load_factor: float, seed: Solution, budget: Budget) -> Box:
    box = work_box(structure.volumes, monotone, seed[1], seed[2])
    for share in PLATEAU_MARGINS:
        if not box.finite and (base := newton(structure, off_plateaus(monotone, share), load_factor, None, budget)):
            return work_box(structure.volumes, monotone, base[1], base[2])
    return box


def _near_knots(regions: Regions, strain: Floats) -> int:
    """How many points are off a straight strip, or would be if their own stress moved across the band."""
    reach = regions.widths(strain) / regions.modulus + ROUNDING * abs(strain)
    return int(np.count_nonzero(~_is_linear(regions, Box(strain - reach, strain + reach))))


def _grown(problem: Problem, load_factor: float, seed: Solution, budget: Budget, settings: Settings) -> Box:
    """Enclose the states of the monotone bands, which are connected. The box is infinite if that fails."""
    assert problem.monotone is not None
    with contextlib.suppress(OutOfBudget, Singular):
        large = len(problem.kinds) > settings.few_points
        if (grown := _grow(problem.structure, problem.monotone, load_factor, seed[1], budget, large)) is not None:
            return grown
    return problem.monotone.domain


def _grow(
    structure: Matrices, monotone: Regions, load_factor: float, seed: Floats, budget: Budget, large: bool
) -> Box | None:
    """Widen a box around one state until it maps strictly into itself. Then no state can leave it."""
    everyone = np.arange(len(seed))
    margin = np.maximum(ROUNDING**0.5 * abs(seed), np.finfo(float).tiny ** 0.25)
    trial, rows, first_length = Box(seed - margin, seed + margin), everyone, None
    for _ in range(MOST_ROUNDS):
        strips = linearise(structure, monotone, trial)
        image = monotone[rows].cross(*_image(strips, load_factor, rows, budget), monotone.domain.take(rows))
        if image.empty or not image.finite:
            return None
        inside = ((trial.low[rows] < image.low) & (image.high < trial.high[rows])).all()
        if inside and len(rows) == len(seed):
            return image
        if inside:
            rows = everyone
            continue
        length = image.high - image.low
        first_length = first_length or float((length * monotone.modulus[rows]).max())
        if (length * monotone.modulus[rows]).max() > RUNAWAY * first_length > 0 and large:
            return None
        wide = Box(image.low - 8 * INFLATION * length, image.high + 8 * INFLATION * length)
        # Room costs nothing on a straight strip, and spares such a point the next rounds.
        roomy = _is_linear(monotone[rows], wide)
        room = np.where(roomy, 8 * INFLATION, INFLATION) * length + margin[rows]
        trial.low[rows] = np.minimum(image.low, seed[rows]) - room
        trial.high[rows] = np.maximum(image.high, seed[rows]) + room
        if large:
            rows = rows[~roomy] if not roomy.all() else everyone
    return None


def shrink(problem: Problem, load_factor: float, box: Box, budget: Budget, settings: Settings = DEFAULTS) -> Enclosure:
    """Apply the same map to a box that is known to be valid, for as long as that pays."""
    regions, everyone = problem.regions, np.arange(len(problem.kinds))
    box = Box(box.low.copy(), box.high.copy())
    if box.empty:
        return Enclosure(box, everyone)
    # Where the domain binds, a point needs its constraint even on a straight strip.
    held = (box.low == regions.domain.low) & np.isfinite(box.low)
    held |= (box.high == regions.domain.high) & np.isfinite(box.high)
    undecided = held | ~_is_linear(regions, box)
    with contextlib.suppress(OutOfBudget, Singular):
        for _ in range(MOST_ROUNDS):
            rows = everyone if len(everyone) <= settings.few_points else np.flatnonzero(undecided)
            strips = linearise(problem.structure, regions, box)
            if not undecided.any() or not np.isfinite(strips.radius).all():
                break
            on_strain, on_stress, low, high = _image(strips, load_factor, rows, budget)
            part, before = regions[rows], box.take(rows)
            after = part.cross(on_strain, on_stress, low, high, before)
            box.low[rows], box.high[rows] = after
            if after.empty:
                break
            # On a strip the slab reads ε = (a ε + b σ) - b w. A point is decided if that keeps it on the strip.
            centre, radius = strips.centre[rows], strips.radius[rows]
            reach = Box(low - on_stress * (centre + radius), high - on_stress * (centre - radius))
            kept = _is_linear(part, before) & _is_linear(part, reach)
            undecided[rows] = ~(kept & (part.domain.low <= reach.low) & (reach.high <= part.domain.high))
            gained = after.high - after.low < (1 - WORTH_A_ROUND) * (before.high - before.low)
            if not (undecided[rows] & (gained | (_is_linear(part, after) & ~_is_linear(part, before)))).any():
                break
    return Enclosure(box, np.flatnonzero(undecided))
