"""From samples to a band: split them, start the band on one part, and calibrate it on the other."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ddbound.errors import InputError
from ddbound.material.band import Band
from ddbound.material.fit.law import fit_law
from ddbound.material.fit.widths import euclidean_widths, residual_widths
from ddbound.material.options import Material
from ddbound.material.samples.rows import Samples, split, strain_range
from ddbound.material.samples.sources import Loaded
from ddbound.material.sets.growth import Grown, grow
from ddbound.material.sets.outer_edges import outer_edges
from ddbound.material.sets.overgrowth import overgrowth_warnings
from ddbound.material.sets.own_range import bundles_of
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.statistics.basis import CALIBRATED, ONE_SPECIMEN
from ddbound.material.statistics.evidence import EdgePair, Evidence, without_extremes
from ddbound.material.statistics.plan import Plan
from ddbound.material.statistics.target import Target
from ddbound.polyline import SAME_CURVE
from ddbound.units import Units

PAPER_STRAIN_SCALE = 1e-3  # the paper measures distance with strain in thousandths and stress in MPa
# The band of a single curve is wider than the curve by this share of the stress, up to this share of its peak, so
# that the specimen's own response does not lie on the very edge of the bounds.
LEEWAY, MOST_LEEWAY = 0.01, 0.001
MANY_LINES = 20  # no stress-strain curve needs more


def band_from_samples(loaded: Loaded, material: Material, target: Target, units: Units | None) -> Band:
    samples, guarantee = loaded.samples, target.guarantee
    kind = _kind(samples, material, guarantee.calibration)
    if loaded.one_specimen:
        made = _around_one(loaded, material, kind, units)
    else:
        plan = _plan(samples, material, guarantee.calibration)
        reliability = target.reachable(plan, len(samples))
        parts = (samples, samples)
        if plan.calibration == "split":
            parts = split(samples, plan.fitting(len(samples)), guarantee.seed)
        evidence = Evidence(np.empty(0), len(samples), plan, int(guarantee.seed), loaded.doubtful)
        family: ScaledEdges | ShiftedLines
        if kind == "envelope":
            sets = list(grow(parts[0].curves(), parts[1].curves(), material.mirror, rising=not loaded.softening))
            family, edges = _envelopes(loaded, sets, material, evidence.required(reliability, target.confidence))
            evidence, taken = replace(evidence, edges=edges), [one for one in sets if one.held <= edges[0].held]
            bundles = bundles_of(samples.curves(), material.mirror, not loaded.softening, most_rows=0)
            loaded = loaded.with_warnings(overgrowth_warnings(family, taken, bundles, parts[1].names))
        else:
            family = shifted_lines(loaded, parts[0], material, units)
            scores = without_extremes(family.score_samples(parts[1], material.mirror), parts[1].strain, plan.reserved)
            evidence = replace(evidence, scores=np.sort(scores))
        made = Band(family, samples.strain, samples.stress, 1.0, CALIBRATED, evidence, reliability, target.confidence)
    return with_record(made, loaded, material, units)


def with_record(made: Band, loaded: Loaded, material: Material, units: Units | None) -> Band:
    """The band, with the options that it was made under and the account of its data."""
    return replace(
        made,
        mirror=material.mirror,
        extrapolate=material.extrapolate,
        scale=_scale(material, units),
        stress_unit=units.stress if units else None,
        overview=loaded.overview,
        notes=loaded.notes,
        warnings=(*loaded.warnings, *_warnings(material, len(made.slopes))),
        inputs=loaded.inputs,
        peaks=loaded.peaks,
        specimens=loaded.records,
    )


def _kind(samples: Samples, material: Material, calibration: str) -> str:
    if samples.starts is not None:
        return material.band or ("envelope" if calibration == "split" else "residual")
    if material.band == "envelope":
        raise InputError(
            'band = "envelope" follows whole test curves, but these samples are independent points. '
            'Leave band out, or give the curves of specimens with sample = "specimen".'
        )
    return material.band or "residual"


def _scale(material: Material, units: Units | None) -> tuple[float, float] | None:
    if material.band != "euclidean":
        return None
    sizes = {"strain": PAPER_STRAIN_SCALE, "stress": 1 / (units or Units()).size("stress"), **(material.scale or {})}
    return float(sizes["strain"]), float(sizes["stress"])


def _plan(samples: Samples, material: Material, calibration: str) -> Plan:
    points = samples.starts is None
    # A new point must fall in the domain as well. A specimen only has to stay in the band while it is in the domain.
    pays_for_domain = points and calibration == "split" and not material.extrapolate
    reserved = (1 if material.mirror else 2) if pays_for_domain else 0
    return Plan("point" if points else "specimen", calibration, reserved)


def shifted_lines(loaded: Loaded, fitting: Samples, material: Material, units: Units | None) -> ShiftedLines:
    segments, scale = fit_law(fitting, material, loaded.softening), _scale(material, units)
    widths = residual_widths(segments, fitting, material.mirror) if scale is None else euclidean_widths(segments, scale)
    return ShiftedLines(segments, widths)


def _envelopes(
    loaded: Loaded, sets: Iterable[Grown], material: Material, required: int
) -> tuple[ScaledEdges, tuple[EdgePair, ...]]:
    """The edges for the target and for every higher one. The law does not steer the growth, so all samples give it."""
    segments = fit_law(loaded.samples, material, loaded.softening)
    law, tested = segments.polyline(), strain_range(loaded.samples.strain, material.mirror)
    edges: list[EdgePair] = []
    for grown in reversed([grown for grown in sets if grown.held >= required]):
        lower, upper = outer_edges(grown, law, tested, material.mirror)
        if edges:  # both hold the grown set, and so does their overlap, which keeps the bands nested
            lower, upper = lower.maximum(edges[0].lower), upper.minimum(edges[0].upper)
        edges.insert(0, EdgePair(grown.held, lower, upper))
    return ScaledEdges(segments, law, edges[0].lower, edges[0].upper), tuple(edges)


def _around_one(loaded: Loaded, material: Material, kind: str, units: Units | None) -> Band:
    """The band that holds all of a single curve."""
    samples = loaded.samples
    rounding = SAME_CURVE * np.abs(samples.stress).max() / 2
    if kind == "envelope":
        [tight] = grow(samples.curves(), [], material.mirror, rising=not loaded.softening)
        leeway = np.minimum(LEEWAY * np.abs(tight.upper), MOST_LEEWAY * np.abs(samples.stress).max())
        lower, upper = tight.lower - leeway, tight.upper + leeway
        family, _ = _envelopes(loaded, [replace(tight, lower=lower, upper=upper)], material, 0)
        x = np.clip([*samples.strain, *family.law.x], samples.strain[0], samples.strain[-1])
        y = np.r_[samples.stress, np.interp(x[len(samples.strain) :], samples.strain, samples.stress)]
        if np.abs(family.law(x) - y).max() <= rounding:
            family = replace(family, below=family.law, above=family.law)
        return Band(family, samples.strain, samples.stress, float(family.above is not family.law), ONE_SPECIMEN)
    lines = shifted_lines(loaded, samples, material, units)
    tau = float(lines.score_samples(samples, material.mirror)[0])
    return Band(lines, samples.strain, samples.stress, tau * bool(tau * lines.widths.max() > rounding), ONE_SPECIMEN)


def _warnings(material: Material, lines: int) -> list[str]:
    warnings = []
    if material.penalty is not None and lines > MANY_LINES:
        warnings.append(
            f"the penalty {material.penalty:g} gives {lines} lines, which follow the noise and make the "
            "bounds wide and slow. Raise it, set max_segments, or leave it unset."
        )
    if material.scale is not None and material.band != "euclidean":
        warnings.append('scale has no effect unless band = "euclidean".')
    return warnings
