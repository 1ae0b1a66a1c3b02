"""Optimisation-based bound tightening: the relaxation bounds single strains, and a smaller box sharpens it in turn."""

from __future__ import annotations

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.problem import Objective
from ddbound.bounds.relaxation.certificate import Centre, adjoint_multipliers, certify
from ddbound.bounds.relaxation.interior_point import relax

ACCURACY = 0.25  # the share of a strain's distance from the centre that may be left to gain
LEAST_GAIN = 0.02  # expected even of a point that gained nothing, since the others' boxes shrink
ROUND_SHARE = 0.8  # of what all points together promise, for one round


class Tightening:
    """`box` holds every admissible state at all times. It must be finite."""

    def __init__(self, centre: Centre, box: Box) -> None:
        self.centre, self.box = centre, box
        self._last_gains = np.ones(len(box.low))

    def round(self, influence: Floats, budget: Budget, coarse: bool = False) -> None:
        """Tighten the points at which most is to be gained. `influence` weighs an error in each one's stress."""
        regions = self.centre.problem.regions
        before = hull_gaps(regions, self.box)
        promise = influence * before * self._last_gains
        order = np.argsort(-promise, kind="stable")
        chosen = order[: np.count_nonzero(np.cumsum(promise[order]) - promise[order] < ROUND_SHARE * promise.sum())]
        for point in chosen:
            # The end nearer to a reflex knot goes first: passing that knot may leave the point convex.
            knots = regions.lower.x[point][regions.reflex[point]]
            nearest = knots[abs(knots - self.centre.strain[point]).argmin()]
            for sign in (1.0, -1.0) if nearest > self.centre.strain[point] else (-1.0, 1.0):
                inside = knots[(self.box.low[point] < knots) & (knots < self.box.high[point])]
                if budget.exhausted or self.box.empty:
                    return
                if len(inside):
                    self._tighten(int(point), sign, inside, budget, coarse)
        self._last_gains[chosen] = LEAST_GAIN + 1 - hull_gaps(regions, self.box)[chosen] / before[chosen]

    def _tighten(self, point: int, sign: float, knots: Floats, budget: Budget, coarse: bool) -> None:
        centre, s = self.centre, self.centre.problem.structure
        entries = slice(*s.L.indptr[point : point + 2])
        forces = np.bincount(s.L.indices[entries], sign * s.L.data[entries], len(s.f)).astype(float)
        strain = Objective(forces, np.zeros(len(s.volumes)), -float(forces @ centre.u))
        start = adjoint_multipliers(centre, centre.stiffness, strain)
        reaches = sign * (knots - centre.strain[point])
        enough = reaches.min() if reaches.min() > 0 else -np.inf
        edges = centre.edges(self.box)
        multipliers = relax(centre, edges, strain, start, budget, 0.0, enough, ACCURACY, coarse=coarse).multipliers
        # Without the point's own strain the objective is zero. That identity bounds the point on its true band.
        stresses = multipliers.stresses.copy()
        stresses[point] -= sign / s.volumes[point]
        zero = Objective(0 * forces, strain.on_stresses)
        self.box = certify(centre, edges, zero, multipliers._replace(stresses=stresses)).narrowed(0.0)


def hull_gaps(regions: Regions, box: Box) -> Floats:
    """About how far, in stress, the convex hull of each band within the box reaches beyond the band."""
    left, right = regions.lower.x - box.low[:, None], box.high[:, None] - regions.lower.x
    turns = np.maximum(-np.diff(regions.lower.slopes), 0) + np.maximum(np.diff(regions.upper.slopes), 0)
    levers = np.divide(left * right, left + right, out=np.zeros_like(left), where=regions.reflex_within(box))
    return (turns * levers).sum(axis=1)
