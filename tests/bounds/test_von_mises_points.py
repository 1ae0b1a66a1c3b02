"""The sets of von Mises points, against states that are built one by one from the definition."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from ddbound.bounds.continuum.laws import Layout
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.continuum.tensile import TensileBand
from ddbound.bounds.mechanics.moduli import stresses_of
from ddbound.polyline import Polyline

POINTS = 40


def curve(points, right):
    return Polyline(*np.array(points, dtype=float).T, 1.0, right)


def scattered(points, right, end=np.inf):
    law = curve(points, right)
    return TensileBand(law.scaled(0.9), law.scaled(1.1), law, end, 1.0, (0.9, 1.1), 0.25)


OPEN_LAW = curve([(0, 0), (1, 1)], 0.05)
BANDS = {
    "hardening": scattered([(0, 0), (1, 1), (3, 1.3)], 0.05),
    "dipping": scattered([(0, 0), (1, 1), (1.3, 0.9), (3, 0.9)], 0.1),
    "cut": scattered([(0, 0), (1, 1)], 0.0, end=4.0),
    "open": TensileBand(
        *(replace(OPEN_LAW, y=OPEN_LAW.y + shift) for shift in (-0.2, 0.2, 0)), np.inf, 1.0, (0.8, 1.2), 0.25
    ),
}


def sets_of(band, points=POINTS):
    return VonMisesSets(Layout(4, np.zeros(points, np.intp), np.arange(points + 1)), [band])


def state_of(band, modulus, strain, share, mean, direction):
    """From a point of a tensile curve."""
    compliance = (1 - 2 * band.poisson) / (3 * modulus)
    t = np.clip(band.lower(strain) + share * (band.upper(strain) - band.lower(strain)), 0, strain / compliance)
    r = strain - compliance * t
    return [
        np.column_stack([one + 0 * t, np.outer(size, direction)])
        for one, size in ((9 * compliance * mean, r), (mean, t))
    ]


def greatest_found(band, e0, s0, a, b, mu, weights):
    """Over a grid of the whole band. Only the mean stress and the angle are left to an optimiser."""
    strains = np.union1d(np.linspace(0, min(band.end, 40) ** 0.5, 1500) ** 2, [1, 1.3, 3, 0.2, 0.04])
    plane = np.linalg.qr(np.column_stack([a + mu * e0, b + mu * s0])[1:])[0]
    angles = np.linspace(0, 2 * np.pi, 360)
    directions = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane.T
    best = -np.inf
    for modulus in np.linspace(*band.moduli, 3):
        bulk = 3 * (1 - 2 * band.poisson) / modulus
        of_volume = -minimize_scalar(
            lambda p, bulk=bulk: -(a[0] * (p - s0[0]) + (b[0] - mu * (p - s0[0])) * (bulk * p - e0[0]))
        ).fun
        for share in (0, 0.5, 1):
            r, t = (rows[:, 1:2] for rows in state_of(band, modulus, strains, share, 0.0, [1, 0, 0]))
            terms = t * (directions @ (a + mu * e0)[1:]) + r * (directions @ (b + mu * s0)[1:]) - mu * r * t
            terms += weights[0] * (r - np.linalg.norm(e0[1:])) + weights[1] * (t - np.linalg.norm(s0[1:]))
            best = max(best, of_volume + terms.max() - (a * s0 + b * e0 + mu * e0 * s0)[1:].sum())
    return best


def random_terms(band, seed, points):
    rng = np.random.default_rng(seed)
    sets, (e0, s0, a, b) = sets_of(band, points), rng.normal(size=(4, 4 * points)) * [[1], [0.4], [1], [0.2]]
    weights = 0.2 * rng.normal(size=(2, points)) * (np.arange(points) % 2)
    return replace(sets.terms(sets.domain, (e0, s0), (0 * a, 0 * a)), weights=weights), a, b


def greatest(terms, a, b, mu, errors=(0.0, 0.0)):
    return terms.greatest(np.array([a, b, errors[0] + 0 * a, errors[1] + 0 * a, 0 * a]), mu).reshape(-1, 4).sum(axis=1)


@pytest.mark.parametrize("name", BANDS)
def test_the_greatest_term_is_that_of_a_search_over_the_whole_set(name):
    terms, a, b = random_terms(BANDS[name], 1, 8)
    rows = (one.reshape(-1, 4) for one in (terms.strain, terms.stress, a, b))
    found = [greatest_found(BANDS[name], *own, 1.3, w) for *own, w in zip(*rows, terms.weights.T, strict=True)]
    assert (greatest(terms, a, b, 1.3) >= np.array(found) - 1e-12).all()
    assert greatest(terms, a, b, 1.3) == pytest.approx(found, abs=2e-3)


@pytest.mark.parametrize("name", BANDS)
def test_the_smoothed_term_tends_to_the_greatest_and_has_its_gradient(name):
    terms, a, b = random_terms(BANDS[name], 2, 300)
    assert terms.softened(a, b, 1.3, np.full(300, 1e-9)).values == pytest.approx(greatest(terms, a, b, 1.3), abs=1e-6)
    warm, (da, db) = np.full(300, 0.02), 1e-6 * np.random.default_rng(0).normal(size=(2, len(a)))
    one, other = (terms.softened(a + sign * da, b + sign * db, 1.3 + sign * 1e-6, warm) for sign in (1, -1))
    predicted = (one.stresses * da + one.strains * db).reshape(-1, 4).sum(axis=1) - 1e-6 * one.work
    assert np.quantile(abs((one.values - other.values) / 2 - predicted), 0.95) < 1e-9


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize("rows", [[1, 0, 0, 0], [0, 1, 1, 1]])
def test_the_greatest_term_allows_for_errors_in_the_multipliers(which, rows):
    terms, a, b = random_terms(BANDS["hardening"], 3, POINTS)
    errors = 0.05 * np.outer(np.eye(2)[which], np.tile(rows, POINTS))
    for signs in np.random.default_rng(0).choice([-1, 1], (10, 2, len(a))):
        assert (greatest(terms, a, b, 1.3, errors) + 1e-9 >= greatest(terms, *([a, b] + signs * errors), 1.3)).all()


def test_a_flat_end_has_a_finite_term_only_for_a_safe_stress():
    sets = sets_of(scattered([(0, 0), (1, 1)], 0.0), 2)
    stress = np.array([0, 0.899, 0, 0, 0, 0.901, 0, 0])
    terms = sets.terms(sets.domain, (stress, stress), (0 * stress, 0 * stress))
    assert np.isfinite(greatest(terms, 0 * stress, 0 * stress, 1.0)).tolist() == [True, False]
    assert np.isinf(greatest(terms, np.nan * stress, 0 * stress, 1.0)).all()
    assert np.isinf(greatest(terms, 0 * stress, 0 * stress, 0.0)).all()


@pytest.mark.parametrize(
    ("change", "is_member"),
    [
        ({}, True),
        ({"share": 0.0, "modulus": 1.1}, True),
        ({"share": 1.0, "modulus": 0.9, "strain": 0.5}, True),
        ({"share": -0.01}, False),
        ({"share": 1.01}, False),
        ({"modulus": 0.89}, False),
        ({"modulus": 1.11}, False),
        ({"strain": 4.01}, False),
        ({"turn": 0.01}, False),
    ],
)
def test_membership(change, is_member):
    given = {"modulus": 1.0, "strain": 2.0, "share": 0.5, "turn": 0.0} | change
    along = np.array([given["strain"]])
    strain, stress = state_of(BANDS["cut"], given["modulus"], along, given["share"], 0.7, [0.6, 0, -0.8])
    outside, _ = sets_of(BANDS["cut"], 1).membership(strain[0], stress[0] + [0, 0, given["turn"], 0])
    assert outside.max() < 1e-12 if is_member else outside.max() > 1e-4


@pytest.mark.parametrize("name", ["hardening", "open"])
def test_the_laws_keep_to_the_set_and_their_derivatives_are_right(name):
    rng, sets = np.random.default_rng(4), sets_of(BANDS[name])
    shares, move = (sets.layout.rows(*rng.uniform(0.1, 0.9, (2, POINTS))) for _ in range(2))
    strain, change, sensitivity = rng.normal(size=(3, 4 * POINTS)) * np.repeat(rng.uniform(0, 2, POINTS), 4)
    laws = sets.laws_at(shares)
    assert sets.membership(strain, laws(strain))[0].max() < 1e-12
    assert sets.shares(strain, laws(strain)) == pytest.approx(shares)
    by_strain = (laws(strain + 1e-7 * change) - laws(strain)) / 1e-7
    assert stresses_of(laws.tangent(strain), change) == pytest.approx(by_strain, abs=1e-4)
    by_share = (sets.laws_at(shares + 1e-7 * move)(strain) - laws(strain)) / 1e-7
    assert sets.gains(sensitivity, shares, strain) @ move == pytest.approx(sensitivity @ by_share, rel=1e-4)


def test_a_modulus_inside_its_range_can_be_best_where_an_edge_is_steep():
    """Only from a compliance of 0.17 on can a point have a stress of 1 with no equivalent strain."""
    band = replace(BANDS["open"], upper=curve([(0, 0), (0.17, 1)], 0.05), lower=OPEN_LAW.scaled(0.8))
    sets, rest, a = sets_of(band, 1), np.zeros(4), np.array([3.0, 1.0, 0, 0])
    terms = replace(sets.terms(sets.domain, (rest, rest), (rest, rest)), weights=np.array([[-100.0], [0]]))
    assert greatest(terms, a, rest, 1.0)[0] >= 1 + 3**2 / (36 * 0.17)
