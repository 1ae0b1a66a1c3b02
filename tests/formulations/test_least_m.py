"""The least M against the solver: it cuts off nothing, and a little less does."""

from dataclasses import replace

import pytest
from pytest import approx

import ddbound
from ddbound.testing import check_encoding
from tests.formulations.test_analysis import rod
from tests.formulations.test_check_encoding import EVERY_KIND, running_solver  # noqa: F401

SLANTED = ddbound.Band.from_lines([1e4, 1e5, 2e4, 5e3], [-90, 0, 80, 125], [5, 10, 8, 5])


@pytest.mark.slow
@pytest.mark.parametrize("band", [SLANTED, EVERY_KIND[2]], ids=["slanted", "upright"])
def test_of_a_band(band):
    assert (band.paper_form() is None) == (band is not SLANTED)
    least = ddbound.least_big_m(band)
    assert not check_encoding("paper", band, examples=1, big_m=least).undecided
    with pytest.raises(AssertionError, match="cuts off"):
        check_encoding("paper", band, examples=1, big_m=0.999 * least)


def test_of_a_model_it_covers_every_load():
    """At a stress of 2 the strain reaches 0.012, where the first line is at 12: 99 half-widths beyond its edge."""
    assert ddbound.least_big_m(replace(rod(), load_factors=[1, 2, 0.5])) == approx(99, rel=0.05)
    softening = rod(ddbound.Band.from_lines([1000, 0], [0, 1], 0.1))
    assert ddbound.least_big_m(softening) == float("inf")


@pytest.mark.parametrize("arguments", [(SLANTED, (1, 0)), (SLANTED, 3), (rod(), (0, 1)), ("truss",)])
def test_bad_input(arguments):
    with pytest.raises(ddbound.InputError):
        ddbound.least_big_m(*arguments)
