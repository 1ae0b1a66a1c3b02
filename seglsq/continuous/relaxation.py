"""Lower bounds on the cost of a continuous fit, from lines that need not meet and so can only fit better."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seglsq.continuous.problem import Problem
from seglsq.lines import separate_lines
from seglsq.samples import Floats
from seglsq.search import Search


@dataclass(frozen=True, eq=False)
class Relaxation:
    """If line number j + 1 ends at cut t, the fit costs at least `total[j, t]`, and its later lines `after[j, t]`.

    If the number of lines is free, `any_count` is set and one row stands for all lines. `exactly` says that all rows
    must be used. `cuts` are those of the best fit whose lines need not meet.

    Where a limit on the slopes binds, the later lines also cost at least `tilted[j, t]` + `multiplier[t]` × the fit's
    height at point t.
    """

    total: Floats
    after: Floats
    cuts: list[int]
    penalty: float
    exactly: bool
    any_count: bool = False
    tilted: Floats | None = None
    multiplier: Floats | None = None

    @cached_property
    def bound(self) -> float:
        return float(self.total[0].min())


class Relaxations:
    """The relaxations of a problem for one penalty, which share their sweeps."""

    def __init__(self, problem: Problem, penalty: float, exactly: bool) -> None:
        self.problem = problem
        self.given = _Sweeps(problem.search, penalty, exactly)
        self.projected: _Sweeps | None = None
        self.shaped: _Sweeps | None = None

    def with_lines(self, count: int | None) -> Relaxation:
        """For exactly, or at most, `count` lines. None leaves their number free."""
        found, points = self._within_slopes(count), self.problem.points
        sign = self.problem.limits[2]
        if not sign or count == 1:
            return found
        slopes = separate_lines(points.x, points.y, points.weight, np.array(found.cuts))[0]
        if np.all(sign * np.diff(slopes) >= 0):
            return found
        moved_points, rest = self.problem.shaped
        if self.shaped is None:
            self.shaped = _Sweeps(replace(self.problem.search, points=moved_points), found.penalty, found.exactly)
        moved = self.shaped.relaxation(count)
        cuts = moved.cuts if moved.bound + rest > found.bound else found.cuts
        return replace(found, total=np.maximum(found.total, moved.total + rest), cuts=cuts)

    def _within_slopes(self, count: int | None) -> Relaxation:
        apart, projection = self.given.relaxation(count), self.problem.projection
        if count == 1 or projection is None or projection.rest[0] <= apart.bound:
            return apart
        if self.projected is None:
            search = replace(self.problem.search, points=projection.points)
            self.projected = _Sweeps(search, apart.penalty, apart.exactly)
        moved = self.projected.relaxation(count)
        tilted = moved.after + projection.rest
        return replace(
            moved,
            total=np.maximum(apart.total, moved.total + projection.rest[0]),
            after=np.where(projection.multiplier == 0, np.maximum(apart.after, tilted), apart.after),
            tilted=tilted,
            multiplier=projection.multiplier,
        )


class _Sweeps:
    """The dynamic program of lines that need not meet, from the left and from the right."""

    def __init__(self, search: Search, penalty: float, exactly: bool) -> None:
        self.forwards, self.backwards, self.penalty, self.exactly = search, search.mirrored(), penalty, exactly
        self.from_left = search.layers(1, penalty, exactly)
        self.from_right = self.from_left.copy()

    def relaxation(self, count: int | None) -> Relaxation:
        if count is None:
            before, after = self.forwards.free_costs(self.penalty), self.backwards.free_costs(self.penalty)[None, ::-1]
            cuts = self.forwards.trace_free(before)
        else:
            self.forwards.add_layers(self.from_left, count, self.penalty, self.exactly)
            self.backwards.add_layers(self.from_right, count, self.penalty, self.exactly)
            before = np.array([*self.from_left[1:count], np.zeros_like(self.from_left[0])])
            after = np.array(self.from_right[:count])[::-1, ::-1]
            cuts = self.forwards.trace(self.from_left[:count])
        total = before + after
        total[:, 0] = math.inf
        return Relaxation(total, after, cuts, self.penalty, self.exactly, any_count=count is None)
