"""How often the confidence intervals of a continuous fit hold the true slopes and knots.

python -m benchmarks.continuous_coverage [DRAWS]
"""

import sys
import warnings

import numpy as np

import seglsq
from benchmarks.pages import publish, table
from seglsq.datasets import three_lines

SLOPES, KNOTS = np.array([0.2, 1.5, 0.4]), np.array([-2.0, 2.0])
CASES = (30, 0.04), (50, 0.15), (200, 0.04), (200, 0.5), (1000, 0.5), (50, 0.5)


def coverage(count: int, noise: float, draws: int) -> tuple[float, float]:
    """The shares of the 95 % intervals that hold their slope, and their knot. A missing interval is a miss."""
    hits = []
    for seed in range(draws):
        fit = seglsq.fit(*three_lines(count, noise, seed), n_segments=3, continuous=True)
        with warnings.catch_warnings(action="ignore", category=seglsq.CorrelationWarning):
            found = fit.confidence_intervals()
        pairs = (found.slopes, SLOPES), (found.breakpoints, KNOTS)
        hits.append([np.mean((ends[:, 0] <= true) & (true <= ends[:, 1])) for ends, true in pairs])
    slopes, knots = np.mean(hits, axis=0)
    return slopes, knots


def main() -> None:
    draws = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    rows = (
        [f"{count:,}", noise, *(f"{100 * share:.1f} %" for share in coverage(count, noise, draws))]
        for count, noise in CASES
    )
    publish("seglsq", "intervals", table(["Samples", "Noise", "Slopes covered", "Knots covered"], rows, labels=0))


if __name__ == "__main__":
    main()
