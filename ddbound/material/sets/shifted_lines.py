"""The nested sets C(τ) around a law, and the score of a sample: the least τ whose set holds it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.fit.segments import Segments
from ddbound.material.samples.rows import Samples
from ddbound.material.sets.moving_edge import MovingEdge
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class ShiftedLines:
    """In C(τ), line i of the law is shifted by ± τ widths[i] along the stress axis."""

    segments: Segments
    widths: Floats

    @cached_property
    def _above(self) -> MovingEdge:
        return MovingEdge(self.segments.slopes, self.segments.intercepts, self.segments.knots, self.widths)

    @cached_property
    def _below(self) -> MovingEdge:
        """The lower edge, upside down."""
        return MovingEdge(-self.segments.slopes, -self.segments.intercepts, self.segments.knots, self.widths)

    def scaled(self, factor: float) -> "ShiftedLines":
        """With every stress multiplied by `factor`."""
        return ShiftedLines(self.segments.scaled(factor), factor * self.widths)

    @cached_property
    def law(self) -> Polyline:
        return self._above.at(0.0)

    def upper(self, tau: float) -> Polyline:
        return self._above.at(tau)

    def lower(self, tau: float) -> Polyline:
        edge = self._below.at(tau)
        return Polyline(edge.x, -edge.y, -edge.left, -edge.right)

    def is_papers(self, tau: float) -> bool:
        """Whether C(τ) is the paper's set: there is no bridge, and both edges still have every line."""
        stages = self._above.stages[0], self._below.stages[0]
        count = len(self.segments.fitted)
        return count == len(self.widths) and all(tau < stage.stop and len(stage.lines) == count for stage in stages)

    def score(self, strain: Floats, stress: Floats) -> Floats:
        above = stress >= self.law(strain)
        scores = np.empty(len(strain))
        scores[above] = self._above.score(strain[above], stress[above])
        scores[~above] = self._below.score(strain[~above], -stress[~above])
        return scores

    def score_curve(self, strain: Floats, stress: Floats) -> float:
        """The least τ whose set holds the rows and the straight steps between them.

        Along a step the score is linear between borders, so it peaks at a row or on a border.
        """
        pairs = np.array(sorted(self._above.neighbours() | self._below.neighbours()), dtype=int).reshape(-1, 2)
        strains, stresses = [strain], [stress]
        for pair in pairs:
            shifts = stress - np.outer(self.segments.slopes[pair], strain) - self.segments.intercepts[pair, None]
            side = shifts[0] / self.widths[pair[0]] - shifts[1] / self.widths[pair[1]]
            steps = np.flatnonzero(side[:-1] * side[1:] < 0)
            share = side[steps] / (side[steps] - side[steps + 1])
            strains.append(strain[steps] + share * (strain[steps + 1] - strain[steps]))
            stresses.append(stress[steps] + share * (stress[steps + 1] - stress[steps]))
        return float(self.score(np.concatenate(strains), np.concatenate(stresses)).max())

    def score_samples(self, samples: Samples, mirror: bool) -> Floats:
        """One score for each sample. With `mirror` it is the worse of the sample and its image."""
        signs = (1, -1) if mirror else (1,)
        if samples.starts is None:
            return np.max([self.score(sign * samples.strain, sign * samples.stress) for sign in signs], axis=0)
        return np.array([max(self.score_curve(sign * x, sign * y) for sign in signs) for x, y in samples.curves()])
