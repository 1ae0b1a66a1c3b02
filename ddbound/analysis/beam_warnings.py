"""Warnings that the beams of a model may be outside their theory: past the first knee, or near buckling.

They go by the admissible states that the analysis meets: the reference, and both extremes of every bound.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ddbound.analysis.buckling import NEAR, Buckling
from ddbound.analysis.knees import YieldCheck
from ddbound.analysis.model_warnings import members_named
from ddbound.analysis.problem import PosedModel
from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.structure import resolve_quantities


class BeamWarnings:
    def __init__(self, posed: PosedModel) -> None:
        self.posed = posed
        self._has_beams = any(member.is_beam for member in posed.model.members.values())
        self._past_knee: dict[int, set[str]] = defaultdict(set)
        self._least_forces: dict[int, Floats] = {}
        if self._has_beams:
            laws = {name: band.law for name, band in posed.calibration.bands.items()}
            self._yield = YieldCheck(posed.model, posed.structure, laws)
            self._buckling = Buckling(posed.model, posed.structure, laws)
            self._forces = resolve_quantities(posed.model, posed.structure, ["member.*.force"])

    def add(self, load: int, states: Sequence[State]) -> None:
        if not self._has_beams:
            return
        loading = self.posed.loadings[load]
        for state in states:
            self._past_knee[load].update(self._yield.past_the_knee(state.strains, loading))
            forces = self._forces.under(loading).values(state.displacements, state.stresses, 0.0)
            self._least_forces[load] = np.minimum(forces, self._least_forces.get(load, forces))

    def warnings(self) -> list[str]:
        warnings = []
        in_order = {load: [n for n in self.posed.model.members if n in past] for load, past in self._past_knee.items()}
        if where := self._where(in_order):
            warnings.append(
                f"{where}: may be past the first knee of the law. A beam given by its inertia has the bounds of the "
                "paper's modes, which do not interact, and past yield a real beam can move many times further. "
                "Give the member a section in place of area and inertia, to make it a fibre beam."
            )
        slender = {load: self._buckling.near_euler_load(-forces) for load, forces in self._least_forces.items()}
        if where := self._where(slender):
            warnings.append(
                f"{where}: may buckle. The compression can pass {100 * NEAR:g} % of the Euler load of the member "
                "with pinned ends. The bounds assume small displacements and take no account of that. Check "
                "stability separately, or stiffen the member."
            )
        others = {load: forces for load, forces in self._least_forces.items() if not slender[load]}
        if where := self._where({load: self._buckling.in_unstable_frame(-forces) for load, forces in others.items()}):
            warnings.append(
                f"{where}: may buckle with the frame as a whole, whose elastic critical load can be less than "
                f"{1 / NEAR:g} times this load. The bounds assume small displacements and take no account of that. "
                "Check stability separately, or brace the frame."
            )
        return warnings

    def _where(self, members: Mapping[int, Sequence[str]]) -> str:
        """The members that are named at any load, and the least load at which one is."""
        loadings = [self.posed.loadings[load] for load in sorted(members) if members[load]]
        if not loadings:
            return ""
        names = list(dict.fromkeys(name for load in sorted(members) for name in members[load]))
        first = min(loadings, key=lambda loading: abs(loading.load_factor))
        return f"{members_named(names)}, {'first ' * (len(loadings) > 1)}at {first.label}"
