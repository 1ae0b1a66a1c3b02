"""The centre lines of the members, at rest and displaced."""

import math

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure import Member, Model, Structure
from ddbound.structure.axes import section_axes
from ddbound.structure.member import ENDS

BEAM_POINTS = 13
LARGEST_MOTION = 0.12  # of the structure's size, once magnified


def centre_lines(model: Model) -> list[Floats]:
    """The points along each member: the ends of a bar, and enough of a beam to show it bend."""
    lines = []
    for member in model.members.values():
        start, end = (np.array(model.nodes[node]) for node in member.nodes)
        lines.append(start + _stations(member) * (end - start))
    return lines


def motions(model: Model, structure: Structure, u: Floats) -> list[Floats]:
    """How far each of those points moves. A beam follows the cubic that its end rotations give."""
    shifts = structure.nodal_displacements(u)
    values = dict(zip(structure.dofs + structure.fixed_dofs, np.concatenate([u, structure.prescribed]), strict=True))
    lines = []
    for member in model.members.values():
        start, end = (shifts[node] for node in member.nodes)
        line = start + _stations(member) * (end - start)
        if member.is_beam:
            turns = [np.array([values.get((node, part), 0.0) for part in ("rx", "ry", "rz")]) for node in member.nodes]
            line += _bending(model, member, end - start, turns)
        lines.append(line)
    return lines


def _stations(member: Member) -> Floats:
    return np.linspace(0, 1, BEAM_POINTS)[:, None] if member.is_beam else np.array([[0.0], [1.0]])


def _bending(model: Model, member: Member, shift: Floats, turns: list[Floats]) -> Floats:
    """The deflection from the chord."""
    spare = (0, 3 - model.dimension)
    chord = np.pad(np.subtract(*(model.nodes[node] for node in reversed(member.nodes))), spare)
    axes = section_axes(tuple(chord / np.linalg.norm(chord)), member.orientation)
    t = _stations(member)
    deflection = np.zeros((len(t), 3))
    for across, rotation in zip(np.array(axes), ("rz", "ry"), strict=True):
        hinged = [rotation in member.released(end) for end in ENDS]
        first, second = (
            0.0 if free else (np.cross(turn, chord) - np.pad(shift, spare)) @ across
            for turn, free in zip(turns, hinged, strict=True)
        )
        # An end without moment turns back by half as much as the other one does.
        first, second = -second / 2 if hinged[0] else first, -first / 2 if hinged[1] else second
        deflection += t * (1 - t) * (first * (1 - t) - second * t) * across
    return deflection[:, : model.dimension]


def magnification(size: float, largest: float) -> float:
    """A round factor that makes the largest motion plain to see.

    >>> magnification(3000, 18.9), magnification(3000, 0)
    (10.0, 1.0)
    """
    if largest <= size * np.finfo(float).eps:
        return 1.0
    wanted = LARGEST_MOTION * size / largest
    decade = 10.0 ** math.floor(math.log10(wanted))
    return decade * max((step for step in (2, 5) if step * decade <= wanted), default=1)
