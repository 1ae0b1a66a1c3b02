"""Checks on a user's encoding while it is in use: does it hold all of each band, and nothing else?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.formulations.block import Block
from ddbound.formulations.encoded import EncodedMilp, EncodedPoint
from ddbound.formulations.pieces import distance_outside
from ddbound.formulations.probes import CLEARLY_OUT, ROW_ERROR, Prober, samples_of

SAMPLED = 3  # doubtful blocks that are searched for a missing point, at dozens of solves each


@dataclass(frozen=True)
class Finding:
    """Why an encoding's bound is not given. `place` is a material point with a strain and a stress that show it."""

    kind: Literal["cuts off", "lets in", "unconfirmed", "no range"]
    place: tuple[int, float, float] | None = None


@dataclass(frozen=True, eq=False)
class Audit:
    """`doubtful` has the points whose blocks are not proved to hold all of their pieces."""

    doubtful: list[EncodedPoint]
    finding: Finding | None = None


def audit(milp: EncodedMilp, prober: Prober) -> Audit:
    """Try to prove that the MILP has every admissible state, so that its optimum cannot be too narrow."""
    unproved: set[Block] = set()
    one_for_each_block = {point.block: point for point in reversed(milp.points)}
    for point in sorted(one_for_each_block.values(), key=lambda point: (-len(point.pieces), point.index)):
        for piece in point.pieces:
            if not prober.out_of_time and prober.holds(point.block, piece):
                continue
            unproved.add(point.block)
            # An encoding may be right and yet use several values of its integers for one piece.
            if len(unproved) <= SAMPLED and (missing := prober.left_out(point.block, samples_of(piece))) is not None:
                return Audit(list(milp.points), _finding("cuts off", milp, point, missing))
    return Audit([point for point in milp.points if point.block in unproved])


def cut_off(milp: EncodedMilp, points: list[EncodedPoint], state: State, prober: Prober) -> Finding | None:
    """Whether the block of one of these points leaves out an admissible state."""
    for point in points:
        place = np.array([state.strains[point.index], state.stresses[point.index]]) / milp.units(point)
        if not prober.out_of_time and prober.left_out(point.block, place[None]) is not None:
            return _finding("cuts off", milp, point, place)
    return None


def let_in(milp: EncodedMilp, x: Floats) -> Finding | None:
    """Whether a solution has a point outside its band although it satisfies the encoding's rows."""
    for point in milp.points:
        own = x[list(point.columns)]
        if distance_outside(point.pieces, own[:2]) > CLEARLY_OUT and point.block.violation(own) <= ROW_ERROR:
            return _finding("lets in", milp, point, own[:2])
    return None


def _finding(kind: Literal["cuts off", "lets in"], milp: EncodedMilp, point: EncodedPoint, place: Floats) -> Finding:
    strain, stress = (place * milp.units(point)).tolist()
    return Finding(kind, (point.index, strain, stress))
