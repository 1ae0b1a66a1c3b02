"""What Newton's method, the check of a state, the certificate and the local search ask of the material points.

A point owns one row of L, as a bar or a fibre does, or several. Every array has an entry for each row. What belongs
to a whole point, such as its share of the way across its band, is repeated on its rows.
"""

from __future__ import annotations

from typing import Protocol

from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import Laws
from ddbound.bounds.mechanics.moduli import Moduli


class Terms(Protocol):
    """The sets within a box, seen from a centre state."""

    @property
    def box(self) -> Box: ...

    def greatest(self, fields: Floats, mu: float) -> Floats:
        """At least each point's greatest a·Δσ + b·Δε - μ Δε·Δσ, shared out among its rows.

        `fields` holds a and b, and the errors to allow for, as `edge_kernels` names them.
        """


class PointSets(Protocol):
    """Each set is a family of laws, from a share of 0 on one edge of its band to 1 on the other."""

    @property
    def modulus(self) -> Floats:
        """A typical steep modulus."""

    @property
    def rounding(self) -> Floats:
        """The error in a stress on an edge."""

    @property
    def domain(self) -> Box: ...

    def membership(self, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
        """How far each stress lies outside its set, and how large the stresses of the set are at this strain."""

    def widths(self, strain: Floats) -> Floats: ...

    def shares(self, strain: Floats, stress: Floats) -> Floats: ...

    def laws_at(self, shares: Floats) -> Laws: ...

    def tangent(self, shares: Floats, strain: Floats) -> Moduli: ...

    def gains(self, sensitivity: Floats, shares: Floats, strain: Floats) -> Floats:
        """What a quantity gains as each point goes from share 0 to 1. Its signs give the extreme state."""

    def terms(self, box: Box, centre: tuple[Floats, Floats], reserve: tuple[Floats, Floats]) -> Terms: ...
