"""Multiple choice, which is Balas's formulation of a union of polyhedra."""

from collections.abc import Sequence

import mip

from ddbound.arrays import Floats
from ddbound.formulations.pieces import half_planes


def multiple_choice(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """Each piece has a copy of the point. The chosen piece holds its copy, and the others shrink to the origin."""
    chosen = [model.add_var(f"piece{i}", var_type=mip.BINARY) for i in range(len(pieces))]
    strains = [model.add_var(f"strain{i}", lb=-mip.INF) for i in range(len(pieces))]
    stresses = [model.add_var(f"stress{i}", lb=-mip.INF) for i in range(len(pieces))]
    model.add_constr(mip.xsum(chosen) == 1, "one_piece")
    model.add_constr(mip.xsum(strains) == strain, "sum_strain")
    model.add_constr(mip.xsum(stresses) == stress, "sum_stress")
    for i, piece in enumerate(pieces):
        for j, (a, b, c) in enumerate(half_planes(piece)):
            model.add_constr(a * strains[i] + b * stresses[i] <= c * chosen[i], f"side{i}_{j}")
