"""Big-M, with the least valid M for each row. Its relaxation is not the convex hull."""

from collections.abc import Sequence

import mip
import numpy as np

from ddbound.arrays import Floats
from ddbound.formulations.pieces import half_planes


def big_m(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """The sides of a piece that is not chosen move out just far enough to let in every corner of the others."""
    corners = np.vstack(pieces)
    chosen = [model.add_var(f"piece{i}", var_type=mip.BINARY) for i in range(len(pieces))]
    model.add_constr(mip.xsum(chosen) == 1, "one_piece")
    for i, piece in enumerate(pieces):
        for j, (a, b, c) in enumerate(half_planes(piece)):
            least_m = float((corners @ [a, b]).max() - c)
            model.add_constr(a * strain + b * stress <= c + least_m * (1 - chosen[i]), f"side{i}_{j}")
