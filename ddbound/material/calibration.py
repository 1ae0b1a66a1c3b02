"""Calibrating one material, or all the materials of a structure under one guarantee."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any
from warnings import warn

from numpy.typing import ArrayLike

from ddbound.checks import check_keys, located, wrong
from ddbound.errors import InputError
from ddbound.files import digest
from ddbound.material.band import Band, assumed_band
from ddbound.material.from_range import lognormal_band, range_band
from ddbound.material.from_samples import band_from_samples
from ddbound.material.given_law import curve_through, linear_law
from ddbound.material.options import (
    LAW_KEYS,
    PREPARING_KEYS,
    READING_KEYS,
    SHAPING_KEYS,
    Material,
    PathName,
    material_from_keys,
)
from ddbound.material.samples.sources import Loaded, load_samples
from ddbound.material.scopes import Source, basis_of, require_scope, stock_of, with_scope_of_ready_bands
from ddbound.material.sets.given import around_law
from ddbound.material.statistics.basis import LOGNORMAL, RANGE
from ddbound.material.statistics.guarantee import DEFAULT_CONFIDENCE, Guarantee
from ddbound.material.statistics.nouns import STRUCTURE, Nouns
from ddbound.material.statistics.response import ResponseClaim
from ddbound.material.statistics.statement import describe, remarks
from ddbound.material.statistics.stock import Stock
from ddbound.material.statistics.target import Target
from ddbound.material.words import percent, round_down
from ddbound.units import Units

NOTHING_CLAIMED = (
    "the reliability that was asked for is not claimed: that takes several specimens, or independent points. "
    "The bounds hold for the bands as they are."
)


@dataclass(frozen=True)
class Calibration:
    """The bands of a model. `guarantee` is what they deliver together, and `inputs` maps files to SHA-256.

    `response` is what the guarantee follows from, if it is one on the response.
    """

    bands: dict[str, Band]
    guarantee: dict[str, Any]
    warnings: tuple[str, ...]
    inputs: dict[str, str]
    response: ResponseClaim | None = None


def calibrate(
    strain: ArrayLike | None = None,
    stress: ArrayLike | None = None,
    *,
    units: Units | None = None,
    specimen: ArrayLike | None = None,
    data: PathName | Sequence[PathName] | None = None,
    law: ArrayLike | None = None,
    modulus: float | None = None,
    scatter: float = 0.0,
    margin: float = 0.0,
    reliability: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    calibration: str = "split",
    scope: str = "member",
    seed: int = 0,
    exclude: Sequence[str | int] = (),
    sample: str | None = None,
    band: str | None = None,
    scale: Mapping[str, float] | None = None,
    max_segments: int | None = None,
    penalty: float | None = None,
    mirror: bool = False,
    extrapolate: bool = True,
    max_strain: float | None = None,
    cut_at_peak: bool | None = None,
    toe: bool = False,
    zero_offset: bool = False,
    compression: bool | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    strain_unit: str | None = None,
    stress_unit: str | None = None,
    force_unit: str | None = None,
    extension_unit: str | None = None,
    strain_column: str | int | None = None,
    stress_column: str | int | None = None,
    force_column: str | int | None = None,
    extension_column: str | int | None = None,
    specimen_column: str | int | None = None,
    sheet: str | int | None = None,
    area_from: str | None = None,
    gauge_length_from: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **others: Any,
) -> Band:
    """Make the band of one material. What you should know about it is raised as a UserWarning.

    Parameters
    ----------
    strain, stress : array_like, optional
        The rows of the tests, with strain as a ratio.
    units : Units, optional
        Gives the stress unit, so that a saved band can be converted. Without it, files are read into MPa.
    specimen : array_like, optional
        A label for each row, which names its specimen.
    data : path or list of paths, optional
        Test files or globs, in place of the arrays.
    law : array_like, optional
        In place of data: points [strain, stress] by rising strain. The law is straight between them, and its end
        lines continue. Such a band is an assumption, and claims no probability.
    modulus : float, optional
        In place of data: the slope of a straight law through the origin.
    scatter, margin : float
        With `law` or `modulus`, the half-width is `scatter` times the size of the law's stress, plus `margin`.
    reliability : float, optional
        The share of new samples that the band must hold, the paper's 1 − ε. By default it is 0.9, or the highest
        that the data support if that is less.
    confidence : float
        The probability that this share is reached, the paper's 1 − δ.
    calibration : {"split", "in-sample"}
        "in-sample" is the paper's procedure, which overstates the confidence.
    scope : {"member", "response"}
        "response" takes the specimens' own range as the band. The reliability is then that of a bound on a structure
        of one lot, and by default it is the highest that the data support.
    seed : int
        Chooses the split.
    exclude : list of str, optional
        Specimens to leave out, by the names that `ddbound data` prints, or by their labels.
    sample : {"point", "specimen"}, optional
        What one independent sample is: a row, or a whole test curve. By default the data decide.
    band : {"envelope", "residual", "euclidean", "lognormal"}, optional
        The kind of band. "envelope", the default for specimens, follows their scatter along the strain. The next two
        give each line one width: "residual" is the default for points, and "euclidean" is the paper's. "lognormal"
        takes tolerance limits at each strain, and assumes that distribution.
    scale : dict, optional
        The units of Euclidean distance, under the keys "strain" and "stress".
    max_segments : int, optional
        The most lines that the law may have.
    penalty : float, optional
        The price of a line, in stress units squared. With it, the lines are exactly those of `seglsq.fit`.
    mirror : bool
        Take compression as the mirror image of tension.
    extrapolate : bool
        Continue the band beyond the tested strains.
    max_strain : float, optional
        Leave out rows of larger absolute strain.
    cut_at_peak : bool, optional
        Leave out the rows after the peak stress. By default this is done for test curves.
    toe, zero_offset : bool
        Remove the slack at the start of each curve, or only the first reading of its strain gauge.
    compression : bool, optional
        Whether the tests are of compression, whatever their signs. By default the signs decide.
    area, gauge_length : float, optional
        Of the specimens, for files that hold force or extension.
    strain_unit, stress_unit, force_unit, extension_unit : str, optional
        The units in the files, where they do not state them.
    strain_column, stress_column, force_column, extension_column, specimen_column, sheet : str or int, optional
        What to read, as a name or a number from 1.
    area_from, gauge_length_from : str, optional
        The entry above the table, or the column, that holds each specimen's own value.
    separator, decimal, encoding : str, optional
        How the text files are written, where that is not detected.
    **others
        Any further field of `ReadOptions`. An unknown name raises InputError, which suggests the nearest.

    Returns
    -------
    Band

    Notes
    -----
    **The specimens' own range.** Knots are spent where the specimens agree closely, up to 32 on each side of the
    origin. A curve that ends early is continued like the others. The law is the median curve, to within 1 % of the peak
    stress, unless you set `max_segments` or `penalty`. The band then widens to hold that law.

    **Lognormal limits.** The reliability and the confidence are 0.9 by default. They do not go with `scope =
    "structure"`, and the result's guarantee has `"assumption": "lognormal"`.

    **The envelope.** It is stretched for a different strength, and shifted for a different modulus or toe. Its edges
    hold the law and the origin, and rise everywhere unless the material softens. They depend somewhat on `seed`, and
    more so when there are few specimens; the law does not. A warning comes when the band is more than three times as
    wide as the specimens' range, or when toes and offsets cause more than half of its elastic width.

    **Shifted lines.** The "residual" width of a line is drawn towards the common spread where the line has few points,
    and does not depend on the units. It is also the default for specimens with `calibration = "in-sample"`. The scales
    of the "euclidean" band are 0.001 and 1 MPa by default. The shifted lines meet on the paper's borders. As τ grows, a
    line can shrink to nothing on one edge. It is then dropped, and its neighbours meet. The band therefore has no gaps
    for any fit, and a larger τ always gives a larger band. Where no line is dropped and none is bridged, the band is
    exactly the paper's set.

    **One curve.** A single file or pair of arrays is taken as a curve if the rows start at rest and look like the
    record of a machine. Arrays without `specimen` are not cut at their peak. With `sample = "point"` the band holds
    most of the rows, but it may miss a whole part of the curve, such as its start.

    **The law.** For each number of lines, the law is the continuous least-squares fit of seglsq, with free knots. That
    search gets a fixed, small amount of work. It nearly always finds the best fit, but does not always finish proving
    it. The guarantee does not depend on the fit. ddbound chooses the number of lines by these rules:

    - There are at most 9 lines for points and 7 for curves, unless you set `max_segments`.
    - A further line must cut the spread of the residuals by 5 %, or by more if there are few points.
    - A misfit well below 0.5 % of the range of stress, or below the noise of the curves, does not earn a line.
    - A line needs 3 % of the points, so that there are no slivers. Only a sudden drop may have fewer.
    - Every line rises, so a plateau gets a slight slope: 0.5 % of the range of stress over the range of strain. A
      falling line is kept only if it fits better and falls by 15 % of the range of stress, or by 2 % at an end of the
      data.

    Two faults of testing are then taken out of the law, though not out of the band. Lines that zigzag at the start of a
    curve become one line, and a toe or an offset leaves no kink at the origin of a mirrored law. Data that lie exactly
    on a few rising lines give those lines. As points or as one curve, they also give a band of no width.

    **With `penalty`** the lines are instead exactly those of `seglsq.fit`, on the rows and, with `mirror`, their
    images. These lines need not meet. Neighbours that cross near their own data meet at the crossing, as in the paper.
    Any others are joined by a short bridge where the data break.

    Examples
    --------
    >>> band = calibrate([n / 1000 for n in range(-25, 25)], [2.0 * n for n in range(-25, 25)], reliability=0.9)
    >>> band.slopes.round().tolist(), band.tau, band.contains([0.01, 0.01], [20.0, 21.0]).tolist()
    ([2000.0], 0.0, [True, False])
    """
    keys = {key: value for key, value in locals().items() if key not in ("units", "others")} | others
    asked = [key.name for key in fields(Guarantee)]
    check_keys(
        others, (*asked, "data", "specimen", *LAW_KEYS, *SHAPING_KEYS, *READING_KEYS, *PREPARING_KEYS), "calibrate"
    )
    target = Target(Guarantee(**{key: keys.pop(key) for key in asked}))
    if scope == "structure":
        raise InputError('scope = "structure" needs the structure. Set it in the guarantee of the model.')
    material, units = material_from_keys(keys), units if data is None else units or Units()
    made = _source(material, units, target.guarantee)
    if isinstance(made, Loaded):
        basis = basis_of(made, material, target.guarantee)
        require_scope(made, basis, scope)
        spare = ResponseClaim({"": stock_of(made, material, 1, 1)}, target.guarantee).spare() if basis == RANGE else 0
        made = _band(made, material, target, spare, units)
    unclaimed = [NOTHING_CLAIMED] if reliability is not None and made.reliability is None else []
    for message in (*_lowered(made, target), *made.warnings, *unclaimed):
        warn(message, stacklevel=2)
    return made


def calibrate_materials(
    materials: Mapping[str, Material | Band],
    guarantee: Guarantee,
    units: Units,
    draws: Mapping[str, int],
    lots: Mapping[str, int] | None = None,
    members: Mapping[str, int] | None = None,
    nouns: Nouns = STRUCTURE,
) -> Calibration:
    """The bands of a model's materials. `draws` gives the number of material points of each.

    With scope = "structure", the guarantee is shared between the materials that can claim a probability.

    Parameters
    ----------
    materials : dict of str to Material or Band
    guarantee : Guarantee
    units : Units
        Those of the model. The bands are given in its stress unit.
    draws : dict of str to int
    lots : dict of str to int, optional
        The number of lots of each material whose members name any. It takes the place of `draws`.
    members : dict of str to int, optional
        The number of members of each material, for the statement on the response.
    nouns : Nouns, optional
        What the statement calls the whole and its parts.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> found = calibrate_materials({"steel": Material(modulus=200e3)}, Guarantee(), Units(), {"steel": 10})
    >>> found.bands["steel"].slopes.tolist(), found.guarantee["reliability"]
    ([200000.0], None)
    """
    materials = {name: source_of(material) for name, material in materials.items()}
    sources, guarantee = _sources(materials, guarantee, units)
    bases = {name: basis_of(source, materials[name], guarantee) for name, source in sources.items()}
    claiming, lots = [name for name, basis in bases.items() if basis], lots or {}
    # A claim about one point at a time says nothing of a curve, so for such data a lot is not one draw.
    in_lots = {name: lots[name] for name in claiming if name in lots and _has_curves(sources[name])}
    draws, target = {**draws, **in_lots}, Target(guarantee)
    if guarantee.scope == "structure" and claiming:
        target = Target(guarantee, sum(draws[name] for name in claiming), len(claiming))

    def stocks(of: Mapping[str, Source]) -> dict[str, Stock]:
        counts = {name: (lots.get(name, 1), (members or {}).get(name, 1)) for name in claiming}
        return {name: stock_of(of[name], materials[name], *counts[name]) for name in claiming}

    ranges = [name for name, basis in bases.items() if basis == RANGE]
    spare = ResponseClaim(stocks(sources), guarantee).spare() // len(ranges) if ranges else 0
    bands, warnings, inputs = {}, list[str](), dict[str, str]()
    for name, source in sources.items():
        material = materials[name]
        with located(f"materials.{name}"):
            if isinstance(source, Band):
                band, messages = _reuse(source.in_units(units), target)
                if source.stress_unit is None and isinstance(material, Material):
                    messages.append(f"the saved band has no stress unit, and is taken to be in {units.stress}.")
            else:
                assert isinstance(material, Material)
                band = _band(source, material, target, spare, units)
                messages = _lowered(band, target)
        bands[name] = band
        warnings += [f"materials.{name}: {message}" for message in (*messages, *band.warnings)]
        inputs |= band.inputs
    if not claiming and guarantee.reliability is not None:
        warnings.append(NOTHING_CLAIMED)
    if ranges:
        claim = ResponseClaim(stocks(bands), guarantee, remarks(bands, claimed=True), nouns)
        return Calibration(bands, claim.entry(), tuple(warnings), inputs, claim)
    return Calibration(bands, _delivered(bands, target, draws, bool(in_lots), nouns), tuple(warnings), inputs)


def source_of(material: Material | Band) -> Material | Band:
    """A ready band, without the Material that only adds Poisson's ratio to it."""
    if isinstance(material, Band) or material.calibrated is None:
        return material
    if not isinstance(material.calibrated, Band):
        raise wrong("calibrated", "a band from ddbound.calibrate", material.calibrated)
    return material.calibrated


def _sources(
    materials: Mapping[str, Material | Band], guarantee: Guarantee, units: Units
) -> tuple[dict[str, Source], Guarantee]:
    """The source of each material, and the guarantee that they all can give."""
    sources = {}
    for name, material in materials.items():
        with located(f"materials.{name}"):
            sources[name] = _source(material, units, guarantee)
    guarantee = with_scope_of_ready_bands(guarantee, sources)
    for name, source in sources.items():
        with located(f"materials.{name}"):
            require_scope(source, basis_of(source, materials[name], guarantee), guarantee.scope)
    return sources, guarantee


def _band(loaded: Loaded, material: Material, target: Target, spare: int, units: Units | None) -> Band:
    basis = basis_of(loaded, material, target.guarantee)
    if basis == RANGE:
        return range_band(loaded, material, spare, target.guarantee, units)
    return (lognormal_band if basis == LOGNORMAL else band_from_samples)(loaded, material, target, units)


def _source(material: Material | Band, units: Units | None, guarantee: Guarantee) -> Source:
    """The band if it needs no calibration, and otherwise the samples."""
    if isinstance(material, Band):
        return material
    if material.saved is not None:
        return replace(Band.load(material.saved), inputs={str(material.saved): digest(Path(material.saved))})
    if not material.assumed:
        return load_samples(
            material, units or Units(), "split" if guarantee.scope == "response" else guarantee.calibration
        )
    law = (
        linear_law(float(material.modulus)) if material.modulus else curve_through(material.law, "law", material.mirror)
    )
    return replace(
        assumed_band(*around_law(law, float(material.scatter), float(material.margin)), endless=material.law is None),
        mirror=material.mirror and material.modulus is None,
        extrapolate=material.extrapolate,
        stress_unit=units.stress if units else None,
    )


def _has_curves(source: Source) -> bool:
    if isinstance(source, Loaded):
        return source.samples.starts is not None
    return source.evidence is None or source.evidence.plan.sample == "specimen"


def _reuse(band: Band, target: Target) -> tuple[Band, list[str]]:
    """A ready band keeps its own guarantee, unless the model asks for one: it is then read again from its evidence."""
    asked, evidence = target.guarantee, band.evidence
    if band.basis == LOGNORMAL and (asked.reliability is not None or asked.confidence != DEFAULT_CONFIDENCE):
        return band.for_target(asked.reliability or band.reliability or 0.0, asked.confidence), []
    if (
        evidence is None
        or band.reliability is None
        or asked == Guarantee(calibration=asked.calibration, seed=asked.seed)
    ):
        return band, []
    if asked.reliability is None and asked.scope == "member" and band.reliability > target.reliability:
        target = Target(replace(asked, reliability=band.reliability))
    reused = band.for_target(target.reachable(evidence.plan, evidence.samples), target.confidence)
    messages = _lowered(reused, target)
    if reused.tau != band.tau:
        messages.append(
            f"the guarantee asked for changes tau of the calibrated band from {band.tau:.4g} to {reused.tau:.4g}."
        )
    elif evidence.edges and reused.upper is not band.upper:
        messages.append(
            f"the guarantee asked for changes the edges of the calibrated band: it must hold {reused.required} "
            f"calibration specimens, not {band.required}."
        )
    return reused, messages


def _lowered(band: Band, target: Target) -> list[str]:
    if band.evidence is None or band.reliability is None or band.reliability >= target.reliability:
        return []
    return [f"RELIABILITY LOWERED: {target.shortfall(band.evidence.plan, band.evidence.samples)}"]


def _delivered(
    bands: Mapping[str, Band], target: Target, draws: Mapping[str, int], in_lots: bool, nouns: Nouns
) -> dict[str, Any]:
    """The entry `guarantee` of a result. Its probabilities are those of the calibrated bands, or None without any."""
    asked, evidence = target.guarantee, [band.evidence for band in bands.values() if band.evidence]
    reliabilities = {name: band.reliability for name, band in bands.items() if band.reliability}
    reliability = min(reliabilities.values(), default=None)
    confidence = min((band.confidence for band in bands.values() if band.confidence), default=None)
    if asked.scope == "structure" and reliability is not None:
        confidence = float(asked.confidence)
        together = round_down(math.prod(each ** draws[name] for name, each in reliabilities.items()))
        reliability = together if reliability < target.reliability else target.overall
    if asked.scope == "structure":
        statement = describe(bands, reliability, confidence, target.points, in_lots, nouns)
    else:
        statement = describe(bands, reliability, confidence, nouns=nouns)
    lowered = any(one.highest_reliability(target.confidence) < target.reliability for one in evidence)
    lowered = lowered and reliability is not None and reliability < target.overall
    if lowered:
        statement = f"The data are too few for {percent(target.overall)} reliability. {statement}"
    return {
        "reliability": reliability,
        **({"one_sided_reliability": None} if asked.scope == "response" else {}),
        **({"assumption": LOGNORMAL} if any(band.basis == LOGNORMAL for band in bands.values()) else {}),
        "confidence": confidence,
        "calibration": "split" if all(one.plan.calibration == "split" for one in evidence) else "in-sample",
        "scope": asked.scope,
        "seed": evidence[0].seed if len({one.seed for one in evidence}) == 1 else int(asked.seed),
        "lowered": lowered,
        "statement": statement,
    }
