"""The `tight` formulation: the condensed problem, with the convex-hull encoding for the undecided points."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective
from ddbound.solvers.program import Builder, Program
from ddbound.solvers.settings import OBJECTIVE_SIZE


class Piece(NamedTuple):
    """A convex part of a region: the hull of its corners, plus any multiples of its rays. Rows are (z, x)."""

    corners: Floats
    rays: Floats


def tight_program(
    condensed: Condensed, objective: CondensedObjective, box: Box | None = None, cap: float = np.inf
) -> Program:
    """The first variables are x. Given a `box`, the result is the linear relaxation over that box.

    Without one it is the MILP, which needs a finite enclosure: no 0-1 variable can switch a ray off.
    """
    builder = Builder()
    free = np.isin(np.arange(len(condensed.unit)), condensed.points)
    x = [builder.variable(f"x{e + 1}", -reach, reach) for e, reach in enumerate(np.where(free, np.inf, 1.0))]
    all_pieces = pieces(condensed, condensed.box if box is None else box)
    for row, e, own in zip(condensed.matrix, condensed.points, all_pieces, strict=True):
        z = builder.variable(f"z{e + 1}")
        builder.row([*x, z], [*np.where(abs(row) > condensed.strips.stiffness.error, row, 0), -1], 0, 0)
        encode_hull(builder, str(e + 1), (z, x[e]), own, choose=box is None)
    scale = objective_scale(objective)
    if cap < np.inf:
        builder.row(
            x, objective.slope / (scale * OBJECTIVE_SIZE), high=(cap - objective.base) / (scale * OBJECTIVE_SIZE)
        )
    return builder.program(x, objective.slope, scale, objective.base)


def objective_scale(objective: CondensedObjective) -> float:
    """Small against the bound's width, yet no coefficient grows so large that it spoils the solver's arithmetic."""
    return max(objective.size, 1e-2 * float(abs(objective.slope).sum())) / OBJECTIVE_SIZE or 1.0


def encode_hull(builder: Builder, label: str, point: tuple[int, int], own: list[Piece], choose: bool) -> None:
    """Make the point a weighted mean of corners. With `choose`, 0-1 variables keep the weight within one piece."""
    weights = [
        [builder.variable(f"weight{label}_{p}_{v}", 0, 1) for v in range(len(piece.corners))]
        for p, piece in enumerate(own)
    ]
    rays = np.vstack([piece.rays for piece in own])
    lengths = [builder.variable(f"ray{label}_{r}", 0) for r in range(len(rays))]
    every_weight = [weight for group in weights for weight in group]
    generators = np.vstack([*(piece.corners for piece in own), rays])
    for coordinate, values in zip(point, generators.T, strict=True):
        builder.row([*every_weight, *lengths, coordinate], [*values, -1], 0, 0)
    builder.row(every_weight, np.ones(len(every_weight)), 1, 1)
    if choose:
        for p, group in enumerate(weights[1:], start=1):
            chosen = builder.variable(f"piece{label}_{p}", 0, 1, integer=True)
            builder.row([*group, chosen], [1] * len(group) + [-1], 0, 0)


def pieces(condensed: Condensed, box: Box) -> list[list[Piece]]:
    """The convex pieces of each undecided point's region within the box."""
    regions = condensed.regions
    finite = box.with_ends_at(regions.lower.x)
    strain, low, high = regions.corners(finite)
    corners = np.stack([np.stack(condensed.coordinates(strain, edge), axis=-1) for edge in (low, high)], axis=1)
    moduli, unit = condensed.strips.stiffness.moduli[condensed.points], condensed.unit[condensed.points]
    edge_slopes = [
        (edge.slopes - moduli[:, None]) * (condensed.strain_unit / unit)[:, None]
        for edge in (regions.lower, regions.upper)
    ]
    reflex, result = regions.reflex_within(box), []
    for i, knots in enumerate(regions.lower.x):
        distinct = np.unique(strain[i], return_index=True)[1]
        cuts = [finite.low[i], *knots[reflex[i]], finite.high[i]]
        own = []
        for p, (start, end) in enumerate(pairwise(cuts)):
            ends = [(-1, 0)] if p == 0 and box.low[i] == -np.inf else []
            ends += [(1, -1)] if p == len(cuts) - 2 and box.high[i] == np.inf else []
            rays = [(sign, sign * slopes[i, side]) for sign, side in ends for slopes in edge_slopes]
            within = distinct[(start <= strain[i, distinct]) & (strain[i, distinct] <= end)]
            own.append(Piece(corners[i][:, within].reshape(-1, 2), np.array(sorted(set(rays))).reshape(-1, 2)))
        result.append(own)
    return result
