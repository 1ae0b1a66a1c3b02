"""The guarantee in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Protocol

from ddbound.material.specimen_record import SpecimenRecord
from ddbound.material.statistics.basis import ASSUMED, LOGNORMAL, ONE_SPECIMEN, RANGE, TAU_GIVEN
from ddbound.material.statistics.evidence import Evidence
from ddbound.material.statistics.nouns import STRUCTURE, Nouns
from ddbound.material.words import counted, listed, percent, some_names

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
    @property
    def reliability(self) -> float | None: ...
    @property
    def confidence(self) -> float | None: ...
    @property
    def specimens(self) -> Sequence[SpecimenRecord]: ...


def provenance(band: Described) -> str:
    """How the band came about, in a sentence."""
    held = sum(not record.left_out for record in band.specimens)
    if band.basis == RANGE:
        some = "all" if held == len(band.specimens) else f"{held:,} of the"
        return f"The band holds {some} {len(band.specimens):,} specimens, and little more."
    if band.basis == LOGNORMAL:
        return f"The band holds {held:,} specimens, and their tolerance limits for an assumed lognormal distribution."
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
    bands: Mapping[str, Described],
    reliability: float | None,
    confidence: float | None,
    points: int | None = None,
    in_lots: bool = False,
    nouns: Nouns = STRUCTURE,
) -> str:
    """What holds for each of these materials; or, given the `points` of a structure, for all of them at once.

    With `in_lots`, a whole lot counts as one of the points.
    """
    evidence = {name: band.evidence for name, band in bands.items() if band.evidence is not None}
    sentences = []
    if evidence and reliability is not None and confidence is not None:
        of_some = f" of {listed(evidence)}" if len(evidence) < len(bands) else ""
        sentences += _claim(list(evidence.values()), reliability, confidence, points, of_some, nouns)
    if in_lots:
        counts = f", and count as one {nouns.draw}" if nouns == STRUCTURE else ""
        sentences.append(f"The {nouns.part}s of one lot are assumed to follow one curve{counts}.")
    if dropped := [one.name for band in bands.values() for one in band.specimens if one.left_out]:
        tests = "was dropped as a faulty test" if len(dropped) == 1 else "were dropped as faulty tests"
        sentences.append(f"{some_names(dropped)} {tests}, so nothing is said of such specimens.")
    return " ".join([*sentences, *remarks(bands, bool(evidence), nouns)])


def remarks(bands: Mapping[str, Described], claimed: bool, nouns: Nouns = STRUCTURE) -> list[str]:
    """The assumptions, and the materials that the scope does not cover. `claimed` says that it covers some."""
    sentences = [_lognormal(band, name if len(bands) > 1 else "") for name, band in bands.items()]
    for basis, remark in _UNCLAIMED.items():
        if names := [name for name, band in bands.items() if band.basis == basis]:
            whose = "The band" if len(bands) == 1 else f"The band of {'each of ' * (len(names) > 1)}{listed(names)}"
            sentences.append(f"{whose} {remark}, so no probability is claimed for it.")
    if not claimed:
        sentences.append(nouns.in_bands)
    if any(band.mirror for band in bands.values()):
        sentences.append("Compression is assumed to mirror tension.")
    if confined := [band.basis for band in bands.values() if not band.extrapolate]:
        sentences.append(
            f"Strains are assumed to stay within the {'given' if {*confined} == {ASSUMED} else 'tested'} range."
        )
    if any(band.evidence and band.evidence.doubtful for band in bands.values()):
        sentences.append(
            "The rows look like a test curve, not independent points, so this says nothing of other specimens."
        )
    return list(filter(None, sentences))


def _lognormal(band: Described, name: str) -> str:
    if band.basis != LOGNORMAL or band.reliability is None or band.confidence is None:
        return ""
    return (
        f"Assuming that the stress{f' of {name}' if name else ''} is lognormal at each strain, with "
        f"{percent(band.confidence)} confidence a new specimen lies in the band at any one strain with probability at "
        f"least {percent(band.reliability)}. This rests on that assumption, and is no claim about a whole curve "
        "or about the response."
    )


def _claim(
    evidence: list[Evidence], reliability: float, confidence: float, points: int | None, of_some: str, nouns: Nouns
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
            f"ones are independent draws from one population; the bounds hold whenever every {nouns.part} is in its "
            "band, which is less likely than for one alone"
        )
        if of_some and len(evidence) > 1:
            claim = f"for each{of_some}, {claim}"
    else:
        so = "and so the bounds hold if the other points are in theirs" if of_some else "and so the bounds hold"
        held, each = f"all {counted(points, nouns.draw)}{of_some} are in their bands at once", "each"
        if points == 1 and nouns != STRUCTURE:
            held, each = f"the {nouns.whole}'s one {nouns.draw}{of_some} is in its band", "it"
        claim = f"{held}, {so}, {chance}, if {each} is an independent new {subject} from the population that was tested"
    if all(one.plan.calibration == "split" for one in evidence):
        return [f"With {percent(confidence)} confidence, {claim}."]
    return [
        f"Nominally, with {percent(confidence)} confidence, {claim}.",
        "The true confidence is lower, because in-sample calibration fits the lines and sets the width on the "
        "same samples.",
    ]
