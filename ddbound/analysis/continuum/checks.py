"""Where the theory of a body stops holding: what keeps a verdict open, and what lowers the reliability."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ddbound.analysis.checks.checker import MODERATE, NO_STATE
from ddbound.analysis.checks.short_specimens import curve_ends
from ddbound.analysis.continuum.materials import knee_of
from ddbound.analysis.continuum.problem import PosedBody
from ddbound.analysis.continuum.strain_reach import StrainReach
from ddbound.analysis.known_strains import ends_of
from ddbound.arrays import Bools
from ddbound.bounds.problem import State
from ddbound.extremes.sweep import Finished
from ddbound.material.words import counted, some_names
from ddbound.structure.continuum.fields import greatest_gradient
from ddbound.structure.continuum.locking import NEARLY_INCOMPRESSIBLE, prone_to_lock

AROUND_THE_PEAK = 0.7  # of the peak strain: the region that is searched as a whole

COLLAPSE = (
    "With every point on the weak edge of its band, no equilibrium was found, so the body may collapse. Strengthen it."
)
SEARCHED = "That the body strains no further than those specimens did rests on a search, and is not proved."
LARGE = (
    "body turns or strains by up to {gradient:.2g}, and the theory is one of small displacements. Stiffen it, or check "
    "it with large displacements."
)
LOCKS = (
    "Linear triangles, tetrahedra, wedges and pyramids lock past yield and near a Poisson's ratio of 0.5, except in "
    "plane stress. They make this body too stiff and too strong. Mesh it with quadratic elements."
)


@dataclass(eq=False)
class BodyFindings:
    """At one load. `short` names the specimens of each material whose curves may end before a state does."""

    reach: StrainReach | None
    waiting: int
    has_state: bool = False
    gradient: float = 0.0
    yields: bool = False
    locks: bool = False
    is_proved: bool = True
    objection: str = ""
    short: Mapping[str, list[str]] = field(default_factory=dict)
    limit_objections: Mapping[tuple[str, str, int], str] = field(default_factory=dict)

    @property
    def done(self) -> bool:
        return self.reach is None


class BodyChecker:
    def __init__(self, posed: PosedBody) -> None:
        self.posed, self.sets, self.claim = posed, posed.sweep.sets, posed.calibration.response
        self.findings: dict[int, BodyFindings] = {}
        self.bands = {name: posed.calibration.bands[name] for name in posed.body.mesh.material_names}
        self._ends = {name: curve_ends(self.bands[name])[:, 1] for name in (self.claim.stocks if self.claim else ())}

    def add(self, finished: Finished) -> None:
        posed, load, reference = self.posed, finished.load, finished.case.reference
        if load not in self.findings:
            reach = StrainReach(posed.sweep.problem_at(load).structure, self.sets, reference)
            self.findings[load] = BodyFindings(reach, len(posed.quantities.names))
            self._see(self.findings[load], reference)
        found = self.findings[load]
        for state in (finished.lowest.state, finished.highest.state):
            self._see(found, state)
        found.waiting -= 1
        if not found.waiting and found.reach is not None:
            self._conclude(found, found.reach)
            found.reach = None

    def unchecked(self) -> tuple[str, ...]:
        searched = not all(found.is_proved for found in self.findings.values())
        return (
            "stability and large displacements",
            "peaks within a group",
            *["the tested range at the smallest points, where it was searched but not proved"] * searched,
            "anisotropy and residual stresses",
            "unloading and permanent set",
            "fracture, fatigue, creep and dynamics",
        )

    def guarantee(self) -> dict[str, Any]:
        """A load whose strains have not been searched yet counts every specimen as short."""
        if self.claim is None or not self.findings:
            return self.posed.calibration.guarantee
        everyone = sum(map(len, self._ends.values()))
        counts = {
            load: sum(map(len, one.short.values())) if one.done else everyone for load, one in self.findings.items()
        }
        entry = self.claim.at_loads([(self.posed.loadings[load].label, counts[load]) for load in sorted(counts)])
        searched = entry["reliability"] is not None and not all(one.is_proved for one in self.findings.values())
        return entry | {"statement": " ".join([entry["statement"], *[SEARCHED] * searched])}

    def warnings(self) -> list[str]:
        model, found, warnings = self.posed.model, self.findings.values(), []
        for name in self._ends:
            if short := list(dict.fromkeys(specimen for one in found for specimen in one.short.get(name, ()))):
                warnings.append(
                    f"materials.{name}: the body may strain beyond the end of {counted(len(short), 'specimen')} "
                    f"({some_names(short)}). A body made of such material may break, so each counts against the "
                    "reliability. If it is max_strain that ends the curves, raise it."
                )
        if (gradient := max((one.gradient for one in found), default=0.0)) > MODERATE:
            warnings.append(f"The {LARGE.format(gradient=gradient)}")
        if any(one.locks for one in found):
            warnings.append(LOCKS)
        is_mixed = self.posed.body.prescribed.any() and bool(model.all_cases)
        if any(one.yields for one in found) and (is_mixed or not model.proportional):
            warnings.append(
                "The body can yield. Each combination is analysed from rest, with all of its loads and prescribed "
                "displacements rising together. If they really come in turn, or leave a permanent set, allow for it."
            )
        return warnings

    def _see(self, found: BodyFindings, state: State | None) -> None:
        if state is not None and found.reach is not None:
            found.has_state |= state.admissible
            found.gradient = max(found.gradient, greatest_gradient(self.posed.body, state.displacements))
            found.reach.add([state])

    def _conclude(self, found: BodyFindings, reach: StrainReach) -> None:
        body, bands = self.posed.body, self.sets.bands
        if self.posed.limited or self._ends:
            reach.search(AROUND_THE_PEAK)
            self._see(found, reach.weakest)
        knees = [knee_of(band.law, band.modulus, np.inf) for band in bands]
        yielded = reach.found > np.array(knees)[body.point_materials]
        keeps_volume = (
            yielded | (np.array([band.poisson for band in bands]) >= NEARLY_INCOMPRESSIBLE)[body.point_materials]
        )
        found.yields, found.locks = bool(yielded.any()), bool(keeps_volume[self._locking_points()].any())
        limits = np.full(len(bands), np.inf)
        if self._ends:
            greatest = dict(zip(self.bands, reach.greatest(), strict=True))
            found.short = {name: self._short(name, greatest[name]) for name in self._ends}
            left = {name: ends[ends >= greatest[name]] for name, ends in self._ends.items()}
            limits = np.array([np.min(left.get(name, ()), initial=np.inf) for name in self.bands])
        if self.posed.limited:
            # A specimen's own body has no weak point among strong ones. A verdict is on all states, and those have.
            reach.search(1.0)
            found.objection = self._objection(found, reach)
            limits = np.minimum(limits, [ends_of(band)[1].limit for band in self.bands.values()])
        found.is_proved = bool(found.objection and not self._ends) or bool(reach.proved_within(limits.tolist()).all())

    def _objection(self, found: BodyFindings, reach: StrainReach) -> str:
        if reach.weakest is None:
            return COLLAPSE
        for kind, (name, band) in enumerate(self.bands.items()):
            strains, end = np.where(self.sets.layout.materials == kind, reach.found, 0), ends_of(band)[1]
            if strains[point := int(strains.argmax())] > end.limit:
                return (
                    f"A state that was found takes {self.posed.body.point_name(point)}, of {name}, "
                    f"{end.where(strains[point])}. It has a strain of {strains[point]:.3g}. {end.remedy}"
                )
        if found.gradient > MODERATE:
            return f"In a state that was found, the {LARGE.format(gradient=found.gradient)}"
        return NO_STATE if not found.has_state else LOCKS if found.locks else ""

    def _short(self, name: str, strain: float) -> list[str]:
        held = [record.name for record in self.bands[name].specimens if not record.left_out]
        return [specimen for specimen, end in zip(held, self._ends[name], strict=True) if end < strain]

    def _locking_points(self) -> Bools:
        return prone_to_lock(self.posed.body.mesh)[self.posed.body.point_elements]
