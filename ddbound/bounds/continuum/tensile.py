"""The tensile curves that a point of a continuum may follow.

A curve σ(ε) with the modulus E has the von Mises stress t = σ at the equivalent strain r = ε - κ σ, and the mean stress
p at the dilatation θ = 9 κ p. Here κ = (1 - 2ν) / 3E is the axial strain that the change of volume gives in a tensile
test, for a stress of 1. It is called the compliance.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import isotonic_regression

from ddbound.arrays import Floats
from ddbound.bounds.tolerances import FEASIBLE, NEGLIGIBLE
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

    @property
    def plateau(self) -> float:
        """The stress at which the lower edge ends flat, or nearly so. It is infinite if that edge rises on."""
        is_flat = self.lower.right < NEGLIGIBLE * self.modulus
        return float(self.lower(max(self.lower.x[-1], 0.0))) if is_flat else np.inf

    def edges(self, compliance: float) -> tuple[Polyline, Polyline]:
        """Of the stresses that the theory has a meaning for, with t >= 0 and r >= 0. Both start at the origin."""
        lower, upper = (lowest(highest(edge, _ray(0.0)), _ray(1 / compliance)) for edge in (self.lower, self.upper))
        return lower, upper

    def rigid_stress(self, start: float) -> float:
        """The greatest stress that comes with r = 0 for any of the moduli, at a strain of `start` or more."""
        ray = _ray(1 / self.compliances[0])
        x = np.append(start, (knots := lowest(self.upper, ray).x)[knots > start])
        return float(self.upper(x)[self.upper(x) >= (1 - FEASIBLE) * ray(x)].max(initial=0.0))

    @cached_property
    def reference(self) -> Polyline:
        """The law, as far as Newton's method can follow it."""
        return _below(highest(self.law, self._slack), STEEPEST / self.compliance(self.modulus))

    @cached_property
    def extreme_curves(self) -> tuple[Polyline, Polyline]:
        """The lowest and the highest curve that Newton's method can follow with any of the moduli."""
        steepest = STEEPEST / self.compliances[0]
        weak = _above(highest(self.lower, highest(self.reference.scaled(SOFTEST), self._slack)), steepest)
        return _below(weak, steepest), _below(highest(self.upper, weak), steepest)

    @cached_property
    def concave(self) -> Polyline:
        """The reference with its slopes pooled until none is steeper than the one before: without toes and dips."""
        law = self.reference
        lengths = np.diff(x := np.append(law.x, 2 * law.x[-1] or 1.0))
        slopes = isotonic_regression(np.diff(law(x)) / lengths, weights=lengths, increasing=False).x
        return Polyline(x, np.append(0, np.cumsum(slopes * lengths)), 0.0, float(slopes[-1]))

    @property
    def _slack(self) -> Polyline:
        """What a curve is given where it has no stress."""
        return lowest(_ray(self.modulus), _level(float(abs(self.law.y).max()))).scaled(NEGLIGIBLE)


def lowest(one: Polyline, other: Polyline) -> Polyline:
    """From zero strain on. Unlike `Polyline.minimum` it merges no knots, however far off the lines cross."""
    x = np.union1d(_from_rest(one).x, other.x[other.x > 0])
    x = np.union1d(x, Polyline(x, one(x) - other(x), 0.0, one.right - other.right).zeros())
    return Polyline(x, np.minimum(one(x), other(x)), 0.0, min(one.right, other.right))


def highest(one: Polyline, other: Polyline) -> Polyline:
    return lowest(one.scaled(-1), other.scaled(-1)).scaled(-1)


def _ray(slope: float) -> Polyline:
    return Polyline(np.zeros(1), np.zeros(1), slope, slope)


def _level(stress: float) -> Polyline:
    return Polyline(np.zeros(1), np.full(1, stress), 0.0, 0.0)


def _from_rest(line: Polyline) -> Polyline:
    """With a knot at zero strain, and none before it."""
    x = np.append(0.0, line.x[line.x > 0])
    return Polyline(x, line(x), 0.0, line.right)


def _below(line: Polyline, steepest: float) -> Polyline:
    """The highest curve from the origin that is nowhere above the line, and nowhere steeper than this."""
    x, y = _running_minimum(line.x, line.y - steepest * line.x, line.right - steepest, 0.0)
    return Polyline(x, y + steepest * x, 0.0, min(line.right, steepest))


def _above(line: Polyline, steepest: float) -> Polyline:
    """The lowest curve that is nowhere below the line, and nowhere steeper than this before its last knot."""
    x, y = _running_minimum(-line.x[::-1], (steepest * line.x - line.y)[::-1], 0.0, np.inf)
    return Polyline(-x[::-1], -(y + steepest * x)[::-1], 0.0, line.right)


def _running_minimum(x: Floats, y: Floats, last_slope: float, start: float) -> tuple[Floats, Floats]:
    """The knots of the least value so far, which is at most `start`."""
    least, slopes = np.minimum(np.minimum.accumulate(y), start), np.append(np.diff(y) / np.diff(x), last_slope)
    regains = (y > least) & (slopes < 0)
    places = x[regains] + (least - y)[regains] / slopes[regains]
    inside = (places > x[regains]) & (places < np.append(x[1:], np.inf)[regains])
    order = np.argsort(knots := np.append(x, places[inside]))
    return knots[order], np.append(least, least[regains][inside])[order]
