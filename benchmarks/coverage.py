"""The confidence really reached, and the width paid for it: `python -m benchmarks.coverage [--draws N]`.

Each draw calibrates a band on new data, with the default seed, and succeeds if the true share of the population
in the band is at least the stated reliability.
"""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.coverage_populations import HEAVY_TAILED, MIDPOINTS, SKEWED, Points, Specimens, smooth
from benchmarks.pages import publish, table
from ddbound.material import Band, Guarantee, Material, calibrate_materials
from ddbound.units import Units

PAPER: dict[str, Any] = {"penalty": 2.0, "max_segments": 5, "band": "euclidean", "sample": "point"}
ELASTIC_AND_PLATEAU = [np.array([2e-4]), np.array([0.01])]  # the strains at which bands of specimens are measured
SMOOTH_PAPER = {"penalty": 0.05, "max_segments": 9}  # a smooth law needs more lines than a penalty of 2 allows


@dataclass(frozen=True)
class Row:
    """`members` > 1 asks for the whole structure. `cost` divides the number of draws."""

    name: str
    population: Points | Specimens
    samples: int
    members: int = 1
    cost: float = 1
    keys: Mapping[str, Any] = field(default_factory=dict)
    paper_keys: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """`exact` is the confidence that the binomial tail gives, and `half_widths` are medians over the draws."""

    draws: int
    reliability: float
    reached: float
    exact: float
    half_widths: tuple[float, ...]

    @property
    def standard_error(self) -> float:
        return float(np.sqrt(self.reached * (1 - self.reached) / self.draws))


ROWS = (
    *(Row("normal", Points(), count) for count in (50, 80, 200)),
    Row("normal", Points(), 500, cost=1.5),
    Row("normal", Points(), 2000, cost=2.5),
    *(Row("heavy-tailed", Points(noise=HEAVY_TAILED), count) for count in (50, 200)),
    *(Row("skewed", Points(noise=SKEWED), count) for count in (50, 200)),
    *(Row("uneven", Points(uneven=True), count) for count in (50, 200)),
    *(Row("smooth law", Points(smooth), count, cost=1.5, paper_keys=SMOOTH_PAPER) for count in (50, 200)),
    Row("evenly spaced strains", Points(on_a_grid=True), 200),
    Row("mirror", Points(smooth), 200, keys={"mirror": True}, paper_keys=SMOOTH_PAPER),
    Row("extrapolate = false", Points(), 200, keys={"extrapolate": False}),
    Row("structure of 29 members", Points(), 1000, members=29, cost=2),
    Row("normal specimens", Specimens(), 3, cost=2.5),
    Row("normal specimens", Specimens(), 19, cost=4),
    Row("normal specimens", Specimens(), 60, cost=8),
    Row("heavy-tailed specimens", Specimens(HEAVY_TAILED), 10, cost=4),
    Row("heavy-tailed specimens", Specimens(HEAVY_TAILED), 30, cost=5),
    Row("skewed specimens", Specimens(SKEWED), 19, cost=5),
    Row("skewed specimens with toes, mirror", Specimens(SKEWED, toe=1e-4), 19, cost=5, keys={"mirror": True}),
    Row("three batches", Specimens(batches=0.2), 12, cost=5),
    Row("structure of 3 members", Specimens(), 100, members=3, cost=12),
)


def calibrated(row: Row, data: dict[str, Any], paper: bool, band: str | None = None) -> tuple[Band, float]:
    """The band and its stated reliability. The paper takes each row as a sample, and one member at a time."""
    guarantee = (
        Guarantee(calibration="in-sample") if paper else Guarantee(scope="structure" if row.members > 1 else "member")
    )
    keys = {**row.keys, **PAPER, **row.paper_keys} if paper else {**row.keys, "band": band}
    calibration = calibrate_materials({"m": Material(**data, **keys)}, guarantee, Units(), {"m": row.members})
    return calibration.bands["m"], calibration.guarantee["reliability"]


def measure(row: Row, draws: int, paper: bool, kind: str | None = None) -> Outcome:
    successes, half_widths = 0, []
    for draw in range(draws):
        rng = np.random.default_rng([ROWS.index(row), draw])
        band, reliability = calibrated(row, row.population.draw(row.samples, rng), paper, kind)
        successes += row.population.share_in(band, rng) ** row.members >= reliability
        groups = [MIDPOINTS] if isinstance(row.population, Points) else ELASTIC_AND_PLATEAU
        half_widths.append([np.mean(band.upper(strains) - band.lower(strains)) / 2 for strains in groups])
    exact = stats.binom.cdf(band.required - 1, band.summary()["calibration_samples"], band.reliability)
    return Outcome(draws, reliability, successes / draws, float(exact), tuple(np.median(half_widths, axis=0)))


def cells(row: Row, most_draws: int) -> list[str]:
    """Points are compared with the paper's procedure, and specimens with the residual band."""
    draws, points = max(1, round(most_draws / row.cost)), isinstance(row.population, Points)
    ours = measure(row, draws, paper=False)
    found = [row.name, f"{row.samples:,}", f"{draws:,}", f"{100 * ours.reliability:.3g}", f"{100 * ours.exact:.1f}"]
    for outcome in (ours, measure(row, draws, points, "residual")):
        found.append(f"{100 * outcome.reached:.1f} ± {100 * outcome.standard_error:.1f}")
        found.append(", ".join(f"{width:.{3 if points else 0}f}" for width in outcome.half_widths))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=400, help="for the cheapest rows")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="the rows with this in 'Points name r' or 'Specimens name r'"
    )
    arguments = parser.parse_args()
    for kind, other in ((Points, "Paper"), (Specimens, "Residual")):
        headings = ["Data", "r", "Draws", "Reliability", "Formula", "Reached", "Half-width"]
        headings += [f"{other}: reached", f"{other}: half-width"]
        of_kind = (row for row in ROWS if isinstance(row.population, kind))
        if chosen := [row for row in of_kind if arguments.only in f"{kind.__name__} {row.name} {row.samples}"]:
            rows = (cells(row, arguments.draws) for row in chosen)
            publish("confidence", kind.__name__.lower(), table(headings, rows))


if __name__ == "__main__":
    main()
