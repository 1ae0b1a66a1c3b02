"""Runs the checks on each load as its bounds come in, and keeps what they find."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from ddbound.analysis.checks import left_out, stability
from ddbound.analysis.checks.displaced_shift import DisplacedShift
from ddbound.analysis.checks.left_out import LeftOut, Omission
from ddbound.analysis.checks.limits_at_load import Place, limit_objections
from ddbound.analysis.checks.material_range import MaterialRange
from ddbound.analysis.checks.struts import Struts
from ddbound.analysis.checks.subject import LoadStates, Subject
from ddbound.analysis.checks.yielding import Yielding
from ddbound.analysis.mesh.errors import OF_WIDTH
from ddbound.analysis.model_warnings import members_at, members_named
from ddbound.analysis.problem import PosedModel
from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.problem import Objective
from ddbound.extremes.sweep import Finished
from ddbound.material.words import some_names
from ddbound.records.record import Bound

NOTICEABLE = 0.01  # a shift in second order is worth a warning from this share of the value
OF_THE_LARGEST = 0.2  # where a value counts as at least this share of the largest of its kind
MODERATE = 0.1  # rad: at this slope, the theory of moderate rotations errs by up to 1 %
NO_STATE = (
    "No checked state carries this load, so the bounds may hold only because there is none. Strengthen the structure."
)


@dataclass(eq=False)
class Findings:
    """At one load. `objection` opens every limit, and `limit_objections` single ones. Neither counts until `done`."""

    states: LoadStates | None
    ratio: float
    buckling: list[str]
    omissions: list[Omission]
    slope: float
    displaced_values: Floats | None
    bounds: dict[str, Bound] = field(default_factory=dict)
    has_state: bool = False
    objection: str = ""
    limit_objections: Mapping[Place, str] = field(default_factory=dict)

    @property
    def done(self) -> bool:
        """The states are dropped once the load has been checked."""
        return self.states is None


class Checker:
    def __init__(self, posed: PosedModel) -> None:
        self.posed, self.subject = posed, Subject(posed)
        self.findings: dict[int, Findings] = {}
        self._struts, self._yielding = Struts(self.subject), Yielding(self.subject)
        self._left_out, self._range = LeftOut(self.subject), MaterialRange(self.subject)
        self._shifted: dict[int, float] = {}

    def critical_ratio(self, finished: Finished) -> float | None:
        ratio = self._at(finished).ratio
        return ratio if ratio < math.inf else None

    def add(self, index: int, bound: Bound, finished: Finished, objective: Objective) -> None:
        """`index` is that of the bound in the result."""
        found, reference = self._at(finished), finished.case.reference
        for state in (finished.lowest.state, finished.highest.state, None if found.bounds else reference):
            if state is not None:
                found.has_state |= state.admissible
                self._struts.add(state.stresses)
                self._yielding.add(finished.load, state.strains)
        found.bounds[bound.quantity] = bound
        if found.displaced_values is not None and reference is not None:
            size = objective.terms(reference.displacements, reference.stresses)
            if share := _shift_that_matters(bound, float(found.displaced_values[finished.quantity]), size):
                self._shifted[index] = share
        if len(found.bounds) == len(self.posed.quantities.names):
            if self.posed.limited and found.states is not None:
                self._check_limits(found, found.states)
            found.states, found.bounds = None, {}
            self.subject.forget(finished.load)

    def unchecked(self) -> tuple[str, ...]:
        """What a verdict on this model says nothing about."""
        model, bars = self.posed.model, self._struts.unchecked
        beams = self.posed.structure.beams
        applies = {
            f"buckling of the bar{'s' * (len(bars) > 1)} {some_names(bars)}": bars,
            "movement out of the plane": model.dimension == 2,
            "local and lateral-torsional buckling": beams,
            "shear in beams": beams,
            "imperfections and residual stresses": True,
            "unloading and permanent set": True,
            "joints, fatigue, creep and dynamics": True,
        }
        return tuple(what for what, wanted in applies.items() if wanted)

    def warnings(self, name_bounds: Callable[[Collection[int]], str]) -> list[str]:
        model, found, warnings = self.posed.model, dict(sorted(self.findings.items())), self._yielding.warnings()
        if near := [load for load in found if found[load].ratio < stability.NEAR]:
            worst = min(near, key=lambda load: found[load].ratio)
            label = f"at {self.posed.loadings[worst].label}"
            warnings.append(
                stability.buckling_warning(found[worst].buckling, label, found[worst].ratio, model.second_order)
            )
        if self._shifted:
            warnings.append(
                f"{name_bounds(self._shifted)}: second-order effects lie outside the bounds. On the displaced "
                f"structure the reference changes by up to {100 * max(self._shifted.values()):.0f} %. Set "
                "second_order = true under [analysis] to bound them."
            )
        if model.second_order and (slope := max((one.slope for one in found.values()), default=0.0)) > MODERATE:
            warnings.append(
                f"Members turn by up to {slope:.2g} rad. The bounds assume moderate rotations, which can make them "
                f"wrong by about {100 * slope**2:.2g} % here."
            )
        for kind, text in left_out.WARNINGS.items():
            omissions = {load: [one for one in found[load].omissions if one.kind == kind] for load in found}
            members = {load: {one.member for one in own} for load, own in omissions.items()}
            if sizes := [one.size for own in omissions.values() for one in own]:
                warnings.append(f"{members_at(self.posed, members)}: {text.format(size=max(sizes))}")
        return warnings + self._struts.warnings()

    def _at(self, finished: Finished) -> Findings:
        """What needs only the reference, and is found for every model."""
        if finished.load not in self.findings:
            states = LoadStates(self.subject, finished.load, finished.case)
            path = states.reference
            # Without an equilibrium in first order, the structure does not buckle: it is too weak.
            too_weak = not path.stands and states.reference_in_first_order is None and not self.posed.model.second_order
            ratio = math.inf if too_weak else stability.ratio_of(states, path, self.subject.problem.laws)
            self.findings[finished.load] = Findings(
                states,
                ratio,
                stability.buckling_members(states, ratio) if ratio < stability.NEAR else [],
                self._left_out.under(states),
                float(abs(path.state.slopes).max(initial=0)),
                states.values(path.state) if path.stands and not self.posed.model.second_order else None,
            )
        return self.findings[finished.load]

    def _check_limits(self, found: Findings, states: LoadStates) -> None:
        sweep = self.posed.sweep
        budget = Budget.of(sweep.time_limit, sweep.work_limit)
        shift = None if self.posed.model.second_order else DisplacedShift(states, budget)
        sheared = [one.member for one in found.omissions if one.kind == "web" and one.size > 1]
        with self.subject.prover(states.load, states.case) as prover:
            found.objection = (
                stability.collapse_objection(states)
                or ("" if found.has_state else NO_STATE)
                or self._range.objection(states, prover, budget)
                or self._yielding.objection(states)
                or self._struts.objection(states, prover, budget)
                or (f"The web of {members_named(sheared)} yields in shear. Thicken it." if sheared else "")
                or (shift.objection() if shift else "")
            )
        if not found.objection:
            found.limit_objections = dict(limit_objections(states, found.bounds, shift, found.omissions))


def _shift_that_matters(bound: Bound, displaced: float, largest: float) -> float:
    """How far second order moves the reference, as a share of its size; or 0 if that is small beside the bounds."""
    if bound.reference is None or bound.lower is None or bound.upper is None:
        return 0.0
    shift, size = abs(displaced - bound.reference), max(abs(bound.reference), OF_THE_LARGEST * largest)
    return shift / size if size > 0 and shift > max(OF_WIDTH * (bound.upper - bound.lower), NOTICEABLE * size) else 0.0
