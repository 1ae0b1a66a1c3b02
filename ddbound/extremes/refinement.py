"""Bounds from the relaxation, with the box of strains tightened for as long as that pays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.presolve.enclosure import Enclosure, grow_late
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.relaxation.objective_bound import relaxed_bound
from ddbound.bounds.relaxation.tightening import Tightening
from ddbound.bounds.search.local_search import local_search
from ddbound.extremes.side import Side, allowed_gap

WORTH_A_ROUND = 0.15  # tightening has stalled once a round closes less than this share of the gap
SEARCH_SHARE = 0.4  # the most that the local searches take of the budget
ROUND_SHARE = 0.6  # the most that a round takes of what is left, so that the bounds can still be taken anew

Quantity = Sequence[Side]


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
    return influence


def search_locally(quantities: Sequence[Quantity], budget: Budget) -> None:
    waiting, budget = [side for sides in quantities for side in sides if not side.closed], budget.share(SEARCH_SHARE)
    for done, side in enumerate(waiting):
        local_search(side.best, budget.share(1 / (len(waiting) - done)))


def refine(
    centre: Centre,
    enclosure: Enclosure,
    quantities: Sequence[Quantity],
    gap: float,
    budget: Budget,
    as_sample: bool = False,
) -> Enclosure:
    """Bound the quantities, and tighten the enclosure while their gaps are above `gap` and still close.

    With `as_sample` they stand for many others, so all points are tightened, and not only those that matter to them.
    """
    problem = centre.problem
    influence = relax_sides(centre, enclosure.box, quantities, gap, budget)
    if _excess(quantities, gap) > 0 and enclosure.may_grow and not budget.exhausted:
        enclosure = grow_late(
            problem, quantities[0][0].best.load_factor, enclosure, centre.state, budget.share(ROUND_SHARE)
        )
        influence = relax_sides(centre, enclosure.box, quantities, gap, budget)
    if not enclosure.box.finite or enclosure.box.empty:
        return enclosure
    tightening = Tightening(centre, enclosure.box)
    while (before := _excess(quantities, gap)) > 0 and not budget.exhausted:
        if as_sample:
            influence = np.sqrt(problem.structure.volumes / centre.stiffness.moduli)
        round_budget = budget.share(ROUND_SHARE)
        tightening.round(influence, round_budget)
        if tightening.box.empty:
            break
        cut_short = round_budget.exhausted
        influence = relax_sides(centre, tightening.box, quantities, gap, budget)
        if not _excess(quantities, gap) < (1 - (WORTH_A_ROUND if gap else WORTH_A_ROUND / 20)) * before:
            for side in (side for sides in quantities for side in sides):
                side.stalled = not cut_short
            break
    return Enclosure(tightening.box, enclosure.undecided)


def _excess(quantities: Sequence[Quantity], gap: float) -> float:
    """The sum of the gaps that are too wide, each as a share of its quantity's bounds."""
    excess = 0.0
    for sides in quantities:
        open_gaps = [side.gap for side in sides if not side.closed and allowed_gap(sides, gap) < side.gap < np.inf]
        if open_gaps:
            excess += sum(open_gaps) / (sum(open_gaps) + 2 * allowed_gap(sides, 1.0))
    return excess
