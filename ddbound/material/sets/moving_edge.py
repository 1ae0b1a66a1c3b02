"""The upper edge of a band, as it moves away from the law.

At τ, line i has moved up by τ widths[i], and each knot has slid along the paper's border. When a line has shrunk
to nothing it is dropped and its neighbours meet, where the paper's borders would cross. The edge is therefore
continuous and rises with τ at every strain, whatever the lines are.
"""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.polyline import Polyline

# Slopes closer than this, relatively, are one line: their knot would run off faster than doubles can follow.
PARALLEL = 1e-8
# A line shorter than this, relative to the strain there, has shrunk to nothing but for rounding.
VANISHED = 1e-12
CELLS_AT_ONCE = 2**18  # points times lines in one array, to limit memory


@dataclass(frozen=True, eq=False)
class Stage:
    """From τ = `start` to `stop` the edge keeps the same `lines`. Its `knots`, given at `start`, move at `speeds`."""

    start: float
    stop: float
    lines: Ints
    knots: Floats
    speeds: Floats


class MovingEdge:
    """The curve above the law with these lines and knots, for every τ ≥ 0."""

    def __init__(self, slopes: Floats, intercepts: Floats, knots: Floats, widths: Floats) -> None:
        self.slopes, self.intercepts, self.widths = slopes, intercepts, widths
        self.stages = [self._stage(0.0, np.arange(len(slopes)), knots)]
        while np.isfinite(self.stages[-1].stop):
            self.stages.append(self._after(self.stages[-1]))

    def at(self, tau: float) -> Polyline:
        return self._polyline(next(stage for stage in self.stages if tau < stage.stop), tau)

    def score(self, strain: Floats, stress: Floats) -> Floats:
        """The τ at which the edge reaches each point, for points on or above the law."""
        scores = np.empty(len(strain))
        waiting = np.arange(len(strain))
        for stage in self.stages:
            reached = np.ones(len(waiting), dtype=bool)
            if np.isfinite(stage.stop):
                reached = stress[waiting] <= self._polyline(stage, stage.stop)(strain[waiting])
            points, waiting = waiting[reached], waiting[~reached]
            for part in np.array_split(points, 1 + len(points) * len(stage.lines) // CELLS_AT_ONCE):
                scores[part] = self._score_in(stage, strain[part], stress[part])
            if not len(waiting):
                break
        return scores

    def neighbours(self) -> set[tuple[int, int]]:
        """The pairs of lines that share a knot at some τ."""
        return {(a, b) for stage in self.stages for a, b in zip(stage.lines[:-1], stage.lines[1:], strict=True)}

    def _score_in(self, stage: Stage, strain: Floats, stress: Floats) -> Floats:
        """Each line sweeps a trapezoid during the stage. The nearest is taken, so that rounding leaves no cracks."""
        lines, x = stage.lines, strain[:, None]
        exact = (stress[:, None] - self.slopes[lines] * x - self.intercepts[lines]) / self.widths[lines]
        tau = np.clip(exact, stage.start, stage.stop)
        elapsed = tau - stage.start
        beside = np.zeros_like(tau)
        beside[:, 1:] += np.maximum(stage.knots + stage.speeds * elapsed[:, 1:] - x, 0)
        beside[:, :-1] += np.maximum(x - stage.knots - stage.speeds * elapsed[:, :-1], 0)
        miss = np.abs(exact - tau) * self.widths[lines] + beside * np.abs(self.slopes[lines]).max()
        return tau[np.arange(len(tau)), miss.argmin(axis=1)]

    def _polyline(self, stage: Stage, tau: float) -> Polyline:
        slopes = self.slopes[stage.lines]
        intercepts = self.intercepts[stage.lines] + tau * self.widths[stage.lines]
        if len(slopes) == 1:
            return Polyline(np.zeros(1), intercepts, float(slopes[0]), float(slopes[0]))
        x = stage.knots + stage.speeds * (tau - stage.start)
        flatter = np.arange(len(x)) + (np.abs(slopes[1:]) < np.abs(slopes[:-1]))  # it feels the rounding of x less
        y = slopes[flatter] * x + intercepts[flatter]
        apart = np.append(True, x[1:] - np.maximum.accumulate(x)[:-1] > VANISHED * np.abs(x[1:]))
        return Polyline(x[apart], y[apart], float(slopes[0]), float(slopes[-1]))

    def _stage(self, start: float, lines: Ints, knots: Floats) -> Stage:
        while True:
            slopes = self.slopes[lines]
            parallel = np.flatnonzero(np.abs(np.diff(slopes)) <= PARALLEL * np.abs(slopes[1:]))
            if not len(parallel):
                break
            knot = parallel[0]
            wider = knot + int(self.widths[lines[knot + 1]] > self.widths[lines[knot]])
            lines, knots = np.delete(lines, wider), np.delete(knots, knot)
        speeds = -np.diff(self.widths[lines]) / np.diff(slopes)
        return Stage(start, start + float(_lifetimes(knots, speeds).min(initial=np.inf)), lines, knots, speeds)

    def _after(self, stage: Stage) -> Stage:
        lifetimes = _lifetimes(stage.knots, stage.speeds)
        left = int(lifetimes.argmin())
        knots = stage.knots + stage.speeds * lifetimes[left]
        faster = left + int(abs(stage.speeds[left + 1]) > abs(stage.speeds[left]))  # its place is less accurate
        return self._stage(stage.stop, np.delete(stage.lines, left + 1), np.delete(knots, faster))


def _lifetimes(knots: Floats, speeds: Floats) -> Floats:
    """How long each line between two knots lasts."""
    closing = -np.diff(speeds)
    shrinks = closing > VANISHED * np.abs(speeds[1:])
    return np.divide(np.maximum(np.diff(knots), 0), closing, out=np.full(len(closing), np.inf), where=shrinks)
