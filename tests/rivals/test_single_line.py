import dataclasses

import numpy as np
import pytest
from scipy.stats import binom

from ddbound.examples import example_model
from ddbound.material import calibrate
from ddbound.rivals import compare
from ddbound.structure import assemble, resolve_quantities
from tests.rivals.helpers import LENGTH, bars_side_by_side, bilinear_data, only


def strip(strain, stress):
    """Slope, intercept and half-width for 90 % reliability at 90 % confidence."""
    slope, intercept = np.polyfit(strain, stress, 1)
    required = next(p for p in range(1, len(strain) + 1) if binom.sf(p - 1, len(strain), 0.9) <= 0.1)
    return slope, intercept, np.sort(np.abs(stress - slope * strain - intercept))[required - 1]


@pytest.mark.parametrize("ready_band", [False, True])
def test_one_bar(ready_band):
    strain, stress = bilinear_data(0)
    model = bars_side_by_side(strain, stress, [100], 150)
    if ready_band:
        model = dataclasses.replace(model, materials={"m": calibrate(strain, stress)})
    slope, intercept, half_width = strip(strain, stress)
    found = only("single-line", model)
    expected = [LENGTH * (1.5 - intercept + side * half_width) / slope for side in (-1, 1)]
    assert [found.lower, found.upper] == pytest.approx(expected, rel=1e-6)
    assert (found.kind, found.status) == ("guaranteed bound", "optimal")


def test_truss_by_superposition():
    model = example_model("truss")
    slope, intercept, half_width = strip(*np.loadtxt(model.source.parent / "material.csv", delimiter=",", skiprows=1).T)
    structure = assemble(model)
    N = structure.N.toarray()
    tip = resolve_quantities(model, structure, model.quantities).on_displacements.toarray()[0]
    influence = np.linalg.solve(slope * N @ structure.L.toarray(), tip)
    middle = influence @ (structure.f - intercept * N.sum(axis=1))
    spread = half_width * np.abs(influence @ N).sum()
    found = only("single-line", model, load_factors=[1])
    assert [found.lower, found.upper] == pytest.approx([middle - spread, middle + spread], rel=1e-6)


def test_ready_band_of_specimens_is_flagged():
    strain, stress = np.tile(np.linspace(0, 1e-3, 10), 50), np.outer(np.linspace(95, 105, 50), np.linspace(0, 1, 10))
    band = calibrate(strain, stress.ravel(), specimen=np.repeat(np.arange(50), 10))
    model = dataclasses.replace(bars_side_by_side(strain, stress.ravel(), [1], 50), materials={"m": band})
    assert any("has no confidence" in text for text in compare(model, methods=["single-line"]).warnings)
