"""The open nodes of a best-first branch and bound."""

import heapq
from typing import Generic, TypeVar

import numpy as np

Node = TypeVar("Node")


class Frontier(Generic[Node]):
    """Nodes leave in the order of their bounds, highest first. Of equal ones the newest leaves, so the search dives."""

    def __init__(self, root: Node, bound: float) -> None:
        self._heap = [(-bound, 0, root)]
        self._pushed = 0
        self._set_aside = -np.inf

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def next_bound(self) -> float:
        return -self._heap[0][0] if self._heap else -np.inf

    @property
    def bound(self) -> float:
        """Over the open nodes and those set aside."""
        return max(self._set_aside, self.next_bound)

    def push(self, node: Node, bound: float) -> None:
        self._pushed += 1
        heapq.heappush(self._heap, (-bound, -self._pushed, node))

    def pop(self) -> tuple[Node, float]:
        key, _, node = heapq.heappop(self._heap)
        return node, -key

    def set_aside(self, bound: float) -> None:
        """A node that is explored no further still counts, with the bound that it reached."""
        self._set_aside = max(self._set_aside, bound)
