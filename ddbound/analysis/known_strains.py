"""The strains within which something is known of a material, and what lies beyond them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Bools, Floats, Ints
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.extremes.extreme import Extreme
from ddbound.material import Band
from ddbound.material.words import counted

REMEDIES = {
    "tests": "Add tests that reach further, raise max_strain if it cuts them short, or lower the strain.",
    "law": "If the material does not break there, add points to its law. Otherwise lower the strain.",
    "side": "Add that side, or set mirror = true if it mirrors the other.",
    "peak": "Lower the strain, or leave out specimens whose tests were faulty.",
    "cut": "The bounds leave out all states beyond it. Add tests that reach further, or lower the strain.",
}


class End(NamedTuple):
    """On the side `sign`, a state may go as far as `limit`, which is `strain` with an allowance for rounding."""

    kind: str
    sign: int
    strain: float
    limit: float
    peaks: tuple[float, ...] = ()

    def where(self, reached: float | None = None) -> str:
        """What a strain that passes this end is, in words."""
        side = "tension" if self.sign > 0 else "compression"
        if self.kind == "peak":
            broken = sum(peak <= max(abs(reached or 0.0), abs(self.strain)) for peak in self.peaks)
            return f"past the strain at which {counted(broken, 'specimen')} peaked or ended (from {self.strain:.3g} on)"
        return {
            "tests": f"outside the tested range, which ends at {self.strain:.3g}",
            "law": f"past the last point of the law, at {self.strain:.3g}",
            "side": f"in {side}, for which the material has no law and no tests",
            "cut": f"against the end of the band at {self.strain:.3g}, which extrapolate = false sets",
        }[self.kind]

    @property
    def remedy(self) -> str:
        return REMEDIES[self.kind]


class Extrapolation:
    """Which ends the extreme states of the bounds pass. Point e has the material at kinds[e] among `bands`."""

    def __init__(self, bands: Mapping[str, Band], kinds: Ints) -> None:
        self.bands, self.kinds = list(bands.items()), kinds
        self.known = known_box(list(bands.values()), kinds)
        self._reached: dict[tuple[int, bool], float] = {}

    def add(self, extreme: Extreme) -> bool:
        """Whether it passes one."""
        if (state := extreme.further or extreme.state) is None:
            return False
        strains = state.strains
        passing = outside(self.known, strains)
        for kind in np.unique(self.kinds[passing]).tolist():
            for side, beyond in ((False, strains < self.known.low), (True, strains > self.known.high)):
                if len(own := strains[beyond & (self.kinds == kind)]):
                    self._reached[kind, side] = max(self._reached.get((kind, side), 0.0), abs(own).max())
        return bool(passing.any() or (extreme.status == "unbounded" and np.isfinite(self.known).any()))

    def warning(self, which: str) -> str:
        passed = [
            (self.bands[kind][0], ends_of(self.bands[kind][1])[side], strain)
            for (kind, side), strain in sorted(self._reached.items())
        ]
        places = "; ".join(f"{name} is {end.where(strain)}" for name, end, strain in passed)
        remedies = " ".join(dict.fromkeys(end.remedy for _, end, _ in passed))
        return (
            f"{which}: extrapolated. An extreme state leaves the strains at which its material is known, and no "
            f"guarantee reaches there{': ' * bool(places)}{places}. {remedies}"
        ).rstrip()


def ends_of(band: Band) -> tuple[End, End]:
    """In compression and in tension."""
    return _end(band, -1), _end(band, 1)


def known_box(bands: Sequence[Band], kinds: Ints) -> Box:
    """For each point. Kinds beyond the bands, as that of springs is, have no ends."""
    limits = [[end.limit for end in ends_of(band)] for band in bands] + [[-math.inf, math.inf]]
    return Box(*np.array(limits)[kinds].T)


def outside(box: Box, strains: Floats) -> Bools:
    return (strains < box.low) | (strains > box.high)


def _end(band: Band, sign: int) -> End:
    side, margin = sign > 0, ADMISSIBLE * (band.tested[1] - band.tested[0])
    known = sign * band.known[side]
    peaks = tuple(sorted(abs(peak) for peak in band.peaks if band.mirror or sign * peak > 0))
    if peaks and peaks[0] < min(known, sign * band.domain[side]) - margin:
        return End("peak", sign, sign * peaks[0], sign * (peaks[0] + margin), peaks)
    if not band.extrapolate:
        return End("cut", sign, band.domain[side], band.domain[side] - 10 * sign * margin)
    if abs(known) <= _at_rest(band, sign) + margin:
        return End("side", sign, 0.0, sign * (_at_rest(band, sign) + margin))
    return End("tests" if band.measured else "law", sign, sign * known, sign * (known + margin))


def _at_rest(band: Band, sign: int) -> float:
    """How far a member that carries nothing can strain, by the width of the band at zero strain."""
    slope = float(band.law.slopes[np.searchsorted(band.law.x, 0.0, "right" if sign > 0 else "left")])
    return max(-sign * float((band.lower if sign > 0 else band.upper)(0.0)), 0.0) / slope if slope > 0 else 0.0
