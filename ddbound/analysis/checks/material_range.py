"""Whether all states keep to the strains at which their materials are known."""

from __future__ import annotations

import numpy as np

from ddbound.analysis.checks.subject import LoadStates, Subject
from ddbound.analysis.known_strains import End, ends_of, known_box, outside
from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.extremes.prover import Prover
from ddbound.structure import Structure


class MaterialRange:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.bands = subject, subject.posed.calibration.bands
        self.known = known_box(list(self.bands.values()), subject.posed.sweep.problem.kinds)

    def objection(self, states: LoadStates, prover: Prover, budget: Budget) -> str:
        """Why it is not certain that they do, or nothing."""
        structure, reference = self.subject.posed.structure, states.case.reference
        start = np.zeros(len(structure.volumes)) if reference is None else reference.strains
        questions = self._questions(prover.strains(0, budget), start)
        for point, sign in self._questions(prover.strains(len(questions), budget), start):
            end, strain = self._end(structure, point, sign), self.subject.of_point(point, sign, 0.0)
            proved, beyond = prover.at_most(strain, sign * end.limit, budget)
            if proved:
                continue
            if beyond is None:
                what = f"It was not proved that no state takes {self._name(structure, point)} {end.where()}."
                return f"{what} More time may settle it. {end.remedy}"
            always = prover.at_most(-strain, -sign * end.limit, budget.share(0.2)).proved
            how = "It is proved that every state takes" if always else "A state that was found takes"
            return self._seen(how, structure, point, beyond.strains[point], end)
        known = known_box(list(self.bands.values()), self.subject.problem.kinds)
        for state in states.standing:
            for point in np.flatnonzero(outside(known, state.strains))[:1].tolist():
                displaced = self.subject.displaced.structure
                end = self._end(displaced, point, 1 if state.strains[point] > known.high[point] else -1)
                how = "A state that was found on the displaced structure takes"
                return self._seen(how, displaced, point, state.strains[point], end)
        return ""

    def _questions(self, box: Box, strains: Floats) -> list[tuple[int, int]]:
        """The points and sides that the box does not settle. Those that are likeliest to fail come first."""
        found = []
        for sign, reach, end in ((-1, box.low, self.known.low), (1, box.high, self.known.high)):
            if (unsettled := sign * reach > sign * end).any():
                points = np.flatnonzero(unsettled & self.subject.outermost)
                used = sign * strains[points] / np.maximum(abs(end[points]), np.finfo(float).eps)
                found += [(-share, point, sign) for share, point in zip(used.tolist(), points.tolist(), strict=True)]
        return [(point, sign) for _, point, sign in sorted(found)]

    def _end(self, structure: Structure, point: int, sign: int) -> End:
        return ends_of(self.bands[structure.point_materials[point]])[sign > 0]

    def _seen(self, how: str, structure: Structure, point: int, strain: float, end: End) -> str:
        return (
            f"{how} {self._name(structure, point)} {end.where(strain)}. One has a strain of {strain:.3g}. {end.remedy}"
        )

    @staticmethod
    def _name(structure: Structure, point: int) -> str:
        return f"member {structure.points[point][0]} ({structure.point_materials[point]})"
