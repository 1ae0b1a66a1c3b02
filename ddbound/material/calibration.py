"""Calibrating one material, or all the materials of a structure under one guarantee."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any
from warnings import warn

from numpy.typing import ArrayLike

from ddbound.checks import check_keys
from ddbound.errors import InputError
from ddbound.files import digest
from ddbound.material.band import Band
from ddbound.material.banding import make_band
from ddbound.material.guarantee import Guarantee
from ddbound.material.material import PREPARING_KEYS, READING_KEYS, SHAPING_KEYS, Material, material_from_keys
from ddbound.material.statement import describe, percent, round_down
from ddbound.material.target import Target
from ddbound.units import Units


@dataclass(frozen=True)
class Calibration:
    """The bands of a model. `guarantee` is what they deliver together, and `inputs` maps files to SHA-256."""

    bands: dict[str, Band]
    guarantee: dict[str, Any]
    warnings: tuple[str, ...]
    inputs: dict[str, str]


def calibrate(
    strain: ArrayLike | None = None, stress: ArrayLike | None = None, *, units: Units | None = None, **keys: Any
) -> Band:
    """The band of one material, from arrays or from `data=` files.

    The keys are those of `Guarantee` (but for `scope`) and of a material. `specimen=` labels each row with its
    specimen. `units` gives the stress unit, so that a saved band can be converted; files are read into MPa
    without it. What the user should know is raised as a UserWarning.

    >>> band = calibrate([n / 1000 for n in range(-25, 25)], [2.0 * n for n in range(-25, 25)], reliability=0.9)
    >>> band.slopes.round().tolist(), band.tau, band.contains([0.01, 0.01], [20.0, 21.0]).tolist()
    ([2000.0], 0.0, [True, False])
    """
    asked = [key.name for key in fields(Guarantee) if key.name != "scope"]
    check_keys(keys, (*asked, "data", "specimen", *SHAPING_KEYS, *READING_KEYS, *PREPARING_KEYS), "calibrate")
    target = Target(Guarantee(**{key: keys.pop(key) for key in asked if key in keys}))
    material = material_from_keys({"strain": strain, "stress": stress, **keys})
    band = make_band(material, target, units if material.data is None else units or Units())
    for message in (*_lowered(band, target), *band.warnings):
        warn(message, stacklevel=2)
    return band


def calibrate_materials(
    materials: Mapping[str, Material | Band], guarantee: Guarantee, units: Units, draws: Mapping[str, int]
) -> Calibration:
    """`draws` gives the number of material points of each material."""
    whole = guarantee.scope == "structure"
    target = Target(guarantee, sum(draws[name] for name in materials), len(materials)) if whole else Target(guarantee)
    bands, warnings, inputs = {}, list[str](), dict[str, str]()
    for name, material in materials.items():
        try:
            band, messages = _band(material, target, units)
        except InputError as error:
            raise InputError(f"materials.{name}: {error}") from None
        bands[name] = band
        warnings += [f"materials.{name}: {message}" for message in (*messages, *band.warnings)]
        inputs |= band.inputs
    return Calibration(bands, _delivered(bands, target, draws), tuple(warnings), inputs)


def _band(material: Material | Band, target: Target, units: Units) -> tuple[Band, list[str]]:
    if isinstance(material, Band):
        return _reuse(material.in_units(units), target)
    if material.saved is not None:
        band = replace(Band.load(material.saved), inputs={str(material.saved): digest(Path(material.saved))})
        unknown = f"the saved band has no stress unit, and is taken to be in {units.stress}."
        reused, messages = _reuse(band.in_units(units), target)
        return reused, messages + ([] if band.stress_unit else [unknown])
    band = make_band(material, target, units)
    return band, _lowered(band, target)


def _reuse(band: Band, target: Target) -> tuple[Band, list[str]]:
    """A ready band keeps its own guarantee, unless the model asks for one: τ is then read again from its scores."""
    asked, evidence = target.guarantee, band.evidence
    if asked == Guarantee(calibration=asked.calibration, seed=asked.seed):
        return band, []
    if asked.reliability is None and asked.scope == "member" and band.reliability > target.reliability:
        target = Target(replace(asked, reliability=band.reliability))
    reused = replace(band, reliability=target.reachable(evidence.plan, evidence.samples), confidence=target.confidence)
    changed = f"the guarantee asked for changes tau of the calibrated band from {band.tau:.4g} to {reused.tau:.4g}."
    return reused, _lowered(reused, target) + ([] if reused.tau == band.tau else [changed])


def _lowered(band: Band, target: Target) -> list[str]:
    if band.reliability >= target.reliability:
        return []
    return [f"RELIABILITY LOWERED: {target.shortfall(band.evidence.plan, band.evidence.samples)}"]


def _delivered(bands: Mapping[str, Band], target: Target, draws: Mapping[str, int]) -> dict[str, Any]:
    asked, evidence = target.guarantee, [band.evidence for band in bands.values()]
    if asked.scope == "structure":
        confidence, reliability = float(asked.confidence), target.overall
        if any(band.reliability < target.reliability for band in bands.values()):
            reliability = round_down(math.prod(band.reliability ** draws[name] for name, band in bands.items()))
    else:
        confidence = min(band.confidence for band in bands.values())
        reliability = min(band.reliability for band in bands.values())
    statement = describe(bands.values(), reliability, confidence, target.points if asked.scope == "structure" else None)
    lowered = any(one.highest_reliability(target.confidence) < target.reliability for one in evidence)
    lowered = lowered and reliability < target.overall
    if lowered:
        statement = f"The data are too few for {percent(target.overall)} reliability. {statement}"
    return {
        "reliability": reliability,
        "confidence": confidence,
        "calibration": "split" if all(one.plan.calibration == "split" for one in evidence) else "in-sample",
        "scope": asked.scope,
        "seed": evidence[0].seed if len({one.seed for one in evidence}) == 1 else int(asked.seed),
        "lowered": lowered,
        "statement": statement,
    }
