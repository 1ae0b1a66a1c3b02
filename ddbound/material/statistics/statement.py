"""The guarantee in words."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from decimal import ROUND_FLOOR, Decimal
from typing import Protocol

from ddbound.material.statistics.evidence import Evidence

# What a band rests on. Only the first claims a probability.
CALIBRATED, ONE_SPECIMEN, TAU_GIVEN, ASSUMED = BASES = ("calibrated", "one specimen", "tau given", "assumed")
_UNCLAIMED = {
    ONE_SPECIMEN: "holds the one specimen that was tested, and says nothing of other specimens",
    TAU_GIVEN: "comes from tests, but its width was chosen and not calibrated",
    ASSUMED: "is an assumption, not the result of tests",
}


class Described(Protocol):
    """What the statement needs to know of a band."""

    @property
    def basis(self) -> str: ...
    @property
    def evidence(self) -> Evidence | None: ...
    @property
    def required(self) -> int: ...
    @property
    def mirror(self) -> bool: ...
    @property
    def extrapolate(self) -> bool: ...


def round_down(probability: float) -> float:
    """Three digits, or enough to tell it from 1. It is never rounded up, so it can be asked for.

    >>> round_down(0.85769), round_down(0.999771), round_down(0.0012399), round_down(0.9)
    (0.857, 0.99977, 0.00123, 0.9)
    """
    if not 0 < probability < 1:
        return probability
    places = max(2 - math.floor(math.log10(probability)), 1 - math.floor(math.log10(1 - probability)))
    return float(Decimal(f"{probability:.13g}").quantize(Decimal(10) ** -places, ROUND_FLOOR))


def percent(probability: float) -> str:
    return f"{100 * probability:.10g} %"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def provenance(band: Described) -> str:
    """How the band came about, in a sentence."""
    if band.evidence is None:
        return f"The band {_UNCLAIMED[band.basis]}."
    plan, samples = band.evidence.plan, band.evidence.samples
    if band.evidence.edges:
        return (
            f"The band began as the envelope of {plan.fitting(samples):,} of the {counted(samples, 'specimen')}, and "
            f"grew until it held at least {band.required:,} of the other {plan.calibrating(samples):,}."
        )
    return (
        f"Of {counted(samples, plan.sample)}, {plan.fitting(samples):,} fitted the lines and "
        f"{plan.calibrating(samples):,} set the width: the band holds {band.required:,} of those."
    )


def describe(
    bands: Mapping[str, Described], reliability: float | None, confidence: float | None, points: int | None = None
) -> str:
    """What holds for each of these materials; or, given the `points` of a structure, for all of them at once."""
    evidence = {name: band.evidence for name, band in bands.items() if band.evidence is not None}
    sentences = []
    if reliability is not None and confidence is not None:
        of_some = f" of {_listed(evidence)}" if len(evidence) < len(bands) else ""
        sentences += _claim(list(evidence.values()), reliability, confidence, points, of_some)
    for basis, remark in _UNCLAIMED.items():
        if names := [name for name, band in bands.items() if band.basis == basis]:
            whose = "The band" if len(bands) == 1 else f"The band of {'each of ' * (len(names) > 1)}{_listed(names)}"
            sentences.append(f"{whose} {remark}, so no probability is claimed for it.")
    if not evidence:
        sentences.append("The bounds hold whenever every member is in its band.")
    if any(band.mirror for band in bands.values()):
        sentences.append("Compression is assumed to mirror tension.")
    if confined := [band.basis for band in bands.values() if not band.extrapolate]:
        sentences.append(
            f"Strains are assumed to stay within the {'given' if {*confined} == {ASSUMED} else 'tested'} range."
        )
    if any(one.doubtful for one in evidence.values()):
        sentences.append(
            "The rows look like a test curve, not independent points, so this says nothing of other specimens."
        )
    return " ".join(sentences)


def _listed(names: Collection[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _claim(
    evidence: list[Evidence], reliability: float, confidence: float, points: int | None, of_some: str
) -> list[str]:
    """`of_some` names the calibrated materials, if there are others too."""
    kinds = {one.plan.sample for one in evidence}
    where = "the band" if len(evidence) == 1 else "its material's band"
    new = {
        "point": "stress-strain point",
        "specimen": "specimen's whole curve over the tested strains, prepared like the others,",
    }
    subject = (
        new[min(kinds)] if len(kinds) == 1 else "sample (a point, or a specimen's curve tested and cut like the others)"
    )
    chance = f"with probability at least {percent(reliability)}"
    if points is None:
        claim = (
            f"a new {subject} lies in {where}{of_some if len(evidence) == 1 else ''} {chance}, if it and the tested "
            "ones are independent draws from one population; the bounds hold whenever every member is in its band, "
            "which is less likely than for one alone"
        )
        if of_some and len(evidence) > 1:
            claim = f"for each{of_some}, {claim}"
    else:
        so = "and so the bounds hold if the other points are in theirs" if of_some else "and so the bounds hold"
        claim = (
            f"all {counted(points, 'material point')}{of_some} are in their bands at once, {so}, {chance}, "
            f"if each is an independent new {subject} from the population that was tested"
        )
    if all(one.plan.calibration == "split" for one in evidence):
        return [f"With {percent(confidence)} confidence, {claim}."]
    return [
        f"Nominally, with {percent(confidence)} confidence, {claim}.",
        "The true confidence is lower, because in-sample calibration fits the lines and sets the width on the "
        "same samples.",
    ]
