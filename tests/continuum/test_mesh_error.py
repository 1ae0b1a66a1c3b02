"""The estimate of the mesh error against finer meshes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import ddbound
from benchmarks.continua_bodies import holed_strip, metal, references, solve
from benchmarks.continua_errors import strip
from benchmarks.continua_meshes import box, dimension_of
from ddbound import LinearQuantity
from tests.continuum.bodies import model_of, sampled


@cache
def fine(law, is_pushed):
    return np.array(references(strip("quad9", 16, law, is_pushed)))


@pytest.mark.parametrize("is_pushed", [False, True])
@pytest.mark.parametrize("law", ["elastic", "hardening"])
@pytest.mark.parametrize(
    ("shape", "count", "most"), sampled([("quad8", 4, 0.2), ("quad", 8, 0.15), ("triangle6", 4, 0.2)])
)
def test_the_estimate_covers_the_error(shape, count, most, law, is_pushed):
    values, estimates = np.transpose(solve(strip(shape, count, law, is_pushed)))
    assert (abs(values - fine(law, is_pushed)) < estimates).all()
    assert (estimates < most * abs(values)).all()


@pytest.mark.parametrize("shapes", ["triangle", "quad8 + triangle6", "hexahedron + pyramid", "tetra10", "wedge15"])
def test_a_uniform_state_has_no_error(shapes):
    dimension = dimension_of(shapes)
    model = model_of(
        box(shapes, [2, 1, 1][:dimension], [3, 2, 1][:dimension], "solid" if dimension == 3 else "plane-stress"),
        metal("hardening", 0.49)["metal"],
        surface_loads={"y1": {"ty": 300}},
        quantities=["group.y1.uy", "group.all.von_mises", "group.last.stress_yy", "group.x1.equivalent_strain"],
    )
    assert all(estimate < 1e-8 * value for value, estimate in solve(model))


def test_the_error_of_a_multiple_is_that_multiple():
    multiple = LinearQuantity("multiple", {"group.first.von_mises": -3})
    model = replace(holed_strip("quad", 4, "hardening", 100), quantities=["group.first.von_mises", multiple])
    (_, single), (_, triple) = solve(model)
    assert triple == pytest.approx(3 * single)


@pytest.mark.parametrize(("shape", "count", "warned"), [("triangle", 2, True), ("quad8", 4, False)])
def test_only_a_poor_mesh_draws_a_warning(shape, count, warned):
    result = ddbound.analyze(holed_strip(shape, count, "elastic", 40))
    assert any("error of the mesh" in warning for warning in result.warnings) == warned
