"""The fields of a state, in the words of the quantities."""

from __future__ import annotations

import itertools

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.shapes import shape_named
from ddbound.structure.continuum.tensors import COMPONENTS, rows_to_strain, rows_to_stress


def point_fields(body: Body, strains: Floats, stresses: Floats) -> dict[str, Floats]:
    """A value for each material point. `body.to_nodes` takes one to the nodes."""
    return named_fields(*(rows.reshape(-1, body.width) for rows in (strains, body.acting_stresses @ stresses)))


def named_fields(strains: Floats, stresses: Floats) -> dict[str, Floats]:
    """Both have a line for each place."""
    fields: dict[str, Floats] = {}
    for name, tensors in (
        ("stress", rows_to_stress(stresses.shape[1]) @ stresses.T),
        ("strain", rows_to_strain(strains.shape[1]) @ strains.T),
    ):
        fields |= {f"{name}_{part}": values for part, values in zip(COMPONENTS, tensors, strict=False)}
    lengths = (np.linalg.norm(rows[:, 1:], axis=1) for rows in (stresses, strains))
    return fields | dict(zip(("von_mises", "equivalent_strain"), lengths, strict=True))


def greatest_gradient(body: Body, u: Floats) -> float:
    """The most that the line between two corners of an element turns or stretches."""
    points, moved, most = body.mesh.grid.points, body.nodal_displacements(u), 0.0
    for block in body.mesh.grid.blocks:
        for one, other in itertools.combinations(block.nodes.T[: len(shape_named(block.shape).linear.nodes)], 2):
            lengths, changes = (np.linalg.norm(values[one] - values[other], axis=1) for values in (points, moved))
            most = max(most, float((changes[lengths > 0] / lengths[lengths > 0]).max(initial=0.0)))
    return most
