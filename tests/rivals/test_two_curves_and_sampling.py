import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.rivals import compare
from tests.rivals.helpers import LENGTH, linear_specimens, only, parallel_bars

TOLERANCED = ddbound.Material(modulus=1000, scatter=0.1)


def test_two_curves_weaken_ties_and_struts_alike():
    """One bar is pulled and the other pushed, so the lower edge in both would leave the stiffness at 2,000."""
    model = ddbound.Model(
        nodes={1: (0, 0), 2: (LENGTH, 0), 3: (2 * LENGTH, 0)},
        members={"tie": ddbound.Member((1, 2), "m", 1.0), "strut": ddbound.Member((2, 3), "m", 1.0)},
        materials={"m": TOLERANCED},
        supports={1: ["ux", "uy"], 2: ["uy"], 3: ["ux", "uy"]},
        loads={2: {"fx": 2.0}},
        quantities=["node.2.ux"],
    )
    estimate = only("two-curves", model)
    assert (estimate.lower, estimate.upper) == pytest.approx((LENGTH / 1100, LENGTH / 900))


def test_two_curves_miss_the_stresses_of_a_redundant_structure():
    model = parallel_bars([("m", TOLERANCED)] * 2, 2.0, quantities=["member.0.stress"])
    ours, theirs = compare(model, methods=["segmented", "two-curves"]).estimates
    assert (ours.lower, ours.upper) == pytest.approx((0.9, 1.1), rel=1e-5)
    assert (theirs.lower, theirs.upper) == pytest.approx((1, 1))


def test_a_weak_edge_that_cannot_carry_the_load_is_reported():
    plastic = ddbound.Material(law=[(0, 0), (0.001, 1), (0.01, 1)], scatter=0.1, mirror=True)
    for load in (0.95, -1.05):  # the law itself carries only the first
        estimate = only("two-curves", parallel_bars([("m", plastic)], load))
        assert (estimate.status, estimate.failed) == ("incomplete", 1)
        assert estimate.lower == pytest.approx(LENGTH * load / 1100)


def test_sampling_reaches_every_pair_of_few_specimens():
    model = parallel_bars([("m", linear_specimens([800, 1000, 1200]))] * 2, 2.0, quantities=["member.0.stress"])
    replayed, sampled = compare(model, methods=["replay", "sampling"], draws=60).estimates
    assert (sampled.lower, sampled.upper, sampled.solves) == pytest.approx((0.8, 1.2, 60))
    assert replayed.width == pytest.approx(0, abs=1e-9)


def test_the_seed_chooses_the_draws_and_every_load_gets_the_same():
    model = parallel_bars([("m", linear_specimens(np.linspace(900, 1100, 12)))] * 3, 1.0, load_factors=[1, 2])
    once, twice = compare(model, methods=["sampling"], draws=3).estimates
    assert (twice.lower, twice.upper) == pytest.approx((2 * once.lower, 2 * once.upper))
    assert compare(model, methods=["sampling"], draws=3).estimates[0] == once
    reseeded = dataclasses.replace(model, guarantee=ddbound.Guarantee(seed=1))
    assert compare(reseeded, methods=["sampling"], draws=3).estimates[0] != once


def test_the_fibres_of_a_beam_share_one_specimen():
    model = ddbound.Model(
        nodes={1: (0, 0), 2: (LENGTH, 0)},
        sections={"bar": {"shape": "rectangle", "h": 100, "b": 12}},
        members={1: {"nodes": (1, 2), "material": "m", "section": "bar"}},
        materials={"m": linear_specimens([800, 1000, 1200])},
        supports={1: ["ux", "uy", "rz"]},
        loads={2: {"fy": 3.0}},
        quantities=["node.2.uy"],
    )
    estimate = only("sampling", model, draws=20)
    assert (estimate.lower, estimate.upper) == pytest.approx((1000 / 1200, 1000 / 800))  # P L³ / (3 E I)
