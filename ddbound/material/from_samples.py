"""From samples to a band: split them, shape the band on one part, and score the other."""

import numpy as np

from ddbound.material.band import Band
from ddbound.material.fit.law import fit_law
from ddbound.material.fit.widths import euclidean_widths, residual_widths
from ddbound.material.options import Material
from ddbound.material.samples.rows import split
from ddbound.material.samples.sources import Loaded
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.statistics.evidence import Evidence, without_extremes
from ddbound.material.statistics.plan import Plan
from ddbound.material.statistics.statement import CALIBRATED
from ddbound.material.statistics.target import Target
from ddbound.units import Units

PAPER_STRAIN_SCALE = 1e-3  # the paper measures distance with strain in thousandths and stress in MPa
MANY_LINES = 20  # no stress-strain curve needs more


def band_from_samples(loaded: Loaded, material: Material, target: Target, units: Units | None) -> Band:
    guarantee = target.guarantee
    samples = loaded.samples
    points = samples.starts is None
    # A new point must fall in the domain as well. A specimen only has to stay in the band while it is in the domain.
    pays_for_domain = points and guarantee.calibration == "split" and not material.extrapolate
    reserved = (1 if material.mirror else 2) if pays_for_domain else 0
    plan = Plan("point" if points else "specimen", guarantee.calibration, reserved)
    reliability = target.reachable(plan, len(samples))

    fitting = calibrating = samples
    if plan.calibration == "split":
        fitting, calibrating = split(samples, plan.fitting(len(samples)), guarantee.seed)
    scale = None
    if material.band == "euclidean":
        sizes = {
            "strain": PAPER_STRAIN_SCALE,
            "stress": 1 / (units or Units()).size("stress"),
            **(material.scale or {}),
        }
        scale = float(sizes["strain"]), float(sizes["stress"])
    segments = fit_law(fitting, material)
    widths = residual_widths(segments, fitting, material.mirror) if scale is None else euclidean_widths(segments, scale)
    family = ShiftedLines(segments, widths)
    scores = without_extremes(family.score_samples(calibrating, material.mirror), calibrating.strain, reserved)

    warnings = list(loaded.warnings)
    if material.penalty is not None and len(segments.fitted) > MANY_LINES:
        warnings.append(
            f"the penalty {material.penalty:g} gives {len(segments.fitted)} lines, which follow the noise and make the "
            "bounds wide and slow. Raise it, set max_segments, or leave it unset."
        )
    if material.scale is not None and scale is None:
        warnings.append('scale has no effect unless band = "euclidean".')
    return Band(
        family,
        samples.strain,
        samples.stress,
        basis=CALIBRATED,
        evidence=Evidence(np.sort(scores), len(samples), plan, int(guarantee.seed), loaded.doubtful),
        mirror=material.mirror,
        extrapolate=material.extrapolate,
        scale=scale,
        stress_unit=units.stress if units else None,
        overview=loaded.overview,
        notes=loaded.notes,
        warnings=tuple(warnings),
        inputs=loaded.inputs,
    ).for_target(reliability, target.confidence)
