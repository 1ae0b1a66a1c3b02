"""Nested sets around two given edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddbound.material.fit.segments import Segments
from ddbound.polyline import Polyline


@dataclass(frozen=True, eq=False)
class ScaledEdges:
    """C(1) lies between the edges `below` and `above`. In C(τ) each is τ times as far from the law.

    `segments` is the same law, line by line.
    """

    segments: Segments
    law: Polyline
    below: Polyline
    above: Polyline

    def lower(self, tau: float) -> Polyline:
        return self._towards(self.below, tau)

    def upper(self, tau: float) -> Polyline:
        return self._towards(self.above, tau)

    def scaled(self, factor: float) -> ScaledEdges:
        """With every stress multiplied by `factor`."""
        curves = (curve.scaled(factor) for curve in (self.law, self.below, self.above))
        return ScaledEdges(self.segments.scaled(factor), *curves)

    def _towards(self, edge: Polyline, tau: float) -> Polyline:
        if tau in (0, 1):
            return edge if tau else self.law
        law, x = self.law, np.union1d(self.law.x, edge.x)
        left, right = law.left + tau * (edge.left - law.left), law.right + tau * (edge.right - law.right)
        return Polyline(x, law(x) + tau * (edge(x) - law(x)), left, right)
