"""A cheap estimate of the width of the bounds.

If the stress of each point p is moved to the edge of its band that raises a quantity q, and then to the other edge,

    width ≈ Σ |∂q/∂w_p| · (upper_p − lower_p),

where w_p is an offset in that stress. One adjoint solve at the reference gives all the derivatives.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from ddbound.analysis.mesh.meshed import Asked, Meshed
from ddbound.arrays import Floats, dense_row
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.problem import Objective
from ddbound.bounds.second_order.kinematics import Tangent
from ddbound.bounds.second_order.path import tangent_moduli
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.structure import Loading, Quantities


class Estimate(NamedTuple):
    width: float
    rounding: float


class Linearised:
    """The structure about its reference solution under one load."""

    def __init__(self, meshed: Meshed, quantities: Quantities, loading: Loading, solution: Solution) -> None:
        self.quantities, (_, self.strains, stresses) = quantities, solution
        regions = meshed.problem.regions
        self.heights = regions.widths(self.strains)
        self._stress_error = float((ADMISSIBLE * (abs(stresses) + self.heights) + 2 * regions.rounding).max())
        self._sensitivity = _sensitivity(meshed, quantities, loading, solution)

    def estimate(self, row: int) -> tuple[Estimate, Floats]:
        """The width for one of the quantities, and its derivatives."""
        on_u, on_stresses = self.quantities.on_displacements, self.quantities.on_stresses
        objective = Objective(dense_row(on_u, row), dense_row(on_stresses, row))
        derivatives = self._sensitivity(row, objective)
        rounding = self._stress_error * float(abs(derivatives).sum() + abs(objective.on_stresses).sum())
        return Estimate(float(abs(derivatives) @ self.heights), rounding), derivatives


def linearised(meshed: Meshed, quantities: Quantities, loading: Loading) -> Linearised | None:
    """None if the reference has no equilibrium, or no stiffness."""
    try:
        return (solution := meshed.solve(loading)) and Linearised(meshed, quantities, loading, solution)
    except Singular:
        return None


def widths_by_name(meshed: Meshed, asked: Asked, names: Collection[str] | None = None) -> list[dict[str, Estimate]]:
    """At each loading, those that can be estimated; with `names`, only these."""
    loadings = meshed.model.loadings()
    if (quantities := meshed.resolved(asked)) is None:
        return [{} for _ in loadings]
    rows = {name: row for row, name in enumerate(quantities.names) if names is None or name in names}
    linear = (linearised(meshed, quantities, loading) if rows else None for loading in loadings)
    return [{name: one.estimate(row)[0] for name, row in rows.items()} if one else {} for one in linear]


def _sensitivity(
    meshed: Meshed, quantities: Quantities, loading: Loading, solution: Solution
) -> Callable[[int, Objective], Floats]:
    """The derivatives, from the row of a quantity and its linear part."""
    moduli = tangent_moduli(meshed.problem.laws, solution[1])
    if not meshed.model.second_order:
        stiffness = Stiffness(meshed.structure, moduli)
        return lambda _, objective: stiffness.sensitivity(objective.on_displacements, objective.on_stresses)
    state = meshed.displaced.under(loading).completed(*solution)
    tangent = Tangent(meshed.displaced.kinematics, moduli, state.slopes, state.forces)
    responses = meshed.displaced.responses(quantities)
    return lambda row, _: responses.one(row, 0.0).sensitivity(tangent, state)
