"""Which kind of band each material gets under a scope, and which materials a scope must refuse."""

from collections.abc import Mapping
from dataclasses import replace

from ddbound.errors import InputError
from ddbound.material.band import Band
from ddbound.material.options import Material
from ddbound.material.samples.sources import Loaded
from ddbound.material.statistics.basis import CALIBRATED, LOGNORMAL, RANGE
from ddbound.material.statistics.guarantee import DEFAULT_CONFIDENCE, Guarantee
from ddbound.material.statistics.stock import Stock

Source = Band | Loaded


def basis_of(source: Source, material: Material | Band, guarantee: Guarantee) -> str | None:
    """What the band of this source will rest on, or None if it will claim no probability."""
    if isinstance(source, Band):
        return source.basis if source.basis in (CALIBRATED, RANGE, LOGNORMAL) else None
    if isinstance(material, Material) and material.band == LOGNORMAL:
        return LOGNORMAL
    if source.one_specimen:
        return None
    return RANGE if guarantee.scope == "response" else CALIBRATED


def with_scope_of_ready_bands(guarantee: Guarantee, sources: Mapping[str, Source]) -> Guarantee:
    """A ready band keeps its own guarantee unless the model asks for one, and the specimens' range has no other."""
    ranges = [source for source in sources.values() if isinstance(source, Band) and source.basis == RANGE]
    if not ranges or guarantee.scope == "structure":
        return guarantee
    if guarantee.reliability is None and guarantee.confidence == DEFAULT_CONFIDENCE:
        guarantee = replace(guarantee, confidence=min(band.confidence or DEFAULT_CONFIDENCE for band in ranges))
    return replace(guarantee, scope="response")


def require_scope(source: Source, basis: str | None, scope: str) -> None:
    """Refuse a material that cannot give the kind of claim that is asked for."""
    if scope == "structure" and basis == LOGNORMAL:
        raise InputError(
            'a lognormal band makes its claim for one strain at a time, so it gives none for scope = "structure". '
            "Choose another scope, or another band."
        )
    if scope == "structure" and basis == RANGE:
        raise InputError(
            "this band is the specimens' own range, which promises nothing about whole curves. "
            'Set scope = "response", or give the test files in its place.'
        )
    if scope == "response" and basis == CALIBRATED:
        raise InputError(
            'this band was calibrated for whole curves or points, so it does not go with scope = "response", or with '
            "a band that was made for it. Give its test files, or make it again with `ddbound fit --scope response`."
        )
    if basis == RANGE and isinstance(source, Loaded) and source.samples.starts is None:
        raise InputError(
            'scope = "response" takes the curves of specimens, but these samples are independent points. '
            'Choose another scope, or give the curves of specimens with sample = "specimen".'
        )


def stock_of(source: Source, material: Material | Band, lots: int, members: int) -> Stock:
    if isinstance(source, Band):
        return Stock(source.specimens, source.mirror, lots, members)
    return Stock(source.records, material.mirror, lots, members)
