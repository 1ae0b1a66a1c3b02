"""A slice of the campaign: no state that a plain solver finds lies outside a bound."""

from types import SimpleNamespace

import numpy as np
import pytest

import ddbound
from tests.continuum.campaign import try_body


@pytest.mark.parametrize(
    "seed", [33, 38, 48, 55, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(100, 132))]
)
def test_no_state_is_outside_a_bound(seed):
    trial = try_body(seed, restarts=1, rounds=3)
    assert trial.states
    assert not trial.faults


def test_the_campaign_notices_bounds_that_are_a_twentieth_too_narrow(monkeypatch):
    def narrowed(model, analyze=ddbound.analyze, **options):
        bounds = analyze(model, **options).bounds
        ends = [np.array([[39, 1], [1, 39]]) @ [bound.lower, bound.upper] / 40 for bound in bounds]
        return SimpleNamespace(
            bounds=[
                SimpleNamespace(**vars(bound) | {"lower": a, "upper": b})
                for bound, (a, b) in zip(bounds, ends, strict=True)
            ]
        )

    monkeypatch.setattr(ddbound, "analyze", narrowed)
    assert len(try_body(25, restarts=1, rounds=2).faults) >= 5
