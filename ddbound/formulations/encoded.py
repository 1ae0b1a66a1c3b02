"""The MILP around an encoding: the equations, and one block for each material point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.problem import Problem
from ddbound.formulations.block import Block, record
from ddbound.formulations.encodings import Encoding, encoding
from ddbound.formulations.equations import Equations, NamedBuilder
from ddbound.formulations.pieces import cut_into_pieces


@dataclass(frozen=True, eq=False)
class EncodedPoint:
    """`index` is the row of L, and `columns` are the places of the block's variables in the MILP."""

    index: int
    pieces: Sequence[Floats]
    block: Block
    columns: Sequence[int]


@dataclass(frozen=True, eq=False)
class EncodedMilp:
    """Everything but the objective, at one load."""

    equations: Equations
    builder: NamedBuilder
    points: Sequence[EncodedPoint]

    def units(self, point: EncodedPoint) -> Floats:
        """Of the strain and the stress in the point's pieces."""
        return self.equations.units[list(point.columns[:2])]


def encode_problem(problem: Problem, load_factor: float, box: Box, encode: Encoding, budget: Budget) -> EncodedMilp:
    """Call the encoding for each point, with its band cut to the finite box. Raises TimeoutError at the deadline."""
    pieces: dict[int, list[Floats]] = {}
    units = np.empty((len(problem.kinds), 2))
    for kind in np.unique(problem.kinds):
        own = np.flatnonzero(problem.kinds == kind)
        of_kind, units[own] = cut_into_pieces(problem.bands[kind], box.low[own], box.high[own])
        pieces.update(zip(own.tolist(), of_kind, strict=True))
    corners = [np.vstack(pieces[e]) for e in range(len(units))]
    low, high = (np.array([end(own, axis=0) for own in corners]) * units for end in (np.min, np.max))
    equations = Equations(problem.structure, units[:, 0], units[:, 1])
    builder = equations.builder(load_factor, Box(low[:, 0], high[:, 0]), Box(low[:, 1], high[:, 1]))
    points, blocks = [], {}
    for e in range(len(units)):
        if budget.seconds_left <= 0:
            raise TimeoutError
        if (key := corners[e].tobytes()) not in blocks:
            straight = len(corners[e]) == 2  # a line, such as a spring's, is an equation and no band
            blocks[key] = record(encoding("incremental") if straight else encode, pieces[e])
        block = blocks[key]
        columns = block.add_to(builder, dict(enumerate(equations.point(e))), f"own{e + 1}_")
        points.append(EncodedPoint(e, pieces[e], block, columns))
    return EncodedMilp(equations, builder, points)
