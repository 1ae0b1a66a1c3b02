"""Bands that are made from all the specimens at once, with no split: their own range, and lognormal limits."""

from dataclasses import replace

from ddbound.errors import InputError
from ddbound.material.band import Band
from ddbound.material.fit.law import fit_law
from ddbound.material.fit.median_law import median_law
from ddbound.material.fit.segments import Segments
from ddbound.material.from_samples import shifted_lines, with_record
from ddbound.material.options import Material
from ddbound.material.samples.rows import strain_range
from ddbound.material.samples.sources import Loaded
from ddbound.material.sets.brackets import GridSet
from ddbound.material.sets.lognormal import lognormal_limits, lognormal_warnings
from ddbound.material.sets.outer_edges import FINE, outer_edges
from ddbound.material.sets.own_range import Bundles, bundles_of, most_extreme
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.specimen_record import EXTREME
from ddbound.material.statistics.basis import LOGNORMAL, RANGE
from ddbound.material.statistics.guarantee import Guarantee
from ddbound.material.statistics.target import Target
from ddbound.polyline import Polyline
from ddbound.units import Units


def range_band(loaded: Loaded, material: Material, spare: int, guarantee: Guarantee, units: Units | None) -> Band:
    """The band that holds every specimen but the `spare` most extreme."""
    if spare:
        extreme = most_extreme(loaded.samples.curves(), spare, material.mirror, not loaded.softening)
        loaded = loaded.without(extreme, EXTREME)
    held = loaded.samples
    if material.band in (None, "envelope"):
        bundles = bundles_of(held.curves(), material.mirror, not loaded.softening)
        made = Band(_close_around(bundles.own_range(), bundles, loaded, material), held.strain, held.stress)
    else:
        lines = shifted_lines(loaded, held, material, units)
        made = Band(lines, held.strain, held.stress, float(lines.score_samples(held, material.mirror).max()))
    made = with_record(made, loaded, material, units)
    return replace(made, basis=RANGE, reliability=guarantee.reliability, confidence=guarantee.confidence)


def lognormal_band(loaded: Loaded, material: Material, target: Target, units: Units | None) -> Band:
    samples = loaded.samples
    if samples.starts is None:
        raise InputError(
            'band = "lognormal" takes the curves of specimens, but these samples are independent points. '
            'Leave band out, or give the curves of specimens with sample = "specimen".'
        )
    bundles = bundles_of(samples.curves(), material.mirror, not loaded.softening)
    family = _close_around(lognormal_limits(bundles, target.reliability, target.confidence), bundles, loaded, material)
    loaded = loaded.with_warnings(lognormal_warnings(bundles, samples.names))
    made = with_record(Band(family, samples.strain, samples.stress), loaded, material, units)
    asked = target.reliability, target.confidence
    return replace(made, basis=LOGNORMAL, reliability=asked[0], confidence=asked[1], made_for=asked)


def _close_around(inner: GridSet, bundles: Bundles, loaded: Loaded, material: Material) -> ScaledEdges:
    """A law of few lines may miss the curves by more than they differ, so the band holds one only on request."""
    segments = fit_law(loaded.samples, material, loaded.softening)
    law, tested = segments.polyline(), strain_range(loaded.samples.strain, material.mirror)
    if material.max_segments is not None or material.penalty is not None:
        return ScaledEdges(segments, law, *outer_edges(inner, law, tested, material.mirror, FINE))
    median = Polyline(bundles.grid, bundles.median(), law.left, law.right)
    lower, upper = outer_edges(inner, median, tested, material.mirror, FINE, rising=law.slopes.min() >= 0)
    law = median_law(median, lower, upper, tested)
    segments = Segments.of(law).with_points(loaded.samples.strain, loaded.samples.stress)
    return ScaledEdges(segments.fitted_within(tested), law, lower, upper)
