"""Good curves in little time: the same dynamic program, run on a short list of cuts.

They prove nothing. A good curve makes the proof short, and is the answer if the proof is too long.
"""

from dataclasses import dataclass

import numpy as np

from seglsq.continuous.curve import Curve
from seglsq.continuous.problem import Problem
from seglsq.continuous.program import Bools, run
from seglsq.continuous.relaxation import Relaxation
from seglsq.lines import crossings, separate_lines
from seglsq.samples import Ints

# A coarse run tries this many evenly spread cuts, and divides each line of the best curve into this many parts.
GRID, PARTS = 32, 4
# A close run moves each knot by up to this many steps. Then the step shrinks by the same factor.
MOVES = 3
# More runs than these did not improve the curves.
MOST_COARSE_RUNS, MOST_CLOSE_RUNS = 3, 24
# A line passes at most this many cuts of the list, which keeps the time in proportion to the number of lines.
COARSE_LOOKBACK, CLOSE_LOOKBACK = 96, 24


@dataclass(eq=False)
class Shortlists:
    """Each method may replace `best` by a cheaper curve, and counts down `work`."""

    problem: Problem
    relaxation: Relaxation
    best: Curve
    work: int

    def try_near(self, cuts: list[int]) -> None:
        """Knots within a sample of these cuts. This run is not cut short, so that there is always a curve."""
        self._run(self._around(np.array(cuts), 1, 1), CLOSE_LOOKBACK, limited=False)

    def improve(self, hints: Ints) -> None:
        """Alternate between coarse runs over all the points and ever closer runs around the knots."""
        count = len(self.problem.points)
        hints = np.concatenate([hints, self.relaxation.cuts, self._where_lines_cross()])
        for number in range(MOST_COARSE_RUNS):
            before, cuts = self.best, self.best.cuts
            grid = (np.arange(GRID) + (number + 0.5) / MOST_COARSE_RUNS) / GRID * count
            parts = cuts[:-1, None] + np.diff(cuts)[:, None] * np.arange(PARTS) // PARTS
            allowed = np.zeros(count + 1, dtype=bool)
            for listed in grid.astype(np.int64), parts, hints, cuts, cuts[1:] - 1:
                allowed[listed] = True
            self._run(allowed, COARSE_LOOKBACK)
            if number and self.best is before:
                break
            self._close_in()

    def _close_in(self) -> None:
        divisor = 2 * PARTS
        for _ in range(MOST_CLOSE_RUNS):
            cuts = self.best.cuts
            steps = np.maximum(np.minimum(np.diff(cuts)[:-1], np.diff(cuts)[1:]) // divisor, 1)
            self._run(self._around(cuts, steps, MOVES), CLOSE_LOOKBACK)
            # A knot that went as far as it could may want to go further.
            if len(self.best.cuts) == len(cuts) and np.all(np.abs(self.best.cuts - cuts)[1:-1] < MOVES * steps):
                if np.all(steps == 1):
                    break
                divisor *= MOVES

    def _where_lines_cross(self) -> Ints:
        """In long, noisy data the lines that need not meet break many samples away from where they cross."""
        points, cuts = self.problem.points, np.array(self.relaxation.cuts)
        slopes, heights, _ = separate_lines(points.x, points.y, points.weight, cuts)
        starts = points.x[cuts[:-1]]
        return np.searchsorted(points.x, starts[1:] - crossings(starts, heights, slopes))

    def _around(self, cuts: Ints, steps: Ints | int, moves: int) -> Bools:
        """For each line, the cuts near the one at which it ends now."""
        allowed = np.zeros(self.relaxation.after.shape, dtype=bool)
        near = np.clip(cuts[1:-1] + np.arange(-moves, moves + 1)[:, None] * steps, 0, cuts[-1])
        allowed[0 if self.relaxation.any_count else np.arange(len(cuts) - 2), near] = True
        allowed[:, -1] = True
        return allowed

    def _run(self, allowed: Bools, lookback: int, limited: bool = True) -> None:
        if limited and self.work <= 0:
            return
        # Half of the work is kept for the cheaper runs that follow.
        problem, work = self.problem, self.work // 2 if limited else None
        outcome = run(problem, self.relaxation, self.best.cost, problem.limits[2], work, allowed, lookback=lookback)
        self.work -= outcome.work
        if outcome.curve and problem.tied_up_to(outcome.curve.cost) < self.best.cost:
            self.best = outcome.curve
