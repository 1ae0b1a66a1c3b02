from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from ddbound.material.fit.segments import Segments, join
from ddbound.material.sets.paper_form import paper_form
from ddbound.material.sets.shifted_lines import ShiftedLines
from tests.material.oracles import in_papers_set, seeds, wild_family

STRAINS = np.linspace(-5, 14, 381)


@pytest.mark.slow
@given(seeds)
@settings(max_examples=200)
def test_any_lines_give_strictly_nested_bands_without_jumps(seed):
    family = wild_family(seed)
    taus = np.append(0, np.geomspace(1e-3, 1e3, 25))
    edges = [family.lower(tau) for tau in taus[:0:-1]] + [family.upper(tau) for tau in taus]
    gained = np.diff([edge(STRAINS) for edge in edges], axis=0) / np.diff([*-taus[:0:-1], *taus])[:, None]
    assert gained.min() >= family.widths.min() * (1 - 1e-6)
    assert gained.max() <= family.widths.max() * (1 + 1e-6)
    for edge in edges:
        assert np.all(np.diff(edge.x) > 0)
        assert np.abs(edge.slopes[:, None] - family.segments.slopes).min(axis=1).max() < 1e-6


@given(seeds)
@settings(max_examples=200)
def test_a_point_lies_on_the_edge_at_its_score(seed):
    family, rng = wild_family(seed), np.random.default_rng(seed)
    strain = np.append(rng.uniform(-3, 12, 20), family.segments.knots)
    offset = rng.choice([-1, 1], len(strain)) * rng.lognormal(0, 2, len(strain))
    stress = family.law(strain) + offset
    for x, y, side, tau in zip(strain, stress, offset, family.score(strain, stress), strict=True):
        assert (family.upper if side > 0 else family.lower)(tau)(x) == pytest.approx(y, rel=1e-9, abs=1e-8)


@given(seeds)
@settings(max_examples=100)
def test_a_curve_scores_as_its_worst_point_between_the_rows_too(seed):
    family, rng = wild_family(seed), np.random.default_rng(seed)
    strain = np.sort(rng.uniform(-1, 9, 4))
    stress = family.law(strain) + rng.normal(0, 1, 4)
    tau = family.score_curve(strain, stress)
    lower, upper = family.lower(tau), family.upper(tau)
    x = np.clip([*strain, *lower.x, *upper.x], strain[0], strain[-1])
    y = np.interp(x, strain, stress)
    assert min((y - lower(x)).min(), (upper(x) - y).min()) == pytest.approx(0, abs=1e-8)


def test_the_band_is_the_papers_where_that_is_well_formed_and_not_with_the_printed_sign():
    rng = np.random.default_rng(0)
    compared = misprinted = 0
    for seed in range(300):
        family, tau = wild_family(seed), rng.lognormal(-1.5, 1)
        form = paper_form(family, tau, (0.5, 3.0))
        if form is None:
            continue
        strain = np.append(rng.uniform(-2, 10, 10), family.segments.knots + rng.normal(0, 0.1, len(form.borders)))
        stress = family.law(strain) + tau * rng.normal(0, 2, len(strain))
        ours = (family.lower(tau)(strain) <= stress) & (stress <= family.upper(tau)(strain))
        assert [in_papers_set(form, x, y) for x, y in zip(strain, stress, strict=True)] == ours.tolist()
        printed = replace(form, borders=-np.diff(form.lines, axis=0))
        misprinted += [in_papers_set(printed, x, y) for x, y in zip(strain, stress, strict=True)] != ours.tolist()
        compared += len(form.lines) > 2
    assert compared > 10
    assert misprinted > 10


def test_a_line_that_shrinks_to_nothing_is_dropped():
    segments = Segments.meeting(np.array([2.0, 1.0, 0.0]), np.array([0.0, 0.0, 1.0]), np.array([0.0, 1.0]))
    family = ShiftedLines(segments, np.array([1.0, 2.0, 1.0]))
    assert family.is_papers(0.49)
    assert not family.is_papers(0.51)
    assert family.upper(2.0).x.tolist() == [0.5]
    assert family.upper(2.0)(STRAINS) == pytest.approx(np.minimum(2 * STRAINS, 1) + 2)


@pytest.mark.parametrize(
    ("slopes", "intercepts"),
    [([1, 1], [0, 5]), ([1, 1.001], [0, 5]), ([1, 2, 1], [0, -1.8, -0.6])],
    ids=["parallel", "crossing far away", "knots out of order"],
)
def test_lines_that_do_not_meet_are_bridged_and_still_follow_their_own_points(slopes, intercepts):
    slopes, intercepts, sizes = np.array(slopes, float), np.array(intercepts, float), np.full(len(slopes), 10)
    strain = (np.arange(sizes.sum()) + 0.5) / 10
    segments = join(slopes, intercepts, sizes, strain)
    law = ShiftedLines(segments, np.ones(len(segments.slopes))).law
    middles = np.arange(len(slopes)) + 0.15
    assert len(segments.slopes) > len(slopes)
    assert law(middles) == pytest.approx(slopes * middles + intercepts)


def test_steep_slivers_make_no_spike():
    strain = np.array([0.0, 1e-3, 1.0, 1.001])
    segments = join(np.array([1e3, -1e3]), np.array([0.0, 1001.0]), np.array([2, 2]), strain)
    assert ShiftedLines(segments, np.ones(len(segments.slopes))).law(np.linspace(0, 1, 1001)).max() < 2.1
