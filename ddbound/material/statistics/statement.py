"""The guarantee in words."""

from __future__ import annotations

import math
from collections.abc import Collection
from decimal import ROUND_FLOOR, Decimal
from typing import Protocol

from ddbound.material.statistics.evidence import Evidence


class Described(Protocol):
    """What the statement needs to know of a band."""

    @property
    def evidence(self) -> Evidence: ...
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


def describe(bands: Collection[Described], reliability: float, confidence: float, points: int | None = None) -> str:
    """What holds for each of these materials; or, given the `points` of a structure, for all of them at once."""
    evidence = [band.evidence for band in bands]
    kinds = {one.plan.sample for one in evidence}
    where = "the band" if len(evidence) == 1 else "its material's band"
    new = {"point": "stress-strain point", "specimen": "specimen's whole curve, tested and cut like the others,"}
    subject = (
        new[min(kinds)] if len(kinds) == 1 else "sample (a point, or a specimen's curve tested and cut like the others)"
    )
    chance = f"with probability at least {percent(reliability)}"
    if points is None:
        claim = (
            f"a new {subject} lies in {where} {chance}, if it and the tested ones are independent draws from one "
            "population; the bounds hold whenever every member is in its band, which is less likely than for one alone"
        )
    else:
        claim = (
            f"all {counted(points, 'material point')} are in their bands at once, and so the bounds hold, {chance}, "
            f"if each is an independent new {subject} from the population that was tested"
        )
    sentences = [f"With {percent(confidence)} confidence, {claim}."]
    if any(one.plan.calibration == "in-sample" for one in evidence):
        sentences = [
            f"Nominally, with {percent(confidence)} confidence, {claim}.",
            "The true confidence is lower, because in-sample calibration fits the lines and sets the width on the "
            "same samples.",
        ]
    if any(band.mirror for band in bands):
        sentences.append("Compression is assumed to mirror tension.")
    if not all(band.extrapolate for band in bands):
        sentences.append("Strains are assumed to stay within the tested range.")
    if any(one.doubtful for one in evidence):
        sentences.append(
            "The rows look like a test curve, not independent points, so this says nothing of other specimens."
        )
    return " ".join(sentences)
