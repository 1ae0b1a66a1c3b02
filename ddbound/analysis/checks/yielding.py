"""Members past the first knee of their law: beams that are given by their inertia, and a set that outlasts a load."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from ddbound.analysis.checks.knees import YieldCheck, elastic_range
from ddbound.analysis.checks.subject import LoadStates, Subject
from ddbound.analysis.known_strains import ends_of
from ddbound.analysis.model_warnings import members_at, members_named
from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.material.words import some_names
from ddbound.polyline import Polyline

PAST_THE_KNEE = (
    "may be past the first knee of the law. A beam given by its inertia has the bounds of the paper's modes, which do "
    "not interact, and past yield a real beam can move many times further. Give the member a section in place of "
    "area and inertia, to make it a fibre beam."
)
BEYOND_THE_LAW = (
    "may have outer fibres beyond the strains at which its material is known. Give it a section in place of area and "
    "inertia, to have them checked."
)


class Yielding:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.posed = subject, subject.posed
        self._knees = {name: elastic_range(region.law) for name, region in subject.regions.items()}
        self._beams = YieldCheck(self.posed.model, self.posed.structure, self._laws, self._knees)
        self._past_knee: dict[int, set[str]] = defaultdict(set)
        self._yielded: dict[int, set[str]] = defaultdict(set)

    def add(self, load: int, strains: Floats) -> None:
        """A state of the posed structure that was met."""
        self._past_knee[load].update(self._beams.past_the_knee(strains, self.posed.loadings[load]))
        if self.posed.model.limits and len(self.posed.model.combinations) > 1:
            past = np.flatnonzero((strains < self._elastic.low) | (strains > self._elastic.high))
            self._yielded[load].update(self.posed.structure.points[point][0] for point in past)

    def objection(self, states: LoadStates) -> str:
        """The outer fibres of a beam given by its inertia are no material points, so its law must not end there."""
        for check, what in zip(self._displaced_beams, (PAST_THE_KNEE, BEYOND_THE_LAW), strict=True):
            for state in states.standing:
                if beams := check.past_the_knee(state.strains, states.loading):
                    return f"In a state that was found, {members_named(beams)} {what}"
        return ""

    def warnings(self) -> list[str]:
        model, loadings, warnings = self.posed.model, self.posed.loadings, []
        if where := members_at(self.posed, self._past_knee):
            warnings.append(f"{where}: {PAST_THE_KNEE}")
        yielded = {load: self._yielded[load] | self._past_knee[load] for load in self._yielded}
        causes = {loadings[load].combination for load, members in yielded.items() if members}
        limits = [
            name
            for name, limit in model.limits.items()
            if any(causes - {combination} for combination in limit.combinations or model.combinations)
        ]
        if limits:
            warnings.append(
                f"{members_at(self.posed, yielded)}: can yield, and keep a permanent set. Each combination is analysed "
                f"from rest, so the others are checked against their limits ({some_names(limits)}) without that set. "
                "If the load that causes it can really act, allow for it."
            )
        return warnings

    @cached_property
    def _laws(self) -> dict[str, Polyline]:
        return {name: region.law for name, region in self.subject.regions.items()}

    @cached_property
    def _elastic(self) -> Box:
        """A cable that goes slack has not yielded."""
        knees = np.array(list(self._knees.values()))
        return Box(*np.where(knees == 0, [-np.inf, np.inf], knees)[self.posed.sweep.problem.kinds].T)

    @cached_property
    def _displaced_beams(self) -> list[YieldCheck]:
        displaced, bands = self.subject.displaced, self.posed.calibration.bands
        known = {name: (ends_of(band)[0].limit, ends_of(band)[1].limit) for name, band in bands.items()}
        return [YieldCheck(displaced.model, displaced.structure, self._laws, ranges) for ranges in (self._knees, known)]
