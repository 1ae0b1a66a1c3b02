"""How far a much finer mesh would move the reference value of a quantity.

That is the work of the error of the stresses on the error of the adjoint strains, and both are estimated by recovery.
The elements' shares are added without their signs. It is an estimate, not a bound.
"""

from __future__ import annotations

import contextlib
from functools import cached_property

from ddbound.analysis.continuum.problem import PosedBody
from ddbound.bounds.mechanics.moduli import at_least
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.problem import Objective, State
from ddbound.bounds.tolerances import NEGLIGIBLE
from ddbound.structure.continuum.recovery import Recovery


class MeshErrors:
    def __init__(self, posed: PosedBody) -> None:
        self.posed = posed
        self._tangent: tuple[int, Stiffness] | None = None

    def of(self, objective: Objective, load: int, reference: State | None) -> float | None:
        problem = self.posed.sweep.problem_at(load)
        with contextlib.suppress(Singular):
            if reference is None:
                return None
            if self._tangent is None or self._tangent[0] != load:
                moduli = at_least(problem.laws.tangent(reference.strains), NEGLIGIBLE * problem.points.modulus)
                self._tangent = load, Stiffness(problem.structure, moduli)
            linear = objective.near(reference.strains, reference.stresses)
            adjoint = self._tangent[1].sensitivity(linear.on_displacements, linear.on_stresses)
            return float(abs(self._recovery.products(reference.stresses, adjoint / problem.structure.volumes)).sum())
        return None

    @cached_property
    def _recovery(self) -> Recovery:
        return Recovery(self.posed.body)
