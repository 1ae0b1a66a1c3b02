"""The tensile curves that a point of a continuum may follow.

A curve σ(ε) with the modulus E has the von Mises stress t = σ at the equivalent strain r = ε - κ σ, and the mean stress
p at the dilatation θ = 9 κ p. Here κ = (1 - 2ν) / 3E is the axial strain that the change of volume gives in a tensile
test, for a stress of 1. It is called the compliance.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.tolerances import NEGLIGIBLE
from ddbound.polyline import Polyline

STEEPEST = 0.9  # of 1 / κ, where r would stop rising. For ν = 0.3 that is about seven times the modulus
SOFTEST = 0.02  # of the law's stress: a curve that Newton's method is given is nowhere slack


@dataclass(frozen=True, eq=False)
class TensileBand:
    """Only strains from 0 to `end` count. A curve's modulus lies within `moduli`, and that of the law is `modulus`."""

    lower: Polyline
    upper: Polyline
    law: Polyline
    end: float
    modulus: float
    moduli: tuple[float, float]
    poisson: float

    def compliance(self, modulus: float) -> float:
        return (1 - 2 * self.poisson) / (3 * modulus)

    @property
    def compliances(self) -> tuple[float, float]:
        """For the least modulus, and for the greatest."""
        return self.compliance(self.moduli[0]), self.compliance(self.moduli[1])

    @property
    def shear_modulus(self) -> float:
        """3 G, the first slope of t over r."""
        return 1.5 * self.modulus / (1 + self.poisson)

    def edges(self, compliance: float) -> tuple[Polyline, Polyline]:
        """Of the stresses that the theory has a meaning for, with t >= 0 and r >= 0. Both start at the origin."""
        lower, upper = (edge.maximum(_ray(0.0)).minimum(_ray(1 / compliance)) for edge in (self.lower, self.upper))
        return _from_rest(lower), _from_rest(upper)

    @cached_property
    def reference(self) -> Polyline:
        """The law, as far as Newton's method can follow it."""
        slack = _ray(NEGLIGIBLE * self.modulus).minimum(_level(NEGLIGIBLE * float(self.law.y.max(initial=0))))
        return _below(self.law.maximum(slack), STEEPEST / self.compliance(self.modulus))

    @cached_property
    def extreme_curves(self) -> tuple[Polyline, Polyline]:
        """The lowest and the highest curve that Newton's method can follow with any of the moduli."""
        steepest = STEEPEST / self.compliances[0]
        lowest = _above(_from_rest(self.lower.maximum(self.reference.scaled(SOFTEST))), steepest)
        return _below(lowest, steepest), _below(self.upper.maximum(lowest), steepest)


def _ray(slope: float) -> Polyline:
    return Polyline(np.zeros(1), np.zeros(1), slope, slope)


def _level(stress: float) -> Polyline:
    return Polyline(np.zeros(1), np.full(1, stress), 0.0, 0.0)


def _from_rest(line: Polyline) -> Polyline:
    """With a knot at zero strain, and none before it."""
    x = np.append(0.0, line.x[line.x > 0])
    return Polyline(x, line(x), 0.0, line.right)


def _tilted(line: Polyline, slope: float) -> Polyline:
    return Polyline(line.x, line.y + slope * line.x, line.left + slope, line.right + slope)


def _below(line: Polyline, steepest: float) -> Polyline:
    """The highest curve from the origin that is nowhere above the line, and nowhere steeper than this."""
    level = _tilted(_from_rest(line), -steepest)
    x, y = _running_minimum(level.x, level.y, level.right, 0.0)
    return _tilted(Polyline(x, y, 0.0, min(level.right, 0.0)), steepest)


def _above(line: Polyline, steepest: float) -> Polyline:
    """The lowest curve that is nowhere below the line, and nowhere steeper than this before its last knot."""
    level = _tilted(line, -steepest)
    x, y = _running_minimum(-level.x[::-1], -level.y[::-1], 0.0, np.inf)
    return _tilted(Polyline(-x[::-1], -y[::-1], 0.0, level.right), steepest)


def _running_minimum(x: Floats, y: Floats, last_slope: float, start: float) -> tuple[Floats, Floats]:
    """The knots of the least value so far, which is at most `start`."""
    least, slopes = np.minimum(np.minimum.accumulate(y), start), np.append(np.diff(y) / np.diff(x), last_slope)
    regains = (y > least) & (slopes < 0)
    places = x[regains] + (least - y)[regains] / slopes[regains]
    inside = (places > x[regains]) & (places < np.append(x[1:], np.inf)[regains])
    order = np.argsort(knots := np.append(x, places[inside]))
    return knots[order], np.append(least, least[regains][inside])[order]
