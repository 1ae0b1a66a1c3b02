"""The compiled loops over polylines, against their values on a fine grid."""

import numpy as np
import pytest
from pytest import approx

from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.edge_kernels import END, GAP, SLOPE, START, exact_fields, greatest_terms, strains_reaching
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.presolve import work_kernels
from ddbound.bounds.relaxation.merging_kernels import merge_parts

COUNT = 300
SHARES = np.linspace(0, 1, 4001)


def curves(rng, slopes, knots=5, lift=0.0):
    """With knots at whole numbers, so that boxes can end on them."""
    x, slopes = np.tile(np.arange(float(knots)), (COUNT, 1)), rng.choice(slopes, (COUNT, knots + 1))
    return Polylines(x, lift + np.cumsum(slopes[:, :-1], axis=1), slopes)


def boxes(rng):
    low = rng.integers(-4, 10, COUNT) / 2
    box = Box(low, low + rng.integers(1, 8, COUNT) / 2)
    return box, box.low[:, None] + SHARES * (box.high - box.low)[:, None]


def test_first_reaching_against_a_fine_grid():
    rng = np.random.default_rng(0)
    lines, (box, grid), level = curves(rng, [-2.0, 0.0, 1.0, 3.0]), boxes(rng), rng.normal(1, 3, COUNT)
    expected = np.where(lines(grid) >= level[:, None], grid, np.inf).min(axis=1)
    assert lines.first_reaching(level, *box) == approx(expected, abs=1e-3)


def test_common_slopes_against_a_fine_grid():
    rng = np.random.default_rng(1)
    (lower, upper), (box, grid) = (curves(rng, [1.0, 1.0, 1.0, 2.0], lift=lift) for lift in (0, 9)), boxes(rng)
    slopes = np.hstack([edge.slope(grid[:, 1:-1]) for edge in (lower, upper)])
    expected = np.where(np.ptp(slopes, axis=1) == 0, slopes[:, 0], np.nan)
    assert Regions(lower, upper, box, np.ones(COUNT)).strip_slopes(box) == approx(expected, nan_ok=True)


def test_the_work_along_an_edge_against_a_fine_grid():
    rng = np.random.default_rng(2)
    edge, strain, stress = curves(rng, [0.0, 1.0, 3.0]), rng.uniform(-1, 5, COUNT), rng.uniform(-1, 8, COUNT)
    edge.slopes[:, -1], allowed, change = 2.0, rng.uniform(0, 5, COUNT), np.linspace(0, 15, 15001)
    work = change * (edge(strain[:, None] + change) - stress[:, None])
    given = edge.x, edge.y, edge.slopes, strain, stress
    assert work_kernels.least_work(*given) == approx(work.min(axis=1), abs=1e-2)
    assert work_kernels.furthest(*given, allowed) == approx((change * (work <= allowed[:, None])).max(axis=1), abs=2e-3)


@pytest.mark.parametrize("mu", [0.01, 1.0])
def test_merged_parts_cover_the_band_and_keep_its_greatest_terms(mu):
    rng = np.random.default_rng(3)
    lower, upper = (curves(rng, [0.0, 0.5, 1.0], 20, lift) for lift in (0, 20))
    box, strain = Box(np.full(COUNT, -1.5), np.full(COUNT, 21.0)), rng.uniform(0, 19, COUNT)
    edges = Regions(lower, upper, box, np.ones(COUNT)).terms(box, (strain, lower(strain) + 5), (0 * strain, 0 * strain))
    fields = exact_fields(*rng.normal(size=(2, COUNT)))
    first, parts = merge_parts(edges.first, edges.parts, fields, mu)
    assert len(parts) < len(edges.parts) / 2
    assert greatest_terms(first, parts, fields, mu) == approx(edges.greatest(fields, mu))
    for e in range(COUNT):
        own, x = parts[first[e] : first[e + 1]], np.linspace(-1.4, 20.9, 200) - strain[e]
        inside = (own[:, START, None] <= x) & (x <= own[:, END, None])
        y = np.where(inside, own[:, GAP, None] + own[:, SLOPE, None] * x, np.nan) + lower(strain)[e] + 5
        low, high = (edge[np.array([e])](x[None] + strain[e])[0] for edge in (lower, upper))
        assert (np.nanmin(y, axis=0) <= low + 1e-9).all() and (np.nanmax(y, axis=0) >= high - 1e-9).all()


def test_an_endless_plateau_below_the_state_can_do_any_negative_work():
    plateau = np.zeros((2, 1)), np.ones((2, 1)), np.array([[1.0, 0.0]] * 2)
    assert work_kernels.least_work(*plateau, np.ones(2), np.array([2.0, 0.5])).tolist() == [-np.inf, 0]


def test_the_strains_that_reach_a_level_on_either_edge():
    rng = np.random.default_rng(4)
    (lower, upper), (box, grid) = (curves(rng, [0.5, 0.6], lift=lift) for lift in (-1.5, -0.8)), boxes(rng)
    zeros, (a, b) = np.zeros((2, COUNT)), rng.normal(size=(2, COUNT))
    edges = Regions(lower, upper, box, np.ones(COUNT)).terms(box, (*zeros,), (*zeros,))
    terms = np.max([(a[:, None] - grid) * edge(grid) + b[:, None] * grid for edge in (lower, upper)], axis=0)
    levels = terms.max(axis=1) - rng.uniform(0.01, 1, COUNT)
    reached = np.where(terms >= levels[:, None], grid, np.nan)
    found = strains_reaching(edges.first, edges.parts, exact_fields(a, b), 1.0, levels)
    assert found == approx(np.array([np.nanmin(reached, axis=1), np.nanmax(reached, axis=1)]), abs=2e-3)
