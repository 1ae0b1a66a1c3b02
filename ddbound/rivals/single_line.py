"""The band around one least-squares line, of Kanno (2023).

It is ddbound's band with one segment: a strip of constant width, set by the same order statistic. The strip is
convex, so the bounds come from a linear program, which is what `analyze` is left with when no binary remains.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

from ddbound.material import Band, Material
from ddbound.structure import Model

ONE_LINE: dict[str, Any] = {"max_segments": 1, "penalty": 0.0, "band": "euclidean", "scale": None}
NOT_CALIBRATED = (
    "a ready band does not keep its specimens apart, so the single line was calibrated on its rows as if they were "
    "independent, and has no confidence. Give the material's test files instead."
)


def single_line_model(model: Model, bands: Mapping[str, Band]) -> tuple[Model, list[str]]:
    """The model with one line for each material in `bands`, and what the user should know about it."""
    materials, warnings = dict(model.materials), []
    for name, band in bands.items():
        given = model.materials[name]
        if isinstance(given, Band) or given.saved is not None:
            given = Material(strain=band.strain, stress=band.stress, mirror=band.mirror, extrapolate=band.extrapolate)
            if band.summary()["sample"] == "specimen":
                warnings.append(f"materials.{name}: {NOT_CALIBRATED}")
        materials[name] = dataclasses.replace(given, **ONE_LINE)
    return dataclasses.replace(model, materials=materials), warnings
