"""A graded set of models on which encodings differ. All data are made up, and the models are built in code."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ddbound.checks import one_of, words
from ddbound.examples import example_model, grid_model
from ddbound.material import Band, Material
from ddbound.structure import Model

MODULUS, PROOF_STRESS = 70_000.0, 250.0  # of an aluminium alloy, in MPa


def _hardening(segments: int, scatter: float) -> Material:
    """A Ramberg-Osgood curve in so many segments a side, within ±scatter. Every knot and the origin part two pieces."""
    stress = PROOF_STRESS * np.append(0, np.linspace(0.7, 1.3, segments))
    strain = stress / MODULUS + 0.002 * (stress / PROOF_STRESS) ** 8
    return Material(law=np.column_stack([strain, stress]).tolist(), scatter=scatter, mirror=True)


def _yield_drop() -> Band:
    """A law that falls after its knee and then hardens, so that equilibrium has several branches."""
    slopes, intercepts = [7e3, -1e4, 7e4, -1e4, 7e3], [-168, -287, 0, 287, 168]
    return Band.from_lines(slopes, intercepts, 8)


def _grid(columns: int, rows: int, material: Material | Band, load: float) -> Callable[[], Model]:
    return lambda: replace(grid_model(columns, rows, load=load), materials={"material": material})


def _example(name: str, load_factor: float) -> Callable[[], Model]:
    return lambda: replace(example_model(name), load_factors=[load_factor])


def _graded() -> dict[str, dict[str, Callable[[], Model]]]:
    return {
        "small": {
            "panel-lines": lambda: grid_model(1, 1, load=4000),
            "panel-hardening": _grid(1, 1, _hardening(3, 0.04), 3.3e5),
            "panel-drop": _grid(1, 1, _yield_drop(), 3.6e5),
        },
        "medium": {
            "beam-hardening": _grid(2, 1, _hardening(6, 0.1), 1.0e5),
            "beam-drop": _grid(2, 1, _yield_drop(), 1.2e5),
            "cable-strut": _example("cable-strut", 1.5),
        },
        "large": {
            "truss": _example("truss", 1.0),
            "frame": _example("frame", 1.0),
            "truss-hardening": _grid(4, 2, _hardening(4, 0.1), 1.2e5),
        },
    }


GRADES = ("small", "medium", "large")


def graded_models(grades: str | Sequence[str] = GRADES) -> dict[str, Model]:
    """The bundled instances of these grades, by name."""
    names = [one_of(grade, "the grade", GRADES) for grade in words(grades, "the grades", "a list of grades")]
    graded = _graded()
    return {name: build() for grade in names for name, build in graded[grade].items()}
