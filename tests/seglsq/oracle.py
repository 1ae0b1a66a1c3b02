"""Every partition of small data, in rational arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

from hypothesis import strategies as st


@dataclass(frozen=True)
class Data:
    x: list[float]
    y: list[float]
    weights: list[float] | None
    min_size: int

    def errors(self) -> dict[tuple[int, ...], Fraction]:
        """The sum of squared errors for each admissible tuple of sizes."""
        rows = sorted(
            tuple(map(Fraction, row)) for row in zip(self.x, self.y, self.weights or [1] * len(self.x), strict=True)
        )
        error = cache(lambda first, stop: line_error(rows[first:stop]))
        places = [i for i in range(1, len(rows)) if rows[i - 1][0] < rows[i][0]]
        found = {}
        for count in range(len(places) + 1):
            for inner in combinations(places, count):
                parts = list(pairwise([0, *inner, len(rows)]))
                sizes = tuple(stop - first for first, stop in parts)
                if min(sizes) >= self.min_size:
                    found[sizes] = sum(error(*part) for part in parts)
        return found


def line_error(rows) -> Fraction:
    total = sum(w for _, _, w in rows)
    mean_x, mean_y = sum(w * x for x, _, w in rows) / total, sum(w * y for _, y, w in rows) / total
    spread = sum(w * (x - mean_x) ** 2 for x, _, w in rows)
    slope = sum(w * (x - mean_x) * (y - mean_y) for x, y, w in rows) / spread if spread else 0
    return sum(w * (y - mean_y - slope * (x - mean_x)) ** 2 for x, y, w in rows)


def best_sizes(costs: dict[tuple[int, ...], Fraction]) -> tuple[int, ...]:
    """The optimum that the documented rule picks: the longest last line, and so on backwards."""
    least = min(costs.values())
    return max((sizes for sizes, cost in costs.items() if cost == least), key=lambda sizes: sizes[::-1])


@st.composite
def small_data(draw, most=10, fewest=1) -> Data:
    """Small whole numbers, which make tied x, collinear points and tied optima common."""
    count = draw(st.integers(fewest, most))

    def column(low, high, unique=False):
        return draw(st.lists(st.integers(low, high), min_size=count, max_size=count, unique=unique))

    x = column(*draw(st.sampled_from([(-9, 9, True), (0, count, True), (-4, 4), (3, 3)])))
    knee = draw(st.integers(-2, 4))
    y = draw(st.sampled_from([column(-9, 9), column(0, 1), [abs(value - knee) for value in x]]))
    return Data(x, y, column(1, 9) if draw(st.booleans()) else None, draw(st.integers(1, min(5, count))))
