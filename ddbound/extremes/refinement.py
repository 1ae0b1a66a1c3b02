"""Bounds from the relaxation, with the box of strains tightened for as long as that pays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.presolve.enclosure import Enclosure, grow_late, shrink
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.relaxation.tightening import Tightening, hull_gaps
from ddbound.bounds.search.local_search import local_search
from ddbound.bounds.search.objective_bound import relaxed_bound
from ddbound.bounds.settings import DEFAULTS, Settings
from ddbound.extremes.ending import Ending
from ddbound.extremes.side import Side, allowed_gap, attained_width, close_if_infeasible

ROUND_SHARE = 0.6  # the most that a round takes of what is left, so that the bounds can still be taken anew

Quantity = Sequence[Side]


@dataclass(frozen=True)
class Effort:
    """How much work some quantities are worth. Their bounds are narrow enough when they are `gap` too wide.

    With a `gap` of 0 they are worth all the time there is. A `weight` above 1 says that they stand for more
    quantities, and one below 1 that there are many others to be bounded.
    """

    gap: float
    settings: Settings = DEFAULTS
    weight: float = 1.0

    @property
    def exhaustive(self) -> bool:
        return self.gap == 0

    def excess(self, quantities: Sequence[Quantity]) -> float:
        """The sum of the gaps that are too wide, each as a share of its quantity's bounds."""
        excess = 0.0
        for sides in quantities:
            allowed = allowed_gap(sides, self.gap)
            if open_gaps := [side.gap for side in sides if not side.closed and allowed < side.gap < np.inf]:
                excess += sum(open_gaps) / (sum(open_gaps) + attained_width(sides))
        return excess

    def is_patient(self, quantities: Sequence[Quantity]) -> bool:
        """Whether to go on through slow progress. One side alone has no width to judge its gap by."""
        excess = self.excess([sides for sides in quantities if len(sides) == 2]) / len(quantities)
        return self.exhaustive or min(self.weight, 1) * excess > self.settings.wide_gap

    def steps(self, quantities: Sequence[Quantity]) -> float:
        """For one round. The wider the bounds and the smaller the structure, the more they are worth."""
        if self.exhaustive:
            return np.inf
        points = len(quantities[0][0].best.problem.kinds)
        return self.settings.work_per_width * self.weight * self.excess(quantities) / points


def relax_sides(centre: Centre, box: Box, quantities: Sequence[Quantity], gap: float, budget: Budget) -> Floats:
    """Lower the bounds that are more than `gap` too wide. Returns how much each point's stress matters to them."""
    influence = np.zeros(len(box.low))
    waiting = [(side, allowed_gap(sides, gap)) for sides in quantities for side in sides if not side.closed]
    for done, (side, allowed) in enumerate(waiting):
        if side.gap > allowed:
            relaxed = relaxed_bound(centre, box, side.best, allowed, budget.share(1 / (len(waiting) - done)))
            side.lower_bound_to(relaxed.bound)
            if 0 < (size := relaxed.influence @ centre.widths) < np.inf:
                influence += relaxed.influence / size
    for sides in quantities:
        close_if_infeasible(sides)
    return influence


def search_locally(quantities: Sequence[Quantity], budget: Budget) -> None:
    waiting = [side for sides in quantities for side in sides if not side.closed]
    for done, side in enumerate(waiting):
        local_search(side.best, budget.share(1 / (len(waiting) - done)))


class Refinement:
    """Tightens `enclosure`, and bounds the quantities anew after each round. They have been relaxed once already."""

    def __init__(
        self, centre: Centre, enclosure: Enclosure, quantities: Sequence[Quantity], effort: Effort, influence: Floats
    ) -> None:
        self.centre, self.enclosure, self.quantities, self.effort = centre, enclosure, quantities, effort
        self._influence, self._load_factor = influence, quantities[0][0].best.load_factor
        # By the energy that an error in its stress causes, every point matters to some quantity.
        self._of_all = np.sqrt(centre.problem.structure.volumes / centre.stiffness.moduli)

    def run(self, budget: Budget) -> Ending:
        effort, quantities, settings = self.effort, self.quantities, self.effort.settings
        if self.enclosure.may_grow and effort.excess(quantities) > 0:
            self._grow(budget)
        if not self.enclosure.box.finite or self.enclosure.box.empty:
            return Ending.FINISHED
        tightening, thorough = Tightening(self.centre, self.enclosure.box), False
        while (excess := effort.excess(quantities)) > 0 and not budget.exhausted:
            hulls, share = self._hulls(), self._round_budget(budget)
            self._round(tightening, thorough, share)
            if tightening.box.empty:
                break
            out_of_time = share.seconds_left <= 0
            self._relax(budget)
            enough = min(settings.progress * excess, settings.progress_in_width * len(quantities))
            if excess - effort.excess(quantities) > enough:
                continue
            # A box can narrow for many rounds before the bounds show it.
            narrowed = self._hulls() < (1 - settings.progress_in_box) * hulls
            if not effort.is_patient(quantities) or (thorough and not narrowed):
                return Ending.LIMIT if out_of_time else Ending.STALLED.within(budget)
            thorough = True
        return Ending.FINISHED.within(budget)

    def _grow(self, budget: Budget) -> None:
        given = self.centre.problem, self._load_factor, self.enclosure, self.centre.state
        self.enclosure = grow_late(*given, self._round_budget(budget), self.effort.settings)
        if not self.enclosure.may_grow:
            self._relax(budget)

    def _round(self, tightening: Tightening, thorough: bool, budget: Budget) -> None:
        """A `thorough` round takes all points with all their parts, and then the strips, which narrow plateaus too."""
        tightening.round(self._of_all if thorough or self.effort.weight > 1 else self._influence, budget, not thorough)
        if thorough and not tightening.box.empty:
            given = self.centre.problem, self._load_factor, tightening.box
            tightening.box = shrink(*given, budget, self.effort.settings).box
        self.enclosure = Enclosure(tightening.box, self.enclosure.undecided)

    def _relax(self, budget: Budget) -> None:
        self._influence = relax_sides(self.centre, self.enclosure.box, self.quantities, self.effort.gap, budget)

    def _round_budget(self, budget: Budget) -> Budget:
        return budget.share(ROUND_SHARE).at_most(self.effort.steps(self.quantities))

    def _hulls(self) -> float:
        return float(self._of_all @ hull_gaps(self.centre.problem.regions, self.enclosure.box))
