"""Tiny frames with a knee in the data, against one linear program for each assignment of segments."""

import dataclasses
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from ddbound.analysis import analyze
from ddbound.material import calibrate
from ddbound.structure import assemble, resolve_quantities
from tests.structure.helpers import CLAMP, CLAMP_3D, PIN, PIN_3D, bar, beam, model, space_beam


def band(modulus, knee):
    """Two lines, the second a quarter as steep, with their knee at a positive stress."""
    rng = np.random.default_rng(0)
    strain = rng.uniform(-4, 6, 120) * knee / modulus
    stress = np.minimum(modulus * strain, 0.75 * knee + modulus * strain / 4) + rng.normal(0, knee / 25, 120)
    return calibrate(strain, stress, max_segments=2, penalty=1, band="euclidean", calibration="in-sample")


def pieces(material):
    """Each range of strain over which both edges are straight, with slope and intercept of the lower and the upper."""
    knots = np.union1d(material.lower.x, material.upper.x)
    for low, high in itertools.pairwise([-1, *knots, 1]):
        yield low, high, *(np.polyfit([low, high], edge([low, high]), 1) for edge in (material.lower, material.upper))


def enumerated(frame, quantities):
    """Depth first over the points. A partial assignment with no state has no completion with one."""
    s = assemble(frame)
    asked = resolve_quantities(frame, s, quantities)
    points, dofs = s.L.shape
    column = 1e-3 / abs(s.L).max(axis=0).toarray().ravel()
    strains, stresses = (
        np.hstack([1e3 * s.L.toarray() * column, np.zeros((points, points))]),
        np.eye(points, dofs + points, dofs),
    )
    size = abs(s.N).max(axis=1).toarray().ravel()
    balance = s.N @ stresses / size[:, None], s.f / size
    costs = np.hstack([asked.on_displacements.toarray() * column, asked.on_stresses.toarray()])

    def least(cost, rows, limits):
        scale = abs(cost).max() or 1
        found = linprog(cost / scale, rows, limits, *balance, bounds=(None, None))
        assert found.status in (0, 2)
        return found.fun * scale if found.success else None

    def leaves(point, rows, limits):
        if point == points:
            yield [[sign * least(sign * cost, rows, limits) for sign in (1, -1)] for cost in costs]
            return
        e, start, stress = strains[point], s.initial_strain[point], stresses[point]
        for low, high, lower, upper in pieces(frame.materials[s.point_materials[point]]):
            more = [*rows, -e, e, lower[0] * e / 1e3 - stress, stress - upper[0] * e / 1e3]
            ends = [
                *limits,
                1e3 * (start - low),
                1e3 * (high - start),
                -np.polyval(lower, start),
                np.polyval(upper, start),
            ]
            if least(0 * e, more, ends) is not None:
                yield from leaves(point + 1, more, ends)

    values = np.array(list(leaves(0, [], []))) + (asked.constant + asked.per_load)[:, None]
    return np.column_stack([values[..., 0].min(axis=0), values[..., 1].max(axis=0)]), len(values)


def planar():
    members = [beam(1, 2, fibre=100), beam(2, 3, fibre=100, hinges=["end"]), bar(2, 4, area=50)]
    supports = {1: CLAMP, 3: {"ux": 0, "uy": -2}, 4: PIN}
    frame = model([(0, 0), (1000, 0), (2200, 0), (1300, 900)], members, supports, {2: {"fy": -18e3, "fx": 5e4}})
    return frame, ["node.2.uy", "member.1.moment_start", "reaction.3.fy"]


def spatial():
    members = [space_beam(1, 2, inertia=(2e6, 1e6), orientation=(0, 1, 2)), bar(2, 3, area=40)]
    supports = {1: CLAMP_3D, 3: dict.fromkeys(PIN_3D, 0) | {"uz": 1}}
    loads = {2: {"fz": -8e3, "fy": 2.6e3, "mx": 2.3e6}}
    frame = model([(0, 0, 0), (1000, 0, 0), (700, 300, 900)], members, supports, loads)
    return frame, ["node.2.uz", "node.2.rx", "member.1.moment_y_start"]


@pytest.mark.slow
@pytest.mark.parametrize("build", [planar, spatial])
def test_bounds_match_enumeration(build):
    frame, quantities = build()
    frame = dataclasses.replace(frame, materials={"steel": band(200e3, 100), "shear": band(80e3, 60)})
    expected, assignments = enumerated(frame, quantities)
    assert assignments > 2
    bounds = analyze(frame, quantities=quantities).bounds
    assert [bound.status for bound in bounds] == ["optimal"] * 3
    assert np.array([(bound.lower, bound.upper) for bound in bounds]) == pytest.approx(expected, rel=1e-6)


def test_hinge_is_a_node_that_turns_freely():
    frame, quantities = planar()
    hinged = dataclasses.replace(frame, materials={"steel": band(200e3, 100)})
    pinned = dataclasses.replace(hinged, members={**hinged.members, "2": beam(2, 3, fibre=100)})
    for one, other in zip(*(analyze(each, quantities=quantities).bounds for each in (hinged, pinned)), strict=True):
        assert (one.lower, one.upper) == pytest.approx((other.lower, other.upper), rel=1e-6)
