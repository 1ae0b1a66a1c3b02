"""A quantity on the displaced structure, and a local search for the state in which it is greatest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ddbound.arrays import Floats, dense_row
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.problem import Objective
from ddbound.bounds.second_order.kinematics import DisplacedState, Kinematics, Tangent
from ddbound.bounds.second_order.path import tangent_moduli

MOST_MOVES = 6

Solve = Callable[[Polylines, DisplacedState], DisplacedState | None]


@dataclass(frozen=True, eq=False)
class Response:
    """q = linear(u, σ) + on_squares · ψ² / 2 + on_turns · (p ψ). Strains have the second term, reactions the third."""

    linear: Objective
    on_squares: Floats
    on_turns: Floats

    def __neg__(self) -> Response:
        return Response(-self.linear, -self.on_squares, -self.on_turns)

    def at(self, state: DisplacedState) -> float:
        beyond = (self.on_squares * state.slopes / 2 + self.on_turns * state.forces) @ state.slopes
        return self.linear(state.displacements, state.stresses) + float(beyond)

    def sensitivity(self, tangent: Tangent, state: DisplacedState) -> Floats:
        """The derivative with respect to an offset in the stress of each point, from one adjoint solve."""
        k = tangent.kinematics
        on_slopes = self.on_squares * state.slopes + self.on_turns * state.forces
        on_stresses = self.linear.on_stresses / k.volumes + k.H @ (self.on_turns * state.slopes)
        forces = self.linear.on_displacements + k.transposes[1] @ on_slopes
        adjoint = tangent.solve(forces + tangent.nodal_forces(tangent.moduli * on_stresses))
        return k.volumes * (on_stresses - tangent.strains(adjoint))


@dataclass(frozen=True, eq=False)
class Responses:
    """Sparse matrices with a row for each quantity. The constant terms go with the load."""

    on_displacements: Any
    on_stresses: Any
    on_squares: Any
    on_turns: Any

    def one(self, row: int, constant: float) -> Response:
        on_u, on_stresses, on_squares, on_turns = (dense_row(matrix, row) for matrix in vars(self).values())
        return Response(Objective(on_u, on_stresses, constant), on_squares, on_turns)

    def at(self, state: DisplacedState) -> Floats:
        """Without the constant terms."""
        linear = self.on_displacements @ state.displacements + self.on_stresses @ state.stresses
        return linear + self.on_squares @ state.slopes**2 / 2 + self.on_turns @ (state.forces * state.slopes)


def climb(
    kinematics: Kinematics,
    response: Response,
    edges: tuple[Polylines, Polylines],
    laws: Polylines,
    state: DisplacedState,
    solve: Solve,
) -> DisplacedState:
    """The best state on the way, as every point moves to the edge that the adjoint picks. `state` is that of `laws`."""
    best, visited = state, set[bytes]()
    while len(visited) < MOST_MOVES:
        try:
            tangent = Tangent(kinematics, tangent_moduli(laws, state.strains), state.slopes, state.forces)
        except Singular:
            break
        shares = (1 + np.sign(response.sensitivity(tangent, state))) / 2
        if shares.tobytes() in visited:
            break
        visited.add(shares.tobytes())
        laws = edges[0].blend(edges[1], shares)
        if (moved := solve(laws, state)) is None:
            break
        state, best = moved, max(best, moved, key=response.at)
    return best
