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
from ddbound.extremes.side import Side, allowed_gap, attained_width, close_if_infeasible

# Tightening has stalled once a round closes less than these shares of the gap and of the width.
WORTH_A_ROUND, WIDTH_WORTH_A_ROUND = 0.15, 0.005
WORK_PER_WIDTH = 5e7  # steps times points that a round may take for bounds that are all gap: about a minute
PATIENCE = 20  # with a gap of 0, rounds that gain this many times less still count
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
    for sides in quantities:
        close_if_infeasible(sides)
    return influence


def search_locally(quantities: Sequence[Quantity], budget: Budget) -> None:
    waiting, budget = [side for sides in quantities for side in sides if not side.closed], budget.share(SEARCH_SHARE)
    for done, side in enumerate(waiting):
        local_search(side.best, budget.share(1 / (len(waiting) - done)))


def refine(
    centre: Centre, enclosure: Enclosure, quantities: Sequence[Quantity], gap: float, budget: Budget, stand_for: int = 0
) -> Enclosure:
    """Bound the quantities, and tighten the enclosure while their gaps are above `gap` and still close.

    If they are a sample that stands for more quantities, all points are tightened, and not only those that matter
    to the sample.
    """
    problem, load_factor = centre.problem, quantities[0][0].best.load_factor
    influence = relax_sides(centre, enclosure.box, quantities, gap, budget)

    if enclosure.may_grow and _excess(quantities, gap) > 0:
        enclosure = grow_late(
            problem,
            load_factor,
            enclosure,
            centre.state,
            affordable(quantities, gap, budget.share(ROUND_SHARE), stand_for),
        )
        if not enclosure.may_grow:
            influence = relax_sides(centre, enclosure.box, quantities, gap, budget)
    if not enclosure.box.finite or enclosure.box.empty:
        return enclosure
    tightening = Tightening(centre, enclosure.box)
    while (before := _excess(quantities, gap)) > 0 and not budget.exhausted:
        round_budget = affordable(quantities, gap, budget.share(ROUND_SHARE), stand_for)
        tightening.round(
            np.sqrt(problem.structure.volumes / centre.stiffness.moduli) if stand_for else influence, round_budget
        )
        if tightening.box.empty:
            break
        out_of_time = round_budget.seconds_left <= 0
        influence = relax_sides(centre, tightening.box, quantities, gap, budget)
        worth = min(WORTH_A_ROUND * before, WIDTH_WORTH_A_ROUND * len(quantities))
        if not before - _excess(quantities, gap) > (worth if gap else worth / PATIENCE):
            for side in (side for sides in quantities for side in sides):
                side.stalled = not (out_of_time or budget.exhausted)
            break
    return Enclosure(tightening.box, enclosure.undecided)


def affordable(quantities: Sequence[Quantity], gap: float, budget: Budget, stand_for: int = 0) -> Budget:
    """The wider the bounds and the smaller the structure, the more steps are worth spending on them."""
    excess = _excess(quantities, gap) * max(stand_for / len(quantities), 1)
    return budget.at_most(WORK_PER_WIDTH * excess / len(quantities[0][0].best.problem.kinds) if gap else np.inf)


def _excess(quantities: Sequence[Quantity], gap: float) -> float:
    """The sum of the gaps that are too wide, each as a share of its quantity's bounds."""
    excess = 0.0
    for sides in quantities:
        open_gaps = [side.gap for side in sides if not side.closed and allowed_gap(sides, gap) < side.gap < np.inf]
        if open_gaps:
            excess += sum(open_gaps) / (sum(open_gaps) + attained_width(sides))
    return excess
