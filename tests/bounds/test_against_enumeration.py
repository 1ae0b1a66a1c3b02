import dataclasses

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import ddbound
from ddbound.analysis.options import Options
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.structure import resolve_quantities
from ddbound.testing import OracleFailed, enumerated_bounds
from tests.bounds.campaign import METHODS, judge, solve
from tests.bounds.problems import KINDS, random_laws, random_model

seeds = st.integers(0, 10_000)

# One problem for each kind of mismatch that the campaign has shown.
MISMATCHES = {
    "no noise and no load, so that the state is all rounding error": ("rising", 70),
    "a stress that statics fixes, beside a member that is free to run along a ray": ("flat", 74),
    "a flat ray, far out on which stresses are lost in rounding": ("flat", 131),
    "a slack cable without noise, whose stress is zero but for rounding": ("flat", 464),
    "the stress of a member a million times stiffer than its neighbours": ("scaled", 738),
    "rays of materials whose stiffnesses differ by a million": ("scaled", 759),
    "falling lines without noise, which misled the oracle": ("falling", 828),
    "an empty branch on which HiGHS gives up": ("scaled", 5),
    "no load, so that nothing gives the stresses a size": ("falling", 197),
}


@pytest.mark.parametrize(
    "method", [name if name == "tight" else pytest.param(name, marks=pytest.mark.slow) for name in METHODS]
)
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(seeds)
def test_every_method_equals_enumeration(solvers, method, kind, seed):
    model, options = random_model(kind, seed), METHODS[method]
    try:
        exact = enumerated_bounds(model, model.materials)
    except OracleFailed:  # on about one badly scaled problem in a thousand
        reject()
    assert judge(model, solve(model, options, solvers[options.solver]), exact) in ("equal", "wider, M too small")


@pytest.mark.slow
@pytest.mark.parametrize("problem", MISMATCHES.values(), ids=MISMATCHES)
def test_hard_problems(solvers, problem):
    model = random_model(*problem)
    assert judge(model, solve(model, Options(), solvers["cbc"]), enumerated_bounds(model, model.materials)) == "equal"


def test_the_judge_sees_a_narrow_bound():
    model = ddbound.example_model("truss")
    result = ddbound.analyze(model, load_factors=[1])
    lower, upper = result.bounds[0].attained
    assert judge(model, result, (lower, upper)) == "equal"
    assert judge(model, result, (lower, upper + 1e-4)) == "TOO NARROW"


@pytest.mark.slow
@settings(max_examples=25)
@given(seeds)
def test_random_admissible_states_and_the_reference_lie_inside(solvers, seed):
    model = random_model("rising", seed)
    bound = solve(model, Options(), solvers["cbc"]).bounds[0]
    structure, rng = ddbound.assemble(model), np.random.default_rng(seed)
    bands = [model.materials[name] for name in structure.point_materials]
    for laws in [[band.law for band in bands], *(random_laws(rng, bands) for _ in range(10))]:
        u, strain, stress = solve_laws(structure, laws, 1.0)
        if all(band.domain[0] <= e <= band.domain[1] for band, e in zip(bands, strain, strict=True)):
            (value,) = resolve_quantities(model, structure, model.quantities).values(u, stress, 1.0)
            assert bound.lower <= value <= bound.upper


@pytest.mark.slow
@pytest.mark.parametrize("calibration", ["split", "in-sample"])
@pytest.mark.parametrize("key", ["reliability", "confidence"])
@settings(max_examples=5)
@given(st.integers(0, 100))
def test_bounds_widen_with_the_guarantee(calibration, key, seed):
    truss = ddbound.example_model("truss")
    bounds = []
    for level in (0.5, 0.8, 0.95):
        keys = {"reliability": 0.8, "confidence": 0.8, key: level}
        model = dataclasses.replace(truss, guarantee=ddbound.Guarantee(calibration=calibration, seed=seed, **keys))
        bounds += ddbound.analyze(model, load_factors=[seed / 100]).bounds
    assert bounds[2].lower < bounds[1].lower < bounds[0].lower < bounds[0].upper < bounds[1].upper < bounds[2].upper
