"""Order statistics of the response: the structures that the specimens could make, and what those support.

Bounds that hold the responses of all but j of n independent trial structures reach from the (j + 1)-th smallest to the
(n − j)-th, whichever j they miss. docs/response.md has the proof.
"""

from bisect import bisect_left
from dataclasses import dataclass

from ddbound.material.statistics.order import MOST_SAMPLES, is_enough, reliability_of


@dataclass(frozen=True)
class Trials:
    """`count` trial structures with no specimen in common, of which the bounds may miss `missed`.

    >>> [round(share, 3) for share in (Trials(10).one_end(0.9), Trials(10).both_ends(0.9), Trials(10, 1).one_end(0.9))]
    [0.794, 0.663, 0.663]
    """

    count: int
    missed: int = 0

    def one_end(self, confidence: float) -> float:
        """The reliability of one end of a bound, and of the verdicts."""
        return reliability_of(self.count - self.missed, self.count, confidence)

    def both_ends(self, confidence: float) -> float:
        """The reliability of a bound."""
        return reliability_of(self._gaps, self.count, confidence)

    def reach(self, reliability: float, confidence: float) -> bool:
        """Whether a bound has this reliability."""
        return is_enough(self._gaps, self.count, reliability, confidence)

    def spare(self, reliability: float, confidence: float) -> int:
        """How many more the bounds may miss, and still have this reliability."""
        further = range(self.missed + 1, self.count + 1)
        return bisect_left(further, True, key=lambda j: not Trials(self.count, j).reach(reliability, confidence))

    def needed(self, reliability: float, confidence: float) -> int:
        """The fewest trial structures that give a bound this reliability, if as many are missed.

        >>> Trials(0).needed(0.9, 0.9), Trials(0, 1).needed(0.9, 0.9)
        (38, 65)
        """
        counts = range(MOST_SAMPLES)
        return bisect_left(counts, True, key=lambda n: Trials(n, self.missed).reach(reliability, confidence))

    def needed_for_one_end(self, reliability: float, confidence: float) -> int:
        """The same for one end of a bound, and for the verdicts."""
        counts = range(MOST_SAMPLES)
        return bisect_left(counts, True, key=lambda n: is_enough(n - self.missed, n, reliability, confidence))

    @property
    def _gaps(self) -> int:
        """Of the count + 1 gaps between the sorted responses, those that are surely within the bounds."""
        return self.count - 2 * self.missed - 1
