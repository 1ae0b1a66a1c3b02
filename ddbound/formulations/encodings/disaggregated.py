"""The disaggregated convex combination."""

from collections.abc import Sequence

import mip
import numpy as np

from ddbound.arrays import Floats


def disaggregated(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """The point is a weighted mean of corners, and the chosen piece has all the weight."""
    chosen = [model.add_var(f"piece{i}", var_type=mip.BINARY) for i in range(len(pieces))]
    model.add_constr(mip.xsum(chosen) == 1, "one_piece")
    for i, weight in enumerate(sum_of_corners(model, strain, stress, pieces)):
        model.add_constr(weight == chosen[i], f"weight_of_piece{i}")


def sum_of_corners(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> list[mip.LinExpr]:
    """Make the point a weighted sum of all corners, and return the weight that each piece has."""
    weights = [[model.add_var(f"weight{i}_{j}") for j in range(len(piece))] for i, piece in enumerate(pieces)]
    every_weight = [weight for of_piece in weights for weight in of_piece]
    strains, stresses = np.vstack(pieces).T.tolist()
    model.add_constr(mip.LinExpr(every_weight, strains) == strain, "sum_strain")
    model.add_constr(mip.LinExpr(every_weight, stresses) == stress, "sum_stress")
    return [mip.xsum(of_piece) for of_piece in weights]
