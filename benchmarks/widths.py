"""Bands on your own specimens: `python -m benchmarks.widths "tests/*.csv" [--toe] [--max-strain RATIO]`.

The first table gives the width of each kind of band as a multiple of the specimens' own range. The second does so for
small random groups of them, with the median and the ninth decile. The third calibrates on some of the specimens, and
counts how many of the others the band holds.
"""

import argparse
import warnings
from typing import Any

import numpy as np

from ddbound import Band, Material, Units, calibrate
from ddbound.arrays import Floats
from ddbound.data import Preparation
from ddbound.material.samples.curves import Curve
from ddbound.material.samples.sources import load_samples

SHARES = np.array([0.1, 0.5])  # of the stress on the plateau, at which the width is taken along the strain
PLATEAU = 0.6  # of the largest strain, at which the width is taken along the stress
SEEDS = 9
GROUPS, GROUP_SIZES = 30, (3, 5, 10)
KINDS: dict[str, dict[str, Any]] = {"member": {}, "response": {"scope": "response"}, "lognormal": {"band": "lognormal"}}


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


def in_groups(curves: list[Curve], size: int, **keys: Any) -> str:
    rng = np.random.default_rng(size)
    groups = ([curves[index] for index in rng.permutation(len(curves))[:size]] for _ in range(GROUPS))
    median, decile = np.quantile([width_ratios(group, 1, **keys) for group in groups], [0.5, 0.9])
    return f"{median:.1f} ({decile:.1f})"


def holds(band: Band, strain: Floats, stress: Floats) -> bool:
    knots = np.clip([*band.lower.x, *band.upper.x], strain[0], strain[-1])
    return bool(band.contains(np.r_[strain, knots], np.r_[stress, np.interp(knots, strain, stress)]).all())


def held_out(curves: list[Curve], used: int, draws: int) -> str:
    """On average, a band that holds p̃ of n calibration specimens holds p̃ / (n + 1) of the others, or more."""
    rng, shares = np.random.default_rng(0), []
    for seed in range(draws):
        order = rng.permutation(len(curves))
        band = band_of([curves[index] for index in order[:used]], seed=seed)
        shares.append(100 * np.mean([holds(band, *curves[index]) for index in order[used:]]))
    least = 100 * band.required / (band.summary()["calibration_samples"] + 1)
    error = np.std(shares) / np.sqrt(draws)
    return f"| {used} | {len(curves) - used} | {least:.1f} | {np.mean(shares):.1f} ± {error:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="tension tests, one for each specimen")
    parser.add_argument("--toe", action="store_true")
    parser.add_argument("--max-strain", type=float, default=0.02)
    parser.add_argument("--draws", type=int, default=100)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    material = Material(data=arguments.files, preparation=Preparation(arguments.max_strain, arguments.toe))
    curves = load_samples(material, Units()).samples.curves()

    print("| Band | At a tenth of the strength | At half | On the plateau |\n|---|--:|--:|--:|")
    for kind in ("envelope", "residual"):
        print(
            f"| {kind} | {' | '.join(f'{ratio:.1f}' for ratio in width_ratios(curves, SEEDS, band=kind))} |", flush=True
        )
    print(f"\n| Band | {' | '.join(f'{size} specimens' for size in GROUP_SIZES)} |\n|---|--:|--:|--:|")
    for kind, keys in KINDS.items():
        print(f"| {kind} | {' | '.join(in_groups(curves, size, **keys) for size in GROUP_SIZES)} |", flush=True)
    print("\n| Specimens used | Left out | Promised on average, % | Held, % |\n|--:|--:|--:|--:|")
    for used in (len(curves) // 4, len(curves) // 2):
        print(held_out(curves, used, arguments.draws), flush=True)


if __name__ == "__main__":
    main()
