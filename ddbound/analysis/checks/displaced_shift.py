"""How far the displaced geometry could carry a quantity beyond its bounds of first order."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ddbound.analysis.checks.stability import NEAR, STIFFEN, ratio_of
from ddbound.analysis.checks.subject import LoadStates
from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.second_order.kinematics import Tangent
from ddbound.bounds.second_order.path import tangent_moduli
from ddbound.extremes.displaced import DisplacedMaximiser, prepare_displaced
from ddbound.records.record import Bound

SAFETY = 2.0  # on an estimate. A limit that it does not clear needs a proof in second order
ASK = "Set second_order = true under [analysis] to bound it there."


class DisplacedShift:
    """For a load under which both the reference and the weakest structure stand."""

    def __init__(self, states: LoadStates, budget: Budget) -> None:
        self.states, self.budget = states, budget
        self._widening: dict[int, float] = {}

    def objection(self) -> str:
        """Near its critical load, a structure can fail by the scatter alone, with the uniform ones still standing."""
        ratio = ratio_of(self.states, self.states.weakest, self.states.weak_laws)
        if ratio >= NEAR or self._maximiser.case.proof is not None:
            return ""
        more_time = " More time may settle it." * (self._maximiser.case.failure == "no time")
        return (
            f"On the weak edge of the bands the critical load ratio is only {ratio:.2f}, and it was not proved that "
            f"every structure in them stands.{more_time} {STIFFEN}"
        )

    def reach(self, row: int, bound: Bound, sign: int, allowed: float) -> tuple[float, str]:
        """How high `sign` times the quantity could go. If that is above `allowed`, the reason comes with it."""
        own = sign * ((bound.upper if sign > 0 else bound.lower) or 0.0)
        estimate = own + SAFETY * (max(0.0, *(sign * self._shifts[:, row])) + self._wider(row, bound))
        if estimate <= allowed:
            return estimate, ""
        response = self.states.response(row) if sign > 0 else -self.states.response(row)
        seen = max(response.at(state) for state in self.states.standing)
        if seen <= allowed:
            if (proved := self._maximiser.bound(response, seen, allowed, self.budget)) <= allowed:
                return proved, ""
            seen = max(seen, self._maximiser.attained(response)[1])
        if seen > allowed:
            return seen, f"On the displaced structure, a state that was found reaches {sign * seen:.4g}. {ASK}"
        return estimate, f"The displaced geometry could carry it past the limit. {ASK}"

    @cached_property
    def _shifts(self) -> Floats:
        """Second order less first order, of the weakest structure and of the reference."""
        states = self.states
        pairs = [(states.weakest, states.weakest_in_first_order), (states.reference, states.reference_in_first_order)]
        return np.array(
            [states.values(path.state) - states.first_order_values(first) for path, first in pairs if first]
        )

    def _wider(self, row: int, bound: Bound) -> float:
        """By how much the half-width of the bounds grows, to first order in the scatter.

        That is all the effect there is on a symmetric frame, whose uniform states do not sway.
        """
        if row not in self._widening:
            self._widening[row] = np.inf
            if self._tangents is not None:
                response, state = self.states.response(row), self.states.weakest.state
                straight = state._replace(slopes=0 * state.slopes, forces=0 * state.forces)
                pairs = zip(self._tangents, (straight, state), strict=True)
                first, second = (float(abs(response.sensitivity(*pair)) @ self._half_widths) for pair in pairs)
                half = np.inf if bound.lower is None or bound.upper is None else (bound.upper - bound.lower) / 2
                # Past yield, the tangent makes far more of the scatter than the bounds do.
                self._widening[row] = max(second - first, 0.0) * (half / first if 0 < half < first else 1.0)
        return self._widening[row]

    @cached_property
    def _tangents(self) -> tuple[Tangent, Tangent] | None:
        k, state = self.states.displaced.kinematics, self.states.weakest.state
        moduli = tangent_moduli(self.states.weak_laws, state.strains)
        try:
            return Tangent(k, moduli, 0 * state.slopes, 0 * state.forces), Tangent(
                k, moduli, state.slopes, state.forces
            )
        except Singular:
            return None

    @cached_property
    def _half_widths(self) -> Floats:
        regions, strains = self.states.subject.problem.regions, self.states.weakest.state.strains
        return regions.widths(strains) / 2

    @cached_property
    def _maximiser(self) -> DisplacedMaximiser:
        problem, displaced = self.states.subject.problem, self.states.displaced
        return DisplacedMaximiser(problem, displaced, prepare_displaced(problem, displaced, self.budget), 0.0)
