"""Names for the variables and rows of a MILP that say what they belong to, and that every file reader accepts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.structure import Structure

LONGEST = 200  # characters; readers of LP files stop at 255

# The formulations number their names from 1, as in strain3, weight3_0_2 or own3_piece1.
NUMBERED = re.compile(r"([a-z]+)(\d+)(?:_(.*))?", re.DOTALL)
OF_DOFS = {"u": "", "equilibrium": "equilibrium"}
OF_POINTS = {"own": "", "x": "offset", "z": "strain_offset"}


def point_labels(structure: Matrices) -> list[str]:
    """Such as member.7, or member.7.axial if the member has several material points."""
    if not isinstance(structure, Structure):
        return [f"row {e} of L" for e in range(len(structure.volumes))]
    counts = Counter(member for member, _ in structure.points)
    return [f"member.{member}" + (f".{mode}" if counts[member] > 1 else "") for member, mode in structure.points]


def readable(names: Iterable[str], structure: Structure) -> tuple[str, ...]:
    """The names in the model's own terms, no two alike. A missing name becomes row1, row2 and so on."""
    points, dofs = point_labels(structure), [f"node.{node}.{part}" for node, part in structure.dofs]
    taken: dict[str, None] = {}
    for number, name in enumerate(names, start=1):
        if parts := NUMBERED.fullmatch(name):
            word, index, rest = parts[1], int(parts[2]) - 1, parts[3] or ""
            owner = dofs[index] if word in OF_DOFS else points[index]
            name = f"{owner}.{(OF_DOFS | OF_POINTS).get(word, word)}{rest}".rstrip(".")
        unique = plain = re.sub(r"[^A-Za-z0-9_.]", "_", name)[:LONGEST] or f"row{number}"
        while unique in taken:
            unique = f"{plain}_{number}" if unique == plain else f"{unique}_"
        taken[unique] = None
    return tuple(taken)
