"""Whether a grown band is far wider than its specimens, and which of them made it so."""

from collections.abc import Sequence

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.curves.noise import SMOOTH
from ddbound.material.sets.growth import Grown
from ddbound.material.sets.own_range import Bundles
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.words import some_names

TOO_WIDE = 3.0  # times the specimens' own range
PARTS = ("on the rise of the curves", "over most of the tested strains")  # the two rows of probes


def overgrowth_warnings(band: ScaledEdges, sets: Sequence[Grown], bundles: Bundles, names: Sequence[str]) -> list[str]:
    """`sets` are the stages of the growth up to this band, and `names` those of the calibration specimens."""
    own = bundles.own_range()
    found = []
    for sign, side in bundles.loaded():
        for part, strains in zip(PARTS, sign * bundles.probes(side), strict=True):
            lower, upper = (np.interp(strains, own.grid, edge) for edge in (own.lower, own.upper))
            ranges = np.maximum(upper - lower, SMOOTH * np.abs(side.middles).max())
            found.append(
                (float(np.median((band.above(strains) - band.below(strains)) / ranges)), part, strains, ranges)
            )
    ratio, part, strains, ranges = max(found, key=lambda each: each[0])
    if not ratio > TOO_WIDE:
        return []
    gains = np.diff([0.0, *(np.median(_widths(grown, strains) / ranges) for grown in sets)])
    stages = np.argmax([grown.inside for grown in sets], axis=0)  # at which each specimen came in
    causes = np.flatnonzero(sets[-1].inside & (gains[stages] >= gains.max() / 2)).tolist()
    return [
        f"the band is {ratio:,.1f} times as wide as the specimens' own range {part}. A promise about whole curves "
        f"made it grow in all directions to take in {some_names([names[place] for place in causes])}. "
        'With scope = "response" (--scope response) the band is that range, and the guarantee is on the response.'
    ]


def _widths(grown: Grown, strains: Floats) -> Floats:
    return np.interp(strains, grown.grid, np.maximum(grown.upper - grown.lower, 0))
