"""A short, seeded version of the Monte Carlo study."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.coverage import ROWS, calibrated, measure
from benchmarks.coverage_populations import Points

FALSE_ALARM = 1e-3
POINTS = [row for row in ROWS if isinstance(row.population, Points) and (row.samples <= 50 or row.keys)]
SHORT = POINTS + [pytest.param(row, marks=pytest.mark.slow) for row in ROWS if row.samples == 10]


@pytest.mark.parametrize("row", SHORT, ids=lambda row: f"{row.name}-{row.samples}")
def test_the_share_in_the_band_has_the_law_of_an_order_statistic(row):
    """The promise rests on this law, and few draws test it more sharply than they test the confidence."""
    shares = []
    rng = np.random.default_rng(1)
    for _ in range(60):
        band, _ = calibrated(row, row.population.draw(row.samples, rng), paper=False)
        shares.append(row.population.share_in(band, rng))
    law = stats.beta(band.required, band.summary()["calibration_samples"] - band.required + 1)
    assert law.sf(band.reliability) >= 0.9
    assert stats.kstest(shares, law.cdf, alternative="greater").pvalue > FALSE_ALARM


@pytest.mark.slow
def test_the_default_reaches_its_confidence_and_the_papers_procedure_does_not():
    row = next(row for row in ROWS if row.samples == 80)
    ours, papers = measure(row, 250, paper=False), measure(row, 250, paper=True)
    assert ours.reached > 0.9 - 2 * ours.standard_error
    assert papers.reached < 0.9 - 3 * papers.standard_error
