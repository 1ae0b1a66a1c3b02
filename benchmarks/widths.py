"""Bands and bounds on real specimens: `python -m benchmarks.widths FILES [FILES ...] [--toe] [--max-strain RATIO]`.

Each argument is a file, or a quoted glob, with the tension tests of one material. widths.md explains the tables.
"""

import argparse
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.coverage_range import STRAINS, Row, forces, hook, sags, steel
from benchmarks.pages import publish, short_name, table
from ddbound import Band, Guarantee, Material, Units, analyze, calibrate
from ddbound.arrays import Floats
from ddbound.data import Preparation
from ddbound.material.samples.curves import Curve
from ddbound.material.samples.sources import load_samples

SHARES = np.array([0.1, 0.5])  # of the stress on the plateau, at which the width is taken along the strain
PLATEAU = 0.6  # of the largest strain, at which the width is taken along the stress
SEEDS = 9
GROUPS, GROUP_SIZES = 30, (3, 5, 10)
KINDS: dict[str, dict[str, Any]] = {
    '`scope = "response"`': {"scope": "response"},
    "The default": {},
    '`band = "lognormal"`': {"band": "lognormal"},
}
HOOKS, HOOK_SIZES = 12, (3, 5, 10, 30)
HOOK_LOADS, HOOK_STRAIN = (0.2, 0.5, 0.85), 0.005  # shares of what the weakest specimen carries at this strain


def band_of(curves: list[Curve], **keys: Any) -> Band:
    strain, stress = np.hstack(curves)
    labels = np.repeat(range(len(curves)), [len(x) for x, _ in curves])
    return calibrate(strain, stress, specimen=labels, mirror=True, **keys)


def ranges(curves: list[Curve], stresses: Floats, strain: float) -> Floats:
    """The range of the strains at which the curves reach each stress, and of their stresses at the strain."""
    return np.ptp([[*np.interp(stresses, np.maximum.accumulate(y), x), np.interp(strain, x, y)] for x, y in curves], 0)


def width_ratios(curves: list[Curve], seeds: int, **keys: Any) -> Floats:
    strain = PLATEAU * max(x[-1] for x, _ in curves)
    stresses = SHARES * np.median([np.interp(strain, *curve) for curve in curves])
    widths = []
    for seed in range(seeds):
        band = band_of(curves, seed=seed, **keys)
        x = np.union1d([*band.lower.x, *band.upper.x], band.tested)
        widths.append(ranges([(x, band.lower(x)), (x, band.upper(x))], stresses, strain))
    return np.median(widths, axis=0) / ranges(curves, stresses, strain)


def groups_of(curves: list[Curve], size: int, count: int) -> Iterator[list[Curve]]:
    rng = np.random.default_rng(size)
    return ([curves[index] for index in rng.permutation(len(curves))[:size]] for _ in range(count))


def usual_and_high(ratios: list[Floats]) -> str:
    median, decile = np.quantile(ratios, [0.5, 0.9])
    return f"{median:.1f} ({decile:.1f})"


def in_groups(curves: list[Curve], size: int, **keys: Any) -> str:
    if size > len(curves):
        return ""
    return usual_and_high([width_ratios(group, 1, **keys) for group in groups_of(curves, size, GROUPS)])


def hook_ratios(curves: list[Curve], scope: str) -> Floats:
    """At each load, the width of the bounds over the range of the specimens' own sags."""
    loads = [share * float(forces(curves, 1)[:, STRAINS <= HOOK_STRAIN].max(axis=1).min()) for share in HOOK_LOADS]
    row = Row("hook", steel(), len(curves), load=1.0)
    model = replace(hook(curves, row), guarantee=Guarantee(scope=scope), load_factors=loads)
    ends = np.array([(bound.lower, bound.upper) for bound in analyze(model).bounds], dtype=float)
    return np.ptp(ends, axis=1) / [np.ptp(sags(curves, replace(row, load=load))) for load in loads]


def hooks(curves: list[Curve], size: int, scope: str) -> str:
    if size > len(curves):
        return ""
    return usual_and_high([hook_ratios(group, scope) for group in groups_of(curves, size, HOOKS)])


def holds(band: Band, strain: Floats, stress: Floats) -> bool:
    knots = np.clip([*band.lower.x, *band.upper.x], strain[0], strain[-1])
    return bool(band.contains(np.r_[strain, knots], np.r_[stress, np.interp(knots, strain, stress)]).all())


def held_out(curves: list[Curve], used: int, draws: int) -> list[object]:
    """On average, a band that holds p̃ of n calibration specimens holds p̃ / (n + 1) of the others, or more."""
    rng, shares = np.random.default_rng(0), []
    for seed in range(draws):
        order = rng.permutation(len(curves))
        band = band_of([curves[index] for index in order[:used]], seed=seed)
        shares.append(100 * np.mean([holds(band, *curves[index]) for index in order[used:]]))
    least = 100 * band.required / (band.summary()["calibration_samples"] + 1)
    error = np.std(shares) / np.sqrt(draws)
    return [used, len(curves) - used, f"{least:.1f}", f"{np.mean(shares):.1f} ± {error:.1f}"]


def of_bounds(sets: dict[str, list[Curve]]) -> Iterator[str]:
    rows = (
        [name, label, *(hooks(curves, size, scope) for size in HOOK_SIZES)]
        for label, scope in (('`scope = "response"`', "response"), ("The default", "member"))
        for name, curves in sets.items()
    )
    return table(["Material", "Band", *(f"{size} specimens" for size in HOOK_SIZES)], rows, labels=2)


def at_places(sets: dict[str, list[Curve]]) -> Iterator[str]:
    rows = (
        [name, f"`{kind}`", *(f"{ratio:.1f}" for ratio in width_ratios(curves, SEEDS, band=kind))]
        for name, curves in sets.items()
        for kind in ("envelope", "residual")
    )
    return table(["Material", "`band`", "At a tenth of the strength", "At half", "On the plateau"], rows, labels=2)


def of_groups(sets: dict[str, list[Curve]]) -> Iterator[str]:
    rows = (
        [name, label, *(in_groups(curves, size, **keys) for size in GROUP_SIZES)]
        for label, keys in KINDS.items()
        for name, curves in sets.items()
    )
    return table(["Material", "Band", *(f"{size} specimens" for size in GROUP_SIZES)], rows, labels=2)


def of_held_out(sets: dict[str, list[Curve]], draws: int) -> Iterator[str]:
    rows = (
        [name, *held_out(curves, used, draws)]
        for name, curves in sets.items()
        for used in (len(curves) // 4, len(curves) // 2)
        if used >= min(GROUP_SIZES)
    )
    return table(["Material", "Specimens used", "Left out", "Promised on average, %", "Held, %"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--toe", action="store_true")
    parser.add_argument("--max-strain", type=float, default=0.02)
    parser.add_argument("--draws", type=int, default=100)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    preparation = Preparation(arguments.max_strain, arguments.toe)
    materials = {short_name(files): Material(data=files, preparation=preparation) for files in arguments.files}
    sets = {name: load_samples(material, Units()).samples.curves() for name, material in materials.items()}
    publish("widths", "bounds", of_bounds(sets))
    publish("widths", "places", at_places(sets))
    publish("widths", "groups", of_groups(sets))
    publish("widths", "held-out", of_held_out(sets, arguments.draws))


if __name__ == "__main__":
    main()
