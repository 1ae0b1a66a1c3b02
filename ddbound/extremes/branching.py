"""How long a branch and bound goes on: in runs of doubling length, for as long as each closes enough of the gap."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.extremes.ending import Ending
from ddbound.extremes.side import Side


class BranchAndBound(Protocol):
    nodes: int

    @property
    def bound(self) -> float: ...

    def run(self, budget: Budget, most_nodes: float) -> None: ...


class Nodes(NamedTuple):
    """The length of the first run, the number before which progress is not judged, and the most in all."""

    first: float
    unjudged: float = 0
    most: float = np.inf


def branch(search: BranchAndBound, side: Side, budget: Budget, most_nodes: float) -> float:
    """Go on until the search has this many nodes. Returns its own gap."""
    before = search.nodes
    search.run(budget, most_nodes)
    side.nodes += search.nodes - before
    side.lower_bound_to(search.bound)
    return np.inf if side.best.state is None else search.bound - side.best.value


def branch_while_it_pays(
    search: BranchAndBound, side: Side, budget: Budget, nodes: Nodes, progress: Callable[[Side], float | None]
) -> Ending:
    """`progress` gives the share of the gap that a doubling must close. With None, the search cannot stall."""
    gap = branch(search, side, budget, min(nodes.first, nodes.most))
    while not side.closed and not budget.exhausted and search.nodes < nodes.most:
        before, done = gap, search.nodes
        gap = branch(search, side, budget, min(2 * max(done, 1), nodes.most))
        if search.nodes == done:
            break
        needed = progress(side) if np.isfinite(side.gap) and search.nodes >= nodes.unjudged else None
        if needed is not None and not gap < (1 - needed) * before:
            return Ending.STALLED.within(budget)
    return Ending.FINISHED if side.closed else Ending.FINISHED.within(budget)
