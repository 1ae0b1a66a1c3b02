"""Where a law leaves its elastic part, and whether a beam given by its inertia gets there."""

import math
from collections.abc import Mapping

import numpy as np

from ddbound.arrays import Floats
from ddbound.polyline import Polyline
from ddbound.structure import Loading, Model, Role, Structure
from ddbound.structure.elements.mode_beam import ModeBeam
from ddbound.structure.elements.span import spans_by_case

SOFTENED = 0.75  # a knee is the first knot past which the slope is below this share of the secant
# The outer fibre of a solid rectangle, in radii of gyration. That of an I, a box or a tube is nearer. That of a solid
# circle is further, but there the first yield of a few outer fibres changes next to nothing.
OUTER_FIBRE = math.sqrt(3)
PLACES = np.linspace(0, 1, 11)


def elastic_range(law: Polyline) -> tuple[float, float]:
    """The strains of the first knee in compression and in tension, infinite where there is none.

    >>> elastic_range(Polyline(np.array([-0.002, 0.001]), np.array([-400.0, 200.0]), left=2e5, right=1e3))
    (-inf, 0.001)
    """
    return -_knee_in_tension(law.turned()), _knee_in_tension(law)


def elastic_modulus(law: Polyline) -> float:
    """The secant between the knees, or the slope at zero strain where that is not to be had."""
    low, high = elastic_range(law)
    if 0 < high - low < math.inf:
        return float((law(high) - law(low)) / (high - low))
    return float(max(law.slopes[np.searchsorted(law.x, 0.0, side)] for side in ("left", "right")))


def _knee_in_tension(law: Polyline) -> float:
    for knot, (strain, stress) in enumerate(zip(law.x.tolist(), law.y, strict=True)):
        secant = (stress - law(0.0)) / strain if strain else law.slopes[knot]
        if strain >= 0 and law.slopes[knot + 1] < SOFTENED * secant:
            return strain
    return math.inf


class YieldCheck:
    """Estimates the strain of the outer fibres, at PLACES along each beam that is given by its inertia.

    `ranges` holds the strains that count as the knees of each material.
    """

    def __init__(
        self,
        model: Model,
        structure: Structure,
        laws: Mapping[str, Polyline],
        ranges: Mapping[str, tuple[float, float]],
    ) -> None:
        beams = {name: model.members[name] for name in structure.members_with(Role.AXIAL)}
        self.names = [name for name, member in beams.items() if np.isfinite(ranges[member.material]).any()]
        count = len(self.names)
        self.low, self.high = np.reshape([ranges[beams[name].material] for name in self.names], (count, 2)).T
        self.axial = np.array([structure.member_points[name].start for name in self.names], dtype=np.intp)
        # For each beam and plane: the point of its antisymmetric mode, which the symmetric one follows; the outer
        # strain for a unit strain of a mode, 0 if it has none; and what each case's load on the span adds.
        self.points, self.levers = np.zeros((count, 2), dtype=np.intp), np.zeros((count, 2))
        self.added = {case: np.zeros((count, 2, len(PLACES))) for case in model.all_cases}
        moduli = {name: elastic_modulus(law) * model.units.force_per_stress_area for name, law in laws.items()}
        for beam, name in enumerate(self.names):
            self._set_up(beam, ModeBeam(model, name), moduli[beams[name].material])

    def _set_up(self, beam: int, element: ModeBeam, modulus: float) -> None:
        model, name = element.model, element.name
        with_modes = {plane: (fibre, first) for plane, fibre, first in element.bending}
        spans = spans_by_case(model, name) if modulus > 0 else {}
        for k, (plane, inertia) in enumerate(zip(element.planes, element.inertias, strict=True)):
            outer = OUTER_FIBRE * math.sqrt(inertia / model.area(name))
            if plane in with_modes:
                fibre, first = with_modes[plane]
                self.points[beam, k], self.levers[beam, k] = self.axial[beam] + first, outer / fibre
            for case, span in spans.items():
                moments = element.moments_beyond_modes(plane, span, PLACES)
                self.added[case][beam, k] = moments * outer / (modulus * inertia)

    def past_the_knee(self, strains: Floats, loading: Loading) -> list[str]:
        """The beams whose outer fibres, or whose modes themselves, are past a knee in this state."""
        if not self.names:
            return []
        modes = np.take(strains, [self.points, self.points + 1], mode="clip") * (self.levers > 0)
        antisymmetric, symmetric = (modes * self.levers)[..., None]
        added = sum(factor * self.added[case] for case, factor in loading.factors.items())
        bending = abs(symmetric + 3 * (2 * PLACES - 1) * antisymmetric + added).sum(axis=1).max(axis=1)
        highest = np.maximum(strains[self.axial] + bending, modes.max(axis=(0, 2)))
        lowest = np.minimum(strains[self.axial] - bending, modes.min(axis=(0, 2)))
        return [self.names[beam] for beam in np.flatnonzero((highest > self.high) | (lowest < self.low))]
