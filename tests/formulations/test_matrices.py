import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import ddbound
from tests.bounds.helpers import ends

SOFT, STIFF = (ddbound.Band.from_lines([modulus], [0], 1) for modulus in (100, 300))
# Two bars of unit length and area side by side: σ₁ + σ₂ = 40.
PAIR = {"L": [[1.0], [1.0]], "volumes": [1, 1], "f": [40], "bands": [SOFT, STIFF], "on_displacements": [1]}


@pytest.mark.parametrize("form", [list, np.array, sparse.coo_matrix, sparse.csc_array, sparse.lil_matrix])
def test_closed_form(form):
    assert ends(ddbound.bound_matrices(**PAIR | {"L": form([[1], [1]])})) == approx((38 / 400, 42 / 400))


def test_initial_strain_and_an_objective_on_stresses():
    """σ₁ = 100 (u + 0.1) + w₁ and σ₂ = 300 u + w₂ give σ₁ = 17.5 + (3 w₁ − w₂) / 4."""
    keys = {"on_displacements": None, "on_stresses": [[1], [0]], "initial_strain": [0.1, 0], "constant": 100}
    assert ends(ddbound.bound_matrices(**PAIR | keys)) == approx((116.5, 118.5))


def test_the_matrices_of_a_model_give_its_bounds():
    model = ddbound.grid_model(3, 2)
    result, s = ddbound.analyze(model), ddbound.assemble(model)
    tip = np.eye(len(s.f))[s.dof_index["12", "uy"]]
    bound = ddbound.bound_matrices(s.L, s.volumes, s.f, result.bands["material"], on_displacements=tip)
    assert bound.status == "optimal" and ends(bound) == approx(ends(result.bounds[0]))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_warnings_are_raised():
    band = ddbound.calibrate(np.linspace(0, 0.01, 60), np.linspace(0, 1, 60) + np.resize([0.01, -0.01], 60))
    with pytest.warns(UserWarning, match="extrapolated"):
        assert ddbound.bound_matrices(**PAIR | {"bands": band}).extrapolated
    with pytest.warns(UserWarning, match="infeasible"):
        plateau = ddbound.Band.from_lines([100, 0], [0, 10], 1)
        assert ddbound.bound_matrices(**PAIR | {"bands": plateau}).status == "infeasible"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"L": [1, 1]}, "L must be a matrix"),
        ({"L": [[1], [1, 2]]}, "rows have one length"),
        ({"L": [[1], [np.nan]]}, "not a finite number"),
        ({"L": sparse.csr_array([[1j], [1]])}, "real numbers"),
        ({"volumes": [1, 0]}, r"volumes\[1\] is 0"),
        ({"volumes": [1, 1, 1]}, "volumes must have 2 numbers"),
        ({"f": [1, 2]}, "one for each column"),
        ({"on_stresses": [1]}, "on_stresses must have 2"),
        ({"on_displacements": None}, "nothing to bound"),
        ({"bands": [SOFT] * 3}, "3 bands for the 2 rows"),
        ({"bands": "steel"}, "ddbound.Band"),
        ({"bands": [SOFT.in_units(ddbound.Units(stress=unit)) for unit in ("MPa", "GPa")]}, "one unit"),
        ({"L": [[1, 0], [1, 0]], "f": [1, 1]}, "mechanism.*column 1"),
        ({"L": [[1e-3, 1e3], [-3e-3, -3e3]], "f": [1, 1]}, "mechanism"),
        ({"L": [[1, 1]], "volumes": 1, "f": [1, 1]}, "transposed"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(ddbound.InputError, match=message):
        ddbound.bound_matrices(**PAIR | keys)
