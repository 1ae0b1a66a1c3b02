"""Made-up materials whose true distribution is known, so that the share of it in a band can be computed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

from ddbound.arrays import Floats
from ddbound.material import Band
from ddbound.polyline import Polyline

REACH = 0.005  # the largest strain
NOISE = 0.045  # MPa, as in the data of the truss example
MIDPOINTS = REACH * np.linspace(-1, 1, 4001)[1::2]  # for integrals over the strain
NEW_SPECIMENS = 4000

NORMAL = stats.norm()
HEAVY_TAILED = stats.t(3, scale=3**-0.5)
SKEWED = stats.expon(loc=-1)

# The law behind the data of the truss example, in MPa. It keeps rising, so no specimen is cut at a peak.
THREE_LINES = Polyline(np.array([-0.00193, 0.00177]), np.array([-2.895, 2.655]), 0.675 / 0.00307, 1.205 / 0.00323)


def smooth(strain: Floats) -> Floats:
    return 3.5 * np.tanh(strain / 0.0025)


@dataclass(frozen=True)
class Points:
    """Uniform strains, and stresses that scatter about a law. `uneven` noise grows tenfold with the strain."""

    law: Callable[[Floats], Floats] = THREE_LINES
    noise: Any = field(default_factory=lambda: NORMAL)
    uneven: bool = False
    on_a_grid: bool = False

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Any]:
        strain = np.linspace(-REACH, REACH, count) if self.on_a_grid else rng.uniform(-REACH, REACH, count)
        noise = self._spread(strain) * self.noise.rvs(count, random_state=rng)
        return {"strain": strain, "stress": self.law(strain) + noise}

    def share_in(self, band: Band, rng: np.random.Generator) -> float:
        x = MIDPOINTS
        low, high = ((edge(x) - self.law(x)) / self._spread(x) for edge in (band.lower, band.upper))
        inside = (band.domain[0] <= x) & (x <= band.domain[1])
        return float(np.mean(inside * (self.noise.cdf(high) - self.noise.cdf(low))))

    def _spread(self, strain: Floats) -> Floats:
        return NOISE * (0.18 + 1.62 * np.abs(strain) / REACH if self.uneven else np.ones(len(strain)))


@dataclass(frozen=True)
class Specimens:
    """Curves that differ in stiffness and in strength, with a little noise, each with its own last strain."""

    rows: int = 25

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Any]:
        strain, stress = self._curves(count, rng)
        return {"strain": strain.ravel(), "stress": stress.ravel(), "specimen": np.repeat(range(count), self.rows)}

    def share_in(self, band: Band, rng: np.random.Generator) -> float:
        """Of new curves. A straight step can leave the band only at a row, or at a knot of an edge."""
        strain, stress = self._curves(NEW_SPECIMENS, rng)  # new for each band, so that the errors are independent
        inside = band.contains(strain, stress).all(axis=1)
        curves = np.arange(len(strain))
        for knot in np.concatenate([band.lower.x, band.upper.x]):
            at = np.clip(knot, 0, strain[:, -1])
            place = at / strain[:, 1]
            row = np.minimum(place.astype(int), self.rows - 2)
            inside &= band.contains(
                at, stress[curves, row] + (place - row) * (stress[curves, row + 1] - stress[curves, row])
            )
        return float(inside.mean())

    def _curves(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        strain = rng.uniform(0.8, 1, (count, 1)) * np.linspace(0, REACH, self.rows)
        stiffness, strength = rng.normal(1, 0.02, (count, 1)), rng.lognormal(0, 0.04, (count, 1))
        return strain, strength * THREE_LINES(strain * stiffness / strength) + rng.normal(0, 0.005, strain.shape)
