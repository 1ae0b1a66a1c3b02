"""The problem at one load, with the displacements and the decided points eliminated."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.stiffness import Stiffness
from ddbound.bounds.presolve.enclosure import BLOCK, Enclosure, Strips, linearise, strain_error
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.tolerances import LAST_DIGITS, NEGLIGIBLE


class CondensedObjective(NamedTuple):
    """The objective is base + slope · x, give or take `error`. `size` is what a gap is measured against.

    `half_width` is what the widths of the bands alone cause, and `resolution` what the last digits of the data do.
    """

    base: float
    slope: Floats
    error: float
    size: float
    half_width: float
    resolution: float


@dataclass(frozen=True, eq=False)
class Condensed:
    """The state as an affine function of x, where the offsets are w = centre + unit · x.

    A decided point needs only |x| <= 1. An undecided one must lie in its region; its strain is that of the
    `middle` state plus strain_unit · z, with z = matrix @ x. All of x, z and the matrix are of order one.
    """

    problem: Problem
    load_factor: float
    enclosure: Enclosure
    strips: Strips
    middle: Solution

    @property
    def points(self) -> Ints:
        return self.enclosure.undecided

    @cached_property
    def regions(self) -> Regions:
        return self.problem.regions[self.points]

    @cached_property
    def box(self) -> Box:
        return self.enclosure.box.take(self.points)

    @cached_property
    def boxed(self) -> bool:
        return bool(np.isfinite(self.strips.radius).all())

    @cached_property
    def binaries(self) -> int:
        """How many 0-1 variables it takes to choose the pieces."""
        return int(self.regions.reflex_within(self.box).sum())

    @cached_property
    def unit(self) -> Floats:
        if self.boxed:
            return self.strips.radius
        typical = self.problem.points.rounding / LAST_DIGITS + abs(self.middle[2]).max()
        return np.where(np.isfinite(self.strips.radius), self.strips.radius, np.where(typical > 0, typical, 1.0))

    @cached_property
    def strain_unit(self) -> Floats:
        reach = np.maximum(abs(self.box.low - self._strain), abs(self.box.high - self._strain))
        natural = (self.unit / self.strips.stiffness.moduli)[self.points]
        return np.maximum(np.where(np.isfinite(reach), reach, 0) + natural, np.finfo(float).tiny ** 0.5)

    @cached_property
    def matrix(self) -> Floats:
        matrix = np.empty((len(self.points), len(self.unit)))
        for first in range(0, len(self.points), BLOCK):
            matrix[first : first + BLOCK] = self.strips.stiffness.influence(self.points[first : first + BLOCK])
        matrix *= self.unit
        matrix /= self.strain_unit[:, None]
        return matrix

    @cached_property
    def noise(self) -> Floats:
        """The rounding error that z may have."""
        computed = strain_error(self.strips, *self.middle[:2])[self.points] / self.strain_unit
        return computed + self.strips.stiffness.error * np.array([abs(row).sum() for row in self.matrix])

    @property
    def _strain(self) -> Floats:
        return self.middle[1][self.points]

    def coordinates(self, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
        """(z, x) of some (ε, σ), one row for each undecided point."""
        rows = self.points[:, None]
        offset = stress - self.strips.stiffness.moduli[rows] * strain - self.strips.centre[rows]
        unit = np.broadcast_to(self.unit[rows], offset.shape)
        z = (strain - self.middle[1][rows]) / self.strain_unit[:, None]
        return z, np.divide(offset, unit, out=np.zeros_like(offset), where=unit > 0)

    def condense_objective(self, objective: Objective) -> CondensedObjective:
        stiffness = self.strips.stiffness
        u, _, stress = self.middle
        by_offset = stiffness.sensitivity(objective.on_displacements, objective.on_stresses)
        base = objective(u, stress)
        stresses = abs(stress) + abs(self.strips.centre) + self.unit
        on_stresses = abs(objective.on_stresses).sum()
        terms = on_stresses * stresses.max() + abs(by_offset) @ stresses + abs(objective.constant)
        differences = abs(by_offset) @ self._lost_stresses + LAST_DIGITS * abs(objective.on_displacements) @ abs(u)
        resolution = float(on_stresses * self._last_digits.max() + abs(by_offset) @ self._last_digits)
        error = float(stiffness.error * terms + differences + resolution)
        half_width = float(abs(by_offset) @ self._half_widths)
        slope = by_offset * self.unit
        # Along an endless ray, even a slope that is mere rounding error would add up to anything.
        slope[np.isinf(self.strips.radius) & (abs(slope) <= error)] = 0
        # Without a load, a band that closes at the origin has no width and no stress. Its knots still give a size.
        at_knots = (abs(objective.on_stresses) + abs(by_offset)) @ self.problem.points.rounding / LAST_DIGITS
        size = half_width + NEGLIGIBLE**2 * float(max(terms, at_knots))
        return CondensedObjective(base, slope, error, size, half_width, resolution)

    def enclosure_bound(self, gain: CondensedObjective) -> float:
        """The bound that the enclosure gives by itself."""
        return gain.base + float(abs(gain.slope).sum()) + gain.error if self.boxed else np.inf

    def solution(self, x: Floats) -> Solution:
        """The state at x. A solver's further variables may follow x."""
        return self.strips.stiffness.respond(self.load_factor, self.strips.centre + self.unit * x[: len(self.unit)])

    @cached_property
    def _lost_stresses(self) -> Floats:
        return self.strips.stiffness.moduli * self.strips.stiffness.lost_strains(self.middle[0])

    @cached_property
    def _last_digits(self) -> Floats:
        prestress = self.problem.points.modulus * abs(self.problem.structure.initial_strain)
        return 2 * self.problem.points.rounding + LAST_DIGITS * prestress

    @cached_property
    def _half_widths(self) -> Floats:
        if not self.problem.scalar:
            return self.problem.points.widths(self.middle[1]) / 2
        regions, box = self.problem.regions, self.enclosure.box
        _, low, high = regions.corners(box.with_ends_at(regions.lower.x))
        return (high - low).min(axis=1) / 2


def condense(problem: Problem, load_factor: float, enclosure: Enclosure) -> Condensed:
    if problem.scalar:
        strips = linearise(problem.structure, problem.regions, enclosure.box)
    else:  # no strip holds their sets
        modulus, rounding = problem.points.modulus, problem.points.rounding
        strips = Strips(Stiffness(problem.structure, modulus), 0 * modulus, np.full(len(modulus), np.inf), rounding)
    return Condensed(problem, load_factor, enclosure, strips, strips.stiffness.respond(load_factor, strips.centre))
