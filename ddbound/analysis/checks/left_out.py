"""Three ways in which a real member is softer than its model: a cable sags, a web shears, and an angle moves sideways.

Each is measured by the strain energy that it would add to the reference state.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddbound.analysis.checks.knees import elastic_modulus, elastic_range
from ddbound.analysis.checks.subject import LoadStates, Subject
from ddbound.bounds.second_order.kinematics import DisplacedState
from ddbound.structure import Role, Section
from ddbound.structure.elements.span import span_of
from ddbound.structure.model.fibres import divide
from ddbound.structure.model.section import TOUCHING

NOTICEABLE = 0.1  # of the member's own energy
OF_THE_WHOLE = 0.05  # and of the structure's. Shear adds up to that much to ordinary frames
SLACK = 10.0  # a cable that sags more than this has lost its stiffness, and cannot lose more
SHEAR_MODULUS = 1 / 2.6  # of Young's, for a Poisson's ratio of 0.3
HIGH_SHEAR = 0.5  # of the yield stress in shear. From here on, shear lowers the moment that a section can carry

WARNINGS = {
    "sag": "a cable sags under its weight, which by Ernst's formula makes it up to {size:.2g} times as soft as the "
    "straight bar of the model. Raise its pretension, or lower its modulus by that factor.",
    "shear": "shear deformation would make it up to {size:.2g} times as soft, and the beams of the model have none. "
    "Allow for that in the limits.",
    "web": "the web carries a shear stress of up to {size:.2g} times its yield stress in shear, and the beams of the "
    "model know no shear stress. Check the web separately, or thicken it.",
    "unsymmetric": "the section is unsymmetric, and a 2D model ignores `across`, as if the member were held sideways. "
    "If it is free, it bends up to {size:.2g} times as much. Then use a 3D model.",
}
CAUSES = {"sag": "the sag of cables", "shear": "shear deformation", "unsymmetric": "unsymmetric bending"}


class Omission(NamedTuple):
    """`size` goes into the warning. `share` is the energy that is left out, as a share of the structure's."""

    kind: str
    member: str
    size: float
    share: float


class LeftOut:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.model = subject, subject.posed.model
        self.laws = {name: region.law for name, region in subject.regions.items()}
        self.moduli = {name: elastic_modulus(law) for name, law in self.laws.items()}

    def under(self, states: LoadStates) -> list[Omission]:
        beams = self.subject.posed.structure.members_with(Role.FIBRE)
        if not (self._cables or beams) or not states.reference.stands:
            return []
        state, structure = states.reference.state, self.subject.displaced.structure
        energies = structure.volumes * abs(state.stresses * state.strains)
        if not (total := energies.sum()) > 0:
            return []
        found = [one for name in self._cables for one in self._of_cable(name, states, state)]
        found += [one for name in beams for one in self._of_beam(name, state)]
        omissions = []
        for kind, name, size in found:
            share = 0.0 if kind == "web" else (size - 1) * energies[structure.member_points[name]].sum() / total
            omissions.append(Omission(kind, name, size, float(share)))
        shares = {kind: sum(one.share for one in omissions if one.kind == kind) for kind in CAUSES}
        return [one for one in omissions if one.kind in ("web", "unsymmetric") or shares[one.kind] > OF_THE_WHOLE]

    @cached_property
    def _cables(self) -> list[str]:
        """Bars that go slack, or that are pretensioned and have no inertia."""
        if not any(case.member_loads or case.self_weight for case in self.model.all_cases.values()):
            return []
        slack = {name for name, law in self.laws.items() if elastic_range(law)[0] == 0}
        bars = {name: self.model.members[name] for name in self.subject.posed.structure.members_with(Role.BAR)}
        return [
            name
            for name, bar in bars.items()
            if bar.material in slack or (bar.initial_strain > 0 and bar.buckling_inertia is None)
        ]

    def _of_cable(self, name: str, states: LoadStates, state: DisplacedState) -> Iterator[tuple[str, str, float]]:
        """The chord is shorter than the cable by ∫ V² dx / 2T², where V is the shear of the simply supported span."""
        model, point = self.model, self.subject.displaced.structure.member_points[name].start
        if (stress := state.stresses[point]) > 0 and state.strains[point] > 0:
            shears = span_of(model, name, states.loading.factors).forces((np.arange(20) + 0.5) / 20)[:, 1:3]
            tension = stress * model.area(name) * model.units.force_per_stress_area
            softer = (shears**2).sum(axis=1).mean() / (tension**2 * state.strains[point])
            if softer > NOTICEABLE:
                yield "sag", name, 1 + min(float(softer), SLACK)

    def _of_beam(self, name: str, state: DisplacedState) -> Iterator[tuple[str, str, float]]:
        element = self.subject.fibre_beam(name)
        materials, section = element.materials[: len(element.levers)], element.section
        moduli = np.array([self.moduli[material] for material in materials])
        forces, lengths = self.subject.section_forces(name, state.stresses), np.diff(element.stations.places)
        own = self.subject.displaced.structure.member_points[name]
        energy = float(abs(state.stresses[own] * state.strains[own]) @ element.volumes)
        if not (moduli > 0).all() or not energy > 0:
            return
        apart, lengths = lengths > 0, lengths[lengths > 0] * element.axes.length
        shears = np.diff(forces[:, 1:], axis=0)[apart] / lengths[:, None]
        areas = np.array(_shear_areas(section)[: len(element.planes)])
        rigidities = SHEAR_MODULUS * np.average(moduli, weights=element.fibres.areas) * areas
        if (softer := float(lengths @ (shears**2 / rigidities).sum(axis=1)) / energy) > NOTICEABLE:
            yield "shear", name, 1 + softer
        if len(set(materials)) == 1 and 0 < (knee := elastic_range(law := self.laws[materials[0]])[1]) < math.inf:
            used = np.hypot.reduce(shears / areas, axis=1, initial=0.0).max() * math.sqrt(3) / law(knee)
            if used > HIGH_SHEAR:
                yield "web", name, float(used)
        if self.model.dimension == 2 and section.parts:
            bending = float(
                element.lengths @ forces[:, 1] ** 2 / (moduli * element.fibres.areas @ element.levers[:, 1] ** 2)
            )
            if (softer := (self._unsymmetry(name) - 1) * min(bending / energy, 1.0)) > NOTICEABLE / 10:
                yield "unsymmetric", name, 1 + softer

    def _unsymmetry(self, name: str) -> float:
        """I_y I_z / (I_y I_z - I_yz²): how much more a section bends if it is free to move sideways."""
        member, section = self.model.members[name], self.subject.fibre_beam(name).section
        fibres = divide(section, 2, 3)
        moduli = [self.moduli[section.parts[part].get("material", member.material)] for part in fibres.parts]
        (upright, product), (_, sideways) = np.cov([fibres.up, fibres.across], aweights=fibres.areas * moduli, ddof=0)
        coupling = product**2 / (upright * sideways) if upright * sideways > 0 else 0.0
        return float(1 / max(1 - coupling, 1 / SLACK))


def _shear_areas(section: Section) -> tuple[float, float]:
    """For a shear force along the depth, and across it."""
    size = section.dimensions
    if section.shape == "i":
        return size["h"] * size["tw"], 5 / 3 * size["b"] * size["tf"]
    if section.shape == "box":
        return 2 * size["h"] * size["t"], 2 * size["b"] * size["t"]
    if section.rectangles:
        return _narrowest(section, "up", "h", "b"), _narrowest(section, "across", "b", "h")
    share = 0.5 if section.shape == "tube" else 5 / 6
    return share * section.area, share * section.area


def _narrowest(section: Section, centre: str, depth: str, width: str) -> float:
    """The depth that the rectangles cover, times their least width within it."""
    spans = np.array([[one[centre] - one[depth] / 2, one[centre] + one[depth] / 2] for one in section.rectangles])
    edges = np.unique(spans)
    middles = (edges[1:] + edges[:-1])[:, None] / 2
    widths = ((spans[:, 0] < middles) & (middles < spans[:, 1])) @ [one[width] for one in section.rectangles]
    covered = (widths > 0) & (np.diff(edges) > TOUCHING * np.ptp(edges))
    return float(5 / 6 * np.diff(edges)[covered].sum() * widths[covered].min())
