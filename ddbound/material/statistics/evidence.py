"""What the calibration samples showed, from which the band follows for any target."""

from dataclasses import dataclass, field, replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.statistics.order import required_count
from ddbound.material.statistics.plan import Plan
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class EdgePair:
    """Of an envelope band that was grown until it held `held` calibration specimens."""

    held: int
    lower: Polyline
    upper: Polyline


@dataclass(frozen=True, eq=False)
class Evidence:
    """`scores` is sorted, and leaves out the samples that the plan reserves for the domain.

    `samples` counts all points or specimens, the fitting part included. `doubtful` says that rows which were
    taken as independent points look like a test curve. An envelope band has no scores. It has `edges`
    instead, from the narrowest to the widest.
    """

    scores: Floats = field(repr=False)
    samples: int
    plan: Plan
    seed: int
    doubtful: bool = False
    edges: tuple[EdgePair, ...] = field(default=(), repr=False)

    def scaled(self, factor: float) -> "Evidence":
        """With every stress multiplied by `factor`."""
        edges = tuple(EdgePair(one.held, one.lower.scaled(factor), one.upper.scaled(factor)) for one in self.edges)
        return replace(self, edges=edges)

    def edges_for(self, reliability: float, confidence: float) -> EdgePair:
        """The narrowest that hold p̃ specimens."""
        return next(edges for edges in self.edges if edges.held >= self.required(reliability, confidence))

    def required(self, reliability: float, confidence: float) -> int:
        """The paper's p̃. It exceeds the number of scores if the target is out of reach."""
        return required_count(self.plan.calibrating(self.samples), reliability, confidence)

    def tau(self, reliability: float, confidence: float, width: float, rounding: float) -> float:
        """The p̃-th smallest score; 0 if it moves a line of this `width` by less than the `rounding` of stresses."""
        tau = float(self.scores[self.required(reliability, confidence) - 1])
        return tau if tau * width > rounding / 2 else 0.0

    def highest_reliability(self, confidence: float) -> float:
        return self.plan.highest_reliability(self.samples, confidence)


def without_extremes(scores: Floats, strain: Floats, reserved: int) -> Floats:
    """Set aside the points that fix the domain: that of largest |ε| if one is reserved, or one at each end if two.

    They are then Tukey's statistically equivalent blocks, like the points with scores above τ, and the same
    binomial tail covers the domain and the band together.
    """
    if reserved == 0:
        return scores
    order = np.argsort(strain if reserved == 2 else np.abs(strain), kind="stable")
    return scores[order[reserved - 1 : -1]]
