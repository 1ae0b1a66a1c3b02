"""The faces that a *SURFACE of elements names."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ddbound.arrays import Ints
from ddbound.errors import InputError
from ddbound.meshes.abaqus.cards import Card
from ddbound.meshes.abaqus.element_types import FACES, face
from ddbound.meshes.abaqus.sets import Sets
from ddbound.meshes.draft import Block, by_block, distinct, joined
from ddbound.meshes.grid import Cells
from ddbound.meshes.shapes import SHAPES, family


def read_facets(card: Card, instance: str, elements: Sets, blocks: list[Block]) -> tuple[Cells, ...]:
    sides = defaultdict[str, list[Ints]](list)
    for line in card.data:
        member, side = [*line.words(), "", ""][:2]
        rows = elements.rows(member, instance, line)
        if (rows < 0).any():
            raise line.error(f"element {member} is not defined. Correct the surface.")
        sides[side.upper()].append(rows)
    facets: list[Cells] = []
    for side, listed in sides.items():
        chosen = distinct(joined(listed))
        facets += _faces(chosen, side, blocks) if side else _free_faces(chosen, blocks)
    return tuple(facets)


def _faces(cells: Ints, side: str, blocks: list[Block]) -> Iterator[Cells]:
    number = int(side[1]) if re.fullmatch(r"S[1-6]", side) else 0
    for block, rows in by_block(cells, blocks):
        shape, nodes = block.shape, block.nodes[rows]
        if not 1 <= number <= len(FACES.get(family(shape), ())):
            raise InputError(f"a {shape} element has no face {side}. Name its faces or edges as S1, S2 and so on.")
        facet, places = face(shape, number - 1)
        yield Cells(facet, nodes[:, places])


def _free_faces(cells: Ints, blocks: list[Block]) -> Iterator[Cells]:
    """Without a label, a surface has those faces of its elements that lie on the boundary of the body."""
    dimension = max(SHAPES[block.shape].dimension for block in blocks)
    faces, wanted, start = defaultdict[str, list[Ints]](list), defaultdict[str, list[Ints]](list), 0
    for block in blocks:
        if SHAPES[block.shape].dimension == dimension:
            for index in range(len(FACES.get(family(block.shape), ()))):
                facet, places = face(block.shape, index)
                faces[facet].append(block.nodes[:, places])
                wanted[facet].append(start + np.arange(len(block.ids)))
        start += len(block.ids)
    for facet, parts in faces.items():
        nodes = np.concatenate(parts)
        _, first, counts = np.unique(np.sort(nodes, axis=1), axis=0, return_index=True, return_counts=True)
        free = first[(counts == 1) & np.isin(joined(wanted[facet])[first], cells)]
        if len(free):
            yield Cells(facet, nodes[np.sort(free)])
