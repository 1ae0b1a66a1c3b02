"""The two methods that are `analyze` itself: on the model's bands, and on a band around one line.

The band around one least-squares line is that of Kanno (2023): a strip of constant width, set by the same order
statistic. The strip is convex, so the bounds come from a linear program, which is what `analyze` is left with when no
binary remains.
"""

import dataclasses
from typing import Any

from ddbound.analysis import analyze
from ddbound.errors import InputError
from ddbound.material import Band, Material
from ddbound.material.calibration import source_of
from ddbound.material.statistics.basis import LOGNORMAL, RANGE
from ddbound.rivals.comparison import Estimate
from ddbound.rivals.methods import GUARANTEED
from ddbound.rivals.study import NotApplicable, Outcome, Setting
from ddbound.structure import Model

ONE_LINE: dict[str, Any] = {"max_segments": 1, "penalty": 0.0, "band": "euclidean", "scale": None}
NOT_CALIBRATED = (
    "a ready band does not keep its specimens apart, so the single line was calibrated on its rows as if they were "
    "independent, and has no confidence. Give the material's test files instead."
)
KEPT = "it has no data to fit a line to, so it keeps its own band."


def segmented(study: Setting) -> Outcome:
    return _analyzed("segmented", study.model, study.time_limit, [])


def single_line(study: Setting) -> Outcome:
    if not any(band.measured for band in study.bands.values()):
        raise NotApplicable("it fits a line to test data, and every material is a law without data.")
    materials, warnings = dict(study.model.materials), []
    for name, band in study.bands.items():
        given = source_of(materials[name])
        if not band.measured:
            warnings.append(f"materials.{name}: {KEPT}")
            continue
        if band.basis == LOGNORMAL:
            raise NotApplicable(f"it assumes no distribution, and the band of {name} is lognormal.")
        if isinstance(given, Band) or given.saved is not None:
            if band.basis == RANGE or study.model.guarantee.scope == "response":
                raise NotApplicable(f"a guarantee on the response needs the specimens of {name}: give its test files.")
            given = Material(strain=band.strain, stress=band.stress, mirror=band.mirror, extrapolate=band.extrapolate)
            if band.summary()["sample"] != "point":
                warnings.append(f"materials.{name}: {NOT_CALIBRATED}")
        materials[name] = dataclasses.replace(given, poisson=getattr(materials[name], "poisson", None), **ONE_LINE)
    model = dataclasses.replace(study.model, materials=materials)
    try:
        return _analyzed("single-line", model, study.time_limit, warnings)
    except InputError as error:
        if model.mesh is None:
            raise
        raise NotApplicable(f"the band of one line does not fit the theory of a body. {error}") from None


def _analyzed(method: str, model: Model, time_limit: float, warnings: list[str]) -> Outcome:
    result = analyze(model, time_limit=time_limit)
    shared = ("quantity", "load_factor", "unit", "status", "lower", "upper", "extrapolated", "combination")
    estimates = [
        Estimate(method, GUARANTEED, **{key: getattr(bound, key) for key in shared}) for bound in result.bounds
    ]
    return Outcome(estimates, [*warnings, *result.warnings], result.guarantee["statement"])
