"""Bars in compression, as struts with pinned ends. Their Euler load takes the tangent modulus of the weak edge."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ddbound.analysis.checks.subject import LoadStates, Subject
from ddbound.arrays import Floats, Ints
from ddbound.bounds.budget import Budget
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.extremes.prover import Prover
from ddbound.polyline import Polyline
from ddbound.records.rounding import UP, significant
from ddbound.structure import Role, Structure

MOST_NAMED = 50
REMEDY = "Give it a larger buckling_inertia, or shorten it."


class Struts:
    """Compressions are stresses, with one entry for each of `names`."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.model = subject, subject.posed.model
        self.names = subject.posed.structure.members_with(Role.BAR)
        self.given = np.array([self.model.members[name].buckling_inertia is not None for name in self.names], bool)
        self._points = self._points_in(subject.posed.structure)
        self._greatest = np.zeros(len(self.names))

    def add(self, stresses: Floats) -> None:
        """A state of the posed structure that was met."""
        compressions = -stresses[self._points]
        compressions[compressions < ADMISSIBLE * abs(stresses).max()] = 0.0
        self._greatest = np.maximum(self._greatest, compressions)

    def objection(self, states: LoadStates, prover: Prover, budget: Budget) -> str:
        """Why a strut may buckle, or nothing."""
        if not self.given.any():
            return ""
        for state in states.standing:
            compressions = -state.stresses[self._points_in(self.subject.displaced.structure)]
            if (compressions > self._critical).any():
                bar = int(np.argmax(compressions - self._critical))
                return f"{self._buckles(bar, compressions[bar])}. {REMEDY}"
        for bar in self._unsettled(prover, len(self._unsettled(prover, 0, budget)), budget):
            compression = self.subject.of_point(int(self._points[bar]), 0.0, -1.0)
            proved, beyond = prover.at_most(compression, float(self._critical[bar]), budget)
            if beyond is not None:
                return f"{self._buckles(bar, -beyond.stresses[self._points[bar]])}. {REMEDY}"
            if not proved:
                return f"It was not proved that member {self.names[bar]} stays below its Euler load. {REMEDY}"
        return ""

    @property
    def unchecked(self) -> list[str]:
        """The bars without an inertia that were seen in compression."""
        return [self.names[bar] for bar in self._unchecked()]

    def warnings(self) -> list[str]:
        warnings = []
        if len(over := np.flatnonzero(self._greatest > self._critical)):
            bar = int(max(over, key=lambda one: self._greatest[one] - self._critical[one]))
            others = f", and so may {len(over) - 1:,} more" * (len(over) > 1)
            warnings.append(f"{self._buckles(bar, self._greatest[bar])}{others}. {REMEDY}")
        if self.model.limits and (bars := self._unchecked()):
            needs = [f"{self.names[bar]} ({self._needed(bar)})" for bar in bars[:MOST_NAMED]]
            more = f" and {len(bars) - MOST_NAMED:,} more" * (len(bars) > MOST_NAMED)
            warnings.append(
                "These bars are in compression, and were not checked for buckling as struts. Each needs at least this "
                f"buckling_inertia, in {self.model.units.length}⁴, before any factor of safety: "
                f"{', '.join(needs)}{more}."
            )
        return warnings

    def _unchecked(self) -> list[int]:
        """The most slender first. A slack cable has only the compression that the width of its band allows."""
        laws, members = self.subject.weak_laws, self.model.members
        bearing = {name: any(end > 0 for *_, end in _pieces(law)) for name, law in laws.items()}
        bars = np.flatnonzero(~self.given & (self._greatest > 0)).tolist()
        bars = [bar for bar in bars if bearing[members[self.names[bar]].material]]
        return sorted(
            bars, key=lambda bar: self._per_inertia(bar) * self.model.area(self.names[bar]) ** 2 / self._greatest[bar]
        )

    def _unsettled(self, prover: Prover, questions: int, budget: Budget) -> list[int]:
        """The bars that the box of the strains does not keep below their Euler loads."""
        bars = np.flatnonzero(self.given)
        box = prover.strains(questions, budget).take(self._points[bars])
        regions = self.subject.posed.sweep.problem.regions[self._points[bars]]
        least = regions.corners(box.with_ends_at(regions.lower.x))[1].min(axis=1)
        return bars[~np.isfinite(box.high - box.low) | (-least > self._critical[bars])].tolist()

    @cached_property
    def _critical(self) -> Floats:
        """The least stress at which each bar is at its Euler load."""
        critical = np.full(len(self.names), np.inf)
        for bar in np.flatnonzero(self.given).tolist():
            member = self.model.members[self.names[bar]]
            per_modulus = self._per_inertia(bar) * (member.buckling_inertia or 0.0)
            pieces = _pieces(self.subject.weak_laws[member.material])
            critical[bar] = next(
                max(start, slope * per_modulus)
                for slope, start, end in pieces
                if slope * per_modulus <= max(start, end)
            )
        return critical

    def _needed(self, bar: int) -> str:
        law, stress = self.subject.weak_laws[self.model.members[self.names[bar]].material], self._greatest[bar]
        reached = [(slope, min(end, stress)) for slope, start, end in _pieces(law) if start < stress]
        if not all(slope > 0 for slope, _ in reached):
            return "none is enough"
        inertia = max(top / slope for slope, top in reached) / self._per_inertia(bar)
        return significant(inertia, 3, UP)

    def _buckles(self, bar: int, stress: float) -> str:
        name, units = self.names[bar], self.model.units
        force, euler = (
            one * self.model.area(name) * units.force_per_stress_area for one in (stress, self._critical[bar])
        )
        return (
            f"Member {name} may buckle as a strut: it carries {significant(force, 3)} {units.force} in a state that "
            f"was found, and its Euler load on the weak edge of its band is {significant(euler, 3)} {units.force}"
        )

    def _per_inertia(self, bar: int) -> float:
        """The Euler stress for a unit of E I."""
        return math.pi**2 / (self.model.area(self.names[bar]) * self.model.length(self.names[bar]) ** 2)

    @staticmethod
    def _points_in(structure: Structure) -> Ints:
        return np.flatnonzero(structure.roles == Role.BAR)


def _pieces(law: Polyline) -> Iterator[tuple[float, float, float]]:
    """The slope of each piece in compression, and the compressions at its two ends. The law has a knot at 0."""
    knots = int(np.searchsorted(law.x, 0.0))
    for knot in range(knots, 0, -1):
        yield float(law.slopes[knot]), -float(law.y[knot]), -float(law.y[knot - 1])
    yield law.left, -float(law.y[0]), math.inf if law.left > 0 else -float(law.y[0])
