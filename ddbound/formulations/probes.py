"""Questions about the set that a block describes, each put to the solvers as a small program.

A fault is reported only with a solution that shows it, or on the word of both back ends.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ddbound.arrays import Floats
from ddbound.formulations.block import Block
from ddbound.formulations.equations import NamedBuilder
from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import BACK_ENDS, OBJECTIVE_SIZE, TOLERANCE
from ddbound.solvers.solver import Solver

# Distances are in the units of the pieces, which fit within ±1.
HELD = 1e-8  # a point this close to the encoded set is in it, as far as the solvers can tell
CLEARLY_OUT = 1e-6  # a point this far from a set is outside it, whatever the solvers' tolerances
ROW_ERROR = 5 * TOLERANCE  # a solution that breaks a row by more shows nothing about the encoding
MOST_NODES = 5000  # for one question; a sensible encoding needs a few


@dataclass(frozen=True, eq=False)
class Prober:
    """Asks `solver`, until `deadline` on the clock of time.monotonic."""

    solver: Solver
    deadline: float = math.inf

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline

    def holds(self, block: Block, points: Floats) -> bool | None:
        """Whether all the points are in the set for one value of the integers. None means unknown.

        With the integers fixed the set is convex, so it then holds the convex hull of the points.
        """
        return self.holding(block, points)[0]

    def holding(self, block: Block, points: Floats) -> tuple[bool | None, Program | None]:
        """As `holds`, and the linear program of the convex part of the set in which the points lie."""
        block, builder, copies = block.without_sets, NamedBuilder(), []
        gap, shared = builder.variable("gap", 0), dict[int, int]()
        for point in points:
            copies.append(block.add_to(builder, shared))
            shared = {j: copies[0][j] for j in np.flatnonzero(block.program.integer).tolist()}
            for column, value in zip(copies[-1][:2], point, strict=True):
                builder.row([column, gap], [1, 1], low=value)
                builder.row([column, gap], [1, -1], high=value)
        program = builder.program([gap], [-1], 1 / OBJECTIVE_SIZE)
        denied_by = set()
        for back_end, answer in self._answers(program):
            x = answer.x
            if x is not None and x[gap] <= HELD and all(block.violation(x[c]) <= ROW_ERROR for c in copies):
                return True, block.program.with_integers_at(x[copies[0]])
            least_gap = -answer.bound / OBJECTIVE_SIZE
            if answer.status == "infeasible" or (answer.status == "optimal" and least_gap > CLEARLY_OUT):
                denied_by.add(back_end)
            if len(denied_by) == len(BACK_ENDS):
                return False, None
        return None, None

    def furthest(self, convex: Program, direction: Floats) -> Floats | None:
        """The point of a convex part that lies furthest in a direction, if a solver finds it."""
        answers = self._answers(_towards(convex, direction))
        return next((a.x[:2] for _, a in answers if a.status == "optimal" and a.x is not None), None)

    def left_out(self, block: Block, points: Floats) -> Floats | None:
        """The first of the points that is shown not to be in the set."""
        return next((point for point in points if self.holds(block, point[None]) is False), None)

    def beyond(self, block: Block, side: Floats, strains: Floats | None = None) -> tuple[bool | None, Floats | None]:
        """Whether the set has a point, within a range of strains, at which (a, b) · point > c; and the furthest one."""
        block = block.without_sets
        p = _towards(block.program, side[:2])
        low, high = p.low.copy(), p.high.copy()
        if strains is not None:
            low[0], high[0] = strains
        for _, answer in self._answers(replace(p, low=low, high=high)):
            x = answer.x
            if x is not None and side @ [*x[:2], -1] > CLEARLY_OUT and block.violation(x) <= ROW_ERROR:
                return True, x[:2]
            furthest = answer.bound / OBJECTIVE_SIZE - side[2]
            if answer.status == "infeasible" or (answer.status == "optimal" and furthest <= CLEARLY_OUT):
                return False, None
        return None, None

    def _answers(self, program: Program) -> Iterator[tuple[str, Answer]]:
        for attempt in self.solver.attempts:
            yield attempt.back_end, self.solver.solve(program, attempt, self.deadline, MOST_NODES)


def _towards(program: Program, direction: Floats) -> Program:
    return replace(program, objective=np.pad(OBJECTIVE_SIZE * direction, (0, len(program.names) - 2)))


def samples_of(corners: Floats) -> Floats:
    """The corners of a convex polygon, its middle, and the points halfway between any two of these."""
    points = [*corners, corners.mean(axis=0)]
    return np.array([*points, *((a + b) / 2 for a, b in combinations(points, 2))])
