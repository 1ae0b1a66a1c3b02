"""How long a branch and bound goes on: in runs of doubling length, for as long as each closes enough of the gap."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.extremes.side import Side

# What doubling its nodes may leave of a search's gap: while the bound is too wide, and once it no longer is.
PROGRESS, FAST_PROGRESS = 0.85, 0.5


class BranchAndBound(Protocol):
    nodes: int

    @property
    def bound(self) -> float: ...

    def run(self, budget: Budget, most_nodes: float) -> None: ...


def branch(search: BranchAndBound, side: Side, budget: Budget, most_nodes: float) -> float:
    """Go on until the search has this many nodes. Returns its own gap."""
    before = search.nodes
    search.run(budget, most_nodes)
    side.nodes += search.nodes - before
    side.lower_bound_to(search.bound)
    return np.inf if side.best.state is None else search.bound - side.best.value


def branch_while_it_pays(
    search: BranchAndBound,
    side: Side,
    budget: Budget,
    nodes: tuple[float, float],
    allowed_gap: float | None,
    cheap_nodes: float = 0,
) -> None:
    """`nodes` holds the length of the first run and the most in all. Without an `allowed_gap` it never stalls.

    Its progress is not judged before it has had `cheap_nodes`.
    """
    first, most = nodes
    gap, side.stalled = branch(search, side, budget, min(first, most)), False
    while not side.closed and not budget.exhausted and search.nodes < most:
        before, done = gap, search.nodes
        gap = branch(search, side, budget, min(2 * max(done, 1), most))
        if search.nodes == done:
            return
        if allowed_gap is not None and np.isfinite(side.gap) and not budget.exhausted and search.nodes >= cheap_nodes:
            side.stalled = not gap < (FAST_PROGRESS if side.gap <= allowed_gap else PROGRESS) * before
            if side.stalled:
                return
