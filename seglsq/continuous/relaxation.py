"""Lower bounds from lines that need not meet, which can only fit better."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seglsq.continuous.problem import Problem
from seglsq.samples import Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    """What a fit costs at least, if its line number j + 1 ends at cut t: `before[j, t]` up to there and
    `after[j, t]` from there on. If the number of lines is free, `any_count` is set and one row stands for all lines.

    `cuts` are those of the best fit whose lines need not meet, and `exactly` says that all rows must be used.
    """

    before: Floats
    after: Floats
    cuts: list[int]
    penalty: float
    exactly: bool
    any_count: bool = False

    @cached_property
    def total(self) -> Floats:
        total = self.before + self.after
        total[:, 0] = math.inf
        return total

    @property
    def bound(self) -> float:
        return float(self.total[0].min())


def with_any_count(problem: Problem, penalty: float) -> Relaxation:
    before, after = problem.search.free_costs(penalty), problem.backwards.free_costs(penalty)
    return Relaxation(before[None], after[None, ::-1], problem.search.trace_free(before), penalty, False, True)


class Layers:
    """Relaxations with a limited number of lines, which share their sweeps."""

    def __init__(self, problem: Problem, penalty: float, exactly: bool) -> None:
        self.problem, self.penalty, self.exactly = problem, penalty, exactly
        self.forwards = problem.search.layers(1, penalty, exactly)
        self.backwards = self.forwards.copy()

    def with_count(self, count: int) -> Relaxation:
        self.problem.search.add_layers(self.forwards, count, self.penalty, self.exactly)
        self.problem.backwards.add_layers(self.backwards, count, self.penalty, self.exactly)
        before = np.array([*self.forwards[1:count], np.zeros_like(self.forwards[0])])
        after = np.array(self.backwards[:count])[::-1, ::-1]
        return Relaxation(before, after, self.problem.search.trace(self.forwards[:count]), self.penalty, self.exactly)
