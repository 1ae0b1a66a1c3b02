"""The special ordered set of type 2 of Beale and Tomlin, which needs no binaries."""

from collections.abc import Sequence

import mip
import numpy as np

from ddbound.arrays import Floats


def sos2(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """The strain is a weighted mean of two neighbouring breakpoints. The solver branches on the set itself."""
    weights = between_edges(model, strain, stress, pieces)
    if len(pieces) > 1:
        model.add_sos([(weight, place) for place, weight in enumerate(weights)], 2)


def between_edges(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> list[mip.Var]:
    """Give each strain with a corner a weight, and keep the stress between the weighted means of the two edges."""
    strains = np.unique(np.vstack(pieces)[:, 0])
    lower, upper = np.full(len(strains), np.inf), np.full(len(strains), -np.inf)
    for piece in pieces:
        for side in np.stack([piece, np.roll(piece, -1, axis=0)], axis=1):
            x, y = side[side[:, 0].argsort()].T
            lower = np.minimum(lower, np.interp(strains, x, y, left=np.inf, right=np.inf))
            upper = np.maximum(upper, np.interp(strains, x, y, left=-np.inf, right=-np.inf))
    weights = [model.add_var(f"weight{j}", ub=1) for j in range(len(strains))]
    model.add_constr(mip.xsum(weights) == 1, "sum_weights")
    model.add_constr(mip.LinExpr(weights, strains.tolist()) == strain, "sum_strain")
    model.add_constr(mip.LinExpr(weights, lower.tolist()) <= stress, "lower_edge")
    model.add_constr(mip.LinExpr(weights, upper.tolist()) >= stress, "upper_edge")
    return weights
