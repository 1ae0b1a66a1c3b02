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

NEW_SPECIMENS = 2000
STEPS = np.r_[np.linspace(0, 0.003, 16), np.linspace(0.005, 0.04, 10)]  # the strains of a specimen's rows, at most
# Modulus, yield stress, strain at the end of the plateau, and slope of hardening; then the scatter of their logarithms.
STEEL = np.array([205e3, 380, 0.015, 2000]).reshape(4, 1, 1)
STEEL_SCATTER = np.array([0.04, 0.04, 0.15, 0.1]).reshape(4, 1, 1)
PLATEAU_SLOPE = 300  # MPa: enough that no specimen is cut at a peak
SEATED = 50  # MPa: a toe ends at this stress

NORMAL = stats.norm()
HEAVY_TAILED = stats.t(3, scale=3**-0.5)
SKEWED = stats.expon(loc=-1)

# The law behind the data of the truss example, in MPa.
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
    """Steel curves that differ in modulus, yield stress, length of plateau, hardening and last strain.

    Each differs by a draw from `scatter`. `toe` is the mean strain that seating adds, and `batches` the step in yield
    stress between three equally likely batches.
    """

    scatter: Any = field(default_factory=lambda: NORMAL)
    toe: float = 0.0
    batches: float = 0.0

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Any]:
        strain, stress = self._curves(count, rng)
        return {"strain": strain.ravel(), "stress": stress.ravel(), "specimen": np.repeat(range(count), len(STEPS))}

    def share_in(self, band: Band, rng: np.random.Generator) -> float:
        """Of new curves. A straight step can leave the band only at a row, or at a knot of an edge."""
        strain, stress = self._curves(NEW_SPECIMENS, rng)  # new for each band, so that the errors are independent
        inside = band.contains(strain, stress).all(axis=1)
        curves = np.arange(len(strain))
        for knot in np.concatenate([band.lower.x, band.upper.x]):
            at = np.clip(knot, 0, strain[:, -1])
            row = np.clip((strain < at[:, None]).sum(axis=1), 1, len(STEPS) - 1)
            share = (strain[curves, row] - at) / (strain[curves, row] - strain[curves, row - 1])
            inside &= band.contains(at, stress[curves, row] - share * (stress[curves, row] - stress[curves, row - 1]))
        return float(inside.mean())

    def _curves(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        draws = self.scatter.rvs((4, count, 1), random_state=rng)
        modulus, strength, plateau, hardening = STEEL * np.exp(STEEL_SCATTER * draws)
        strength *= 1 + self.batches * rng.integers(-1, 2, (count, 1))
        strain = rng.uniform(0.8, 1, (count, 1)) * STEPS
        plastic = strength + PLATEAU_SLOPE * strain + hardening * np.maximum(strain - plateau, 0)
        stress = np.minimum(modulus * strain, plastic) * rng.normal(1, 5e-4, strain.shape)
        return strain + rng.exponential(self.toe, (count, 1)) * np.minimum(stress / SEATED, 1), stress
